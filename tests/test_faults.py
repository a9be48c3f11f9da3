"""Inputs that once gave a wrong answer, stalled or filled memory. Each stands for a kind."""

import json
import re
from pathlib import Path

import pytest
from compilers import VERSIONS, flatten

FAULTS = Path(__file__).parent / "faults"
CASES = json.loads((FAULTS / "expected.json").read_text())
MOST_MEGABYTES = 300
MOST_FAILURES = 20_000
MOST_PROPAGATIONS = 2_000_000


@pytest.mark.parametrize(
    ("name", "version"),
    [(name, version) for name in CASES for version in (VERSIONS if name.endswith(".mzn") else [None])],
)
def test_fault(command, tmp_path, name, version):
    if CASES[name].get("minizinc", version) != version:
        pytest.skip("it needs the other compiler")
    flatzinc, flags = FAULTS / name, [*CASES[name]["flags"], "--verify", "-s"]
    if version:
        flatzinc = tmp_path / "model.fzn"
        flatzinc.write_text(flatten(version, (FAULTS / name).read_text(), *CASES[name].get("compiler_flags", []))[0])
    answer = command("fzn-sber", *flags, flatzinc)
    assert answer.returncode == 0
    assert answer.stderr == "" or "says" in CASES[name]["expect"]
    statistics = dict(re.findall(r"mzn-stat: (\w+)=(.*)", answer.stdout))
    assert float(statistics["peakMem"]) < MOST_MEGABYTES
    if "-t" not in flags:
        allowance = CASES[name].get("allowance", 1)  # for an annotation's opening, or a proof of some length
        assert int(statistics["failures"]) < allowance * MOST_FAILURES
        assert int(statistics["propagations"]) < allowance * MOST_PROPAGATIONS
    text = re.sub(r"(?m)^%.*\n", "", answer.stdout)
    *solutions, verdict = text.split("----------\n")
    match CASES[name]["expect"]:
        case {"solutions": count}:
            assert (len(solutions), len(set(solutions)), verdict) == (count, count, "==========\n")
        case {"status": status}:
            assert text == f"====={status}=====\n"
        case {"best": pattern}:
            assert re.search(pattern, f"{solutions[-1]}objective={statistics.get('objective')}")
            assert verdict == "==========\n"
        case {"says": pattern}:
            assert re.search(pattern, answer.stdout + answer.stderr)
        case {"last": pattern}:
            assert re.search(pattern, solutions[-1])
        case expected:
            assert re.search(expected["first"], solutions[0])
