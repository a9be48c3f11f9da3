"""What a block is, however the model is written, and what column generation makes of it."""

import json
import re
from pathlib import Path

import pytest
from driver import posted

from benchmarks.classes import generate as textbook
from benchmarks.practice import generate as practice
from fzn_backend.solver.strategies.priced_nodes import PricedNodes
from fzn_backend.specialists.blocks.decomposition import NoBlocksError, decompose
from fzn_backend.specialists.blocks.fleets import decompose_route

pytestmark = pytest.mark.minizinc

TEXTBOOK = Path(textbook.__file__).parent


@pytest.fixture
def worker_of(command, tmp_path):
    def compile_model(model, data):
        (tmp_path / "data.json").write_text(json.dumps(data))
        answer = command(
            "minizinc", "--solver", "sber", "-c", model, tmp_path / "data.json", "--fzn", tmp_path / "x.fzn"
        )
        assert answer.returncode == 0, answer.stderr
        worker = posted((tmp_path / "x.fzn").read_text(), free_search=True)
        worker.catch_up()
        return worker

    return compile_model


def root_bound(worker, blocks):
    nodes = PricedNodes(worker, blocks)
    assert sum(1 for _ in nodes.solve_root()) < 2000
    return worker.cost_bounds()[0]


@pytest.mark.parametrize("model", ["first", "second", "third"])
def test_a_block_is_the_month_of_a_nurse(worker_of, model):
    worker = worker_of(practice.models_of("nurses")[model], practice.data("nurses", 20, 1))
    blocks = decompose(worker.encoder, worker.problem.skeleton)
    assert sum(len(family.literals) for family in blocks.families if family.decisions) == 20
    assert 1020 <= root_bound(worker, blocks) <= 1030  # the optimum


@pytest.mark.parametrize("model", ["bins.mzn", "second/bins.mzn"])
def test_equal_bins_are_priced_once(worker_of, model):
    worker = worker_of(TEXTBOOK / model, textbook.data("bins", 40, 1))
    blocks = decompose(worker.encoder, worker.problem.skeleton)
    (family,) = [family for family in blocks.families if family.decisions]
    assert len(family.literals) >= 16
    assert len(blocks.limits) == 40


def test_the_routes_of_a_circuit_bound_its_length(worker_of):
    worker = worker_of(TEXTBOOK / "vehicles.mzn", textbook.data("vehicles", 16, 1))
    blocks = decompose_route(worker.encoder, worker.problem.skeleton, worker.encoder.structures.routes[0])
    assert 375 <= root_bound(worker, blocks) <= 386  # the optimum


@pytest.mark.parametrize(("problem", "size"), [("colouring", 30), ("cover", 1000)])
def test_a_tangle_has_no_blocks(worker_of, problem, size):
    worker = worker_of(TEXTBOOK / f"{problem}.mzn", textbook.data(problem, size, 1))
    with pytest.raises(NoBlocksError):
        decompose(worker.encoder, worker.problem.skeleton)


def test_a_roster_is_proved_with_no_flags_and_the_log_says_what_a_block_is(command, tmp_path):
    (tmp_path / "data.json").write_text(json.dumps(textbook.data("roster", 40, 1)))
    flags = ["--verify", "--verbose-solving", "-s"]
    answer = command("minizinc", "--solver", "sber", *flags, TEXTBOOK / "roster.mzn", tmp_path / "data.json")
    assert "==========" in answer.stdout
    assert "objective=940" in answer.stdout
    assert re.search(r"blocks: 40 of 40 kinds, .* has 28 decisions.*; 84 rows join them", answer.stderr)
