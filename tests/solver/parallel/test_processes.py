"""The command's further workers, which are forked or spawned. To spawn them on Linux, the fork is taken away."""

import re
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from hard_models import pigeons, queens

from fzn_backend.base import host

KILLED = "fzn-sber: warning: a worker was killed, perhaps for want of memory; the others go on\n"
needs_fork = pytest.mark.skipif(not host.CAN_FORK, reason="here they are spawned")
each_method = pytest.mark.parametrize("method", [pytest.param("fork", marks=needs_fork), "spawn"])


def backend(method, *flags, first="pass"):
    script = f"from fzn_backend.base import host; host.CAN_FORK = {method == 'fork'}; {first};"
    script += "from fzn_backend.interface.commands.backend import main; main()"
    quiet = "-Wignore:This process:DeprecationWarning"  # From 3.12 on, Python warns of a fork in the script itself.
    return [sys.executable, quiet, "-c", script, *map(str, flags)]


def started(tmp_path, method, text, count, *flags):
    """The backend, and its further workers once all of them are there."""
    (tmp_path / "model.fzn").write_text(text)
    command = backend(method, "-p", count, "-t", 100_000, *flags, tmp_path / "model.fzn")
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    while True:
        assert process.poll() is None
        with suppress(psutil.Error, OSError):  # One that is just starting cannot be asked.
            family = psutil.Process(process.pid).children(recursive=True)
            if method == "fork":
                workers = [member for member in family if member.ppid() != process.pid]
            else:
                workers = [member for member in family if "spawn_main" in str(member.cmdline())]
            if len(workers) == count - 1:
                return process, workers
        time.sleep(0.05)


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


@each_method
@pytest.mark.parametrize("end", ["terminate", "kill"])
def test_many_workers_all_start_and_none_outlives_the_command(tmp_path, method, end):
    process, _ = started(tmp_path, method, pigeons(30), 5)
    family = psutil.Process(process.pid).children(recursive=True)
    with process:
        getattr(process, end)()
        complaints = process.communicate()[1]
    assert complaints == "" or sys.platform == "win32"  # There both kill it, which a starting worker complains of.
    deadline = time.monotonic() + 30
    while any(map(is_running, family)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not any(map(is_running, family))


@pytest.mark.parametrize(
    ("method", "unread"), [pytest.param("fork", 300_000, marks=needs_fork), ("spawn", 1), ("spawn", 300_000)]
)
def test_each_solution_comes_once_though_a_worker_is_killed(tmp_path, method, unread):
    process, workers = started(tmp_path, method, queens(12), 3, "-a")
    with process:
        head = process.stdout.read(unread)
        workers[0].kill()
        solutions, complaints = (head + process.stdout.read()).split("----------\n"), process.stderr.read()
    assert (len(set(solutions)), len(solutions), solutions[-1]) == (14_201, 14_201, "==========\n")
    assert complaints == KILLED


@each_method
def test_an_easy_model_is_answered_while_the_others_start(command, method):
    answer = command(*backend(method, "-p", 4, "-"), input=pigeons(6))
    assert (answer.stdout, answer.stderr) == ("top = 6;\n----------\n==========\n", "")


@pytest.mark.parametrize("limit", [400, 1200])
def test_a_time_limit_that_falls_while_workers_are_spawned(command, limit):
    answer = command(*backend("spawn", "-p", 4, "-t", limit, "-"), input=pigeons(30))
    assert (answer.returncode, answer.stderr) == (0, "")


def in_the_nursery(fork):
    """A statement that replaces every fork but the first."""
    start = "import os, time; fork, first = os.fork, os.getpid();"
    return start + f"os.fork = lambda: fork() if os.getpid() == first else {fork}"


@needs_fork
def test_the_answer_does_not_wait_for_many_forks(command):
    """All the slow ones together would outlast the time limit."""
    first = in_the_nursery("time.sleep(0.5) or fork()") + "; host.usable_cores = lambda: 64"
    answer = command(*backend("fork", "-p", 64, "-t", 30_000, "-", first=first), input=pigeons(6))
    assert (answer.stdout, answer.stderr) == ("top = 6;\n----------\n==========\n", "")


NO_SPAWN = "import os, multiprocessing.context as context; context.SpawnProcess.start = lambda _: os.close(-1)"


@pytest.mark.parametrize(
    ("method", "first"),
    [pytest.param("fork", in_the_nursery("os.close(-1)"), marks=needs_fork), ("spawn", NO_SPAWN)],
    ids=["fork", "spawn"],
)
def test_the_search_goes_on_if_no_worker_can_be_started(command, method, first):
    answer = command(*backend(method, "-p", 3, "-", first=first), input=pigeons(9))
    assert answer.stdout == "top = 9;\n----------\n==========\n"
    assert "warning: not all workers could be started" in answer.stderr


@needs_fork
def test_a_caller_that_ignores_the_end_of_children(command):
    answer = command(
        "fzn-sber", "-p", 2, "-", input=pigeons(6), preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    )
    assert (answer.stdout, answer.stderr) == ("top = 6;\n----------\n==========\n", "")


@needs_fork
def test_the_statistics_count_the_other_processes(command):
    answers = [command("fzn-sber", "-a", "-s", "-p", count, "-", input=queens(11)).stdout for count in (1, 5)]
    alone, together = (int(re.findall(r"nodes=(\d+)", answer)[0]) for answer in answers)
    assert together > 0.7 * alone


@needs_fork
def test_an_error_in_another_process_is_reported(command):
    first = "import os; from fzn_backend.solver.parallel import threads; search, first = threads.search, os.getpid();"
    first += "threads.search = lambda worker: search(worker) if os.getpid() == first else 1 / 0"
    answer = command(*backend("fork", "-p", 2, "-t", 50_000, "-", first=first), input=pigeons(30))
    assert answer.returncode == 1
    assert answer.stderr.startswith("fzn-sber: internal error, please report it: ZeroDivisionError")


IDLE = "from fzn_backend.solver.parallel import threads; import time;"
IDLE += "threads.search = lambda worker: [time.sleep(0.01) for _ in iter(lambda: worker.problem.stop.is_set, True)]"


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
    result = command(*backend("spawn", "-p", 2, "--verify", "-", first=IDLE), input=text)
    assert re.fullmatch(answer + "\n----------\n==========\n", result.stdout)
    assert result.stderr == ""
