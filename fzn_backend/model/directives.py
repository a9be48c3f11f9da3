"""The calls in a model that speak to the search: MiniZinc 2.10's `assume`, and the functions of `on_restart`."""

from __future__ import annotations

from typing import Any

from fzn_backend.model.data import Model

SIGNATURES = {
    "sber_assume": ("B[]",),
    "sber_on_restart_status": ("I",),
    "sber_on_restart_complete": ("B",),
    "sber_on_restart_sol": ("I", "I"),
    "sber_on_restart_last_val": ("I", "I"),
    "sber_on_restart_uniform": ("i", "i", "I"),
}


def calls(model: Model, name: str) -> list[tuple[Any, ...]]:
    """The arguments of each call of this name."""
    return [directive.arguments for directive in model.directives if directive.name == name]
