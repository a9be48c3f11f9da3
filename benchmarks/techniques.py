"""What each technique is worth: the corpus with that one alone switched off. A ratio above 1 is a gain for it."""

from __future__ import annotations

import argparse
import re
import sys
from itertools import product
from math import log
from statistics import fmean, pstdev
from typing import NamedTuple

from benchmarks.bench import Bench, add_arguments
from benchmarks.builds import BenchmarkError, Setting, read_setting
from benchmarks.compare import report_faults
from benchmarks.corpus import Entry
from benchmarks.measures import Pair, estimate, over_models, overall_ratio
from benchmarks.runner import markdown_table

BASELINE_SEEDS = 3  # so that one lucky run with everything on does not flatter all the techniques
RETRIED_INSTANCES = 3
USUAL_SPREAD = 0.2  # of the logarithm of a ratio, from one seed to another
FRESH_SEEDS = range(100, 104)


class Technique(NamedTuple):
    name: str
    switch: str  # the flags and overrides that take it out
    sign: str  # a regular expression for what the log of a run says when it has been at work

    def taken_from(self, setting: Setting) -> Setting:
        return setting.plus(self.switch.split())


TECHNIQUES = [
    Technique("The model's search", "ANNOTATION_SHARE=0", "AnnotatedSearch"),
    Technique("Repair of hints", "HINT_SHARE=0", "cores among the hints"),
    Technique("Lucky descent", "LUCKY_SHARE=0", "LuckyDescent [0-9]"),
    Technique("Feasibility jump", "JUMP_SHARE=0", "of FeasibilityJump"),
    Technique("Stable VSIDS", "ACTIVITY_SHARE=0", "ActivitySearch"),
    Technique("Focused VSIDS", "FOCUSED_SHARE=0", "FocusedSearch"),
    Technique("dom/wdeg", "WEIGHTED_DEGREE_SHARE=0", "WeightedDegreeSearch"),
    Technique("Case splitting", "CREEPING_STEPS=1000000000", "CaseSplitting"),
    Technique("Vivification", "VIVIFICATION_SHARE=0", "Vivification"),
    Technique("Core-guided search", "CORE_SHARE=0", "CoreGuidedSearch"),
    Technique("The linear relaxation", "RELAXATION_SHARE=0", "RelaxationSearch"),
    Technique("Local search", "LOCAL_SEARCH_SHARE=0", "LocalSearch"),
    Technique("The search for shops", "SHOP_SHARE=0", "of ShopSearch"),
    Technique("LNS", "LNS_SHARE=0", "LargeNeighbourhoodSearch"),
    Technique("Neighbourhoods as small models", "SUBMODEL_SHARE=0", "small models"),
    Technique("Neighbourhoods that keep orders", "ORDER_NEIGHBOURHOODS=0", "keep orders"),
    Technique("Search over states", "STATE_SHARE=0", "dynamic programme: after"),
    Technique("Column generation", "BLOCK_SHARE=0", "rows join them|places join them"),
    Technique("Partial sums", "SUMMED_LENGTH=1000000000", "partial sums"),
    Technique("Trees of sums", "SUM_TREE_SHARE=0", "SumTreeSearch"),
    Technique("Task orders", "EXTENDED_PAIRS=0", "task orders"),
    Technique("Automaton states", "EXTENDED_STATES=0", r"\(states"),
    Technique("Comparisons in lex", "EXTENDED_POSITIONS=0", r"\(comparisons"),
    Technique("Merging equal comparisons", "MERGES_TWINS=0", "merged comparisons"),
    Technique("Half reification", "HALF_REIFICATION=0", "half reifications"),
    Technique("Substituting premises", "HALF_REIFICATION=1", "substituted premises"),
    Technique("all_different from `!=`", "LEAST_DIFFERENT=0", "recovered all_differents"),
    Technique("Disjunctives from cumulatives", "RESOURCE_CLIQUES=0", "from cumulatives"),
    Technique("Disjunctives from disjunctions", "SCANNED_ORDERS=0", "from disjunctions"),
    Technique("Cumulatives that are disjunctives", "UNARY_CUMULATIVES=0", "unary cumulatives"),
    Technique("Linears over at-most-ones", "GROUPED_TERMS=0", "grouped linears"),
    Technique("Bounds on bins", "PACKING_BOUNDS=0", "bin packings"),
    Technique("Filling bins in turn", "FILLING_SHARE=0", "BinFilling [0-9]"),
    Technique("Symmetry breaking", "SYMMETRY_SHARE=0", "broken symmetries"),
    Technique("Flows", "FLOW_EDGES=0", "flows"),
    Technique("Strong branching", "RELIABLE_CASES=0", "RelaxationSearch [0-9]{2}"),
    Technique("Triangle cuts", "TRIANGLE_CUTS=0", "triangle cuts"),
    Technique("Subtour cuts", "SUBTOUR_CUTS=0", "subtour cuts"),
    Technique("Capacity cuts", "CAPACITY_CUTS=0", "capacity cuts"),
    Technique("Completion cuts", "COMPLETION_CUTS=0", "completion cuts"),
    Technique("Implied cuts", "IMPLIED_CUTS=0", "implied cuts"),
    Technique("Counting cuts", "COUNTING_CUTS=0", "counting cuts"),
    Technique("Path cuts", "PATH_CUTS=0", "path cuts"),
    Technique("Cover and rounding cuts", "COVER_CUTS=0 ROUNDING_CUTS=0", "(cover|rounding) cuts"),
    Technique("Gomory cuts", "GOMORY_CUTS=0", "Gomory cuts"),
]


