"""What depends on the platform."""

import re
from pathlib import Path

import psutil
import pytest

from fzn_backend.base import host


@pytest.mark.posix
@pytest.mark.parametrize(
    ("groups", "files", "limit"),
    [
        ("0::/", {"memory.max": "5000"}, 5000),
        ("0::/jobs/step", {"jobs/step/memory.max": "max"}, None),
        ("0::/jobs/step", {"jobs/step/memory.max": "max", "jobs/memory.max": "5000"}, 5000),
        ("4:cpu:/other\n3:memory:/jobs", {"memory/jobs/memory.limit_in_bytes": "7000"}, 7000),
        ("4:cpu:/other\n3:memory:/jobs", {"memory/other/memory.limit_in_bytes": "7000"}, None),
        ("3:memory:/outside/container", {"memory/memory.limit_in_bytes": "7000"}, 7000),
        ("3:memory:/", {"memory/memory.limit_in_bytes": "9223372036854771712"}, None),
    ],
)
def test_the_limit_of_a_control_group_on_memory(tmp_path, monkeypatch, groups, files, limit):
    for name, text in (files | {"groups": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    limits = [file.replace("/sys/fs/cgroup", str(tmp_path)) for file in host.MEMORY_LIMITS]
    monkeypatch.setattr(host, "MEMORY_LIMITS", limits)
    monkeypatch.setattr(host, "CONTROL_GROUPS", tmp_path / "groups")
    assert host.usable_memory.__wrapped__() == (limit or psutil.virtual_memory().total)


def test_cores_and_memory_are_those_that_the_system_reports():
    assert 1 <= host.usable_cores() <= psutil.cpu_count()
    assert 2**28 < host.usable_memory() <= psutil.virtual_memory().total
    resident = psutil.Process().memory_info().rss
    assert 0.9 * resident < host.peak_memory() < host.usable_memory()


def test_only_one_module_knows_the_platform():
    direct = r"sys\.platform|os\.(?:name|fork|kill|sysconf)\b|(?:import|from) (?:resource|fcntl|msvcrt|ctypes)\b|/proc/"
    sources = Path(host.__file__).parents[1].rglob("*.py")
    assert [path.name for path in sources if re.search(direct, path.read_text("utf-8"))] == ["host.py"]
