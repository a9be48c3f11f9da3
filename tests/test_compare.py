"""The corpus, the measures of a run, and the commands that compare settings."""

import re
import sys
from collections import Counter
from math import exp, log
from pathlib import Path
from random import Random
from unittest.mock import patch

import pytest

from benchmarks import clock
from benchmarks.answers import Answer, contradictions
from benchmarks.builds import Setting
from benchmarks.classes.generate import SIZES
from benchmarks.compare import is_clear
from benchmarks.corpus import FOLDER, Entry, read_corpus
from benchmarks.measures import LEAST_INTEGRAL, Pair, bound_ratio, estimate, integral, over_models, proof_ratio
from benchmarks.runner import Instance
from benchmarks.single import SHARES
from benchmarks.techniques import TECHNIQUES
from benchmarks.traces import Sample, Trace, read_trace
from fzn_backend.base import tuning
from fzn_backend.solver.strategies.portfolio import PORTFOLIO

ROOT = Path(__file__).parent.parent


def proof(seconds):
    return Trace("UNSATISFIABLE", seconds, [], [], 0, "")


def pair(model, baseline, candidate, known="unknown"):
    return Pair(Entry(model, "family", "tune", Instance(model, (), "minimize", known)), baseline, candidate, 10)


def test_the_corpus_is_large_and_split_by_model():
    entries = read_corpus(FOLDER / "corpus.tsv", Path())
    assert len({entry.instance.name for entry in entries}) == len(entries) >= 250
    assert max(Counter(entry.model for entry in entries).values()) <= 3
    assert len({(entry.model, entry.family, entry.half) for entry in entries}) == len(
        {entry.model for entry in entries}
    )
    assert len(Counter((entry.family, entry.half) for entry in entries)) == 2 * len({entry.family for entry in entries})
    assert {entry.instance.files[0].stem for entry in entries if entry.instance.files[0].exists()} >= set(SIZES)


@pytest.mark.parametrize("technique", TECHNIQUES, ids=lambda technique: technique.name)
def test_a_switch_changes_an_entry_of_the_tuning_table(technique):
    for name, value in re.findall(r"(\w+)=(\d+)", technique.switch):
        assert getattr(tuning, name) != int(value)


def test_an_integral_is_of_the_square_root_of_the_gap():
    steps = [(1, 400), (3, 100), (9, 50)]
    assert integral(steps, 100, end=5) == pytest.approx(LEAST_INTEGRAL + 1 + 2 * 0.75**0.5)
    assert integral([(0, -3)], 4, end=2) == integral([], 4, end=2) == LEAST_INTEGRAL + 2


def test_a_proof_ends_the_integral_of_the_bound():
    proved = Trace("OPTIMAL_SOLUTION", 2, [(1, 8)], [(0, 6)], 0, "")
    stopped = proved._replace(status="SATISFIED", seconds=10)
    assert bound_ratio(pair("a", stopped, proved)) == pytest.approx((LEAST_INTEGRAL + 1) / (LEAST_INTEGRAL + 5))
    assert proof_ratio(pair("a", stopped, proved)) == 0.1
    assert proof_ratio(pair("a", stopped, stopped)) is None


def test_the_instances_of_a_model_are_one_sample():
    pairs = [pair("a", proof(1), proof(4))] * 9 + [pair("b", proof(1), proof(1))]
    result = over_models(pairs, proof_ratio)
    assert (result.ratio, result.samples) == (pytest.approx(2), 2)


def test_an_interval_holds_the_truth_19_times_in_20():
    random = Random(1)
    results = [estimate([random.gauss(log(1.2), 0.3) for _ in range(4)]) for _ in range(1000)]
    assert 930 <= sum(result.low < 1.2 < result.high for result in results) <= 970


@pytest.mark.parametrize(("ratio", "spread", "is_settled"), [(1.5, 0.2, True), (1, 0.2, False), (1, 0.01, True)])
def test_when_a_result_is_clear(ratio, spread, is_settled):
    random = Random(2)
    pairs = [pair(str(model), proof(1), proof(ratio * exp(random.gauss(0, spread)))) for model in range(30)]
    assert is_clear(pairs) == is_settled


