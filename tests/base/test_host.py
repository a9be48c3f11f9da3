"""What depends on the platform."""

import re
from pathlib import Path

import psutil
import pytest

from fzn_backend.base import host


@pytest.mark.parametrize(("text", "limit"), [("5000\n", 5000), ("max\n", None), ("9223372036854771712\n", None)])
def test_the_limit_that_a_container_sets_on_memory(tmp_path, monkeypatch, text, limit):
    (tmp_path / "limit").write_text(text)
    monkeypatch.setattr(host, "MEMORY_LIMITS", [tmp_path / "missing", tmp_path / "limit"])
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
