"""However a structure is written, it gives the same record; and what the record proves holds in every solution."""

from collections import Counter
from itertools import combinations, permutations

import pytest
from driver import posted
from structure_checks import recorded_structure
from textbook_models import Sketch

from fzn_backend.lp.rows.loads import circuit_loads
from fzn_backend.specialists.shops.uses import recorded_facilities

TIMES = [3, 4, 5, 6]
DEMANDS = [0, 2, 3, 4, 5]  # the depot comes first
WAYS_TO_PART = ["clause", "implied orders", "one Boolean", "big M", "two big Ms"]


def record_of(sketch):
    return posted(sketch.text()).encoder.structures


def boolean(sketch):
    name = f"v{len(sketch.declarations)}"
    sketch.declarations.append(f"var bool: {name};")
    return name


def part(sketch, way, pair, gaps, unless=()):
    """One of two starts lies its gap or more before the other, unless one of these Booleans is false."""
    sides = [(list(pair), gaps[0]), (list(pair[::-1]), gaps[1])]
    if way in ("clause", "implied orders"):
        truths = [boolean(sketch), boolean(sketch)]
        for (starts, gap), truth in zip(sides, truths, strict=True):
            sketch.post("int_lin_le_reif" if way == "clause" else "int_lin_le_imp", [1, -1], starts, -gap, truth)
        sketch.post("bool_clause", truths, list(unless))
    elif way == "one Boolean":
        truths = [boolean(sketch), boolean(sketch)]
        sketch.post("bool_not", *truths)
        for (starts, gap), truth in zip(sides, truths, strict=True):
            sketch.post("int_lin_le_imp", [1, -1], starts, -gap, truth)
    else:
        switches = sketch.variables(2, 0, 1)
        sketch.post("int_lin_eq" if way == "big M" else "int_lin_le", [-1, -1], switches, -1)
        for (starts, gap), switch in zip(sides, switches, strict=True):
            sketch.post("int_lin_le", [1, -1, 99], [*starts, switch], 99 - gap)


def one_machine(way, setup=0):
    sketch = Sketch()
    starts = sketch.variables(4, 0, 40)
    if way == "disjunctive":
        sketch.post("sber_disjunctive", starts, TIMES, [True] * 4, True)
    elif way == "cumulative":
        sketch.post("sber_cumulative", starts, TIMES, [2, 2, 3, 3], [True] * 4, 3)
    else:
        for first, second in combinations(range(4), 2):
            gaps = TIMES[first] + (setup if (first, second) == (0, 2) else 0), TIMES[second]
            part(sketch, way, (starts[first], starts[second]), gaps)
    return sketch, starts


def tasks_of(resource):
    return sorted((str(task.start), task.duration) for task in resource.tasks)


@pytest.mark.parametrize("way", ["disjunctive", "cumulative", *WAYS_TO_PART])
def test_a_machine_is_the_same_however_it_is_written(way):
    sketch, starts = one_machine(way)
    (machine,) = record_of(sketch).resources
    assert (machine.is_machine, machine.setups, tasks_of(machine)) == (True, (), list(zip(starts, TIMES, strict=True)))
    assert record_of(sketch).summary() == "1 machine with 4 tasks"


@pytest.mark.parametrize("way", WAYS_TO_PART)
def test_a_longer_gap_is_a_set_up(way):
    (machine,) = record_of(one_machine(way, setup=7)[0]).resources
    names = [str(task.start) for task in machine.tasks]
    waits = {(names[tail], names[head]): machine.setups[head][tail] for tail, head in permutations(range(4), 2)}
    assert {pair: wait for pair, wait in waits.items() if wait} == {("v0", "v2"): 7}


@pytest.mark.parametrize("way", ["both on this one", "both on the same one"])
def test_a_choice_of_machines(way):
    sketch = Sketch()
    starts, picks = sketch.variables(4, 0, 40), sketch.variables(4, 1, 3)
    for first, second in combinations(range(4), 2):
        if way == "both on the same one":
            guards = [[sketch.reified("int_eq", picks[first], picks[second])]]
        else:
            guards = [[sketch.reified("int_eq", picks[task], mode) for task in (first, second)] for mode in (1, 2, 3)]
        for unless in guards:
            part(sketch, "clause", (starts[first], starts[second]), (TIMES[first], TIMES[second]), unless)
    found = [
        sorted((task.mode, str(task.choice), str(task.start), task.duration) for task in machine.tasks)
        for machine in record_of(sketch).resources
    ]
    assert sorted(found) == [[(mode, *task) for task in zip(picks, starts, TIMES, strict=True)] for mode in (1, 2, 3)]


@pytest.mark.parametrize(("capacity", "resources"), [(2, 2), (1, 1)])
def test_a_shop_has_the_machines_of_its_disjunctions_unless_a_global_implies_them(capacity, resources):
    sketch, starts = one_machine("clause")
    sketch.post("sber_cumulative", starts, TIMES, [1] * 4, [True] * 4, capacity)
    assert len(recorded_facilities(posted(sketch.text("solve satisfy;")).encoder)) == resources


