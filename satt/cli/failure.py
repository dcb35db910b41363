"""What the user sees when a command does not reach its end."""

import os
from collections.abc import Sequence

import click

from satt.cli import exits
from satt.cli.run import Run
from satt.cli.streams import show, show_json
from satt.model.errors import InputError, InternalError, Message
from satt.model.source import Where


def report_failure(error: BaseException, run: Run, *, as_json: bool) -> int:
    """Say what went wrong, and give the exit code."""
    if isinstance(error, BrokenPipeError):
        return exits.TIMETABLE
    code, faults = _classify(error, run)
    if isinstance(error, click.ClickException):
        error.show()
    else:
        from satt.report.terminal.messages import messages

        show(*messages("stopped" if code == exits.STOPPED else "error", faults), error=True)
    if code == exits.BUG and os.environ.get("SATT_DEBUG") == "1":
        import traceback

        traceback.print_exception(error)
    if as_json and code == exits.STOPPED:
        show_json(empty_json("unknown", run))
    elif as_json:
        show_json(empty_json("error", run) | {"errors": [_fault_json(fault) for fault in faults]})
    return code


def empty_json(status: str, run: Run) -> dict[str, object]:
    lists: dict[str, object] = {key: [] for key in ("courses", "violations", "conflict", "fixes")}
    return {"status": status, "cost": None, "bound": None, "seconds": round(run.seconds, 2), **lists}


def _classify(error: BaseException, run: Run) -> tuple[int, Sequence[Message]]:
    match error:
        case InputError():
            return exits.BAD_INPUT, error.messages
        case click.ClickException():
            return exits.BAD_INPUT, [Message(error.format_message())]
        case KeyboardInterrupt() if run.timed_out:
            return exits.STOPPED, [Message("time ran out while reading the input; raise --time-limit")]
        case KeyboardInterrupt():
            return exits.STOPPED, [Message("interrupted before there was a result")]
        case MemoryError():
            return exits.STOPPED, [Message("the computer ran out of memory")]
        case OSError(filename=str(file), strerror=str(cause)):
            return exits.BAD_INPUT, [Message(cause.lower(), Where(file))]
    cause = str(error) if isinstance(error, InternalError) else f"{type(error).__name__}: {error}"
    advice = "Please report it with your files; set SATT_DEBUG=1 to see where it happened."
    return exits.BUG, [Message(f"this is a bug in satt, not a fault in your input ({cause}). {advice}")]


def _fault_json(fault: Message) -> dict[str, object]:
    where = fault.where or Where("")
    place = {"file": where.file, "line": where.line, "column": where.column}
    return {key: value or None for key, value in place.items()} | {"message": fault.text}
