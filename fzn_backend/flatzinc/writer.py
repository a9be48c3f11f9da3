"""Solutions, verdicts and statistics, as the text that the MiniZinc driver reads."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from fzn_backend.model.data import Output, Term


def format_solution(outputs: list[Output], value_of: Callable[[Term], int]) -> str:
    lines = []
    for output in outputs:
        values = map(value_of, output.terms)
        text = ", ".join(["true" if value else "false" for value in values] if output.is_boolean else map(str, values))
        if output.index_sets is not None:
            ranges = ", ".join(f"{low}..{high}" for low, high in output.index_sets)
            text = f"array{len(output.index_sets)}d({ranges}, [{text}])"
        lines.append(f"{output.name} = {text};\n")
    return "".join(lines) + "----------\n"


def format_statistics(statistics: Mapping[str, float]) -> str:
    lines = [
        f"%%%mzn-stat: {name}={value if isinstance(value, int) else f'{value:.6f}'}\n"
        for name, value in statistics.items()
    ]
    return "".join(lines) + "%%%mzn-stat-end\n"
