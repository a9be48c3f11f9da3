"""The worked examples of Chu and Stuckey, down to the literals of their nogoods and explanations."""

from driver import posted

from fzn_backend.engine.search.turn import Turn


class Example:
    """Literals are shown as text, with extension variables named by their definitions."""

    def __init__(self, domains, constraints, order=(), **options):
        declarations = "".join(f"var {domain}: {name};" for name, domain in domains.items())
        search = f":: int_search([{','.join(order or domains)}],input_order,indomain_min,complete)"
        text = declarations + "".join(f"constraint {item};" for item in constraints) + f"solve {search} satisfy;"
        self.worker = posted(text, sum_interval=1, **options)
        self.engine, encoder = self.worker.engine, self.worker.encoder
        self.views = {
            variable.name: encoder.view(variable)
            for variable in self.worker.problem.model.variables
            if variable.index not in encoder.literals
        }
        self.names = {view[1]: name for name, view in self.views.items()}
        for sums in self.worker.extensions.summation.partial_sums:
            for variable, end in zip(sums.sums, sums.starts[1:], strict=False):
                terms = [f"{weight}{self.names.get(term)}".removeprefix("1") for weight, term in sums.terms[:end]]
                self.names[variable] = " + ".join(terms)

    def propagator(self, kind):
        return next(item for item in self.engine.propagators if type(item).__name__ == kind)

    def decide(self, name, low=None, high=None):
        variable = self.views[name][1]
        literals = [] if low is None else [(variable, low)]
        if high is not None:
            literals.append((variable ^ 1, -high))
        for literal in literals:
            if not self.engine.truth(literal):
                self.engine.decide(literal)
                if not self.engine.propagate():
                    return False
        return True

    def show(self, literals):
        return {
            f"{self.names[variable]} >= {bound}"
            if variable in self.names
            else f"{self.names[variable ^ 1]} <= {-bound}"
            for variable, bound in literals
        }

    def nogood(self):
        assert self.worker.loop.analysis.analyse()
        return self.show(self.worker.loop.analysis.nogood)

    def reason(self, variable, bound):
        entries = map(self.engine.literal_at, range(self.engine.entry_count()))
        position = next(place for place, entry in enumerate(entries) if entry[0] == variable and entry[1] >= bound)
        return self.show(self.engine.premises_at(position, bound))


def first_example(learning):
    domains = {f"x{index}": "0..7" for index in range(1, 7)} | dict.fromkeys(["low4", "low5", "one", "zero"], "bool")
    constraints = [
        "int_lin_le([1,2,3,4,4],[x1,x2,x3,x4,x5],30)",
        *("int_le_reif(x4,4,low4)", "int_eq_reif(x6,1,one)", "bool_le(low4,one)"),
        *("int_le_reif(x5,4,low5)", "int_eq_reif(x6,0,zero)", "bool_le(low5,zero)"),
    ]
    example = Example(domains, constraints, [f"x{index}" for index in range(1, 7)], learning=learning)
    assert [example.decide(f"x{index}", low=index) for index in (1, 2, 3)] == [True, True, False]
    return example.nogood()


def test_one_partial_sum_stands_for_three_decisions():
    assert first_example("extended") == {"x1 + 2x2 + 3x3 >= 11"}


def test_the_basic_explanation_is_maximally_general():
    assert first_example("basic") in ({"x2 >= 1", "x3 >= 3"}, {"x1 >= 1", "x2 >= 2", "x3 >= 2"})


def second_example(order):
    names = [f"x{index}" for index in range(1, 11)]
    differ = [f"int_ne({names[i]},{names[j]})" for i in range(10) for j in range(i + 1, min(i + 3, 10))]
    total = f"int_lin_le([{','.join('1' * 10)}],[{','.join(names)}],21)"
    example = Example(
        dict.fromkeys(names, "1..5"), [*differ, total], [f"x{index}" for index in order], learning="extended"
    )
    assert all(example.decide(f"x{index}", index, index) for index in range(1, 6))
    # Bounds alone do not see the failure yet: one more decision fails, and then its opposite does.
    example.worker.loop.run(Turn(example.worker.annotated, failures=1))
    return example.show(example.worker.loop.analysis.nogood)


def test_the_order_decides_how_many_literals_a_nogood_needs():
    in_order, odd_first = second_example(range(1, 11)), second_example([1, 3, 5, 7, 9, 2, 4, 6, 8, 10])
    assert in_order == {"x1 + x2 + x3 + x4 + x5 >= 15"}
    assert odd_first == {"x2 >= 2", "x4 >= 4", "x1 + x3 + x5 >= 9"}


def test_lex_explains_by_comparisons():
    names = [f"{side}{index}" for index in range(1, 5) for side in "xy"]
    example = Example(
        dict.fromkeys(names, "0..5"), ["sber_lex_int([x1,x2,x3,x4],[y1,y2,y3,y4],true)"], learning="extended"
    )
    for index, flag in enumerate(example.propagator("Lex").comparisons[::2], 1):
        example.names[flag] = f"[x{index} >= y{index}]"
    assert all(example.decide(name, int(name[1]), int(name[1])) for name in names[:5])
    assert example.reason(example.views["y3"][1], 3) == {"[x1 >= y1] >= 1", "[x2 >= y2] >= 1", "x3 >= 3"}


def test_disjunctive_explains_by_the_order_of_tasks():
    example = Example(
        dict.fromkeys(["s1", "s2"], "-9..20"), ["sber_disjunctive([s1,s2],[5,5],[true,true],true)"], learning="extended"
    )
    example.names[example.propagator("Precedences").flags[1]] = "[1 before 2]"
    assert example.decide("s1", 2, 8)
    assert example.decide("s2", 0, 4)
    assert example.reason(example.views["s1"][1], 5) == {"[1 before 2] <= 0", "s2 >= 0"}


def test_table_explains_by_its_rows():
    cells = ",".join("12344321122331211111")
    example = Example(
        {f"x{index}": "1..4" for index in range(1, 5)},
        [f"sber_table_int([x1,x2,x3,x4],[{cells}])"],
        learning="extended",
    )
    for row, flag in enumerate(example.propagator("CompactTable").flags, 1):
        example.names[flag] = f"[row {row}]"
    assert example.decide("x1", 1, 1)
    assert example.decide("x2", 2, 2)
    assert example.reason(example.views["x4"][1], 2) == {"[row 2] <= 0", "[row 4] <= 0", "[row 5] <= 0"}
