"""`--report`: one page about a run. It has no script, and needs no network."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import cycle
from pathlib import Path

from fzn_backend.base.errors import SetupError
from fzn_backend.base.files import write_file
from fzn_backend.base.status import Status
from fzn_backend.base.version import VERSION
from fzn_backend.interface.chart import chart
from fzn_backend.solver.history import relative_gap
from fzn_backend.solver.run import Run

LISTED_SOLUTIONS = 200
COLOURS = "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8c6d31", "#7b4fb3"
VERDICTS = {
    Status.OPTIMAL: ("An optimal solution", "it has proved that no solution is better"),
    Status.ALL_SOLUTIONS: ("All solutions", "there is no further solution"),
    Status.UNSATISFIABLE: ("No solution exists", "it has proved that the constraints clash"),
    Status.UNBOUNDED: ("The objective is unbounded", "there are ever better solutions"),
    Status.SATISFIED: ("A solution", ""),
    Status.UNKNOWN: ("No solution was found", ""),
}
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 880px; margin: 2em auto; }
h1 { margin-bottom: 0.2em; } h2 { font-size: 1.15em; margin: 1.4em 0 0.4em; } p, td { overflow-wrap: anywhere; }
table { border-collapse: collapse; } th, td { padding: 0.15em 1.6em 0.15em 0; text-align: left; }
th { border-bottom: 1px solid #ccc; font-weight: 600; }
i { display: inline-block; height: 0.75em; margin-right: 0.5em; }
body > svg { width: 100%; font-size: 13px; } path { fill: none; } .grid { stroke: #e4e4e4; }
.objective { stroke: #222; stroke-width: 1.5; } .bound { stroke: #777; stroke-width: 2; stroke-dasharray: 6 4; }
"""


def write_report(run: Run) -> None:
    """A failure is only a warning, as the solution matters more."""
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><style>{STYLE}</style>'
    text = f'<!doctype html><html lang="en">{head}<title>A run of sber</title>\n' + "\n".join(_sections(run))
    try:
        write_file(Path(run.options.report), f"{text}</html>\n")
    except SetupError as error:
        run.warn([str(error)])


def _sections(run: Run) -> Iterator[str]:
    status, seconds, statistics = run.status(), time.monotonic() - run.start, run.statistics()
    run.history.note_bound(seconds, run.objective_bound())
    objectives, bounds, spent = list(run.history.objectives), list(run.history.bounds), run.counters().spent
    found = Counter(step.strategy for step in objectives)
    strategies = sorted({*spent, *found}, key=lambda name: (-found[name], -spent[name], name))
    colours = dict(zip(strategies, cycle(COLOURS), strict=False))
    yield f"<h1>{VERDICTS[status][0]}</h1>"
    yield f"<p>sber {VERSION} ended after {seconds:.2f} s, as {escape(VERDICTS[status][1] or _ending(run))}.</p>"
    yield from (f"<p><b>Warning:</b> {escape(warning)}.</p>" for warning in run.warnings)
    objective, bound = statistics.get("objective"), statistics.get("objectiveBound")
    gap = "-" if objective is None or bound is None else f"{relative_gap(objective, bound):.2%}"
    goal = f"{run.model.goal} {run.names.restore(run.model.objective_name)}"
    figures = [escape(goal), *("-" if value is None else value for value in (objective, bound)), gap, run.solutions]
    yield _table(["Goal", "Objective", "Bound", "Gap", "Solutions"], [figures])
    if objectives or bounds:
        yield "<h2>The objective, and the bound as a dashed line</h2>" + chart(objectives, bounds, seconds, colours)
    shares = {name: spent[name] / max(spent.total(), 1) for name in strategies}
    rows = [
        [_mark(colours[name], 0.75) + escape(name), found[name], _mark("#999", 20 * share) + f"{share:.0%}"]
        for name, share in shares.items()
    ]
    yield "<h2>Where the work went</h2>" + _table(["Strategy", "Better solutions", "Work"], rows)
    yield from _model_section(run)
    if objectives:
        steps = [[f"{moment:.2f}", value, escape(name)] for moment, value, name in objectives[::-1][:LISTED_SOLUTIONS]]
        yield "<h2>The latest solutions</h2>" + _table(["Seconds", "Objective", "Found by"], steps)
    counts = [[name, f"{value:,.10g}"] for name, value in statistics.items() if not name.startswith("objective")]
    yield "<h2>Statistics</h2>" + _table(["Name", "Value"], counts)


def _ending(run: Run) -> str:
    limit = run.stage.problem.solution_limit if run.stage else 0
    if run.stop_reason or run.out_of_memory:
        return run.stop_reason or "it ran out of memory"
    if 0 < limit <= run.solutions:
        return "it had found as many solutions as were asked for"
    if time.monotonic() >= run.deadline:
        return f"the time limit of {run.options.time_limit} ms was reached"
    return "it can decide no more" if run.stage and run.stage.shared.complete else "it was told to stop"


def _model_section(run: Run) -> Iterator[str]:
    yield "<h2>The model</h2>"
    yield f"<p>It has {len(run.model.variables):,} variables and {len(run.model.constraints):,} constraints.</p>"
    if run.first_stage and run.first_stage.workers:
        encoder = run.first_stage.workers[0].encoder
        applied = ", ".join(f"{count} {name}" for name, count in dict(encoder.applied).items())
        yield f"<p><b>Structure:</b> {escape(encoder.structures.summary())}.</p>"
        yield f"<p><b>Applied:</b> {escape(applied or 'nothing')}.</p>"


def _mark(colour: str, width: float) -> str:
    return f'<i style="background: {colour}; width: {width:.2f}em"></i>'


def _table(titles: list[str], rows: Iterable[Sequence[object]]) -> str:
    """The cells are HTML."""
    head = "".join(f"<th>{title}</th>" for title in titles)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table><tr>{head}</tr>{body}</table>"
