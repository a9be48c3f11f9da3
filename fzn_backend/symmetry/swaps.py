"""Finds automorphisms of a coloured graph that swap two given nodes, and move few others.

Colour refinement says which nodes might be alike. The two get new colours, one way round and the other, and the
difference spreads as far as it must. Hashes only suggest the mapping, which is then checked edge by edge.

Source: Darga, Sakallah and Markov, "Faster symmetry discovery using sparsity of symmetries", DAC 2008.
There is no backtracking here, so some symmetries are missed.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator

from fzn_backend import tuning

Swap = dict[int, int]  # of the nodes that it moves


class ColouredGraph:
    def __init__(self, checkpoint: Callable[[], None]) -> None:
        self.checkpoint = checkpoint
        self.numbers: dict[Hashable, int] = {}  # of colours and labels
        self.colours: list[int] = []
        self.edges: list[list[tuple[int, int]]] = []  # for each node: labels and neighbours
        self.steps = 0

    def number_of(self, name: Hashable) -> int:
        return self.numbers.setdefault(name, len(self.numbers))

    def add_node(self, colour: Hashable) -> int:
        self.colours.append(self.number_of(colour))
        self.edges.append([])
        return len(self.colours) - 1

    def add_edge(self, tail: int, head: int, label: Hashable) -> None:
        number = 2 * self.number_of(label)
        self.edges[tail].append((number, head))
        self.edges[head].append((number + 1, tail))
        self.steps += 4

    def swaps(self, candidates: Iterable[int]) -> Iterator[Swap]:
        """One for each try, which is empty if that has failed.

        A candidate is tried with the last one that looks alike, unless the swaps so far connect the two.
        """
        classes = self._refined()
        previous: dict[int, int] = {}
        orbits = list(range(len(self.colours)))

        def orbit_of(node: int) -> int:
            while orbits[node] != node:
                orbits[node] = orbits[orbits[node]]
                node = orbits[node]
            return node

        for node in candidates:
            other = previous.get(classes[node], node)
            previous[classes[node]] = node
            if orbit_of(other) != orbit_of(node):
                swap = self._swap(classes, other, node)
                for first, second in swap.items():
                    orbits[orbit_of(first)] = orbit_of(second)
                yield swap

    def _refined(self) -> list[int]:
        colours, count = self.colours, len(set(self.colours))
        for _ in range(tuning.REFINEMENT_ROUNDS):
            self.checkpoint()
            self.steps += sum(map(len, self.edges))
            colours = [
                hash((colour, *sorted([hash((label, colours[other])) for label, other in edges])))
                for colour, edges in zip(colours, self.edges, strict=True)
            ]
            if count == (count := len(set(colours))):
                break
        return colours

    def _swap(self, classes: list[int], first: int, second: int) -> Swap:
        moved = {first: (0, 1), second: (1, 0)}  # their colours before and after the swap
        for _ in range(tuning.SWAP_ROUNDS):
            self.checkpoint()
            count, moved = len(moved), self._spread(classes, moved)
            if len(moved) == count:
                break
        # The nodes that stay in place tell the others apart.
        for node, pair in moved.items():
            fixed = hash(tuple(sorted(edge for edge in self.edges[node] if edge[1] not in moved)))
            moved[node] = hash((pair[0], fixed)), hash((pair[1], fixed))
        moved = self._spread(classes, self._spread(classes, moved))
        before, after = (sorted(moved, key=lambda node: (moved[node][side], node)) for side in (0, 1))
        swap = dict(zip(before, after, strict=True))
        return swap if self.is_automorphism(swap) else {}

    def _spread(self, classes: list[int], moved: dict[int, tuple[int, int]]) -> dict[int, tuple[int, int]]:
        befores: dict[int, int] = dict.fromkeys(moved, 0)
        afters = dict(befores)
        for node, (before, after) in moved.items():
            self.steps += 2 + 2 * len(self.edges[node])
            for label, other in self.edges[node]:
                befores[other] = befores.get(other, 0) + _mixed(label, before)
                afters[other] = afters.get(other, 0) + _mixed(label, after)
        return {
            node: (hash((own[0], total)), hash((own[1], afters[node])))
            for node, total in befores.items()
            if (node in moved or total != afters[node]) and (own := moved.get(node, (classes[node], classes[node])))
        }

    def is_automorphism(self, swap: Swap) -> bool:
        """Given that it permutes its nodes."""
        return all(
            self.colours[node] == self.colours[image]
            and sorted([(label, swap.get(other, other)) for label, other in self.edges[node]])
            == sorted(self.edges[image])
            for node, image in swap.items()
        )


def _mixed(label: int, colour: int) -> int:
    """Python's hash of a pair is too regular to be added up."""
    return hash((label, colour)) ** 2 >> 32
