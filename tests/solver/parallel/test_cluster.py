"""A real Dask scheduler and workers, on 127.0.0.1."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from unittest.mock import patch

import distributed
import pytest
from distributed import Client, Event, Security
from hard_models import pigeons, queens

import fzn_backend
from benchmarks.local_cluster import LocalCluster
from fzn_backend import SetupError, Status, VerificationError
from fzn_backend.solver.parallel import cluster as cluster_module
from fzn_backend.solver.parallel import connection


@pytest.fixture(scope="module")
def steady(tmp_path_factory):
    with LocalCluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.add_worker()
        cluster.add_worker(threads=2)
        yield cluster


@pytest.fixture
def fresh(tmp_path):
    with LocalCluster(tmp_path) as cluster:
        yield cluster


def searching_threads(address):
    with Client(address, set_as_default=False) as client:
        return sum(client.run(lambda: sum(thread.name == "sber" for thread in threading.enumerate())).values())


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


@contextmanager
def proving(tmp_path, address):
    """The backend, on a proof that does not end."""
    (tmp_path / "proof.fzn").write_text(pigeons(30))
    command = ["fzn-sber", "--cluster", address, "-i", "-t", "90000", tmp_path / "proof.fzn"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def complaints_of(process):
    assert process.poll() is None
    process.terminate()
    return process.communicate()[1]


@contextmanager
def stalled(cluster):
    cluster.processes[0].send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        cluster.processes[0].send_signal(signal.SIGCONT)


def managed_cluster(workers, **settings):
    """Dask's own, which has nannies and can adapt."""
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    return distributed.LocalCluster(n_workers=workers, threads_per_worker=1, **local, **settings)


def wait_until(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.05)


def test_an_optimum_a_refutation_and_a_solution(steady):
    result = fzn_backend.solve(pigeons(8), cluster=steady.address)
    assert (result.status, result.objective) == (Status.OPTIMAL, 8)
    assert result.statistics["failures"] > 0
    refuted = pigeons(8).replace("solve minimize top;", "constraint int_le(top,7); solve satisfy;")
    assert fzn_backend.solve(refuted, cluster=steady.address).status is Status.UNSATISFIABLE
    assert fzn_backend.solve(queens(20), cluster=steady.address).status is Status.SATISFIED
    assert falls_quiet(steady.address)


def test_a_model_with_reals(steady):
    text = "var 0.0..2.0: x; var float: y; var bool: b; constraint float_times(x,x,y);"
    text += "constraint float_le_reif(y,2.0,b); constraint bool_clause([b],[]); solve maximize x;"
    result = fzn_backend.solve(text, cluster=steady.address)
    assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(2**0.5))
    assert fzn_backend.solve("var float: x; solve maximize x;", cluster=steady.address).status is Status.UNBOUNDED


def test_the_mail_does_not_fill_the_log_of_a_worker(fresh):
    fresh.add_worker()
    counts = []
    for _ in range(2):
        fzn_backend.solve(pigeons(5), cluster=fresh.address)
        counts.append((fresh.folder / "1.log").read_text().count("sber_mail"))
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
        for solution in (found for report in reply.reports for found in report.solutions):
            solution.values[:] = [1] * len(solution.values)
        return reply

    unpack = cluster_module.unpack
    with patch.object(cluster_module, "unpack", corrupted), pytest.raises(VerificationError):
        fzn_backend.solve(pigeons(5), cluster=steady.address)


def test_each_solution_comes_once_though_the_worker_dies_and_another_joins(fresh):
    first, found = fresh.add_worker(), []
    for result in fzn_backend.solutions(queens(11), cluster=fresh.address, time_limit=120_000):
        found.append(tuple(result.solution.values()))
        if len(found) == 1:
            first.kill()
            fresh.add_worker()
    assert len(found) == len(set(found)) == 2680


def test_when_the_scheduler_goes_the_best_solution_is_all_that_is_claimed(fresh, tmp_path):
    fresh.add_worker()
    with started(tmp_path, pigeons(30), fresh.address) as process:
        fresh.processes[0].kill()
        output, complaints = process.stdout.read(), process.stderr.read()
    assert (process.returncode, output.endswith("----------\n"), "=====" in output) == (0, True, False)
    assert complaints == "fzn-sber: warning: stopped early: the cluster's scheduler has gone\n"


def test_an_idle_timeout_spares_a_proof(steady, tmp_path):
    def set_timeout(seconds, dask_scheduler):
        dask_scheduler.idle_timeout = seconds

    with proving(tmp_path, steady.address) as process, Client(steady.address, set_as_default=False) as client:
        assert "top" in process.stdout.readline()
        client.run_on_scheduler(set_timeout, 0.5)
        time.sleep(1.5)
        client.run_on_scheduler(set_timeout, None)
        assert all(client.processing().values())
        assert complaints_of(process) == ""
        wait_until(lambda: client.run_on_scheduler(lambda dask_scheduler: not dask_scheduler.tasks))


def test_an_adaptive_cluster_starts_grows_and_shrinks(tmp_path):
    with managed_cluster(0) as cluster:
        cluster.adapt(minimum=0, maximum=2, interval="100ms", target_duration="1s")
        with proving(tmp_path, cluster.scheduler_address) as process:
            assert "top" in process.stdout.readline()
            wait_until(lambda: sum(bool(worker.executing) for worker in list(cluster.scheduler.workers.values())) == 2)
            assert "killed" not in complaints_of(process)
        wait_until(lambda: not cluster.scheduler.workers)


