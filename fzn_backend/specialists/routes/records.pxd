# The C records of routes.

from fzn_backend.engine.kernel.native cimport Int

cdef extern from * nogil:
    const Int FAR "(1LL << 42)"  # LARGEST_LEVEL of forward/rules.py
    const double FORBIDDEN "1e18"  # the cost of an arc that the model rules out
    const double NO_PLACE "1e17"  # a price that any insertion without such an arc stays below

# An input that a list assigns. Its bounds are those of its value times its sign.
cdef struct Level:
    Int number
    Int sign
    Int floor
    Int ceiling
    bint is_label

# A decision that belongs to a stop.
cdef struct Choice:
    Int number
    Int low
    Int high

# The flags of a rule.
cdef enum Kind:
    EQUATION = 1
    LOCAL = 2  # It speaks only of the levels of the place that its end belongs to.

cdef enum RouteMove:
    REBUILD
    RELOCATION
    TRADE_OF_ITEMS
    TRADE_OF_TAILS  # 2-opt*, or within one route 2-opt
    TRADE_OF_VEHICLES
    CHOICE
