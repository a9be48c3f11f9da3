from fzn_backend.engine.kernel.native cimport Int

# How a row uses a variable. One is added for a bound on the variable's opposite.
cdef enum:
    LINEAR = 0
    LITERAL = 2
    CONDITION = 4

cdef struct Use:
    Int row
    Int kind
    Int number  # the weight, or the bound

cdef struct Row:
    Int first  # of its members
    Int count
    Int excess
    Int is_on
    double weight
    double unit  # its first weight
    Int place  # among the violated, or -1