@pytest.mark.parametrize(("bound", "faults"), [(7, 0), (6, 1)])
def test_a_bound_is_held_against_the_known_solution(bound, faults):
    assert len(contradictions(Instance("a", (), "maximize", "7"), [Answer("run", "UNKNOWN", None, bound)])) == faults


def test_a_line_of_the_log_gets_the_time_of_the_first_sample_that_has_it():
    lines = [b"1.0s  bound  objective -  bound 2  failures 0\n", b"2.0s  solution 1  objective 9  bound 2  gap 7%\n"]
    samples = [Sample(0, 0.1), Sample(len(lines[0]), 0.2), Sample(len(lines[0]), 0.3), Sample(999, 0.4)]
    run = read_trace("x = 9;\n----------\n%%%mzn-stat: failures=5\n", b"".join(lines), samples, 0)
    assert run == Trace("SATISFIED", 0.4, [(0.4, 9)], [(0.2, 2)], 5, "")
    assert read_trace("----------\n", b"", samples, -9).status == "ERROR"


def test_a_slow_core_is_made_up_for():
    with patch.object(clock, "time_loop", return_value=0.002):
        assert clock.Clock(usual=0.001).advance_to(3) == pytest.approx(3 / 2**clock.SENSITIVITY)


def test_further_seeds_follow_the_given_one():
    setting = Setting(None).plus(["-r", "7", "CORE_SHARE=0", "-f"]).reseeded(2)
    assert (setting.flags, setting.overrides) == (("-f", "-r", "9"), ("CORE_SHARE=0",))


@pytest.fixture
def benchmark(command, tmp_path):
    def run(module, *arguments, known="50"):
        row = ["talent", "routing", "tune", "talent.mzn", "talent.dzn", "minimize", known, "yes"]
        (tmp_path / "list.tsv").write_text("\t".join(row))
        options = ["--list", tmp_path / "list.tsv", "--sources", "models", "--cache", tmp_path, "--seconds", "20"]
        return command(sys.executable, "-m", f"benchmarks.{module}", *options, *arguments, cwd=ROOT)

    return run


def test_a_comparison_reuses_its_runs_and_checks_their_answers(benchmark, tmp_path):
    first = benchmark("compare", ". -f", ". -f CORE_SHARE=0")
    assert (first.returncode, "| all | 1 | 1 and 1 of 1 |" in first.stdout) == (0, True)
    (store,) = (tmp_path / "runs").iterdir()
    assert store.read_text().count("OPTIMAL_SOLUTION") == 2
    wrong = benchmark("compare", ". -f", ". -f CORE_SHARE=0", known="49")
    assert store.read_text().count("\n") == 2
    assert (wrong.returncode, "the candidate says OPTIMAL_SOLUTION, objective 50" in wrong.stdout) == (1, True)
    failed = benchmark("compare", ". -f", ". NO_SUCH_ENTRY=1")
    assert (failed.returncode, "NO_SUCH_ENTRY" in failed.stdout) == (1, True)


def test_a_technique_is_measured_only_where_it_is_at_work(benchmark):
    table = benchmark("techniques", ". -f LEAST_TURN=1000", "--techniques", "The model|Subtour").stdout
    assert "| The model's search | 1 |" in table
    assert "| Subtour cuts | 0 |" in table


def test_the_portfolio_is_compared_with_one_strategy_on_another_seed(benchmark, tmp_path):
    answer = benchmark("single")
    assert (answer.returncode, "| all | 1 | 1 and 1 of 1 |" in answer.stdout) == (0, True)
    best = re.search(r"The best: (\w+) 1", answer.stdout)[1]
    (store,) = (tmp_path / "runs").iterdir()
    fresh = [line for line in store.read_text().splitlines() if "-r 1" in line]
    assert [f"{SHARES[best]}=100" in line for line in fresh] == [True, False]


def test_the_single_strategies_are_members_of_the_portfolio():
    shares = {member.kind.__name__: member.share for member in PORTFOLIO}
    assert all(shares[name] == getattr(tuning, entry) for name, entry in SHARES.items())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["docs", "."], "docs is not a checkout"),
        ([".", ".", "--only", "nothing"], "no instance matches"),
        ([".", ".", "--sources", "docs"], "talent.mzn does not exist"),
    ],
)
def test_a_mistake_is_named(benchmark, arguments, message):
    answer = benchmark("compare", *arguments)
    assert (answer.returncode, message in answer.stderr) == (2, True)
