# The C records of a search over states.

from libcpp.algorithm cimport nth_element, sort

from fzn_backend.engine.kernel.native cimport Int, Vector, prefetch

# The words of a state. After the first two come its resources, a word each, and then the fields of its key.
cdef enum:
    COST = 0
    LINK = 1
    FIRST_RESOURCE = 2

# Where a state keeps the value of a cell. The bits hold the value less the offset, times the sign.
cdef struct Field:
    Int cell
    Int word
    Int shift
    Int mask
    Int sign
    Int offset

# A decision within a layer, and the end of the run of nodes that follow from it.
cdef struct Stage:
    Int cell
    Int end

# A state, with what it is sorted by.
cdef struct Rank:
    Int group
    Int cost
    Int resource
    Int state

cdef inline bint rank_precedes(const Rank& first, const Rank& second) noexcept nogil:
    if first.group != second.group:
        return first.group < second.group
    if first.cost != second.cost:
        return first.cost < second.cost
    return first.resource < second.resource or (first.resource == second.resource and first.state < second.state)

cdef inline void sort_ranks(Vector[Rank]& ranks) noexcept nogil:
    sort(ranks.begin(), ranks.end(), rank_precedes)

cdef inline void select_rank(Vector[Rank]& ranks, Int place) noexcept nogil:
    """Put the right one at that place, with the lesser ones before it."""
    nth_element(ranks.begin(), ranks.begin() + place, ranks.end(), rank_precedes)

cdef inline void prefetch_word(Vector[Int]& words, Int place) noexcept nogil:
    prefetch(words.data() + place)
