"""How far the portfolio is behind the best single strategy for each instance. A ratio above 1 means that it is behind.

The best of many runs is partly luck, so the strategy is picked on one seed, and compared with the portfolio on others.
"""

from __future__ import annotations

import argparse
import re
import sys
from collections import Counter

from benchmarks.bench import Bench, add_arguments
from benchmarks.builds import BenchmarkError, Setting, read_setting
from benchmarks.compare import extremes_table, family_table, report_faults
from benchmarks.corpus import Entry
from benchmarks.measures import Pair, overall_ratio

# The strategies that can carry a run, by their names in the log, and their entries in tuning.py.
SHARES = {
    "ActivitySearch": "ACTIVITY_SHARE",
    "AnnotatedSearch": "ANNOTATION_SHARE",
    "FocusedSearch": "FOCUSED_SHARE",
    "SumTreeSearch": "SUM_TREE_SHARE",
    "CoreGuidedSearch": "CORE_SHARE",
    "RelaxationSearch": "RELAXATION_SHARE",
    "SymmetryBreaking": "SYMMETRY_SHARE",
    "WeightedDegreeSearch": "WEIGHTED_DEGREE_SHARE",
    "StateSearch": "STATE_SHARE",
    "ColumnGeneration": "BLOCK_SHARE",
    "LocalSearch": "LOCAL_SEARCH_SHARE",
    "ShopSearch": "SHOP_SHARE",
    "LargeNeighbourhoodSearch": "LNS_SHARE",
}


def alone(setting: Setting, strategy: str) -> Setting:
    """Stable VSIDS fills in while the strategy is not ready, as LNS is not before there is a solution."""
    shares = dict.fromkeys(SHARES.values(), 0.0) | {"ACTIVITY_SHARE": 0.6, SHARES[strategy]: 100.0}
    shares["VIVIFICATION_SHARE"] = 10.0 if "Activity" in strategy or "Focused" in strategy else 0.0
    return setting.plus([f"{name}={share:g}" for name, share in shares.items()])


def best_strategy(bench: Bench, setting: Setting, entry: Entry) -> str:
    """The best of the strategies that the portfolio gives a turn."""
    notes = bench.run(entry, setting).notes
    tried = [name for name in SHARES if re.search(rf"\b{name} \d", notes)] or ["ActivitySearch"]
    return min(tried, key=lambda name: overall_ratio(bench.pair(entry, setting, alone(setting, name))))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("setting", nargs="?", default=". -f", help="a built checkout and flags (default: %(default)s)")
    add_arguments(parser)
    arguments = parser.parse_args()
    try:
        bench, setting = Bench(arguments), read_setting(arguments.setting, arguments.cache)

        def run(entry: Entry) -> tuple[str, list[Pair]]:
            best = best_strategy(bench, setting.reseeded(0), entry)
            fresh = [setting.reseeded(seed + 1) for seed in range(arguments.seeds)]
            return best, [bench.pair(entry, alone(reseeded, best), reseeded) for reseeded in fresh]

        results = list(bench.each(run, list({entry.model: entry for entry in bench.entries}.values())))
    except BenchmarkError as error:
        parser.error(str(error))
    pairs, winners = [pair for _, of_entry in results for pair in of_entry], Counter(best for best, _ in results)
    print("The baseline is the best single strategy, and the candidate is the portfolio. A model has one instance.\n")
    print(family_table(pairs), extremes_table(pairs), sep="\n")
    print("The best: " + ", ".join(f"{name} {count}" for name, count in winners.most_common()))
    return report_faults(pairs)


if __name__ == "__main__":
    sys.exit(main())
