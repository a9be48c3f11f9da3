"""A model on its way to another process, and messages as bytes, which Dask passes on without needing sber."""

from __future__ import annotations

import io
import pickle
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

from fzn_backend.model.data import Annotation, Constraint, Variable
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.worker.role import Role


class Assignment(NamedTuple):
    """What another process, or one of Dask's workers, is to do."""

    model: bytes  # packed, with its options; empty for a fork, which has it posted
    roles: list[Role]  # one for each of its threads
    fingerprint: tuple[int, ...]  # that posting must give
    seconds: float  # that are left of the time limit


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO, checkpoint: Callable[[], None]) -> None:
        super().__init__(file)
        self.checkpoint = checkpoint

    def reducer_override(self, value: Any) -> Any:
        """The model's compiled classes go as the arguments that make them."""
        self.checkpoint()
        if isinstance(value, Variable):
            return Variable, (value.name, value.index, value.domain, value.is_boolean)
        if isinstance(value, Constraint):
            return Constraint, (value.name, value.arguments, value.line, value.defines, value.strength)
        if isinstance(value, Annotation):
            return Annotation, (value.name, value.arguments)
        return (IntegerSet, (value.ranges,)) if isinstance(value, IntegerSet) else NotImplemented


def pack(message: object, checkpoint: Callable[[], None] = lambda: None) -> bytes:
    file = io.BytesIO()
    _Pickler(file, checkpoint).dump(message)
    return zlib.compress(file.getvalue(), 1)


def unpack(data: bytes) -> Any:
    return pickle.loads(zlib.decompress(data))


def pack_model(problem: Problem, **changes: object) -> bytes:
    """Packs the model with the options that another process needs."""
    return pack((problem.model, problem.options.changed(cluster="", verbose=False, **changes)), problem.stop.check)
