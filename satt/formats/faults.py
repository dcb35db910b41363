"""Checks on single words. Each notes its fault and lets reading go on, so that one run finds them all."""

import re
from collections.abc import Collection
from fractions import Fraction

from satt.formats.document import Word
from satt.model.errors import InputError, Message, no_such
from satt.model.source import Where

# Stands for a word whose absence is reported already.
NOWHERE = Where("")

_MOST_ERRORS = 200
_LARGEST = 999_999_999
_WHOLE = re.compile(r"\+?([0-9]{1,9})([.,]0{1,2})?")
_NUMBER = re.compile(r"[-+]?([0-9]{1,18}(\.[0-9]{0,20}|/0*[1-9][0-9]{0,17})?|\.[0-9]{1,20})")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_YES, _NO = ("true", "yes", "y", "on", "1"), ("false", "no", "n", "off", "0", "")


class Faults:
    def __init__(self) -> None:
        self._errors: list[Message] = []
        self._warnings: list[Message] = []

    @property
    def warnings(self) -> tuple[Message, ...]:
        return tuple(self._warnings)

    def warn(self, word: Word, text: str) -> None:
        self._warnings.append(word.message(text))

    def error(self, word: Word, text: str) -> None:
        if word.where != NOWHERE:
            self._errors.append(word.message(text))
        if len(self._errors) >= _MOST_ERRORS:
            raise InputError(*self._errors, Message(f"stopped reading after {_MOST_ERRORS} errors"))

    def raise_any(self) -> None:
        def position(message: Message) -> tuple[str, int, int]:
            where = message.where or NOWHERE
            return where.file, where.line, where.column

        if self._errors:
            raise InputError(*sorted(dict.fromkeys(self._errors), key=position))

    def whole(self, word: Word, what: str, low: int = 0, high: int = _LARGEST) -> int:
        match = _WHOLE.fullmatch(word.text)
        if match and low <= int(match[1]) <= high:
            return int(match[1])
        span = f"{low} or more" if high == _LARGEST else f"from {low} to {high}"
        self.error(word, f"{what} must be a whole number, {span}, not '{word.text}'")
        return low

    def number(self, word: Word, what: str) -> Fraction:
        text = word.text.replace("\N{MINUS SIGN}", "-")
        if _NUMBER.fullmatch(text):
            return Fraction(text)
        self.error(word, f"{what} must be a number such as 2, 0.5 or 1/3, not '{word.text}'")
        return Fraction(1)

    def flag(self, word: Word, what: str) -> bool:
        if word.text.lower() not in _YES + _NO:
            self.error(word, f"{what} must be true or false, not '{word.text}'")
        return word.text.lower() in _YES

    def text(self, word: Word, what: str) -> str:
        if match := _UNPRINTABLE.search(word.text):
            self.error(word, f"{what} holds the unprintable character U+{ord(match[0]):04X}; remove it")
        return word.text

    def name(self, word: Word, what: str) -> str:
        """A name that means the same in a cell of a courses file."""
        if not word.text:
            self.error(word, f"the {what} has no name")
        elif word.text.lower() in ("-", "?", "none"):
            self.error(word, f"'{word.text}' cannot name a {what}, as it means 'no value'; rename it")
        elif match := re.search("[;|]", word.text):
            self.error(word, f"the {what} '{word.text}' holds '{match[0]}', which separates names; rename it")
        return self.text(word, f"the name of this {what}")

    def declare(self, word: Word, what: str, declared: dict[str, Word]) -> str:
        """Add a name to those declared, where it may stand only once."""
        name = self.name(word, what)
        if name and declared.setdefault(name, word) is not word:
            self.error(word, f"the {what} '{name}' is listed twice; the first is on line {declared[name].where.line}")
        return name

    def known(self, word: Word, what: str, names: Collection[str]) -> bool:
        if word.text not in names:
            self.error(word, no_such(what, word.text, names))
        return word.text in names

    def shaped(self, words: list[Word], *parts: str) -> bool:
        """Whether a line has one word for each part."""
        if len(words) != len(parts):
            found = " ".join(word.text for word in words)
            self.error(words[min(len(parts), len(words) - 1)], f"expected {', '.join(parts)}, but found '{found}'")
        return len(words) == len(parts)
