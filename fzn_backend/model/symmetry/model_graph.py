"""A simplified model as a coloured graph, whose automorphisms map solutions to solutions of the same cost.

It has a node for each root and each constraint. A root whose values are labels has a node for each of them too.

Source: Puget, "Automatic detection of variable and value symmetries", CP 2005.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.model.symmetry.labels import Labels, RootRelation, is_comparison
from fzn_backend.model.symmetry.swaps import ColouredGraph

BROKEN_ENTRIES = 200  # A solution is compared with its image on at most this many entries.
Entry = tuple[int, int | None]  # a root, and either one of its values or None for the root itself

UNORDERED = ("bool_clause", "array_bool_and", "array_bool_or", "array_bool_xor", "array_int_m", "sber_all_different")
COMMUTING = frozenset(["int_times", "int_max", "int_min"])  # in their first two arguments
OF_TASKS = frozenset(["sber_disjunctive", "sber_cumulative", "sber_diffn"])  # a task has one place in all the arrays


class ModelGraph:
    def __init__(self, simplified: Simplified) -> None:
        self.simplified = simplified
        self.labels = labels = Labels(simplified)
        self.graph = graph = ColouredGraph()
        self.nodes: dict[Entry, int] = {}
        self.values: dict[tuple[int, int], int] = {}  # the nodes of a group's values, by its first root
        self.arrays: dict[int, int] = {}  # numbers for the arrays of constants, by their identity
        under = set(labels.under)
        for root, domain in enumerate(simplified.domains):
            if root in labels.groups:
                self._add_labelled(root, root in under)
            elif root not in simplified.aliases:
                self.nodes[root, None] = graph.add_node((domain, root == labels.objective))
        ceiled = labels.groups[labels.under[0]][0] if under else -1
        self.ceiled_values = [node for (root, _), node in self.values.items() if root == ceiled]
        for constraint, relation in zip(simplified.constraints, labels.relations, strict=True):
            if constraint not in labels.ceilings:
                self._add_constraint(constraint, relation)

    def symmetries(self, decisions: list[int]) -> Iterator[list[tuple[Entry, Entry]]]:
        """For each symmetry, entries with their images, all in one order. A try that has failed gives none.

        Some best solution is lexicographically no less than any of its images.
        """
        labels = self.labels
        roots = [root for root in dict.fromkeys(labels.under + decisions) if (root, None) in self.nodes]
        leaders = labels.clique()
        roots = list(dict.fromkeys(leaders + roots)) if set(leaders) <= set(labels.under or roots) else roots
        entries: list[Entry] = [
            (root, value)
            for root in roots
            for value in (self.simplified.domains[root] if root in labels.groups else [None])
        ]
        names = {node: entry for entry, node in self.nodes.items()}
        places = {self.nodes[entry]: place for place, entry in enumerate(entries)}
        candidates = [node for (root, _), node in self.values.items() if len(labels.groups[root]) > 1]
        candidates += [self.nodes[root, None] for root in roots] + list(places)
        for swap in self.graph.swaps(candidates):
            moved = sorted(swap.keys() & places.keys(), key=places.__getitem__) if self._keeps_ceiling(swap) else []
            # Once two entries are equal, to compare them the other way round says nothing.
            repeated = {
                swap[node] for node in moved if swap[swap[node]] == node and places[node] <= places.get(swap[node], -1)
            }
            pairs = [(names[node], names[swap[node]]) for node in moved if node not in repeated]
            yield pairs[:BROKEN_ENTRIES]

    def _keeps_ceiling(self, swap: dict[int, int]) -> bool:
        """The objective stays if no label under it is renamed, and cannot rise if just two of them change places."""
        under = self.labels.under
        renamed = [node for node in self.ceiled_values if swap.get(node, node) != node]
        return not renamed or (len(renamed) == 2 and all(self.nodes[root, None] not in swap for root in under))

    def _add_labelled(self, root: int, is_under: bool) -> None:
        graph, group = self.graph, self.labels.groups[root]
        node = self.nodes[root, None] = graph.add_node(("labelled", is_under))
        for value in self.simplified.domains[root]:
            literal = self.nodes[root, value] = graph.add_node("literal")
            if (group[0], value) not in self.values:
                self.values[group[0], value] = graph.add_node("value")
            graph.add_edge(node, literal, "has")
            graph.add_edge(literal, self.values[group[0], value], "is")

    def _colour(self, argument: object) -> Hashable:
        """All that an argument says apart from its variables."""
        if isinstance(argument, list):
            if id(argument) not in self.arrays:
                self.arrays[id(argument)] = self.graph.number_of(tuple(map(self._colour, argument)))
            return "array", self.arrays[id(argument)]
        return None if isinstance(argument, Variable) else argument

    def _link(self, node: int, term: object, label: Hashable) -> None:
        if isinstance(term, Variable):
            scale, root, offset = self.simplified.resolve(term.index)
            self.graph.add_edge(node, self.nodes[root, None], (label, scale, offset))

    def _add_constraint(self, constraint: Constraint, relation: RootRelation | None) -> None:
        name, arguments = constraint.name, constraint.arguments
        kind = name, self.simplified.one_way.get(constraint)
        first = self.labels.roots_of(arguments[0]) if not relation else []
        is_labelled = bool(first) and first[0] in self.labels.groups
        if relation:
            self._add_relation(kind, relation)
        elif is_labelled and name.endswith("_element"):
            self._add_element(*arguments)
        elif is_labelled and name == "sber_circuit":
            self._add_circuit(first, arguments[1])
        elif name in OF_TASKS:
            self._add_tasks(kind, arguments)
        else:
            is_unordered = name.startswith(UNORDERED)
            colours = [
                tuple(sorted(term for term in argument if not isinstance(term, Variable)))
                if is_unordered and isinstance(argument, list)
                else self._colour(argument)
                for argument in arguments
            ]
            node = self.graph.add_node((kind, *colours))
            for number, argument in enumerate(arguments):
                role = 0 if name in COMMUTING and number < 2 else number
                for place, term in enumerate(argument if isinstance(argument, list) else [argument]):
                    self._link(node, term, (role, 0 if is_unordered else place))

    def _add_relation(self, kind: Hashable, relation: RootRelation) -> None:
        graph, weights = self.graph, relation.weights
        is_comparing = is_comparison(relation)
        if is_comparing and len(weights) == 1 and (root := min(weights)) in self.labels.groups:
            node = graph.add_node((kind, "of a label", self._colour(relation.control)))
            if (literal := self.nodes.get((root, relation.constant * weights[root]))) is not None:
                graph.add_edge(node, literal, "compared")
        else:
            node = graph.add_node((kind, relation.constant, self._colour(relation.control)))
            for root, weight in weights.items():
                graph.add_edge(node, self.nodes[root, None], "side" if is_comparing and len(weights) == 2 else weight)
        self._link(node, relation.control, "control")

    def _add_element(self, index: Variable, entries: list[Term], result: Term) -> None:
        """An element whose index is a label gets a node for each label, which says what follows from it."""
        scale, root, offset = self.simplified.resolve(index.index)
        for value in self.simplified.domains[root]:
            entry = entries[scale * value + offset - 1] if 1 <= scale * value + offset <= len(entries) else "outside"
            node = self.graph.add_node(("entry", self._colour(entry), self._colour(result)))
            self.graph.add_edge(node, self.nodes[root, value], "chosen")
            self._link(node, entry, "entry")
            self._link(node, result, "result")

    def _add_circuit(self, roots: list[int], first: int) -> None:
        """A node's variable and the label that leads to it must move together."""
        node, group = self.graph.add_node("circuit"), self.labels.groups[roots[0]][0]
        for value, root in enumerate(roots, first):
            place = self.graph.add_node("place")
            self.graph.add_edge(node, place, "visits")
            self.graph.add_edge(place, self.nodes[root, None], "successor")
            if (group, value) in self.values:
                self.graph.add_edge(place, self.values[group, value], "name")

    def _add_tasks(self, kind: Hashable, arguments: tuple[object, ...]) -> None:
        arrays = [argument for argument in arguments if isinstance(argument, list)]
        node = self.graph.add_node((kind, self._colour(arguments[-1])))
        self._link(node, arguments[-1], "capacity")
        for terms in zip(*arrays, strict=True):
            task = self.graph.add_node(("task", *map(self._colour, terms)))
            self.graph.add_edge(node, task, "task")
            for role, term in enumerate(terms):
                self._link(task, term, role)
