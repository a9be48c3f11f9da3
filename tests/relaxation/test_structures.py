"""Each kind of structure is found, and what is derived from it cuts off no solution."""

from collections import Counter

import pytest
import textbook_models as models
from bound_checks import textbook_relaxation

pytestmark = pytest.mark.checked


@pytest.mark.parametrize(
    ("make", "techniques"),
    [
        (models.lot_sizes, ["path cuts", "implied cuts", "rounding cuts"]),
        (models.warehouses, ["counting cuts", "cover cuts"]),
        (models.bins, ["recovered bin packings"]),
        (models.routes, ["capacity cuts", "completion cuts", "subtour cuts"]),
        (models.positions, ["tours from positions"]),
        (models.one_machine, ["completion cuts"]),
        (models.two_machines, ["loads against the makespan"]),
        (models.squares, ["tangents"]),
        (models.automaton, ["flows", "automata as words"]),
        (models.pigeons, ["recovered at-most-ones"]),
    ],
)
def test_a_structure(make, techniques):
    applied = sum((textbook_relaxation(seed, make) for seed in range(12)), Counter())
    assert [name for name in techniques if not applied[name]] == []
