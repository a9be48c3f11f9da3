"""The objective and the bound over time, as SVG."""

from __future__ import annotations

from html import escape
from math import ceil, floor, log10

from fzn_backend.solver.history import Step

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 860, 340, 96, 16, 12, 44
TICKS = 6
MOST_MARKS = 400  # Of more solutions than this, only some are drawn.
OPENING_PART = 0.1  # What is overtaken within this part of the run may lie off the chart, so that the rest can be seen.


def chart(objectives: list[Step], bounds: list[Step], seconds: float, colours: dict[str, str]) -> str:
    seconds = max(seconds, 0.001)
    values = [step.value for step in _after_opening(objectives or bounds, seconds)]
    reach = max(abs(value - bounds[-1].value) for value in values) if bounds else 0
    values += [step.value for step in bounds if abs(step.value - bounds[-1].value) <= reach]
    margin = 0.06 * ((max(values) - min(values)) or abs(values[0]) or 1) + 1e-12 * abs(values[0])
    low, high = min(values) - margin, max(values) + margin

    def x_of(moment: float) -> float:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * min(moment / seconds, 1), 1)

    def y_of(value: float) -> float:
        return round(TOP + (HEIGHT - TOP - BOTTOM) * min(max((high - value) / (high - low), -1), 2), 1)

    parts = []
    for value in _ticks(low, high):
        parts.append(f'<path class="grid" d="M{LEFT} {y_of(value)}H{WIDTH - RIGHT}"/>')
        parts.append(f'<text x="{LEFT - 8}" y="{y_of(value) + 4}" text-anchor="end">{value:,.10g}</text>')
    for moment in _ticks(0, seconds):
        parts.append(f'<text x="{x_of(moment)}" y="{HEIGHT - 24}" text-anchor="middle">{moment:g}</text>')
    parts.append(f'<text x="{(LEFT + WIDTH) // 2}" y="{HEIGHT - 4}" text-anchor="middle">seconds</text>')
    height = HEIGHT - TOP - BOTTOM  # The inner frame cuts off what lies beyond the range.
    parts.append(f'<svg y="{TOP}" width="{WIDTH}" height="{height}" viewBox="0 {TOP} {WIDTH} {height}">')
    for kind, steps in ("bound", _thinned(bounds)), ("objective", _thinned(objectives)):
        if steps:
            corners = "".join(f"H{x_of(step.seconds)}V{y_of(step.value)}" for step in steps[1:])
            start = f"M{x_of(steps[0].seconds)} {y_of(steps[0].value)}"
            parts.append(f'<path class="{kind}" d="{start}{corners}H{x_of(seconds)}"/>')
    for moment, value, strategy in _thinned(objectives):
        title = f"<title>{value} after {moment:.2f} s, by {escape(strategy)}</title>"
        parts.append(
            f'<circle cx="{x_of(moment)}" cy="{y_of(value)}" r="4" fill="{colours[strategy]}">{title}</circle>'
        )
    label = "The objective and the bound over time"
    return f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{label}">{"".join(parts)}</svg></svg>'


def _after_opening(steps: list[Step], seconds: float) -> list[Step]:
    early = sum(step.seconds < steps[0].seconds + OPENING_PART * seconds for step in steps)
    return steps[early - 1 :] if early < len(steps) else steps[len(steps) // 2 :]


def _thinned(steps: list[Step]) -> list[Step]:
    """The last one always stays."""
    return steps[:: -1 - len(steps) // MOST_MARKS][::-1]


def _ticks(low: float, high: float) -> list[float]:
    power = 10.0 ** floor(log10((high - low) / TICKS))
    step = next(factor * power for factor in (1, 2, 5, 10, 20) if (high - low) / (factor * power) <= TICKS)
    return [count * step for count in range(ceil(low / step), floor(high / step) + 1)]
