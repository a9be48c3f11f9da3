import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import numpy as np
import pytest
from hard_models import bits, pigeons

import fzn_backend
from fzn_backend import InputError, OptionError, Status, VerificationError, solutions, solve
from fzn_backend.posting.constraints import catalogue

GRID = """var 1..3: x :: output_var; var bool: b :: output_var;
array [1..4] of var int: grid :: output_array([0..1,1..2]) = [x,7,8,x];
constraint int_le_reif(3,x,b); solve maximize x;"""


def test_a_result(tmp_path, capfd):
    (tmp_path / "grid.fzn").write_text(GRID)
    for source in (GRID, tmp_path / "grid.fzn"):
        result = solve(source, statistics=True, verbose=True)
        assert (result.status, result.objective) == (Status.OPTIMAL, 3)
        assert result.solution == {"x": 3, "b": True, "grid": [[3, 7], [8, 3]]}
        assert result["b"] is True
        assert result.statistics["solutions"] >= 1
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("text", "options", "status"),
    [
        (bits(2), {}, Status.SATISFIED),
        (bits(2), {"all_solutions": True}, Status.ALL_SOLUTIONS),
        ("constraint int_lt(1,1); solve satisfy;", {}, Status.UNSATISFIABLE),
        (bits(100_000), {"time_limit": 1}, Status.UNKNOWN),
        (pigeons(30), {"time_limit": timedelta(seconds=2)}, Status.SATISFIED),
    ],
    ids=range(5),
)
def test_statuses(text, options, status):
    result = solve(text, **options)
    assert result.status is status
    assert (result.solution is None) == (status in (Status.UNSATISFIABLE, Status.UNKNOWN))


def test_solutions_are_lazy_and_leave_no_thread_behind():
    before = threading.active_count()
    stream = solutions(bits(60))
    assert [next(stream).statistics["solutions"] for _ in range(3)] == [1, 2, 3]
    stream.close()
    assert threading.active_count() == before


@pytest.mark.parametrize(
    ("source", "options", "kind", "message"),
    [
        (GRID, {"learning": "lots"}, OptionError, "one of auto, none, basic, extended"),
        (GRID, {"lerning": "basic"}, OptionError, "there is no option lerning"),
        (GRID, {"parallel": True}, OptionError, "must be an integer"),
        (GRID, {"parallel": np.True_}, OptionError, "must be an integer"),
        (GRID, {"parallel": np.int64(257)}, OptionError, "must be an integer"),
        (GRID, {"parallel": np.array([1, 2])}, OptionError, "must be an integer"),
        (GRID, {"time_limit": np.float32(5)}, OptionError, "must be an integer"),
        (GRID, {"time_limit": np.timedelta64(5, "s")}, OptionError, "must be an integer"),
        (GRID, {"verify": np.int8(1)}, OptionError, "must be True or False"),
        (GRID, {"verify": np.array([True])}, OptionError, "must be True or False"),
        ("model.fzn", {}, InputError, r"pass Path\('model.fzn'\)"),
        (b"solve satisfy;", {}, InputError, "not bytes"),
    ],
)
@pytest.mark.parametrize("function", [solve, solutions])
def test_misuse(function, source, options, kind, message):
    with pytest.raises(kind, match=message):
        function(source, **options)


def test_integers_and_booleans_of_other_libraries():
    class Three:
        def __index__(self):
            return 3

    options = {"parallel": np.int8(2), "random_seed": np.uint64(2**64 - 1), "time_limit": np.int32(60_000)}
    assert len(list(solutions(bits(4), num_solutions=Three(), verify=np.False_, **options))) == 3
    assert solve(bits(2), all_solutions=np.True_, **options).status is Status.ALL_SOLUTIONS


def test_control_c_interrupts(command):
    script = f"""
import logging, signal, threading, fzn_backend
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
class Interrupt(logging.Handler):
    def emit(self, record):
        if "solution 1 " in record.msg: signal.raise_signal(signal.SIGINT)
logging.basicConfig(level="INFO", handlers=[Interrupt()])
try: fzn_backend.solve({pigeons(30)!r}, verbose=True, parallel=2)
except KeyboardInterrupt: print("threads:", threading.active_count())
"""
    assert command(sys.executable, "-", input=script, cwd="/").stdout == "threads: 1\n"


def test_solves_in_threads_do_not_affect_each_other():
    def summary(count):
        result = solve(pigeons(count))
        return result.objective, result.statistics["failures"]

    counts = [5, 6, 7, 8] * 3
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(summary, counts)) == list(map(summary, counts))


def test_verify_withholds_a_wrong_solution(monkeypatch):
    monkeypatch.setitem(catalogue.ROWS, "int_times", catalogue.ROWS["int_times"]._replace(poster=lambda *_: None))
    with pytest.raises(VerificationError, match="int_times on line 2"):
        solve("var 2..3: x;\nconstraint int_times(x,x,5); solve satisfy;", verify=True)


def test_everything_that_is_exported_exists():
    assert all(hasattr(fzn_backend, name) for name in fzn_backend.__all__)
