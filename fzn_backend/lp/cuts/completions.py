"""Cuts on completion times: the tasks of one machine cannot all end early, whatever their order.

Source: Queyranne, "Structure of a simple scheduling polyhedron", Mathematical Programming 58, 1993.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fzn_backend.lp.cuts.cut import Affine, Cut, at_most
from fzn_backend.lp.cuts.point import Point


class Job(NamedTuple):
    start: Affine
    duration: int
    release: int


def completion_cuts(jobs: list[Job], point: Point) -> Iterator[Cut]:
    """The sets are the earliest jobs by their midpoints. Of those of about one size, it takes the most violated."""
    jobs = sorted(jobs, key=lambda job: point.value(job.start) + job.duration / 2)
    point.steps += 4 * len(jobs)
    total = waiting = 0
    weighted, release, shortfalls = 0.0, jobs[0].release, []
    for job in jobs:
        waiting, total, release = waiting + total * job.duration, total + job.duration, min(release, job.release)
        weighted += job.duration * point.value(job.start)
        least = waiting + total * release
        shortfalls.append(((least - weighted) / total, least))
    stride = len(jobs) // 8 + 1
    for first in range(0, len(jobs), stride):
        count = max(range(first, min(first + stride, len(jobs))), key=shortfalls.__getitem__) + 1
        if shortfalls[count - 1][0] > 0.1:
            yield at_most([(-job.duration, job.start) for job in jobs[:count]], -shortfalls[count - 1][1])
