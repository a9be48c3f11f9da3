from fzn_backend.engine.kernel.native cimport Int

ctypedef (double, double) Span  # the least and the greatest value; it is empty if they cross

cdef extern from "<functional>" nogil:
    double ratio "std::divides<double>()" (double, double)  # which, unlike `/`, may give an infinity or NaN

# The functions, in the order of FUNCTION_NAMES in elementary.py.
cdef enum:
    TIMES, DIV, POW, EXP, LN, LOG2, LOG10, SQRT, SIN, COS, TAN, ASIN, ACOS, ATAN, SINH, COSH, TANH, ASINH, ACOSH, ATANH
    SUM  # only as a step of a network

# How a row compares with its limit, in the order of RELATION_NAMES in program.py.
cdef enum:
    AT_MOST, BELOW, EQUAL

# Where a row comes from: the model, a nonlinear function, or the pool of cuts.
cdef enum:
    PLAIN, ENVELOPE, CUT

cdef struct Summand:
    Int variable
    double least_weight
    double most_weight

cdef struct Inequality:
    Int first_term
    Int last_term
    Int first_premise
    Int last_premise
    double limit
    bint is_strict

cdef struct RowFacts:
    Int origin
    Int relation
    double limit_error
    double error

cdef struct Step:
    Int kind
    Int result
    Int left
    Int right
