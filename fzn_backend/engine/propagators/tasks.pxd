from libcpp.algorithm cimport upper_bound
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class Tasks(Propagator):
    cdef readonly Vector[Pair] starts
    cdef Vector[Int] durations
    cdef Int count

    cdef int watch_task(self, Int task, Int tag) except -1
    cdef int because_cannot_precede(self, Int first, Int second) except -1 nogil

cdef class TimeTable(Tasks):
    cdef Vector[Int] demands, used, times, heights
    cdef Vector[Pair] parts, events
    cdef Int capacity

    cdef int build_profile(self, bint is_padded) except -1 nogil

cdef inline Int mirror(Int task) noexcept nogil:
    return opposite(task)

cdef inline Int task_index(Int task) noexcept nogil:
    """The number that a task shares with its mirror image."""
    return index_of(task)

cdef inline Int task_side(Int task) noexcept nogil:
    """It is 1 for a mirror image, and otherwise 0."""
    return side_of(task)

# These are functions, since Cython never inlines an inherited method.

cdef inline Int earliest_start(Tasks tasks, Int task) noexcept nogil:
    return tasks.trail.lower[tasks.starts[task][0]] + tasks.starts[task][1]

cdef inline Int latest_start(Tasks tasks, Int task) noexcept nogil:
    return tasks.trail.upper(tasks.starts[task][0]) + tasks.starts[task][1]

cdef inline Int earliest_end(Tasks tasks, Int task) noexcept nogil:
    return -latest_start(tasks, mirror(task))

cdef inline Int latest_end(Tasks tasks, Int task) noexcept nogil:
    return -earliest_start(tasks, mirror(task))

cdef inline Int least_duration(Tasks tasks, Int task) noexcept nogil:
    return tasks.trail.lower[tasks.durations[task_index(task)]]

cdef inline Literal starts_from(Tasks tasks, Int task, Int time) noexcept nogil:
    return tasks.starts[task][0], time - tasks.starts[task][1]

cdef inline Literal starts_by(Tasks tasks, Int task, Int time) noexcept nogil:
    return opposite(tasks.starts[task][0]), tasks.starts[task][1] - time

cdef inline Literal ends_from(Tasks tasks, Int task, Int time) noexcept nogil:
    return starts_by(tasks, mirror(task), -time)

cdef inline Literal ends_by(Tasks tasks, Int task, Int time) noexcept nogil:
    return starts_from(tasks, mirror(task), -time)

cdef inline Literal lasts(Tasks tasks, Int task) noexcept nogil:
    return tasks.durations[task_index(task)], least_duration(tasks, task)

cdef inline Int segment_at(Vector[Int]& times, Int time) noexcept nogil:
    """The last segment of a profile that starts by this time, or else its first one."""
    return max(upper_bound(times.data(), times.data() + times.size(), time) - times.data() - 1, 0)
