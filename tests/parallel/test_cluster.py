"""A real Dask scheduler and workers, on 127.0.0.1."""

import os
import socket
import subprocess
import sys
import threading
import time
from unittest.mock import patch

import pytest
from distributed import Client, Security
from hard_models import pigeons, queens

import fzn_backend
from benchmarks.local_cluster import LocalCluster
from fzn_backend import SetupError, Status, VerificationError
from fzn_backend.parallel import cluster as cluster_module


@pytest.fixture(scope="module")
def steady(tmp_path_factory):
    with LocalCluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.add_worker()
        cluster.add_worker(threads=2)
        yield cluster


@pytest.fixture
def own(tmp_path):
    with LocalCluster(tmp_path) as cluster:
        yield cluster


def searching_threads(address):
    with Client(address, set_as_default=False) as client:
        return sum(client.run(lambda: sum(own.name == "sber" for own in threading.enumerate())).values())


def falls_quiet(address):
    """Sooner than the lease would end it."""
    end = time.monotonic() + 8
    while (count := searching_threads(address)) and time.monotonic() < end:
        time.sleep(0.1)
    return count == 0


def started(tmp_path, text, address, *flags):
    """The backend, once it has a solution."""
    (tmp_path / "model.fzn").write_text(text)
    command = ["fzn-sber", "--cluster", address, "-i", "-t", "60000", *flags, tmp_path / "model.fzn"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    assert "top" in process.stdout.readline()
    return process


def test_an_optimum_a_refutation_and_a_solution(steady):
    result = fzn_backend.solve(pigeons(8), cluster=steady.address)
    assert (result.status, result.objective) == (Status.OPTIMAL, 8)
    assert result.statistics["failures"] > 0
    refuted = pigeons(8).replace("solve minimize top;", "constraint int_le(top,7); solve satisfy;")
    assert fzn_backend.solve(refuted, cluster=steady.address).status is Status.UNSATISFIABLE
    assert fzn_backend.solve(queens(20), cluster=steady.address).status is Status.SATISFIED
    assert falls_quiet(steady.address)


def test_the_mail_does_not_fill_the_log_of_a_worker(own):
    own.add_worker()
    counts = []
    for _ in range(2):
        fzn_backend.solve(pigeons(5), cluster=own.address)
        counts.append((own.folder / "1.log").read_text().count("sber_mail"))
    assert counts[0] == counts[1]


def test_through_minizinc(steady, command):
    model = "var 1..9: x; var 1..9: y; constraint x * y = 12; solve maximize x - y;"
    answer = command("minizinc", "--solver", "sber", "--cluster", steady.address, "--input-from-stdin", input=model)
    assert answer.stdout == "x = 6;\ny = 2;\n----------\n==========\n"


def test_a_time_limit_and_the_death_of_the_client_leave_nothing_running(steady, tmp_path):
    assert fzn_backend.solve(pigeons(30), cluster=steady.address, time_limit=4000).status is Status.SATISFIED
    assert falls_quiet(steady.address)
    with started(tmp_path, pigeons(30), steady.address) as process:
        assert searching_threads(steady.address) > 0
        process.kill()
    assert falls_quiet(steady.address)


def test_a_wrong_solution_is_withheld(steady):
    def corrupted(data):
        reply = unpack(data)
        for solution in (own for report in reply.reports for own in report.solutions):
            solution.values[:] = [1] * len(solution.values)
        return reply

    unpack = cluster_module.unpack
    with patch.object(cluster_module, "unpack", corrupted), pytest.raises(VerificationError):
        fzn_backend.solve(pigeons(5), cluster=steady.address)


def test_each_solution_comes_once_though_the_worker_dies_and_another_joins(own):
    first, found = own.add_worker(), []
    for result in fzn_backend.solutions(queens(11), cluster=own.address, time_limit=120_000):
        found.append(tuple(result.solution.values()))
        if len(found) == 1:
            first.kill()
            own.add_worker()
    assert len(found) == len(set(found)) == 2680


def test_when_the_scheduler_goes_the_best_solution_is_all_that_is_claimed(own, tmp_path):
    own.add_worker()
    with started(tmp_path, pigeons(30), own.address) as process:
        own.processes[0].kill()
        output, complaints = process.stdout.read(), process.stderr.read()
    assert (process.returncode, output.endswith("----------\n"), "=====" in output) == (0, True, False)
    assert complaints == "fzn-sber: warning: stopped early: the cluster's scheduler has gone\n"


@pytest.mark.parametrize(
    ("preload", "words"),
    [
        ("import sys; sys.modules['fzn_backend'] = None", "has no sber"),
        ("import fzn_backend.version; fzn_backend.version.VERSION = '0.0.1'", "has sber 0.0.1"),
    ],
)
def test_a_worker_without_this_sber(own, tmp_path, preload, words):
    (tmp_path / "preload.py").write_text(preload)
    own.add_worker("--preload", str(tmp_path / "preload.py"))
    with pytest.raises(SetupError, match=f"worker at tcp://127.0.0.1:.* {words}"):
        fzn_backend.solve(pigeons(5), cluster=own.address, time_limit=30_000)


def test_an_unreachable_address(command):
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        answer = command("fzn-sber", "--cluster", f"tcp://127.0.0.1:{held.getsockname()[1]}", "-", input=pigeons(3))
    assert (answer.returncode, answer.stdout) == (1, "")
    assert answer.stderr.startswith("fzn-sber: error: cannot reach a Dask scheduler at tcp://127.0.0.1:")


def test_a_missing_extra():
    with patch.dict(sys.modules, distributed=None), pytest.raises(SetupError, match=r"sber\[cluster\]"):
        fzn_backend.solve(pigeons(3), cluster="tcp://127.0.0.1:1")


def test_over_tls(tmp_path, command):
    security, prefix = Security.temporary(), "DASK_DISTRIBUTED__COMM__"
    (tmp_path / "cert.pem").write_text(security.tls_client_cert)
    (tmp_path / "key.pem").write_text(security.tls_client_key)
    settings = {f"{prefix}REQUIRE_ENCRYPTION": "True", f"{prefix}TLS__CA_FILE": str(tmp_path / "cert.pem")}
    for role in ("CLIENT", "SCHEDULER", "WORKER"):
        settings |= {f"{prefix}TLS__{role}__{kind.upper()}": str(tmp_path / f"{kind}.pem") for kind in ("cert", "key")}
    plain = dict(os.environ)
    with patch.dict(os.environ, settings), LocalCluster(tmp_path, "tls") as cluster:
        cluster.add_worker()
        arguments = "fzn-sber", "--cluster", cluster.address, "-"
        assert cluster.address.startswith("tls://")
        assert command(*arguments, input=pigeons(6)).stdout == "top = 6;\n----------\n==========\n"
        assert "cannot reach" in command(*arguments, input=pigeons(6), env=plain).stderr
