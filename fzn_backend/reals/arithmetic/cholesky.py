"""Dense symmetric systems of equations, by Cholesky's factors."""

from __future__ import annotations

from typing import cast

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.libc import math as libm


def is_definite(cells: list[float], size: int, shift: float) -> bool:
    """Whether the matrix is positive definite once the shift is taken off its diagonal."""
    shifted = [cell if place % (size + 1) else cell - shift for place, cell in enumerate(cells)]
    return solve_definite(cast("Vector[float]", shifted), cast("Vector[float]", [0.0] * size))


def solve_definite(matrix: Vector[float], vector: Vector[float]) -> bool:
    """Both are overwritten, the vector by the solution. False if the matrix is not positive definite."""
    size, cells = vector.size(), matrix.data()
    for row in range(size):
        for column in range(row + 1):
            total = cells[row * size + column]
            for place in range(column):
                total -= cells[row * size + place] * cells[column * size + place]
            if column < row:
                cells[row * size + column] = total / cells[column * size + column]
            elif 0 < total < 1e300:
                cells[row * size + row] = libm.sqrt(total)
            else:
                return False
    for row in range(size):
        for place in range(row):
            vector[row] -= cells[row * size + place] * vector[place]
        vector[row] /= cells[row * size + row]
    for row in range(size - 1, -1, -1):
        vector[row] /= cells[row * size + row]
        for place in range(row):
            vector[place] -= cells[row * size + place] * vector[row]
    return True
