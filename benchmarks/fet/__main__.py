"""Compares satt with fet-cl on FET's example files, and prints a line for each file and a count of the verdicts."""

import argparse
import multiprocessing
import re
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.fet.examples import COMPARISONS, EXAMPLES, compare


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fet", description=__doc__)
    parser.add_argument("what", choices=COMPARISONS, help=" ".join(f"{k}: {v.__doc__}" for k, v in COMPARISONS.items()))
    parser.add_argument("only", nargs="?", default="", help="take the files whose paths match this regular expression")
    parser.add_argument("--examples", type=Path, default=EXAMPLES)
    parser.add_argument(
        "--cache", type=Path, default=Path(tempfile.gettempdir()) / "satt-fet", help="for FET's timetables"
    )
    parser.add_argument("--seconds", type=float, default=3, help="the limit for each solve")
    arguments = parser.parse_args()
    verdicts = Counter()
    for path in sorted(arguments.examples.rglob("*.fet")):
        name = path.relative_to(arguments.examples)
        if re.search(arguments.only, name.as_posix()):
            # A process for each file, so that its CPU time and peak memory are its own.
            with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as process:
                task = process.submit(compare, arguments.what, path, arguments.cache / name, arguments.seconds)
                verdict, figures = ("CRASH", {"error": task.exception()}) if task.exception() else task.result()
            verdicts[verdict] += 1
            said = (f"{key}={round(value, 3) if isinstance(value, float) else value}" for key, value in figures.items())
            print(verdict, name, *said, sep="\t", flush=True)
    print(", ".join(f"{verdict}: {count}" for verdict, count in verdicts.most_common()))


main()