def test_each_solution_comes_once_though_the_only_worker_retires_and_another_joins(fresh):
    first, found = fresh.add_worker(), []
    for result in fzn_backend.solutions(queens(10), cluster=fresh.address, time_limit=120_000):
        found.append(tuple(result.solution.values()))
        if len(found) == 1:
            with Client(fresh.address, set_as_default=False) as client:
                assert client.retire_workers(list(client.nthreads()))
            first.wait(20)  # Dask would wait 30 s for a task that went on
            fresh.add_worker()
    assert len(found) == len(set(found)) == 724
    assert not any("killed" in warning for warning in result.warnings)


def test_a_warning_when_the_nanny_keeps_killing_its_worker(tmp_path):
    with managed_cluster(1, memory_limit="2GB") as cluster, proving(tmp_path, cluster.scheduler_address) as process:
        memory, workers = cluster.workers[0].memory_manager, cluster.scheduler.workers
        for words in ("was killed, perhaps for want of memory", "keep being killed"):
            wait_until(lambda: any(worker.processing for worker in list(workers.values())))
            limit, memory.memory_limit = memory.memory_limit, 1
            wait_until(lambda: not workers)
            memory.memory_limit = limit
            assert any(words in line for line in process.stderr)
        wait_until(lambda: workers)  # a nanny that is closed during a restart may leave its worker behind


def test_a_warning_for_busy_workers_which_join_once_they_are_free(steady, tmp_path):
    with Client(steady.address, set_as_default=False) as client:
        freed = Event(client=client)
        tasks = [
            client.submit(Event.wait, freed, 60, workers=[address], pure=False)
            for address, threads in client.nthreads().items()
            for _ in range(threads)
        ]
        with proving(tmp_path, steady.address) as process:
            assert "busy with another client's task" in process.stderr.readline()
            freed.set()
            assert "top" in process.stdout.readline()
            assert all(client.gather(tasks))
            for address in client.nthreads():  # and a proof does not shut others out
                assert client.submit(abs, -1, workers=[address], pure=False).result(60) == 1


def test_a_scheduler_that_stalls_is_waited_for(steady, tmp_path):
    with proving(tmp_path, steady.address) as process, Client(steady.address, set_as_default=False) as client:
        assert "top" in process.stdout.readline()
        wait_until(lambda: searching_threads(steady.address) == 2)
        sessions = client.processing()
        with stalled(steady):
            time.sleep(6.5)
        time.sleep(0.5)
        assert client.processing() == sessions
        assert "gone" not in complaints_of(process)


def test_a_stall_does_not_hold_up_the_time_limit_and_does_not_last_for_ever(steady):
    with stalled(steady):
        assert fzn_backend.solve(pigeons(5), cluster=steady.address, time_limit=200).status is Status.UNKNOWN
    with ThreadPoolExecutor() as pool:
        assert falls_quiet(steady.address)
        solving = pool.submit(fzn_backend.solve, pigeons(30), cluster=steady.address, time_limit=60_000)
        wait_until(lambda: searching_threads(steady.address))
        with stalled(steady), patch.multiple(connection, STALL_SECONDS=0.1, SILENCE_SECONDS=0.2):
            assert solving.result().warnings == (
                "waiting for the cluster's scheduler, which does not answer",
                "stopped early: the cluster's scheduler has gone",
            )


def test_each_solution_comes_once_though_replies_get_lost(steady):
    async def unreliable(self, node):
        result = await carry(self, node)
        if node.serial in (1, 2) and not node.resends:
            raise ConnectionResetError
        return result

    carry = cluster_module.Cluster._carry
    with patch.object(cluster_module.Cluster, "_carry", unreliable):
        found = [tuple(result.solution.values()) for result in fzn_backend.solutions(queens(9), cluster=steady.address)]
    assert len(found) == len(set(found)) == 352


def test_a_scheduler_file(steady, command):
    assert fzn_backend.solve(pigeons(4), cluster=steady.folder / "scheduler.json").status is Status.OPTIMAL
    answer = command("fzn-sber", "--cluster", "scheduler.json", "-", input=pigeons(4), cwd=steady.folder)
    assert answer.stdout == "top = 4;\n----------\n==========\n"


@pytest.mark.parametrize("text", [None, "", "[]", "{}", json.dumps({"address": 1})])
def test_a_bad_scheduler_file(tmp_path, text):
    if text is not None:
        (tmp_path / "file").write_text(text)
    with patch.object(connection, "CONNECT_SECONDS", 0), pytest.raises(SetupError, match="cannot read the scheduler"):
        fzn_backend.solve(pigeons(3), cluster=tmp_path / "file")


# Only the public name tells the version, since the modules of another release may have other names.
OTHER_RELEASE = "import sys, types; sys.modules['fzn_backend'] = types.SimpleNamespace(__version__='0.1.0')"


@pytest.mark.parametrize(
    ("preload", "words"),
    [
        ("import sys; sys.modules['fzn_backend'] = None", "has no sber"),
        (OTHER_RELEASE, "has sber 0.1.0, and this is"),
    ],
)
def test_a_worker_without_this_sber(fresh, tmp_path, preload, words):
    (tmp_path / "preload.py").write_text(preload)
    fresh.add_worker("--preload", str(tmp_path / "preload.py"))
    with pytest.raises(SetupError, match=f"worker at tcp://127.0.0.1:.* {words}"):
        fzn_backend.solve(pigeons(5), cluster=fresh.address, time_limit=30_000)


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
