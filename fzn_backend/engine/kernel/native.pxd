# The C types of the solver. stubs/ tells the type checker the same.

from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint64_t
from libcpp.algorithm cimport partial_sort, pop_heap, push_heap, sort
from libcpp.string cimport string as Bytes

ctypedef int64_t Int
ctypedef (Int, Int) Literal  # (signed variable, bound): true when the variable is at least the bound
ctypedef Literal Pair
ctypedef (Int, double) Coefficient  # of a sparse row or column

cdef extern from * nogil:
    ctypedef long long Wide "__int128"
    const Int LARGEST "((int64_t)1 << 62)"  # no domain goes beyond this, either way
    int lowest_bit "__builtin_ctzll" (uint64_t word)
    int count_bits "__builtin_popcountll" (uint64_t word)
    void prefetch "__builtin_prefetch" (const void* address)

# size() is declared to throw so that Cython copies it to a signed temporary before any arithmetic.
# Cython catches nothing around a plain assignment of one vector to another, so `copy_from` takes its place.
cdef extern from "<vector>" nogil:
    cdef cppclass Vector "std::vector" [T]:
        cppclass iterator:
            T& operator*()
            iterator operator++()
            iterator operator+(Int)
            bint operator!=(iterator)
        Vector()
        T& operator[](Int)
        T& back()
        T* data()
        iterator begin()
        iterator end()
        iterator insert(iterator, T&) except +
        bint empty()
        Int size() except +
        Int capacity() except +
        void shrink_to_fit() except +
        void assign(size_t, T&) except +
        void clear()
        void copy_from "operator="(Vector[T]&) except +
        void emplace_back() except +
        void pop_back()
        void push_back(T&) except +
        void reserve(Int) except +
        void resize(Int) except +
        void swap(Vector[T]&)

cdef extern from "<unordered_map>" nogil:
    cdef cppclass Map "std::unordered_map<int64_t, int64_t>":
        Map()
        Int& operator[](Int) except +
        Int count(Int)
        Int erase(Int)
        void clear()

# Cython can pass only a pointer to a function, which the compiler would call for each comparison.
cdef extern from * nogil:
    """
    struct PairOrder {
        template <class Pair> bool operator()(const Pair& first, const Pair& second) const {
            return first.f0 < second.f0 || (first.f0 == second.f0 && first.f1 < second.f1);
        }
    };
    """
    cdef cppclass PairOrder:
        PairOrder()

# Why a bound moved. A cause of zero or more is the variable of a single premise, with its bound as the payload.
cdef enum:
    DECISION = -1
    NOGOOD = -2   # the payload is the nogood's reference
    STORED = -3   # the payload locates premises on the trail
    SHIFTED = -4  # as STORED, and the conclusion moves step for step with the first premise
    LAZY = -5     # LAZY - n: propagator n explains on demand

# Tags of subscriptions; tags of zero or more are reported to the propagator.
cdef enum:
    UNTAGGED = -1
    WHEN_FIXED = -2

# Propagators of an earlier priority reach their fixpoint first.
cdef enum:
    FIRST = 0
    EARLY = 1
    LATE = 2
    LAST = 3

cdef enum:
    WIDE_CODES = 0x40000000  # packed bounds from here on are indices into a table
    MOST_BUCKETS = 2048      # of one variable's watches
    VAST = 0x1000000         # a domain too wide to cross in small steps
    BROAD = 0x4000           # a domain too wide for search to try each value
    HEADER_CELLS = 2         # the size of a nogood's header, in the arena
    BINARY = -1              # the reference of a permanent nogood that lives in its two watches
    LEARNED_BINARY = -2      # the reference of such a nogood that may be forgotten
    PERMANENT = 0            # the LBD of a nogood that may not be forgotten

# The marks of a learned nogood.
cdef enum:
    USED = 1      # analysis has used it since the last reduction
    VIVIFIED = 2
    REPLACED = 4  # vivification has found a shorter one

cdef struct Entry:
    int32_t variable
    int32_t previous
    int32_t level
    int32_t cause
    Int bound
    Int before
    Int payload

cdef struct Level:
    Int entries
    Int premises
    Int stores

cdef struct Packed:
    int32_t variable
    int32_t code

cdef struct Header:
    int32_t size
    int32_t forward
    int16_t lbd
    int16_t marks
    float activity

cdef struct Watch:
    int32_t code
    int32_t reference
    Packed blocker

cdef struct Spread:
    int32_t first
    int16_t last
    int16_t shift
    int32_t patience
    int32_t origin

cdef struct Mark:
    Int low
    Int high
    Int flag

cdef struct Subscription:
    int32_t propagator
    int32_t tag

cdef struct Slot:
    Int slack
    Int threshold
    Literal condition
    int32_t following
    int8_t priority
    int8_t queued
    int8_t idempotent

cdef struct Offer:
    Int variable
    Int weight
    Int bound

cdef struct Edge:
    int32_t source
    int32_t target
    Int offset
    Literal condition

cdef struct TreeNode:
    Int stamp
    Int edge
    int32_t previous
    int32_t following
    int32_t depth
    int8_t queued
    int8_t dormant

