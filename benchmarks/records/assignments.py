"""Reads QAPLIB, and Curtois and Qu's rosters."""

from __future__ import annotations

from pathlib import Path

from benchmarks.records.reading import Converted, Rows, number_after

STAFF_COLUMNS = ("most_minutes", "least_minutes", "longest_run", "shortest_run", "shortest_rest", "most_weekends")
COVER_COLUMNS = ("needed", "under", "over")


def layout(sources: Path, name: str) -> Converted:
    folder = sources / f"qaplib/instance/{name}"
    n, *cells = map(int, (folder / f"{name}.txt").read_text().split())
    rows = [cells[start : start + n] for start in range(0, 2 * n * n, n)]
    record = int((folder / "solution.txt").read_text().split()[1])
    return Converted({"n": n, "flow": rows[:n], "distance": rows[n:]}, record)


def _sections(text: str) -> dict[str, list[list[str]]]:
    parts = [part.splitlines() for part in text.split("SECTION_")[1:]]
    return {
        title.strip(): [line.strip().split(",") for line in lines if line.strip() and not line.startswith("#")]
        for title, *lines in parts
    }


def nurses(sources: Path, name: str) -> Converted:
    sections = _sections((sources / f"NurseScheduler/datasets/nrp/{name}.txt").read_text())
    days, staff = range(int(sections["HORIZON"][0][0])), sections["STAFF"]
    shifts = [row[0] for row in sections["SHIFTS"]]
    days_off = {row[0]: set(map(int, row[1:])) for row in sections["DAYS_OFF"]}
    limits = [dict(pair.split("=") for pair in row[1].split("|")) for row in staff]
    cover = {(int(row[0]), row[1]): row for row in sections["COVER"]}

    def requests(title: str) -> list[Rows]:
        weights = {(nurse, int(day), shift): int(weight) for nurse, day, shift, weight in sections[title]}
        return [[[weights.get((row[0], day, shift), 0) for shift in shifts] for day in days] for row in staff]

    data = {
        "staff": len(staff),
        "days": len(days),
        "shifts": len(shifts),
        "minutes": [int(row[1]) for row in sections["SHIFTS"]],
        "may_follow": [[later not in row[2].split("|") for later in shifts] for row in sections["SHIFTS"]],
        "most_shifts": [[int(most[shift]) for shift in shifts] for most in limits],
        "is_off": [[day in days_off.get(row[0], ()) for day in days] for row in staff],
        "wanted": requests("SHIFT_ON_REQUESTS"),
        "unwanted": requests("SHIFT_OFF_REQUESTS"),
    }
    for column, key in enumerate(STAFF_COLUMNS, 2):
        data[key] = [int(row[column]) for row in staff]
    for column, key in enumerate(COVER_COLUMNS, 2):
        data[key] = [[int(cover[day, shift][column]) for shift in shifts] for day in days]
    return Converted(data, number_after(rf"{name}\.txt\s+ub:", sources / "NurseScheduler/benchmark/nrp.yml"))
