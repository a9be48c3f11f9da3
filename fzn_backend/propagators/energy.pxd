from fzn_backend.kernel.engine cimport Engine
from fzn_backend.kernel.native cimport *
from fzn_backend.propagators.tasks cimport Tasks

cdef class Energy(Tasks):
    cdef Vector[Int] demands, sure_before_start
    cdef Vector[Pair] by_start
    cdef Int capacity

    cdef Int sure_work_before(self, Int side, Int time) noexcept nogil
    cdef Int overlap(self, Int task, Int position, Int start, Int end) noexcept nogil
    cdef Int share(self, Int task, Int start, Int end) noexcept nogil
    cdef bint scan_windows(self, Int side, Int end) except -1 nogil
    cdef bint apply_window(self, Int side, Int start, Int end, Int pushed) except -1 nogil
