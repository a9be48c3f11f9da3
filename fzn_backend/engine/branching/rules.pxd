# The selectors and choosers of search annotations.

cdef enum Selector:
    INPUT_ORDER
    FIRST_FAIL
    ANTI_FIRST_FAIL
    SMALLEST
    LARGEST
    SMALLEST_LARGEST
    LARGEST_SMALLEST
    OCCURRENCE
    MOST_CONSTRAINED
    MAX_REGRET
    DOM_W_DEG
    IMPACT
    RANDOM_ORDER

cdef enum Chooser:
    MINIMUM
    MAXIMUM
    MEDIAN
    MIDDLE
    RANDOM
    SPLIT
    SPLIT_RANDOM
    INTERVAL
