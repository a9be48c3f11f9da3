"""Search time for each failure, when all solvers follow the model's own search."""

from __future__ import annotations

import argparse
from pathlib import Path

from benchmarks.runner import Instance, add_arguments, markdown_table, run_all

# Models that consist of tables: small and binary, small and wide, large, and many copies of a huge one.
TABLES = [
    ("2015/spot5/spot5.mzn", "503.dzn"),
    ("2018/opt-cryptanalysis/mznc2017_aes_opt.mzn", "r6.dzn"),
    ("2018/proteindesign12/wcsp.mzn", "1HZ5.12p.9aa.usingEref_self_x.dzn"),
    ("2019/groupsplitter/group.mzn", "u6g1pref1.dzn"),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a checkout of MiniZinc/mzn-challenge")
    parser.add_argument("solvers", nargs="+")
    add_arguments(parser, "rates", seconds=10)
    arguments = parser.parse_args()
    instances = [
        Instance(model.split("/")[1], (arguments.folder / model, (arguments.folder / model).with_name(data)), "satisfy")
        for model, data in TABLES
    ]
    results = run_all([(item, solver) for item in instances for solver in arguments.solvers], arguments)
    rows = []
    for item in instances:
        runs = [results[item.name, solver] for solver in arguments.solvers]
        rows.append(
            [item.name, *(f"{1e6 * run.solve_time / run.failures:.0f} µs" if run.failures else "-" for run in runs)]
        )
    print(markdown_table(["Model", *arguments.solvers], rows))


if __name__ == "__main__":
    main()
