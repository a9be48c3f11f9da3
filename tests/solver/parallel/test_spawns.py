"""The command's further workers where there is no fork. Elsewhere these tests take the fork away."""

import re
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from hard_models import pigeons, queens

START = "from fzn_backend.base.host import system; system.CAN_FORK = False; {};"
START += "from fzn_backend.interface.commands.backend import main; main()"


def backend(*flags, first="pass"):
    return [sys.executable, "-c", START.format(first), *map(str, flags)]


def started(tmp_path, text, workers, *flags):
    """The backend, and its workers once all of them are there."""
    (tmp_path / "model.fzn").write_text(text)
    command = backend("-p", workers, "-t", 100_000, *flags, tmp_path / "model.fzn")
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    while True:
        assert process.poll() is None
        with suppress(psutil.Error, OSError):  # one that is just starting cannot be asked
            family = psutil.Process(process.pid).children(recursive=True)
            found = [own for own in family if "be_worker" in str(own.cmdline())]
            if len(found) == workers - 1:
                return process, found
        time.sleep(0.05)


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def test_no_worker_outlives_the_command(tmp_path):
    process, workers = started(tmp_path, pigeons(30), 5)
    with process:
        process.kill()
        process.communicate()
    end = time.monotonic() + 30
    while any(map(is_running, workers)) and time.monotonic() < end:
        time.sleep(0.05)
    assert not any(map(is_running, workers))


@pytest.mark.parametrize("unread", [1, 300_000], ids=["as it starts", "as it searches"])
def test_each_solution_comes_once_though_a_worker_is_killed(tmp_path, unread):
    process, workers = started(tmp_path, queens(12), 3, "-a")
    with process:
        head = process.stdout.read(unread)
        workers[0].kill()
        solutions, complaints = (head + process.stdout.read()).split("----------\n"), process.stderr.read()
    assert (len(set(solutions)), len(solutions), solutions[-1]) == (14_201, 14_201, "==========\n")
    assert complaints == "fzn-sber: warning: a worker was killed, perhaps for want of memory; the others go on\n"


IDLE = "from fzn_backend.solver.parallel import threads; import time;"
IDLE += "threads.search = lambda own: [time.sleep(0.01) for _ in iter(lambda: own.problem.stop.is_set, True)]"


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (pigeons(6), r"top = 6;"),
        (
            "var 1.0..3.0: x :: output_var; var 2.0..2.0: y; constraint float_times(x,x,y); solve minimize x;",
            r"x = 1\.414\d+;",
        ),
    ],
    ids=["integers", "reals"],
)
def test_a_spawned_worker_solves_the_model_while_the_first_does_nothing(command, text, answer):
    result = command(*backend("-p", 2, "--verify", "-", first=IDLE), input=text)
    assert re.fullmatch(answer + "\n----------\n==========\n", result.stdout)
    assert result.stderr == ""


def test_the_search_goes_on_if_no_worker_can_be_started(command):
    answer = command(*backend("-p", 3, "-", first="system.python = lambda: 'no such python'"), input=pigeons(9))
    assert answer.stdout == "top = 9;\n----------\n==========\n"
    assert "warning: not all workers could be started" in answer.stderr
