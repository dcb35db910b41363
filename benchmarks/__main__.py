"""Measures satt beside CP-SAT, and prints a Markdown table. Run nothing else on the machine meanwhile."""

import argparse
import json
import re
import sys
import tempfile
from pathlib import Path

from benchmarks.cases import CASES, Bench
from benchmarks.measure import data_folder, run_satt
from benchmarks.report import table


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="run the cases whose names match this regular expression")
    parser.add_argument("--no-peer", action="store_true", help="leave CP-SAT out")
    parser.add_argument("--keep", type=Path, help="a JSON file of rows, which this run adds to and prints whole")
    arguments = parser.parse_args()
    data = data_folder()
    rows = json.loads(arguments.keep.read_text()) if arguments.keep and arguments.keep.exists() else {}
    wanted = [name for name in CASES if re.search(arguments.only, name)]
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(data, Path(scratch), not arguments.no_peer)
        if wanted:
            run_satt(bench.campus("tight"), 60)  # fills the caches of compiled code
        for name in wanted:
            rows[name] = CASES[name](bench)
            print(table({name: rows[name]}).splitlines()[-1], file=sys.stderr, flush=True)
            if arguments.keep:
                arguments.keep.write_text(json.dumps(rows))
    print(table({name: rows[name] for name in CASES if name in rows}))


main()
