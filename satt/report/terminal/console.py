"""A console that is safe for users' text."""

import os
import re
from typing import IO

from rich.console import Console
from rich.text import Text

# Control characters, line separators, the marks that reorder text, and halves of characters.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class _QuietConsole(Console):
    def on_broken_pipe(self) -> None:
        """A reader that has seen enough changes nothing, not even the exit code."""
        self.quiet = True


def open_console(stream: IO[str]) -> Console:
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="backslashreplace")
    return _QuietConsole(
        file=stream,
        color_system=None if os.environ.get("NO_COLOR") else "auto",
        markup=False,
        emoji=False,
        highlight=False,
    )


def printable(words: str) -> str:
    """The same text on one line, with one harmless character for each that a terminal would obey."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0].isspace() else "\ufffd", words)


def text(words: object, style: str = "") -> Text:
    return Text(printable(str(words)), style)
