"""Each kind of structure is found, and what is derived from it cuts off no solution."""

from collections import Counter
from math import dist
from random import Random

import pytest
import textbook_models as models
from bound_checks import textbook_relaxation

from fzn_backend import Status, solve

pytestmark = pytest.mark.checked


@pytest.mark.parametrize(
    ("make", "techniques"),
    [
        (models.lot_sizes, ["path cuts", "implied cuts", "rounding cuts"]),
        (models.backlogs, ["path cuts", "differences of parts"]),
        (models.units, ["resolved Booleans"]),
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


def test_a_tour_with_huge_distances_is_proved_as_easily_as_one_with_small_ones():
    """Core-guided search gives the legs columns of their own, which the simplex must scale to their tables."""
    random, count = Random(1), 20
    places = [(random.uniform(0, 5e10), random.uniform(0, 5e10)) for _ in range(count)]
    lines = [f"var 1..{count}: next{number}; var int: leg{number};" for number in range(count)] + ["var int: length;"]
    for number, place in enumerate(places):
        lines.append(
            f"constraint array_int_element(next{number},{[round(dist(place, other)) for other in places]},leg{number});"
        )
    nexts, legs = (",".join(f"{name}{number}" for number in range(count)) for name in ("next", "leg"))
    lines.append(
        f"constraint sber_circuit([{nexts}],1); constraint int_lin_eq({[1] * count + [-1]},[{legs},length],0);"
    )
    result = solve("\n".join([*lines, "solve minimize length;"]), time_limit=20_000)
    assert result.status is Status.OPTIMAL
    assert result.statistics["failures"] < 4000
