"""Constraints that are added once search has begun."""

from driver import posted

from fzn_backend.posting.constraints.linears import post_at_most


def test_a_difference_that_is_posted_during_search_propagates_at_once():
    worker = posted("var 3..9: x; var 0..9: y; var 0..9: z; constraint int_le(x,y); solve satisfy;")
    x, _, z = worker.encoder.views(worker.problem.model.variables)
    post_at_most(worker.encoder, [1, -1], [x, z], -2)
    assert worker.engine.propagate()
    assert worker.encoder.bounds(z) == (5, 9)
