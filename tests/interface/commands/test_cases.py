"""The cases of the FlatZinc contract, through the two real commands."""

import json
import re
from pathlib import Path

import pytest

CASES = Path(__file__).parents[2] / "cases"


@pytest.mark.parametrize(("name", "case"), json.loads((CASES / "expected.json").read_text()).items())
def test_case(command, name, case):
    path, expect = CASES / name, case["expect"]
    program = ["minizinc", "--solver", "sber"] if name.endswith(".mzn") else ["fzn-sber"]
    answer = command(*program, *case["flags"], "--verify", path)
    *solutions, verdict = answer.stdout.split("----------\n")
    if "error" in expect:
        assert (answer.returncode, solutions) == (1, [])
        assert re.search(expect["error"], answer.stderr)
        assert "Traceback" not in answer.stderr
        assert "internal" not in answer.stderr
        return
    assert answer.returncode == 0, answer.stderr
    assert verdict == (f"====={expect['status']}=====\n" if "status" in expect else "==========\n")
    if "solutions" in expect:
        assert len(solutions) == len(set(solutions)) == expect["solutions"]
    if "objective" in expect:
        named = re.search(r"(?:minimize|maximize) ([a-z]\w*)", path.read_text())
        assert f"{named[1] if named else 'objective'} = {expect['objective']};" in solutions[-1]
