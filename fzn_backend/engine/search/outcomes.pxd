# turn.Outcome, for code that holds no GIL.

cdef enum:
    PAUSED
    SOLVED
    REFUTED
    EXHAUSTED
