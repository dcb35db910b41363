"""Days of the week as input names them."""

from collections.abc import Sequence

from satt.formats.document import Word
from satt.formats.faults import Faults
from satt.model.calendar import WEEKDAYS


def weekday(word: Word, faults: Faults, days: Sequence[str] = WEEKDAYS) -> str:
    """The short name, as in `Mon`, of one of the days."""
    text = word.text.lower().removesuffix(".")
    for day in days:
        if len(text) >= 3 and day.lower().startswith(text):
            return day[:3]
    if word.text.capitalize() in WEEKDAYS:
        faults.error(word, f"there are no classes on {word.text}; the week runs from {days[0]} to {days[-1]}")
    else:
        faults.known(word, "day", days)
    return days[0][:3]
