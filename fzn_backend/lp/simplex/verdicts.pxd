# How a solve ends.
cdef enum:
    OPTIMAL = 0
    INFEASIBLE = 1
    TOO_COSTLY = 2  # the objective has passed the cutoff
    UNFINISHED = 3
