"""The order in which the record of structure is filled."""

from __future__ import annotations

from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.recognition.bins import recognise_packings
from fzn_backend.posting.recognition.fleets import recognise_fleets
from fzn_backend.posting.recognition.groups import strengthen_linears
from fzn_backend.posting.recognition.machines import recognise_bottlenecks, recognise_machines
from fzn_backend.posting.recognition.permutations import recognise_exactly_ones, recognise_permutations
from fzn_backend.posting.recognition.routes import recognise_routes


def recognise(encoder: Encoder) -> None:
    """Each step runs at the root, after propagation, and has a budget to itself."""
    steps = recognise_permutations, recognise_exactly_ones, recognise_routes, recognise_bottlenecks, recognise_machines
    for step in (*steps, recognise_fleets, recognise_packings, strengthen_linears):
        if encoder.engine.propagate():
            with encoder.budget():
                step(encoder)
    encoder.engine.propagate()
