"""An easy instance of any size for each builtin and native global, as FlatZinc."""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import Any

from fzn_backend.posting.constraints.catalogue import REIFIED_WITHOUT_SUFFIX, ROWS


def _text(value: Any) -> str:
    return f"[{','.join(map(_text, value))}]" if isinstance(value, list) else str(value)


class Writer:
    def __init__(self, size: int) -> None:
        self.size = size
        self.random = random.Random(0)
        self.declarations: list[str] = []

    def variable(self, domain: str) -> str:
        self.declarations.append(f"var {domain}: x{len(self.declarations)};")
        return f"x{len(self.declarations) - 1}"

    def variables(self, domain: str, count: int = 0) -> list[str]:
        return [self.variable(domain) for _ in range(count or self.size)]

    def numbers(self, low: int, high: int, count: int = 0) -> list[int]:
        return [self.random.randint(low, high) for _ in range(count or self.size)]

    def total(self) -> str:
        return self.variable(f"0..{100 * self.size}")

    def graph(self, *, is_weighted: bool = False) -> list[list[int]]:
        """Each node has an arc to the next, and one that skips ahead or back."""
        tails = [*range(1, self.size), *range(1, self.size + 1)]
        skips = [min(max(node + self.random.choice([-7, 3, 9]), 1), self.size) for node in range(1, self.size + 1)]
        heads, weights = [*range(2, self.size + 1), *skips], self.numbers(1, 9, len(tails))
        return [tails, heads, weights] if is_weighted else [tails, heads]

    def subgraph(self) -> list[list[str]]:
        """Every tenth node must be in it."""
        nodes = [self.variable("bool") if node % 10 else "true" for node in range(self.size)]
        return [nodes, self.variables("bool", 2 * self.size - 1)]

    def diagram(self) -> list[Any]:
        """Two nodes on each level below the root, and two edges out of each."""
        edges = [
            (node, label, 2 * level + 2 + side if level < self.size - 1 else 0)
            for level in range(self.size)
            for node in ({2 * level, 2 * level + 1} if level else {1})
            for side, label in enumerate(["1..1", "2..3"] if node % 2 else ["1..2", "3..3"])
        ]
        return [self.variables("1..3"), *map(list, zip(*edges, strict=True))]


AUTOMATON = ["1..2", [1, 2, 1, 3, 1, 0], 1, "1..3"]  # no three twos in a row

