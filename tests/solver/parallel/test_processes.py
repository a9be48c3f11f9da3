"""The command's further workers, which are forks of it."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from hard_models import pigeons, queens

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere they are spawned")


def started(tmp_path, text, *flags):
    """The backend with three workers, once it has printed a line, and its two children."""
    (tmp_path / "model.fzn").write_text(text)
    command = ["fzn-sber", "-p", "3", "-t", "100000", *flags, tmp_path / "model.fzn"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    first = process.stdout.readline()
    children = [
        int(own) for path in Path(f"/proc/{process.pid}/task").glob("*/children") for own in path.read_text().split()
    ]
    assert len(children) == 2
    return process, first, children


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_no_worker_outlives_the_command(tmp_path, name):
    process, _, children = started(tmp_path, pigeons(30), "-i")
    with process:
        process.send_signal(signal.Signals[name])
        process.communicate()
    end = time.monotonic() + 20
    while any(map(is_running, children)) and time.monotonic() < end:
        time.sleep(0.05)
    assert not any(map(is_running, children))


def test_each_solution_comes_once_though_a_worker_is_killed(tmp_path):
    process, first, children = started(tmp_path, queens(12), "-a")
    with process:
        head = first + process.stdout.read(300_000)
        os.kill(children[0], signal.SIGKILL)
        solutions, complaints = (head + process.stdout.read()).split("----------\n"), process.stderr.read()
    assert (len(set(solutions)), len(solutions), solutions[-1]) == (14_201, 14_201, "==========\n")
    assert complaints == "fzn-sber: warning: a worker was killed, perhaps for want of memory; the others go on\n"


def descendants(process):
    with suppress(OSError):
        for path in Path(f"/proc/{process}/task").glob("*/children"):
            for child in map(int, path.read_text().split()):
                yield from (child, *descendants(child))


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_many_workers_all_start_and_all_end(tmp_path, name):
    (tmp_path / "model.fzn").write_text(pigeons(30))
    command = ["fzn-sber", "-p", "5", "-t", "60000", tmp_path / "model.fzn"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        while len(family := list(descendants(process.pid))) < 5:  # four workers and their nursery
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.Signals[name])
        assert process.communicate()[1] == b""
    end = time.monotonic() + 20
    while any(map(is_running, family)) and time.monotonic() < end:
        time.sleep(0.05)
    assert not any(map(is_running, family))


@pytest.mark.parametrize("fork", ["time.sleep(0.5) or fork()", "os.close(-1)"], ids=["slow", "failing"])
def test_the_answer_does_not_wait_for_many_forks(command, fork):
    """All the slow ones together would outlast the time limit."""
    script = (
        "import os, time; fork, first = os.fork, os.getpid();"
        f"os.fork = lambda: fork() if os.getpid() == first and not os.environ.get('FORKED') else {fork};"
        "os.register_at_fork(after_in_parent=lambda: os.environ.update(FORKED='1'));"
        "from fzn_backend.interface.commands.backend import main; main()"
    )
    quiet = "-Wignore:This process:DeprecationWarning"  # from 3.12 on, Python warns of the script's own fork
    answer = command(sys.executable, quiet, "-c", script, "-p", 64, "-t", 30_000, "-", input=pigeons(6))
    assert (answer.stdout, answer.stderr) == ("top = 6;\n----------\n==========\n", "")


def test_a_caller_that_ignores_the_end_of_children(command):
    answer = command(
        "fzn-sber", "-p", 2, "-", input=pigeons(6), preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    )
    assert (answer.stdout, answer.stderr) == ("top = 6;\n----------\n==========\n", "")


def test_the_statistics_count_the_other_processes(command):
    answers = [command("fzn-sber", "-a", "-s", "-p", count, "-", input=queens(11)).stdout for count in (1, 5)]
    alone, together = (int(re.findall(r"nodes=(\d+)", answer)[0]) for answer in answers)
    assert together > 0.7 * alone


def test_an_error_in_another_process_is_reported(command):
    fault = (
        "from fzn_backend.solver.strategies.linear_relaxation import RelaxationSearch as Faulty;"
        "Faulty.applies = lambda _: 1 / 0;"
        "from fzn_backend.interface.commands.backend import main; main()"
    )
    answer = command(sys.executable, "-c", fault, "-f", "-p", 2, "-t", 50_000, "-", input=pigeons(30))
    assert answer.returncode == 1
    assert answer.stderr.startswith("fzn-sber: internal error, please report it: ZeroDivisionError")
