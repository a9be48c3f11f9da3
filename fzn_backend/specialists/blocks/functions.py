"""Writes each variable that follows from one other, such as `x = 3` or `max(x, 0)`, as a table over that one."""

from __future__ import annotations

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint, Variable
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.specialists.blocks.relations import Relations
from fzn_backend.specialists.blocks.statement import Choice, Table, sparse

MOST_VALUES = 1000  # A variable with more values than this is wide.
FUNCTIONS = ("_reif", "int_abs", "int_max", "int_min", "int_times", "int_div", "int_mod", "_element")
Mapping = dict[int, int]
Sum = tuple[dict[int, Table], int, int, int]  # its terms, a constant to add to them, and their least and greatest sum


class Functions:
    """A table is known by a number, so that what is made of it can be looked up."""

    def __init__(self, simplified: Simplified, relations: Relations) -> None:
        self.simplified, self.relations = simplified, relations
        self.choices: dict[int, Choice] = {}
        self.numbers: dict[Table, int] = {}
        self.tables: list[Table] = []
        self.definitions: dict[int, tuple[int, Mapping]] = {}  # by root, the root that it follows from, and how
        self.found: dict[int, tuple[int, int]] = {}  # by root, its variable and the number of its table
        self.mappings: dict[tuple[object, ...], Mapping | None] = {}
        self.images: dict[tuple[int, int], int] = {}
        self.indicators: dict[int, list[tuple[int, int]]] = {}
        self.sums: dict[tuple[int, ...], tuple[Table, int, int, int]] = {}

    def define(self, constraint: Constraint) -> bool:
        """Returns whether the constraint says no more than a definition. All these come before the first `sum`."""
        if not constraint.name.endswith(FUNCTIONS) or constraint in self.simplified.one_way:
            return False
        result = self.simplified.root_of(constraint.arguments[-1])
        if result < 0 or result in self.definitions or not (found := self._mapping(constraint, result)):
            return False
        source = found[0]
        while source in self.definitions:
            spend()
            source = self.definitions[source][0]
        if source != result:
            self.definitions[result] = found
        return source != result

    def _mapping(self, constraint: Constraint, result: int) -> tuple[int, Mapping] | None:
        if constraint.name == "array_int_element":
            return self._lookup(*constraint.arguments)
        roots, shape = self.relations.shape(constraint) or ([], ())
        if len(roots) != 2 or roots[1] != result:
            return None
        if shape not in self.mappings:
            pairs = self.relations.tuples(constraint, roots, shape) or []
            mapping = {pair[0]: pair[1] for pair in pairs}
            is_total = len(pairs) == len(mapping) == self.simplified.domains[roots[0]].size() <= MOST_VALUES
            self.mappings[shape] = mapping if is_total else None
        return (roots[0], known) if (known := self.mappings[shape]) else None

    def _lookup(self, index: Variable | int, entries: list[int], result: Variable) -> tuple[int, Mapping] | None:
        if not isinstance(index, Variable):
            return None
        (scale, source, offset), (step, root, start) = map(self.simplified.resolve, (index.index, result.index))
        values, results = self.simplified.domains[source], self.simplified.domains[root]
        if not 1 < values.size() <= MOST_VALUES or results.low == results.high:
            return None
        spend(values.size() // 2)
        mapping = {value: (entries[scale * value + offset - 1] - start) // step for value in values}
        fits = all(mapping[value] * step + start == entries[scale * value + offset - 1] for value in values)
        return (source, mapping) if fits and all(number in results for number in set(mapping.values())) else None

    def number(self, table: Table) -> int:
        if table not in self.numbers:
            self.numbers[table] = len(self.tables)
            self.tables.append(table)
        return self.numbers[table]

    def image(self, table: int, mapping: Mapping) -> int:
        """The mapping must be kept for as long as this is."""
        key = table, id(mapping)
        if key not in self.images:
            spend(1 + len(self.tables[table]) // 8)
            self.images[key] = self.number(tuple(map(mapping.__getitem__, self.tables[table])))
        return self.images[key]

    def flags(self, table: int) -> list[tuple[int, int]]:
        """Each value in the table, with the number of the table that is 1 just there."""
        values = self.tables[table]
        spend(len(values) * (1 if table in self.indicators else 1 + len(values) // 8))
        if table not in self.indicators:
            flags = [(value, tuple(int(other == value) for other in values)) for value in sorted(set(values))]
            self.indicators[table] = [(value, self.number(flag)) for value, flag in flags]
        return self.indicators[table]

    def of(self, root: int) -> tuple[int, int]:
        """The variable that the root follows from, and the number of its table."""
        path = [root]
        while path[-1] not in self.found and path[-1] in self.definitions:
            path.append(self.definitions[path[-1]][0])
        if (last := path.pop()) not in self.found:
            domain = self.simplified.domains[last]
            is_wide = domain.size() > MOST_VALUES
            self.add(last, Choice(last, (domain.low, domain.high) if is_wide else tuple(domain), is_wide))
        variable, table = self.found[last]
        for member in reversed(path):
            table = self.image(table, self.definitions[member][1])
            self.found[member] = variable, table
        return variable, table

    def add(self, variable: int, choice: Choice) -> None:
        spend(1 + len(choice.values) // 8)
        self.choices[variable] = choice
        self.found[variable] = variable, self.number(choice.values)

    def sum(self, weights: dict[int, int]) -> Sum:
        """Of roots."""
        parts: dict[int, tuple[int, ...]] = {}
        for root, weight in weights.items():
            variable, table = self.found.get(root) or self.of(root)
            parts[variable] = (*parts.get(variable, ()), weight, table)
        return self.combined(parts)

    def combined(self, parts: dict[int, tuple[int, ...]]) -> Sum:
        """For each variable, weights and the numbers of tables take turns."""
        terms, constant, least, most = {}, 0, 0, 0
        for variable, key in parts.items():
            table, offset, low, high = self.sums.get(key) or self._add_up(key)
            constant += offset
            if low < high:
                terms[variable], least, most = table, least + low, most + high
        return terms, constant, least, most

    def _add_up(self, key: tuple[int, ...]) -> tuple[Table, int, int, int]:
        totals = [0] * len(self.tables[key[1]])
        spend(1 + len(key) * len(totals) // 16)
        for weight, number in zip(key[::2], key[1::2], strict=True):
            totals = [total + weight * item for total, item in zip(totals, self.tables[number], strict=True)]
        table, offset = sparse(tuple(totals))
        self.sums[key] = table, offset, min(table), max(table)
        return self.sums[key]
