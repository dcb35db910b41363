"""Races satt against fet-cl on FET's example files, as whole commands, and prints a Markdown table."""

import argparse
import csv
import random
import statistics
from pathlib import Path
from typing import NamedTuple

from benchmarks.fet.examples import EXAMPLES, ROUNDING
from benchmarks.fet.fet_cl import run_fet
from benchmarks.measure import Refused, data_folder, run_satt

# Files with little room to spare, which are always in the race.
TIGHT = (
    *("Brazil.fet", "School-10-Oradea-2007-2008.fet", "Lom_high_school_2007-2008.fet", "PBS.fet"),
    *("ConcordiaY2016T1b.fet", "simpler-Italian.fet", "MHS_July_MA.fet", "German_subact_constr.fet"),
    *("shc-prelim-08.fet", "Insight_Learning_Centre2.fet", "farabi432.fet", "Gymnasio.fet", "StPaulsColY13T1a.fet"),
    *("GYR.fet", "Khoi-sang.fet", "Orar_4_6.fet"),
)


class Finish(NamedTuple):
    """The seconds to a first timetable, and the cost within the limit."""

    seconds: float
    cost: float


def entrants(census, drawn, seed):
    """The tight files, and some of the others that are neither locked nor a variant of another."""
    with census.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["fully_locked"] == "no"]
    tight = [next(row["path"] for row in rows if Path(row["path"]).name == name) for name in TIGHT]
    others = [row["path"] for row in rows if row["variant_of"] in ("", row["path"]) and row["path"] not in tight]
    return [*tight, *random.Random(seed).sample(others, drawn)]


def race(path, limit):
    """How satt and FET finish: None for one that finds no timetable."""
    answer = run_fet(path, limit)
    theirs = Finish(answer.seconds, float(answer.total)) if answer.outcome == "solved" else None
    try:
        first = run_satt([path], limit, "--first")
    except Refused:
        return None, theirs
    if first["cost"] is None:
        return None, theirs
    is_behind = theirs is not None and first["cost"] > theirs.cost + ROUNDING
    cost = run_satt([path], limit)["cost"] if is_behind else None
    return Finish(first["wall"], first["cost"] if cost is None else cost), theirs


def summary(finishes):
    both = [(ours, theirs) for ours, theirs in finishes if ours and theirs]
    ours, theirs = (sum(each is not None for each in side) for side in zip(*finishes, strict=True))
    text = f"Of {len(finishes)} files, satt solves {ours}, FET {theirs}, and both {len(both)}."
    if not both:
        return text
    lag = statistics.median(ours.seconds - theirs.seconds for ours, theirs in both)
    no_dearer = sum(ours.cost <= theirs.cost + ROUNDING for ours, theirs in both)
    when = f"{abs(lag):.1f} s {'later' if lag > 0 else 'sooner'}"
    return f"{text} On those, satt's first timetable comes {when} at the median, and {no_dearer} cost no more."


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fet.race", description=__doc__)
    parser.add_argument("--examples", type=Path, default=EXAMPLES)
    parser.add_argument("--seconds", type=float, default=30, help="the limit for each command")
    parser.add_argument("--drawn", type=int, default=30, help="how many files to draw at random")
    parser.add_argument("--seed", type=int, default=0, help="of the draw")
    arguments = parser.parse_args()
    print("| file | satt s | satt cost | FET s | FET cost |\n|---|---|---|---|---|")
    finishes = []
    for name in entrants(data_folder().parent / "formats" / "fet-census.csv", arguments.drawn, arguments.seed):
        finishes.append(race(arguments.examples / name, arguments.seconds))
        cells = (f"{each.seconds:.1f} | {round(each.cost, 2):g}" if each else "none | " for each in finishes[-1])
        print("|", " | ".join((Path(name).name, *cells)), "|", flush=True)
    print(f"\n{summary(finishes)}")


if __name__ == "__main__":
    main()
