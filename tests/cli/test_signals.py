import os
import pty
import select
import signal
import time
from pathlib import Path

import pytest

import satt
from satt.cli.run import Run
from tests.cli.helpers import start, write_endless_problem

SIGNALS = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])


def read_until(terminal, wanted):
    seen = b""
    while wanted not in seen:
        assert select.select([terminal], [], [], 60)[0], seen
        seen += os.read(terminal, 65536)
    return seen


@SIGNALS
def test_a_signal_prints_and_writes_the_best_so_far(run, number):
    folder = write_endless_problem()
    terminal, screen = pty.openpty()
    with start("solve", folder, "--time-limit", "200", "-o", "best.csv", stdout=screen, stderr=screen) as process:
        os.close(screen)
        try:
            read_until(terminal, b"  best ")  # the live display
            process.send_signal(number)
            report = read_until(terminal, b"Wrote best.csv")
            assert process.wait(60) == 0
        finally:
            process.kill()
            os.close(terminal)
    cost = run("check", folder, "--timetable", "best.csv", "--json").json["cost"]
    assert b"not proven optimal" in report
    assert f"cost {cost},".encode() in report
    assert b"\x1b[?25h" in report  # the cursor is back


@SIGNALS
def test_a_signal_while_reading_exits_3(run, monkeypatch, number):
    before = signal.getsignal(number)
    monkeypatch.setattr(satt, "load", lambda *_, **__: signal.raise_signal(number))
    done = run("solve", "first", "--json", "-o", "out.csv")
    assert (done.code, done.json["status"], Path("out.csv").exists()) == (3, "unknown", False)
    assert done.err == "stopped: interrupted before there was a result\n"
    assert signal.getsignal(number) is before


def test_the_time_limit_covers_reading(run, monkeypatch):
    def read_for_ever(*_, **__):
        for _ in range(6000):
            time.sleep(0.01)

    monkeypatch.setattr(satt, "load", read_for_ever)
    done = run("solve", "first", "--time-limit", "0")
    assert done.code == 3
    assert "time ran out while reading" in done.err


def test_a_double_signal_keeps_the_result_and_a_late_one_gives_up():
    with Run() as run:
        run.finishing()
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGTERM)
        assert run.stop.is_set()
        run.signalled_at -= 10
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
