"""What workers tell each other."""

import json

from driver import posted
from hard_models import pigeons

from fzn_backend.model.meaning import find_violation
from fzn_backend.search.sharing import Solution
from fzn_backend.search.turn import Outcome, Turn


def test_more_workers_export_fewer_nogoods():
    exported = []
    for workers in (1, 2, 8):
        worker = posted(pigeons(9), workers, learning="basic")
        worker.require([worker.encoder.at_most(worker.cost, 8)])
        worker.loop.run(Turn(failures=500))
        exported.append(worker.loop.take_exports().count((0, 0)))
    assert 0 == exported[0] < exported[2] < exported[1]


def test_a_solution_is_plain_data_that_another_worker_can_read():
    finder, reader = posted(pigeons(5)), posted(pigeons(5))
    assert finder.advance(Turn()) is Outcome.SOLVED
    solution = Solution(*json.loads(json.dumps(finder.shared.best)))
    assert find_violation(reader.problem.model, lambda term: reader.value_of(term, solution)) is None
    assert reader.output_of(solution) == [solution.cost]