def survey(bench: Bench, setting: Setting, techniques: list[Technique], seeds: int) -> dict[Technique, list[Pair]]:
    """Runs only the instances where a technique is at work. Each run without it is paired with all that have it."""
    settings = [setting.reseeded(seed) for seed in range(max(seeds, BASELINE_SEEDS))]

    def run(entry: Entry) -> list[tuple[Technique, Pair]]:
        baselines = [bench.run(entry, reseeded) for reseeded in settings]
        return [
            (technique, Pair(entry, baseline, bench.run(entry, technique.taken_from(reseeded)), bench.seconds))
            for technique in techniques
            if any(re.search(technique.sign, baseline.notes) for baseline in baselines)
            for reseeded in settings[:seeds]
            for baseline in baselines
        ]

    found: dict[Technique, list[Pair]] = {technique: [] for technique in techniques}
    for results in bench.each(run, bench.entries):
        for technique, pair in results:
            found[technique].append(pair)
    return found


def best_instances(pairs: list[Pair]) -> list[Entry]:
    """The instances with the largest gain for their spread, since luck alone makes some many times faster."""
    gains: dict[Entry, list[float]] = {}
    for pair in pairs:
        gains.setdefault(pair.entry, []).append(log(overall_ratio(pair)))
    ranked = sorted(gains, key=lambda entry: -fmean(gains[entry]) / (pstdev(gains[entry]) + USUAL_SPREAD))
    return ranked[:RETRIED_INSTANCES]


def retry(bench: Bench, setting: Setting, technique: Technique, entries: list[Entry]) -> list[Pair]:
    """Runs these instances again, with seeds that had no part in choosing them."""

    def run(case: tuple[Entry, int]) -> Pair:
        entry, seed = case
        return bench.pair(entry, setting.reseeded(seed), technique.taken_from(setting.reseeded(seed)))

    return list(bench.each(run, list(product(entries, FRESH_SEEDS))))


def table_row(technique: Technique, surveyed: list[Pair], retried: list[Pair]) -> list[str]:
    if not surveyed:
        return [technique.name, "0", *["-"] * 4]
    overall = over_models(surveyed, overall_ratio)
    families = {
        family: over_models([pair for pair in surveyed if pair.entry.family == family], overall_ratio)
        for family in sorted({pair.entry.family for pair in surveyed})
    }
    best = max(families, key=lambda family: (families[family].low, families[family].ratio))
    models = ", ".join(dict.fromkeys(pair.entry.model for pair in retried))
    again = estimate([log(overall_ratio(pair)) for pair in retried])
    return [technique.name, str(overall.samples), str(overall), f"{best} {families[best]}", models, str(again)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("setting", nargs="?", default=". -f", help="a built checkout and flags (default: %(default)s)")
    parser.add_argument("--techniques", default="", help="a regular expression that their names must match")
    add_arguments(parser)
    arguments = parser.parse_args()
    techniques = [technique for technique in TECHNIQUES if re.search(arguments.techniques, technique.name)]
    if not techniques:
        parser.error("no technique matches")
    try:
        bench, setting = Bench(arguments), read_setting(arguments.setting, arguments.cache)
        surveyed = survey(bench, setting, techniques, arguments.seeds)
        retried = {
            technique: retry(bench, setting, technique, best_instances(pairs)) for technique, pairs in surveyed.items()
        }
    except BenchmarkError as error:
        parser.error(str(error))
    header = ["Technique", "Models", "Over them all", "Its best family", "Its best instances", "Those, on new seeds"]
    print(
        markdown_table(
            header, [table_row(technique, surveyed[technique], retried[technique]) for technique in techniques]
        )
    )
    return report_faults([pair for found in (surveyed, retried) for pairs in found.values() for pair in pairs])


if __name__ == "__main__":
    sys.exit(main())
