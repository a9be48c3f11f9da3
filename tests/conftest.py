import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import Phase, settings

from fzn_backend.configuration import executable, register

ROOT = Path(__file__).parent.parent
sys.path.append(str(ROOT))  # for benchmarks/; last, so that it never hides the checked build

# The examples are seeds, which shrinking would not make any simpler.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, phases=[Phase.generate])
settings.load_profile("seeded")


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
        return subprocess.run([*map(str, arguments)], capture_output=True, text=True, timeout=60, **options)

    return run
