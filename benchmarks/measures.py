"""Three measures of a run, and the ratio between two settings on each, with a confidence interval over models.

The integrals are after Berthold, "Measuring the impact of primal heuristics", Operations Research Letters 41(6), 2013.
Here the square root of the gap is integrated, so that a last few percent are not drowned by the time to load the model.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import exp, inf, log, sqrt
from statistics import fmean, stdev
from typing import NamedTuple

from scipy.stats import t as student

from benchmarks.corpus import Entry
from benchmarks.runner import COMPLETE, Instance
from benchmarks.traces import Step, Trace

UNFINISHED_PENALTY = 2  # a run without a proof counts as this many times the limit
LEAST_INTEGRAL = 0.05  # seconds that are added to each integral, as shorter times cannot be measured


class Pair(NamedTuple):
    """The two runs of an instance with one seed."""

    entry: Entry
    baseline: Trace
    candidate: Trace
    seconds: float  # the limit


def is_complete(instance: Instance, run: Trace) -> bool:
    return run.status in COMPLETE or (run.status == "SATISFIED" and instance.goal == "satisfy")


def best_known(instance: Instance, runs: Iterable[Trace]) -> float | None:
    values = [run.objectives[-1][1] for run in runs if run.objectives]
    if instance.known_objective is not None:
        values.append(instance.known_objective)
    return min(values, key=lambda value: instance.sign * value, default=None)


def gap(value: float, best: float) -> float:
    """The relative gap, from 0 to 1."""
    return 0 if value == best else min(abs(value - best) / max(abs(value), abs(best)), 1)


def integral(steps: list[Step], best: float, end: float) -> float:
    """Before the first step the gap is 1."""
    total, last, height = LEAST_INTEGRAL, 0.0, 1.0
    for moment, value in steps:
        if moment < end:
            total, last, height = total + (moment - last) * height, moment, sqrt(gap(value, best))
    return total + (end - last) * height


def proof_ratio(pair: Pair) -> float | None:
    """The ratio of the times to a proof. None unless one of the runs is complete."""
    instance, runs = pair.entry.instance, (pair.baseline, pair.candidate)
    if not any(is_complete(instance, run) for run in runs):
        return None
    baseline, candidate = (
        run.seconds if is_complete(instance, run) else UNFINISHED_PENALTY * pair.seconds for run in runs
    )
    return candidate / baseline


def _integral_ratio(pair: Pair, steps_of: Callable[[Trace], list[Step]]) -> float | None:
    """None unless there is a best value to measure the gap from."""
    instance, runs = pair.entry.instance, (pair.baseline, pair.candidate)
    if (best := best_known(instance, runs)) is None:
        return None
    baseline, candidate = (
        integral(steps_of(run), best, run.seconds if is_complete(instance, run) else pair.seconds) for run in runs
    )
    return candidate / baseline


def solution_ratio(pair: Pair) -> float | None:
    return _integral_ratio(pair, lambda run: run.objectives)


def bound_ratio(pair: Pair) -> float | None:
    return _integral_ratio(pair, lambda run: run.bounds)


def overall_ratio(pair: Pair) -> float:
    """The geometric mean of the measures that apply."""
    ratios = [ratio for measure in (proof_ratio, solution_ratio, bound_ratio) if (ratio := measure(pair))]
    return exp(fmean(map(log, ratios or [1])))


Measure = Callable[[Pair], float | None]
MEASURES: dict[str, Measure] = {
    "Time to a proof": proof_ratio,
    "Gap of the solution": solution_ratio,
    "Gap of the bound": bound_ratio,
    "Overall": overall_ratio,
}


class Estimate(NamedTuple):
    """An estimate of a ratio. Above 1, the candidate is worse."""

    ratio: float
    low: float
    high: float
    samples: int

    def __str__(self) -> str:
        if self.samples < 2:
            return f"{self.ratio:.2f}" if self.samples else "-"
        return f"{self.ratio:.2f} ({self.low:.2f} to {self.high:.2f})"


def estimate(logarithms: list[float], confidence: float = 0.95) -> Estimate:
    """A geometric mean, with Student's interval."""
    count = len(logarithms)
    if count < 2:
        return Estimate(exp(sum(logarithms)), 0, inf, count)
    mean = fmean(logarithms)
    margin = float(student.ppf((1 + confidence) / 2, count - 1)) * stdev(logarithms) / sqrt(count)
    return Estimate(exp(mean), exp(mean - margin), exp(min(mean + margin, 100)), count)


def mean_logarithms(pairs: Iterable[Pair], measure: Measure, key: Callable[[Entry], str]) -> dict[str, float]:
    groups: dict[str, list[float]] = {}
    for pair in pairs:
        if ratio := measure(pair):
            groups.setdefault(key(pair.entry), []).append(log(ratio))
    return {name: fmean(logarithms) for name, logarithms in groups.items()}


def over_models(pairs: Iterable[Pair], measure: Measure, confidence: float = 0.95) -> Estimate:
    """The instances of a model behave alike, so together they are one sample."""
    return estimate(list(mean_logarithms(pairs, measure, lambda entry: entry.model).values()), confidence)