# The arguments of one constraint that is as long as the instance is large.
LONG: dict[str, Callable[[Writer], list[Any]]] = {
    "int_lin_eq": lambda w: [w.numbers(1, 3), w.variables("0..9"), 9 * w.size],
    "int_lin_ne": lambda w: [w.numbers(1, 3), w.variables("0..9"), 0],
    "int_lin_le": lambda w: [w.numbers(-3, -1), w.variables("0..9"), -9 * w.size],
    "bool_lin_eq": lambda w: [w.numbers(1, 3), w.variables("bool"), w.size],
    "bool_lin_le": lambda w: [w.numbers(-3, -1), w.variables("bool"), -w.size],
    "bool_clause": lambda w: [w.variables("bool"), w.variables("bool")],
    "array_bool_and": lambda w: [w.variables("bool")],
    "array_bool_or": lambda w: [w.variables("bool")],
    "array_bool_xor": lambda w: [w.variables("bool")],
    "array_int_minimum": lambda w: [w.variable("0..9"), w.variables("0..9")],
    "array_int_maximum": lambda w: [w.variable("0..9"), w.variables("0..9")],
    "array_int_element": lambda w: [w.variable(f"1..{w.size}"), w.numbers(0, 10**6), w.variable("0..1000000")],
    "array_bool_element": lambda w: [
        w.variable(f"1..{w.size}"),
        [w.random.choice(["true", "false"]) for _ in range(w.size)],
        w.variable("bool"),
    ],
    "array_var_int_element": lambda w: [w.variable(f"1..{w.size}"), w.variables("0..9"), w.variable("0..9")],
    "array_var_bool_element": lambda w: [w.variable(f"1..{w.size}"), w.variables("bool"), w.variable("bool")],
    "sber_all_different": lambda w: [w.variables(f"1..{w.size}")],
    "sber_all_different_except": lambda w: [w.variables(f"1..{w.size}"), f"{w.size}..{w.size}"],
    "sber_circuit": lambda w: [w.variables(f"1..{w.size}"), 1],
    "sber_subcircuit": lambda w: [w.variables(f"1..{w.size}"), 1],
    "sber_inverse": lambda w: [w.variables(f"1..{w.size}"), 1, w.variables(f"1..{w.size}"), 1],
    "sber_table_int": lambda w: [w.variables("0..99", 4), w.numbers(0, 99, 4 * w.size)],
    "sber_table_bool": lambda w: [
        w.variables("bool", 20),
        [w.random.choice(["true", "false"]) for _ in range(20 * w.size)],
    ],
    "sber_regular": lambda w: [w.variables("1..2"), *AUTOMATON],
    "sber_regular_nfa": lambda w: [w.variables("1..2"), "1..2", ["1..2", "1..1", "{}", "1..2"], 1, "1..2"],
    "sber_cost_regular": lambda w: [w.variables("1..2"), *AUTOMATON, [1, 2, 3, 4, 5, 6], w.total()],
    "sber_mdd": Writer.diagram,
    "sber_mdd_nondet": Writer.diagram,
    "sber_cost_mdd": lambda w: [*w.diagram(), w.numbers(0, 9, 4 * w.size - 2), w.total()],
    "sber_nvalue": lambda w: [w.size // 2, w.variables(f"1..{w.size}")],
    "sber_lex_int": lambda w: [w.variables("0..9"), w.variables("0..9"), "true"],
    "sber_lex_bool": lambda w: [w.variables("bool"), w.variables("bool"), "true"],
    "sber_value_precede": lambda w: [2, 1, w.variables("1..9")],
    "sber_seq_precede_chain": lambda w: [w.variables("1..9")],
    "sber_disjunctive": lambda w: [w.variables(f"0..{9 * w.size}"), w.numbers(1, 5), ["true"] * w.size, "true"],
    "sber_cumulative": lambda w: [
        w.variables(f"0..{9 * w.size}"),
        w.numbers(1, 5),
        w.numbers(1, 3),
        ["true"] * w.size,
        5,
    ],
    "sber_diffn": lambda w: [w.variables(f"0..{w.size}"), w.variables("0..99"), *[w.numbers(1, 5)] * 2, "true"],
    "sber_diffn_k": lambda w: [3, w.variables(f"0..{w.size}", 3 * w.size), w.numbers(1, 5, 3 * w.size), "true"],
    "sber_connected": lambda w: [*w.graph(), *w.subgraph()],
    "sber_reachable": lambda w: [*w.graph(), 1, *w.subgraph()],
    "sber_dag": lambda w: [*w.graph(), *w.subgraph()],
    "sber_tree": lambda w: [*w.graph(is_weighted=True), *w.subgraph(), w.total()],
    "sber_arborescence": lambda w: [*w.graph(is_weighted=True), 1, *w.subgraph(), w.total()],
    "sber_path": lambda w: [*w.graph(is_weighted=True), 1, w.size, *w.subgraph(), w.total(), "true"],
}


def _short(writer: Writer, name: str) -> list[Any]:
    """The arguments of a constraint of fixed arity, over variables of its own."""
    constants = {"i": "2", "s": "{1,3,5}"}
    kinds = ROWS[name].kinds
    return [constants.get(kind) or writer.variable("bool" if kind == "B" else "0..9") for kind in kinds]


def easy_instance(name: str, size: int) -> str:
    writer = Writer(size)
    if name in REIFIED_WITHOUT_SUFFIX:
        name += "_reif"
    plain = name.removesuffix("_reif").removesuffix("_imp")
    if plain in LONG:
        calls = [LONG[plain](writer)]
        if name != plain:
            calls[0].append(writer.variable("bool"))
    else:
        calls = [_short(writer, name) for _ in range(size)]
    constraints = [f"constraint {name}({','.join(map(_text, arguments))});" for arguments in calls]
    return "\n".join([*writer.declarations, *constraints, "solve satisfy;\n"])