# Signed variables: 2n is the n-th variable, and 2n + 1 is minus it. signs.py has the same for uncompiled code.

cdef inline Int opposite(Int variable) noexcept nogil:
    return variable ^ 1

cdef inline Int index_of(Int variable) noexcept nogil:
    return variable >> 1

cdef inline Int side_of(Int variable) noexcept nogil:
    return variable & 1

cdef inline Int plus_side(Int variable) noexcept nogil:
    return variable & ~1

cdef inline Int on_side(Int variable, Int side) noexcept nogil:
    """The variable itself for side 0, and its opposite for side 1."""
    return variable ^ side

cdef inline Int variable_of(Literal literal) noexcept nogil:
    return literal[0]

cdef inline Int bound_of(Literal literal) noexcept nogil:
    return literal[1]

cdef inline Literal negated(Literal literal) noexcept nogil:
    return opposite(variable_of(literal)), 1 - bound_of(literal)

# The payload of a STORED or SHIFTED entry says where its premises lie on the trail.

cdef inline Int premise_span(Int first, Int count) noexcept nogil:
    return first << 28 | count

cdef inline Int first_premise(Int payload) noexcept nogil:
    return payload >> 28

cdef inline Int premise_count(Int payload) noexcept nogil:
    return payload & 0xFFFFFFF

# Payloads of lazy explanations: two numbers below 2^31, or a number and a bit.

cdef inline Int packed(Int high, Int low) noexcept nogil:
    return high << 32 | low

cdef inline Int high_half(Int payload) noexcept nogil:
    return payload >> 32

cdef inline Int low_half(Int payload) noexcept nogil:
    return payload & 0x7FFFFFFF

cdef inline Int with_bit(Int number, Int bit) noexcept nogil:
    return 2 * number + bit

cdef inline Int without_bit(Int payload) noexcept nogil:
    return payload >> 1

cdef inline Int bit_of(Int payload) noexcept nogil:
    return payload & 1

cdef inline Int halved(Int value) noexcept nogil:
    """As `value // 2`, for which Cython would correct the sign of a division."""
    return value >> 1

cdef inline Int midpoint(Int low, Int high) noexcept nogil:
    return <Int>((<Wide>low + high) >> 1)

cdef inline Wide widen(Int value) noexcept nogil:
    return value

cdef inline Int narrow(Wide value) noexcept nogil:
    """The nearest integer that lies at most one step outside every domain."""
    cdef Int edge = LARGEST + 1
    return edge if value > edge else -edge if value < -edge else <Int>value

cdef inline Int single_bit(Int place) noexcept nogil:
    return <Int>1 << place

cdef inline Int truncate(double value) noexcept nogil:
    return <Int>value

cdef inline uint64_t scramble(uint64_t value) noexcept nogil:
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9ULL
    value = (value ^ (value >> 27)) * 0x94D049BB133111EBULL
    return value ^ (value >> 31)

cdef inline uint64_t random_natural(uint64_t seed) noexcept nogil:
    """Below 2^63."""
    return scramble(seed) >> 1

cdef inline bint pair_precedes(Pair first, Pair second) noexcept nogil:
    return first[0] < second[0] or (first[0] == second[0] and first[1] < second[1])

cdef inline void sort_pairs(Vector[Pair]& pairs) noexcept nogil:
    sort(pairs.begin(), pairs.end(), PairOrder())

cdef inline void sort_least_pairs(Vector[Pair]& pairs, Int count) noexcept nogil:
    partial_sort(pairs.begin(), pairs.begin() + count, pairs.end(), PairOrder())

cdef inline bint pair_succeeds(Pair first, Pair second) noexcept nogil:
    return pair_precedes(second, first)

cdef inline int push_pair(Vector[Pair]& heap, Pair pair) except -1 nogil:
    heap.push_back(pair)
    push_heap(heap.begin(), heap.end(), pair_succeeds)

cdef inline Pair pop_least_pair(Vector[Pair]& heap) noexcept nogil:
    cdef Pair least = heap[0]
    pop_heap(heap.begin(), heap.end(), pair_succeeds)
    heap.pop_back()
    return least

cdef inline void sort_literals(Vector[Literal]& literals) noexcept nogil:
    sort(literals.begin(), literals.end(), PairOrder())

cdef inline bint mark_precedes(Mark first, Mark second) noexcept nogil:
    return first.low < second.low

cdef inline void sort_marks(Vector[Mark]& marks) noexcept nogil:
    sort(marks.begin(), marks.end(), mark_precedes)

cdef inline bint watch_precedes(Watch first, Watch second) noexcept nogil:
    if first.reference != second.reference:
        return first.reference < second.reference
    if first.blocker.variable != second.blocker.variable:
        return first.blocker.variable < second.blocker.variable
    return pair_precedes((first.code, first.blocker.code), (second.code, second.blocker.code))

cdef inline void sort_watches(Vector[Watch]& watches) noexcept nogil:
    sort(watches.begin(), watches.end(), watch_precedes)
