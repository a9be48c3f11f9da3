"""Follows the resident memory of one long run of fzn-sber. Linux only."""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.runner import markdown_table

SAMPLES = 10


def resident_megabytes(process: subprocess.Popen[bytes]) -> float:
    found = re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
    return int(found[1]) / 1024 if found else 0.0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", help="a MiniZinc model and its data")
    parser.add_argument("--seconds", type=float, default=600)
    arguments = parser.parse_args()
    step = arguments.seconds / SAMPLES
    sizes: list[str] = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.fzn")
        subprocess.run(["minizinc", "-c", "--solver", "sber", "--fzn", path, "-O-", *arguments.files], check=True)
        with subprocess.Popen(["fzn-sber", "-f", path], stdout=subprocess.DEVNULL) as process:
            while len(sizes) < SAMPLES:
                try:
                    process.wait(step)
                    print("The run ended early: choose a harder instance.", file=sys.stderr)
                    return 1
                except subprocess.TimeoutExpired:
                    sizes.append(f"{resident_megabytes(process):.0f}")
            process.terminate()
    print(markdown_table(["Seconds", *(f"{step * (index + 1):.0f}" for index in range(SAMPLES))], [["MB", *sizes]]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