def route(way, demands=DEMANDS, is_circuit=True):
    sketch = Sketch()
    links, loads = sketch.variables(5, 1, 5), [0, *sketch.variables(4, 0, 20)]
    sketch.post(*(("sber_circuit", links, 1) if is_circuit else ("sber_all_different", links)))
    if way == "predecessors":
        links, successors = sketch.variables(5, 1, 5), links
        sketch.post("sber_inverse", successors, 1, links, 1)
    for place in range(5):
        if way in ("predecessors", "reversed") and place:
            before = sketch.result("array_var_int_element", links[place], loads)
            sketch.post("int_lin_le", [1, -1], [before, loads[place]], -demands[place])
        elif way == "successors":
            after = sketch.result("array_var_int_element", links[place], [30, *loads[1:]])
            demand = sketch.result("array_int_element", links[place], demands)
            sketch.post("int_lin_le", [1, 1, -1], [loads[place], demand, after], 0)
    for tail, head in permutations(range(5), 2):
        pair = [loads[tail], loads[head]]
        if head and way == "implications":
            sketch.post(
                "int_lin_eq_imp", [1, -1], pair, -demands[head], sketch.reified("int_eq", links[tail], head + 1)
            )
        elif head and way == "big M":
            arc = sketch.indicator("int_eq", links[tail], head + 1)
            sketch.post("int_lin_le", [1, -1, 50], [*pair, arc], 50 - demands[head])
    return sketch, loads[1:]


@pytest.mark.parametrize("way", ["implications", "big M", "successors", "predecessors", "reversed"])
def test_the_loads_along_a_route(way):
    sketch, names = route(way)
    encoder = posted(sketch.text()).encoder
    (found,) = encoder.structures.routes
    ((levels, trend),) = found.quantities
    assert (found.is_proved, trend) == (True, -1 if way == "reversed" else 1)
    assert {place: str(level) for place, level in levels.items()} == dict(enumerate(names, 1))
    (loads,) = circuit_loads(encoder, found)
    assert (loads.demands, loads.floor) == (dict(enumerate(DEMANDS[1:], 1)), 0)


@pytest.mark.parametrize("way", ["implications", "big M", "successors", "predecessors"])
def test_a_permutation_is_only_guessed_to_be_a_route_and_only_if_a_number_grows_along_it(way):
    assert [found.is_proved for found in record_of(route(way, is_circuit=False)[0]).routes] == [False]
    assert record_of(route(way, [0] * 5, is_circuit=False)[0]).routes == []


@pytest.mark.parametrize("ways", ["global", "elements", "global elements mirrored different"])
def test_an_inverse_is_one_permutation(ways):
    sketch = Sketch()
    forth, back = sketch.variables(4, 1, 4), sketch.variables(4, 1, 4)
    sketch.declarations += [
        f"array [1..4] of var int: {name} = [{','.join(side)}];" for name, side in (("f", forth), ("b", back))
    ]
    if "global" in ways:
        sketch.post("sber_inverse", forth, 1, back, 1)
    if "different" in ways:
        sketch.post("sber_all_different", forth)
    for place in range(4):
        if "elements" in ways:
            sketch.post("array_var_int_element", forth[place], "b", place + 1)
        if "mirrored" in ways:
            sketch.post("array_var_int_element", back[place], "f", place + 1)
    (permutation,) = record_of(sketch).permutations
    assert (list(map(str, permutation.inverse)), list(map(str, permutation.terms))) == (forth, back)
    assert len(permutation.constraints) == len(sketch.constraints)


@pytest.mark.parametrize("weight", [1, -1, 3])
def test_exactly_one_rows_and_their_square(weight):
    sketch = Sketch()
    rows = [sketch.variables(3, 0, 1) for _ in range(3)]
    for line in [*rows, *map(list, zip(*rows, strict=True))]:
        sketch.post("int_lin_eq", [weight] * 3, line, weight)
    record = record_of(sketch)
    assert [[str(row.options[column]) for column in range(3)] for row in record.squares[0].rows] == rows
    assert record.summary() == "1 0/1 permutation with 3 rows, 6 exactly-one rows with 18 options"


@pytest.mark.parametrize("way", ["inside", "outside", "loads"])
def test_a_bin_packing(way):
    sketch = Sketch()
    items = sketch.variables(4, 1, 3)
    for number in (1, 2, 3):
        flags = [sketch.indicator("int_ne" if way == "outside" else "int_eq", item, number) for item in items]
        if way == "loads":
            sketch.post("int_lin_eq", [*TIMES, -1], [*flags, *sketch.variables(1, 0, 10)], 0)
        elif way == "outside":
            sketch.post("int_lin_le", [-time for time in TIMES], flags, 10 - sum(TIMES))
        else:
            sketch.post("int_lin_le", TIMES, flags, 10)
    ((weighed, first, capacities),) = record_of(sketch).packings
    assert [(weight, str(item)) for weight, item in weighed] == list(zip(TIMES, items, strict=True))
    assert (first, capacities) == (1, [10] * 3)


def test_the_log_lists_what_was_found(command, tmp_path):
    (tmp_path / "route.fzn").write_text(route("implications")[0].text())
    log = command("fzn-sber", "-v", tmp_path / "route.fzn", check=True).stderr
    assert "structure: 1 route with 5 places, 1 running total with 4 variables\n" in log


@pytest.mark.checked
def test_every_proved_entry_holds_in_the_solutions_of_flawed_models():
    checked = sum(map(recorded_structure, range(600)), Counter())
    assert len(checked) == 7 and min(checked.values()) >= 3, checked
