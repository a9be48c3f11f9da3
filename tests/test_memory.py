"""Under any cap on its memory, a run ends with a solution or with the warning, and loses none that it has found."""

import random
import re
import sys

import pytest
from deep_models import deep_model
from hard_models import pigeons, queens

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")

WARNING = "fzn-sber: warning: stopped early: out of memory"
LOST_WORKER = "fzn-sber: warning: a worker was killed, perhaps for want of memory; the others go on"
UNSTARTED_WORKER = "fzn-sber: warning: not all workers could be started (out of memory); the others go on"


def automaton(length, states):
    names = [f"x{place}" for place in range(length)]
    moves = [1 + (state * 10 + digit) % states for state in range(states) for digit in range(10)]
    text = "".join(f"var 1..10: {name} :: output_var;" for name in names)
    return text + f"constraint sber_regular([{','.join(names)}],1..10,{moves},1,1..1); solve satisfy;"


MODELS = {
    "automaton": lambda: automaton(30, 499),
    "literals": lambda: queens(150),
    "strategies": lambda: deep_model(random.Random(0), "circuit", ["maximum", "total"], 200, 2)[0],
    "long output": lambda: "".join(f"var 0..9: x{place} :: output_var;" for place in range(50_000)) + pigeons(5),
    "floats": lambda: "var 1.0..2.0: x :: output_var; constraint float_times(x,x,2.0); solve satisfy;",
}


@pytest.mark.parametrize(
    ("name", "workers"), [*((name, 1) for name in MODELS), ("strategies", 2)], ids=lambda value: str(value)
)
def test_a_sweep_of_caps(command, tmp_path, name, workers):
    (tmp_path / "model.fzn").write_text(MODELS[name]())
    outcomes = set()
    for megabytes in [36, 40, 45, 52, 62, 76, 94, 116, 140, 170, 210, 260, 2000]:
        flags = ["-s", "-f", "-t", "20000", "-p", workers]
        answer = command("prlimit", f"--as={megabytes << 20}", "fzn-sber", *flags, tmp_path / "model.fzn")
        assert answer.returncode == 0, (megabytes, answer.stderr)
        assert set(answer.stderr.splitlines()) <= {WARNING, LOST_WORKER, UNSTARTED_WORKER}, megabytes
        is_printed = "----------" in answer.stdout
        assert is_printed == (re.search(r"solutions=(\d+)", answer.stdout)[1] != "0"), megabytes
        assert is_printed or WARNING in answer.stderr, megabytes
        outcomes.add(is_printed)
    assert outcomes == {False, True}
