"""`fzn-sber` as a process: flags, messages, signals, pipes and memory."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
from hard_models import bits, pigeons

PAIR = "var 1..3: x :: output_var; var 1..3: y :: output_var; constraint int_lt(x,y);"
MODELS = Path(__file__).parents[3] / "models"


def start(tmp_path, text, *flags):
    path = tmp_path / "model.fzn"
    path.write_text(text)
    return subprocess.Popen(["fzn-sber", *flags, path], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


@pytest.mark.parametrize(
    ("flags", "solutions", "complete"),
    [([], 1, False), (["-a"], 3, True), (["-n", "2"], 2, False), (["-a", "-n", "2"], 2, False), (["-n", "0"], 3, True)],
)
def test_how_many_solutions(command, flags, solutions, complete):
    output = command("fzn-sber", *flags, "-", input=PAIR + "solve satisfy;").stdout
    assert (output.count("----------"), output.endswith("==========\n")) == (solutions, complete)


@pytest.mark.parametrize(("flags", "values"), [([], "3"), (["-i"], "23"), (["-a"], "23")])
def test_improving_solutions_are_printed_on_request(command, flags, values):
    text = PAIR + "solve :: int_search([x,y],input_order,indomain_min,complete) maximize y;"
    assert "".join(re.findall(r"y = (\d)", command("fzn-sber", *flags, "-", input=text).stdout)) == values


def test_statistics_and_the_largest_seed(command):
    output = command("fzn-sber", "-s", "-r", 2**64 - 5, "-", input=PAIR + "solve maximize x;").stdout
    statistics = dict(re.findall(r"%%%mzn-stat: (\w+)=([-\d.]+)\n", output))
    assert {"failures", "nodes", "nogoods", "initTime", "solveTime", "extensionLiterals"} <= statistics.keys()
    assert statistics["objective"] == statistics["objectiveBound"] == "2"
    assert output.endswith("%%%mzn-stat-end\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.fzn"], "missing.fzn: cannot read the file"),
        ([MODELS], "cannot read the file"),
        ([MODELS / "talent.mzn"], "run `minizinc --solver sber"),
        (["-"], "the input is empty"),
        (["--learning", "lots", "-"], "must be one of auto, none, basic, extended"),
        (["--sum-interval", "-1", "-"], "must be an integer from 0"),
        (["-t", "soon", "-"], "invalid int value"),
        ([], "required: FILE"),
    ],
)
def test_misuse_is_explained(command, arguments, message):
    answer = command("fzn-sber", *arguments, input="")
    assert answer.returncode > 0
    assert message in answer.stderr
    assert "Traceback" not in answer.stderr


@pytest.mark.posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("threads", ["1", "2"])
def test_a_signal_brings_out_the_best_solution(tmp_path, number, threads):
    with start(tmp_path, pigeons(30), "-s", "-v", "-p", threads) as process:
        next(line for line in process.stderr if "solution 1" in line)
        process.send_signal(number)
        output = process.communicate()[0]
    assert process.returncode == 0
    assert re.fullmatch(r"top = \d+;\n----------\n(%%%mzn-stat.*\n)+", output)


def test_a_path_may_have_spaces_and_any_script(command, tmp_path):
    path = tmp_path / "Ελένη 解" / "модель 1.fzn"
    assert f"{path}: cannot read the file" in command("fzn-sber", path).stderr
    path.parent.mkdir()
    path.write_bytes((PAIR + "\r\nsolve maximize x;\r\n").encode())
    assert command("fzn-sber", path).stdout == "x = 2;\ny = 3;\n----------\n==========\n"


@pytest.mark.parametrize("limit", ["1", "-5"])
def test_a_deadline_before_any_solution(command, limit):
    answer = command("fzn-sber", "-t", limit, "-", input=bits(200_000))
    assert (answer.returncode, answer.stdout) == (0, "=====UNKNOWN=====\n")


def test_a_deadline_never_cuts_a_solution(command):
    answer = command("fzn-sber", "-a", "-t", 1500, "-", input=bits(60))
    assert answer.returncode == 0
    assert answer.stdout.endswith(("----------\n", "=====UNKNOWN=====\n"))


def test_a_closed_pipe_ends_quietly(tmp_path):
    with start(tmp_path, bits(60), "-a") as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (0, "")


def full_pipe(stack):
    """The end to write to. Nobody reads the other."""
    ends = os.pipe()
    for end in ends:
        stack.callback(os.close, end)
    os.set_blocking(ends[1], False)
    with suppress(BlockingIOError):
        while True:
            os.write(ends[1], bytes(4096))
    os.set_blocking(ends[1], True)
    return ends[1]


@pytest.mark.posix
def test_a_pipe_that_nobody_reads_does_not_keep_it_from_stopping(tmp_path):
    """All cases run at once, as each has to sit out the patience with its reader."""
    with ExitStack() as stack:

        def launch(text, *flags, full):
            path = tmp_path / f"{hash((text, flags))}.fzn"
            path.write_text(text)
            streams = {name: full_pipe(stack) if name in full else subprocess.PIPE for name in ("stdout", "stderr")}
            process = stack.enter_context(subprocess.Popen(["fzn-sber", *flags, path], text=True, **streams))
            stack.callback(process.kill)
            return process

        enumerating = launch(bits(60), "-a", "-t", "1500", "-p", "2", full=["stdout"])
        logging = launch(pigeons(30), "-v", "-t", "500", full=["stderr"])
        both = launch(pigeons(30), "-v", "-t", "400", full=["stdout", "stderr"])
        searching = launch(bits(60), "-a", "-v", full=["stdout"])
        finished = launch(pigeons(3), "-v", full=["stdout"])
        for process, word, number in ((searching, "posted", signal.SIGTERM), (finished, "optimal", signal.SIGINT)):
            assert any(word in line for line in process.stderr)
            process.send_signal(number)
        assert [process.wait(60) for process in (enumerating, logging, both, searching, finished)] == [0] * 5
        assert logging.stdout.read() == "=====UNKNOWN=====\n"
        assert "warning: nobody reads the output" in enumerating.stderr.read()


@pytest.mark.skipif(sys.platform != "linux", reason="only there can a pipe be made small")
@pytest.mark.parametrize(("is_blocking", "seconds"), [(True, 5), (False, 0.3)])
def test_a_slow_reader_loses_no_solution(tmp_path, is_blocking, seconds):
    import fcntl

    (tmp_path / "model.fzn").write_text(bits(60))
    near, far = os.pipe()
    fcntl.fcntl(far, fcntl.F_SETPIPE_SZ, 4096)
    os.set_blocking(far, is_blocking)
    with subprocess.Popen(["fzn-sber", "-a", "-s", tmp_path / "model.fzn"], stdout=far) as process:
        os.close(far)
        with os.fdopen(near, "rb", buffering=0) as pipe:
            output = b"".join(pipe.read(100) for _ in range(100))
            process.terminate()
            for _ in range(int(10 * seconds)):
                time.sleep(0.1)
                output += pipe.read(1000)
            output += pipe.read()
    assert output.count(b"----------\n") == int(re.findall(rb"solutions=(\d+)", output)[0])


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_running_out_of_memory_keeps_the_best_solution(tmp_path):
    import resource

    (tmp_path / "model.fzn").write_text(pigeons(30))
    arguments = ["fzn-sber", "-v", "-t", "50000", "--branching", "vsids", tmp_path / "model.fzn"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert any("objective 30 " in line for line in process.stderr)
        resource.prlimit(process.pid, resource.RLIMIT_DATA, (2**20, 2**20))
        assert "out of memory" in process.stderr.read()
        assert (process.stdout.read(), process.wait()) == ("top = 30;\n----------\n", 0)


def test_the_log_tells_the_story(command):
    log = command(
        "minizinc",
        "--solver",
        "sber",
        "--verbose-solving",
        MODELS / "binary_knapsack.mzn",
        MODELS / "binary_knapsack.dzn",
    ).stderr
    for expected in ("model: 21 variables", "extended: 2 linear", "sum order: search", "solution 1 ", "gap 0.00%"):
        assert expected in log


@pytest.mark.parametrize("program", ["fzn-sber", "sber"])
def test_help_and_version(command, program):
    assert re.fullmatch(r"sber \d+\.\d+\.\d+\n", command(program, "--version").stdout)
    assert "minizinc --solver sber" in " ".join(command(program, "--help").stdout.split())


def test_a_small_run_imports_nothing_that_is_slow_to_load(command, tmp_path):
    (tmp_path / "model.fzn").write_text("var 1..3: x :: output_var; constraint int_le(2,x); solve minimize x;")
    program = "import sys; before = set(sys.modules); from fzn_backend.interface.commands import backend, report;"
    program += "import os; os._exit = lambda _: print(*set(sys.modules) - before); backend.main()"
    output = command(sys.executable, "-c", program, "-i", "-t", 50_000, tmp_path / "model.fzn").stdout
    assert output.startswith("x = 2;")
    assert not {"loky", "pathlib", "psutil", "pyparsing", "fzn_backend.solver.floats", "fzn_backend.reals"} & set(
        output.split()
    )
