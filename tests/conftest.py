import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import Phase, settings

from fzn_backend.interface.configuration import executable, register

ROOT = Path(__file__).parent.parent
sys.path.append(str(ROOT))  # for benchmarks/; last, so that it never hides the checked build

# The examples are seeds, which shrinking would not make any simpler.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, phases=[Phase.generate])
settings.load_profile("seeded")

# These need more than a wheel is tested with: Dask, the benchmarks' packages, Node.js, or the checkout's own build.
NEED_A_CHECKOUT = {
    "library",
    "test_benchmarks.py",
    "test_build.py",
    "test_cluster.py",
    "test_compare.py",
    "test_cpmpy.py",
    "test_docs.py",
    "test_practice.py",
}


def pytest_addoption(parser):
    parser.addoption("--without-minizinc", action="store_true", help="skip what needs MiniZinc or a built checkout")


def pytest_ignore_collect(collection_path, config):
    if config.getoption("--without-minizinc") and collection_path.name in NEED_A_CHECKOUT:
        return True
    return None


def pytest_runtest_setup(item):
    if sys.platform == "win32" and item.get_closest_marker("posix"):
        pytest.skip("not on Windows")


def needs_minizinc(words):
    program = Path(words[0]).stem
    return program == "minizinc" or (program == "sber" and not {"explain", "doctor"}.isdisjoint(words))


@pytest.fixture(autouse=True)
def skip_for_minizinc(request, monkeypatch):
    def run_or_skip(words, *others, run=subprocess.run, **options):
        return pytest.skip("it needs MiniZinc") if needs_minizinc(words) else run(words, *others, **options)

    if request.config.getoption("--without-minizinc"):
        if request.node.get_closest_marker("minizinc"):
            pytest.skip("it needs MiniZinc")
        monkeypatch.setattr(subprocess, "run", run_or_skip)
        monkeypatch.setattr("compilers._server", lambda *_: pytest.skip("it needs MiniZinc"))


@pytest.fixture(scope="session", autouse=True)
def private_configuration(tmp_path_factory):
    """MiniZinc finds this installation, and nothing of the user's."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME", str(home))
        patch.setenv("MZN_SOLVER_PATH", str(register(home / "solvers").parent))
        patch.setenv("PATH", f"{executable().parent}{os.pathsep}{os.environ['PATH']}")
        yield


@pytest.fixture
def command():
    def run(*arguments, **options):
        return subprocess.run([*map(str, arguments)], capture_output=True, encoding="utf-8", timeout=60, **options)

    return run
