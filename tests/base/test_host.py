"""What depends on the platform."""

import ast
import re
from pathlib import Path

import psutil
import pytest

from fzn_backend.base import host
from fzn_backend.base.host.control_groups import limited_cores, limited_memory

FOLDER = Path(host.__file__).parent
VERSION_1 = "4:cpu,cpuacct:/jobs/own\n3:cpuset:/other\n0::/", "cgroup cgroup rw,cpu,cpuacct"
MEMORY_1 = "4:cpu:/other\n3:memory:/jobs/own\n0::/", "cgroup cgroup rw,memory"
VERSION_2 = "0::/jobs/own", "cgroup2 cgroup2 rw"


def process_in(folder, version, root, files):
    (folder / "cgroup").write_text(version[0])
    mounts = f"1 0 8:1 / / rw - ext4 /dev/sda rw\n2 1 0:9 {root} {folder}/a\\040b rw shared:4 - {version[1]}\n"
    (folder / "mountinfo").write_text(mounts)
    for name, text in files.items():
        (folder / "a b" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "a b" / name).write_text(text + "\n")
    return str(folder)


@pytest.mark.posix
@pytest.mark.parametrize(
    ("version", "root", "files", "expected"),
    [
        (VERSION_2, "/", {}, 8),
        (VERSION_2, "/", {"jobs/own/cpu.max": "max 100000"}, 8),
        (VERSION_2, "/", {"jobs/own/cpu.max": "250000 100000"}, 3),
        (VERSION_2, "/", {"jobs/own/cpu.max": "1000 100000"}, 1),
        (VERSION_2, "/", {"jobs/own/cpu.max": "2000000 100000"}, 8),
        (VERSION_2, "/", {"jobs/own/cpu.max": "400000 100000", "jobs/cpu.max": "200000 100000"}, 2),
        (VERSION_2, "/jobs", {"own/cpu.max": "200000 100000"}, 2),
        (VERSION_2, "/", {"jobs/own/cpu.max": "nonsense"}, 8),
        (VERSION_1, "/", {"jobs/own/cpu.cfs_quota_us": "-1", "jobs/own/cpu.cfs_period_us": "100000"}, 8),
        (VERSION_1, "/", {"jobs/cpu.cfs_quota_us": "100000", "jobs/cpu.cfs_period_us": "50000"}, 2),
        (VERSION_1, "/jobs/own", {"cpu.cfs_quota_us": "300000", "cpu.cfs_period_us": "100000"}, 3),
        (VERSION_1, "/elsewhere", {"cpu.cfs_quota_us": "300000", "cpu.cfs_period_us": "100000"}, 3),
        (("nonsense", ""), "/", {}, 8),
    ],
)
def test_quotas(tmp_path, version, root, files, expected):
    assert limited_cores(8, process_in(tmp_path, version, root, files)) == expected


@pytest.mark.posix
@pytest.mark.parametrize(
    ("version", "files", "expected"),
    [
        (VERSION_2, {}, 4096**2),
        (VERSION_2, {"jobs/own/memory.max": "max"}, 4096**2),
        (VERSION_2, {"jobs/own/memory.max": "max", "jobs/memory.max": "5000"}, 5000),
        (MEMORY_1, {"jobs/own/memory.limit_in_bytes": "9223372036854771712"}, 4096**2),
        (MEMORY_1, {"jobs/own/memory.limit_in_bytes": "7000"}, 7000),
        (VERSION_1, {"jobs/own/memory.limit_in_bytes": "7000"}, 4096**2),
    ],
)
def test_limits_on_memory(tmp_path, version, files, expected):
    assert limited_memory(4096**2, process_in(tmp_path, version, "/", files)) == expected


def test_cores_and_memory_are_those_that_the_system_reports():
    assert 1 <= host.usable_cores() <= psutil.cpu_count()
    assert 2**28 < host.usable_memory() <= psutil.virtual_memory().total
    resident = psutil.Process().memory_info().rss
    assert 0.9 * resident < host.system.peak_memory() < host.usable_memory()


def offered(file):
    """Each public function with its parameters, and each constant."""
    nodes = ast.parse((FOLDER / file).read_text()).body
    functions = {node.name: ast.unparse(node.args) for node in nodes if isinstance(node, ast.FunctionDef)}
    return functions | dict.fromkeys(re.findall(r"^[A-Z_]+\b", (FOLDER / file).read_text(), re.MULTILINE))


def sources():
    return [path.read_text("utf-8") for path in FOLDER.parents[1].rglob("*.py") if path.parent != FOLDER]


def test_only_one_module_knows_the_platform():
    direct = r"sys\.platform|os\.(?:name|fork|kill|sysconf)\b|(?:import|from) (?:resource|fcntl|msvcrt|ctypes)\b|/proc/"
    assert re.findall(direct, "".join(sources())) == []


def test_both_systems_offer_all_that_is_used():
    users = "".join(text for text in sources() if "host import system" in text)
    used, posix, windows = set(re.findall(r"\bsystem\.(\w+)", users)), offered("posix.py"), offered("windows.py")
    assert "peak_memory" in used
    assert {name: windows[name] for name in used} == {name: posix[name] for name in used}
