"""Compares two builds or settings on the corpus, in processor time. A ratio below 1 is a gain for the candidate."""

from __future__ import annotations

import argparse
import sys
from contextlib import closing
from math import exp

from benchmarks.answers import contradictions
from benchmarks.bench import Bench, add_arguments
from benchmarks.builds import BenchmarkError, Setting, read_setting
from benchmarks.corpus import Entry
from benchmarks.measures import MEASURES, Pair, is_complete, mean_logarithms, over_models, overall_ratio
from benchmarks.runner import markdown_table
from benchmarks.traces import Trace

LOOK_INTERVAL = 15  # models between the looks at whether the result is clear
CLEAR_CONFIDENCE = 0.999  # high, as looking several times gives chance several tries
NEGLIGIBLE = 1.03
LISTED = 5  # how many wins, and how many losses, are listed


def is_clear(pairs: list[Pair]) -> bool:
    """Whether the candidate is surely better, surely worse, or surely much the same."""
    overall = over_models(pairs, overall_ratio, CLEAR_CONFIDENCE)
    return overall.low > 1 or overall.high < 1 or 1 / NEGLIGIBLE < overall.low <= overall.high < NEGLIGIBLE


def run_pairs(bench: Bench, baseline: Setting, candidate: Setting, seeds: int, may_stop: bool) -> list[Pair]:
    def run(entry: Entry) -> list[Pair]:
        return [bench.pair(entry, baseline.reseeded(seed), candidate.reseeded(seed)) for seed in range(seeds)]

    pairs: list[Pair] = []
    models: set[str] = set()
    with closing(bench.each(run, bench.entries)) as results:
        for entry in bench.entries:
            is_due = models and entry.model not in models and len(models) % LOOK_INTERVAL == 0
            if may_stop and is_due and is_clear(pairs):
                print(f"The result is clear after {len(models)} models. --complete runs the rest.\n")
                break
            models.add(entry.model)
            pairs += next(results)
    return pairs


def family_table(pairs: list[Pair]) -> str:
    families = sorted({pair.entry.family for pair in pairs})
    groups = {family: [pair for pair in pairs if pair.entry.family == family] for family in families} | {"all": pairs}
    rows = []
    for name, group in groups.items():
        before = sum(is_complete(pair.entry.instance, pair.baseline) for pair in group)
        after = sum(is_complete(pair.entry.instance, pair.candidate) for pair in group)
        counts = [str(len({pair.entry.model for pair in group})), f"{before} and {after} of {len(group)}"]
        rows.append([name, *counts, *(str(over_models(group, measure)) for measure in MEASURES.values())])
    return markdown_table(["Family", "Models", "Complete", *MEASURES], rows)


def _describe(pair: Pair, run: Trace) -> str:
    answer = f"{run.objectives[-1][1]:.10g}" if run.objectives else run.status.lower()
    if is_complete(pair.entry.instance, run):
        return f"{answer} in {run.seconds:.2f} s"
    return f"{answer}, bound {run.bounds[-1][1]:.10g}" if run.bounds else answer


def extremes_table(pairs: list[Pair]) -> str:
    """The answers are those of the first seed."""
    logarithms = mean_logarithms(pairs, overall_ratio, lambda entry: entry.instance.name)
    ranked = sorted(logarithms, key=logarithms.__getitem__)
    wins = [name for name in ranked[:LISTED] if logarithms[name] < 0]
    losses = [name for name in ranked[::-1][:LISTED] if logarithms[name] > 0]
    firsts = {pair.entry.instance.name: pair for pair in reversed(pairs)}
    rows = []
    for name in wins + losses:
        pair = firsts[name]
        answers = _describe(pair, pair.baseline), _describe(pair, pair.candidate)
        rows.append([name, f"{exp(logarithms[name]):.2f}", *answers])
    return markdown_table(["Largest wins and losses", "Overall", "Baseline", "Candidate"], rows)


def report_faults(pairs: list[Pair]) -> int:
    """Returns an exit status."""
    faults = [
        fault
        for pair in pairs
        for fault in contradictions(
            pair.entry.instance, [pair.baseline.answer("the baseline"), pair.candidate.answer("the candidate")]
        )
    ]
    print("\n".join(dict.fromkeys(faults)) or "All answers agree with the known ones and with each other.")
    return 1 if faults else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", help="a built checkout, and any flags and overrides of tuning.py: '../release -f'")
    parser.add_argument("candidate", help="likewise: '. -f LUBY_UNIT=50'")
    parser.add_argument("--complete", action="store_true", help="go on after the overall result is clear")
    add_arguments(parser)
    arguments = parser.parse_args()
    try:
        baseline, candidate = (
            read_setting(text, arguments.cache) for text in (arguments.baseline, arguments.candidate)
        )
        pairs = run_pairs(Bench(arguments), baseline, candidate, arguments.seeds, not arguments.complete)
    except BenchmarkError as error:
        parser.error(str(error))
    print("Each figure is the candidate's over the baseline's, with its 95% interval. Less is better.\n")
    print(family_table(pairs), extremes_table(pairs), sep="\n")
    return report_faults(pairs)


if __name__ == "__main__":
    sys.exit(main())
