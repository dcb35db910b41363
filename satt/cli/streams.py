"""Standard output and standard error."""

import json
import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import RenderableType

    from satt.model.errors import Message


def show(*parts: "RenderableType", error: bool = False) -> None:
    from satt.report.terminal.console import open_console

    console = open_console(sys.stderr if error else sys.stdout)
    for part in parts:
        console.print(part, soft_wrap=error)


def show_json(document: Mapping[str, object]) -> None:
    with suppress(BrokenPipeError):
        print(json.dumps(document))


def warn(warnings: "Iterable[Message]") -> None:
    if found := list(dict.fromkeys(warnings)):
        from satt.report.terminal.messages import messages

        show(*messages("warning", found), error=True)


def flush() -> None:
    """Leave nothing for Python to complain about at exit, when the reader has closed the pipe."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
