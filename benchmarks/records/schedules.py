"""Reads the shops and projects that Naderi, Ruiz and Roshanaei collected, in the formats of PyJobShop's experiments."""

from __future__ import annotations

from pathlib import Path

from benchmarks.classes.generate import Data
from benchmarks.records.reading import Converted, Rows, number_after, rows_of


class Source:
    def __init__(self, sources: Path, kind: str, name: str) -> None:
        self.path = sources / f"Experiments/data/instances/{kind}/{name}.txt"
        self.rows = rows_of(self.path.read_text())
        self.record = number_after(rf"^{kind},[^,]*,{name}\.txt,", sources / "Experiments/data/bks.csv")


class Shop(Source):
    """Its file opens with the numbers of jobs and of machines."""

    def __init__(self, sources: Path, kind: str, name: str) -> None:
        super().__init__(sources, kind, name)
        (self.n,), (self.m,), *self.rows = self.rows

    def converted(self, **fields: int | list[int] | Rows | list[Rows]) -> Converted:
        return Converted({"n": self.n, "m": self.m, **fields}, self.record)


def job_shop(sources: Path, name: str) -> Converted:
    shop = Shop(sources, "JSP", name)
    return shop.converted(duration=shop.rows[: shop.n], machine=shop.rows[shop.n :])


def flexible_shop(sources: Path, name: str) -> Converted:
    shop = Shop(sources, "FJSP", name)
    jobs = [job for job, operations in enumerate(shop.rows[0], 1) for _ in range(operations)]
    return shop.converted(n=len(jobs), job=jobs, duration=shop.rows[1:])


def hybrid_shop(sources: Path, name: str) -> Converted:
    shop = Shop(sources, "HFSP", name)
    return shop.converted(machines=shop.rows[0], duration=shop.rows[1:])


def no_wait_shop(sources: Path, name: str) -> Converted:
    shop = Shop(sources, "NW-PFSP", name)
    return shop.converted(duration=shop.rows)


def setup_shop(sources: Path, name: str) -> Converted:
    shop = Shop(sources, "SDST-PFSP", name)
    duration, *setups = (shop.rows[shop.n * table :][: shop.n] for table in range(shop.m + 1))
    return shop.converted(duration=duration, setup=setups)


def late_shop(sources: Path, name: str) -> Converted:
    shop = Shop(sources, "TT-PFSP", name)
    return shop.converted(due=shop.rows[0], duration=shop.rows[1:])


def parallel_machines(sources: Path, name: str) -> Converted:
    shop = Shop(sources, "PMP", name)
    return shop.converted(duration=shop.rows)


def modes(sources: Path, name: str) -> Converted:
    """The file has the successors of each task, and then its three modes. Its source and its sink are left out."""
    source = Source(sources, "MMRCPSP", name)
    n, rows = number_after(":", source.path) - 2, source.rows
    tasks = [[row[-5:] for row in rows[n + 3 + 3 * task :][:3]] for task in range(n)]
    data: Data = {
        "n": n,
        "available": rows[-1],
        "duration": [[mode[0] for mode in task] for task in tasks],
        "need": [[mode[1:] for mode in task] for task in tasks],
        "before": [[row[0] - 1, later - 1] for row in rows[1 : n + 1] for later in row[3:] if later <= n + 1],
    }
    return Converted(data, source.record)
