"""Runs a whole command, and measures its wall time and the peak memory of all its processes together."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

SATT = (sys.executable, "-m", "satt")


class Refused(RuntimeError):
    """The command found a fault in its input."""


def data_folder():
    data = Path(os.environ.get("SATT_DATA", Path(__file__).parent.parent.parent / "shared" / "data"))
    if not data.is_dir():
        sys.exit("no reference data: set SATT_DATA")
    return data


def measure(*command, environment=None):
    """The JSON object that it prints, if any, less the bulky parts, with `wall` in seconds and `megabytes`."""
    with tempfile.TemporaryFile() as output:
        started = time.monotonic()
        process = subprocess.Popen(list(map(str, command)), stdout=output, env=environment)
        peaks, done = [0], threading.Event()
        sampler = threading.Thread(target=_sample_memory, args=(process.pid, peaks, done))
        sampler.start()
        code = process.wait()
        wall = time.monotonic() - started
        done.set()
        sampler.join()
        output.seek(0)
        text = output.read()
    if code not in (0, 1, 3) or not text:
        raise (Refused if code == 2 else RuntimeError)(f"exit code {code} from {command}")
    result = json.loads(text) if text.startswith(b"{") else {}
    slim = {key: value for key, value in result.items() if key not in ("courses", "violations")}
    return {**slim, "wall": wall, "megabytes": max(peaks) / 1e6}


def run_satt(paths, limit, *flags, environment=None, **load):
    """`load` holds keyword arguments of satt.load, which become flags."""
    weights = [f"--weight={name}={weight}" for name, weight in load.pop("weights", {}).items()]
    others = [f"--{name.replace('_', '-')}={value}" for name, value in load.items()]
    arguments = (*paths, "--json", f"--time-limit={limit}", *weights, *others, *flags)
    return measure(*SATT, "solve", *arguments, environment=environment)


def run_peer(family, paths, limit, **load):
    arguments = json.dumps({"paths": [str(Path(path)) for path in paths], **load})
    return measure(sys.executable, "-m", "benchmarks.peer", family, limit, arguments)


def _sample_memory(pid, peaks, done):
    while True:
        with suppress(psutil.Error):
            root = psutil.Process(pid)
            peaks.append(sum(process.memory_info().rss for process in (root, *root.children(recursive=True))))
        if done.wait(0.25):
            return
