"""Finds permutations and circuits with all the constraints that state them, and exactly-one rows and their squares."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.integer_set import BOOLEAN
from fzn_backend.model.presolve.cliques import components
from fzn_backend.model.presolve.linear_form import linear_form
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.structures import ExactlyOne, Permutation, Route, Square


def fixed_value(simplified: Simplified, term: Term) -> int | None:
    if not isinstance(term, Variable):
        return int(term)
    scale, root, offset = simplified.resolve(term.index)
    domain = simplified.domains[root]
    return scale * domain.low + offset if domain.low == domain.high else None


def recognise_permutations(encoder: Encoder) -> None:
    """A circuit becomes a route, and takes over the constraints that it implies."""
    simplified = encoder.simplified

    def key(terms: Sequence[Term]) -> tuple[object, ...]:
        """It is the same for arrays that presolve knows to be equal."""
        spend(1 + len(terms))
        values = [fixed_value(simplified, term) for term in terms]
        return tuple(
            simplified.resolve(term.index) if isinstance(term, Variable) and value is None else value
            for term, value in zip(terms, values, strict=True)
        )

    sides: dict[tuple[object, ...], Permutation] = {}  # an inverse is here both ways, with one list of constraints
    different = [Permutation(item.arguments[0], [item]) for item in encoder.named("sber_all_different")]
    for permutation in [*_inverses(encoder), *different]:
        terms, constraints, first, inverse, inverse_first = permutation
        twin = sides.get(key(terms))
        if twin and (
            not inverse or (twin.first, key(twin.inverse), twin.inverse_first) == (first, key(inverse), inverse_first)
        ):
            twin.constraints.extend(constraints)
            continue
        if inverse:
            sides[key(inverse)] = Permutation([*inverse], constraints, inverse_first, terms, first)
        sides[key(terms)] = permutation
        encoder.structures.permutations.append(permutation)
    routes: dict[tuple[object, ...], Permutation] = {}
    for constraint in encoder.named("sber_circuit", "sber_subcircuit"):
        terms, first = constraint.arguments
        if (twin := routes.get((constraint.name, first, key(terms)))) is not None:
            twin.constraints.append(constraint)
            continue
        links, known = Permutation(terms, [constraint], first, (), first), sides.get(key(terms))
        if known and (not known.inverse or known.first == known.inverse_first == first):
            links = Permutation(terms, [constraint, *known.constraints], first, known.inverse, first)
        routes |= {(constraint.name, first, key(side)): links for side in (terms, links.inverse) if side}
        encoder.structures.routes.append(Route(links, has_loops=constraint.name == "sber_subcircuit"))


def _inverses(encoder: Encoder) -> Iterator[Permutation]:
    """Some are written as `back[forth[i]] = i`."""
    for constraint in encoder.named("sber_inverse"):
        forth, forth_first, back, back_first = constraint.arguments
        if len(forth) == len(back):
            yield Permutation(back, [constraint], back_first, forth, forth_first)
    elements: dict[int, dict[int, Constraint]] = {}  # by the identity of their array, and by their result
    for constraint in encoder.named("array_var_int_element"):
        if (result := fixed_value(encoder.simplified, constraint.arguments[2])) is not None:
            elements.setdefault(id(constraint.arguments[1]), {})[result] = constraint
    for by_result in elements.values():
        back = next(iter(by_result.values())).arguments[1]
        spend(len(back))
        # Where one side is fixed, MiniZinc has dropped the element and fixed the other side.
        values = [fixed_value(encoder.simplified, term) for term in back]
        indices: dict[int, Term] = {value: place for place, value in enumerate(values, 1) if value is not None}
        indices |= {result: element.arguments[0] for result, element in by_result.items()}
        if len(indices) == len(back) == max(indices) - min(indices) + 1:
            yield Permutation(back, [*by_result.values()], 1, [indices[key] for key in sorted(indices)], min(indices))


def recognise_exactly_ones(encoder: Encoder) -> None:
    """As many as possible of the choices that come first share no variable."""
    equations = encoder.named("int_lin_eq", "bool_lin_eq")
    members = {equation: options for equation in equations if (options := _options(encoder.simplified, equation))}
    places = {equation: place for place, equation in enumerate(members)}
    row_of: dict[Variable, Constraint] = {}
    column_of: dict[Variable, Constraint] = {}
    # They are taken breadth first, so that a row never looks like a column just because the two do not cross.
    for equation in [equation for crossing in components(members) for equation in crossing]:
        for line_of in (row_of, column_of):
            if line_of.keys().isdisjoint(members[equation]):
                line_of.update(dict.fromkeys(members[equation], equation))
                break
    all_rows, lines = {*row_of.values()}, {*row_of.values(), *column_of.values()}
    choices = {equation: ExactlyOne(dict(enumerate(options)), equation) for equation, options in members.items()}
    encoder.structures.exactly_ones += sorted(choices.values(), key=lambda choice: choice.constraint not in all_rows)
    for matrix in components({equation: options for equation, options in members.items() if equation in lines}):
        matrix.sort(key=places.__getitem__)
        rows, columns = [line for line in matrix if line in all_rows], [line for line in matrix if line not in all_rows]
        labels = {column: label for label, column in enumerate(columns)}
        cells = [{labels[column_of[cell]]: cell for cell in members[row] if cell in column_of} for row in rows]
        sizes = {sum(map(len, cells)), *(sum(len(members[line]) for line in side) for side in (rows, columns))}
        if len(rows) == len(columns) and len(sizes) == 1:  # each variable has a cell to itself
            square = Square(list(map(ExactlyOne, cells, rows)), [choices[column] for column in columns])
            encoder.structures.squares.append(square)


def _options(simplified: Simplified, equation: Constraint) -> list[Variable]:
    """There are none unless it is an exactly-one row."""
    if len(set(map(abs, equation.arguments[0]))) > 2:
        return []
    form, domains = linear_form(equation), simplified.domains
    assert form
    spend(1 + len(form.terms) // 2)
    weights, total = simplified.over_roots(form)
    total -= sum(weight * domains[root].low for root, weight in weights.items())
    roots = sorted(root for root, weight in weights.items() if weight and domains[root].low < domains[root].high)
    is_row = len(roots) > 1 and all(weights[root] == total and domains[root] == BOOLEAN for root in roots)
    return [simplified.model.variables[root] for root in roots] if is_row else []
