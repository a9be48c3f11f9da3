from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.tasks cimport TimeTable

cdef class Energy(TimeTable):
    cdef Vector[Int] sure_before_start, sure_before_segment
    cdef Vector[Pair] by_start

    cdef int add_up_sure_work(self, Int side) except -1 nogil
    cdef Int sure_work_before(self, Int time) noexcept nogil
    cdef Int overlap(self, Int task, Int position, Int start, Int end) noexcept nogil
    cdef Int share(self, Int task, Int start, Int end) noexcept nogil
    cdef bint scan_windows(self, Int side, Int end) except -1 nogil
    cdef bint apply_window(self, Int side, Int start, Int end, Int pushed) except -1 nogil
