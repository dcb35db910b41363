"""Text to syntax trees. After a syntax error, parsing goes on at the next statement."""

import os
import re
import sys
from contextlib import suppress
from functools import cache
from itertools import takewhile
from pathlib import Path

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken
from lark.lexer import PatternRE, TerminalDef

from satt.files.shipped import shipped
from satt.language.advice import STATEMENTS, advice
from satt.language.faults import Fault, Report
from satt.language.syntax import Document, Syntax
from satt.model.limits import NESTING

_STATEMENT_START = re.compile(rf"(?im)^[^\S\n]*((?:{'|'.join(STATEMENTS)})(?=\s+[^\s=<>!,:]|\s*[{{*]))(?:\s+([\w.]+))?")


def parse_file(document: Document, report: Report) -> list[Syntax]:
    statements: list[Syntax] = []
    offset: int | None = 0
    while offset is not None:
        trees, following = _parse_until_error(document, offset, report)
        for tree in trees:
            with report.at(None):
                statements.append(_converted(tree, document, offset))
        offset = following
    return statements


def parse_expression(document: Document) -> Syntax:
    try:
        return _converted(_parser().parse(document.content, start="expression"), document, 0)
    except UnexpectedInput as error:
        raise _fault(error, document, 0, 0) from None


def _parse_until_error(document: Document, offset: int, report: Report) -> tuple[list[Tree[Token]], int | None]:
    """The statements from `offset` to the first error, and where the next one after that starts."""
    try:
        return _subtrees(_parser().parse(document.content[offset:], start="file")), None
    except UnexpectedInput as error:
        position = _position(error, document, offset)
        starts = list(takewhile(lambda m: m.start(1) < position, _STATEMENT_START.finditer(document.content, offset)))
        trees, broken = _complete_statements(document, offset, [match.start() for match in starts[-3:]], position)
        report.record(_fault(error, document, offset, broken), None)
    if (head := re.match(r"\s*(\w+)\s+\"?([\w.]+)", document.content[broken:])) is not None:
        report.excuse("*" if head[1].lower() == "include" else head[2].split(".")[-1])
    following = _STATEMENT_START.search(document.content, max(document.content.rfind("\n", 0, position), broken + 1))
    while following is not None and following.start(1) < position:
        following = _STATEMENT_START.search(document.content, following.end(1))
    return trees, following.start(1) if following else None


def _complete_statements(
    document: Document, offset: int, starts: list[int], position: int
) -> tuple[list[Tree[Token]], int]:
    """The longest run of whole lines before an error that parses, and where the broken statement starts."""
    own_line = document.content.rfind("\n", 0, position) + 1
    for end in sorted({end for end in (*starts, own_line) if end > offset}, reverse=True):
        with suppress(UnexpectedInput):
            return _subtrees(_parser().parse(document.content[offset:end], start="file")), end
    return [], offset


def _subtrees(tree: Tree[Token]) -> list[Tree[Token]]:
    return [child for child in tree.children if isinstance(child, Tree)]


def _position(error: UnexpectedInput, document: Document, offset: int) -> int:
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return min(len(document.content), offset + (error.token.end_pos or 0))
    return offset + (error.pos_in_stream or 0)


def _fault(error: UnexpectedInput, document: Document, offset: int, statement_start: int) -> Fault:
    position = _position(error, document, offset)
    names = error.accepts or error.expected if isinstance(error, UnexpectedToken) else getattr(error, "allowed", ())
    expected = {_spelling(name) for name in names}
    text, position = advice(document.content, min(statement_start, position), position, expected)
    return Fault(text, Syntax("error", document, position, position))


def _spelling(terminal: str) -> str:
    """A keyword or sign as the grammar spells it, in quotes; for another terminal, its name."""
    raw = "" if terminal.startswith(("$", "<")) else _parser().get_terminal(terminal).pattern.raw or ""
    return raw.removesuffix("i") if raw.startswith('"') else terminal


def _converted(node: Tree[Token] | Token, document: Document, offset: int, depth: int = 0) -> Syntax:
    if isinstance(node, Token):
        return Syntax(node.type, document, offset + (node.start_pos or 0), offset + (node.end_pos or 0))
    start, end = offset + node.meta.start_pos, offset + node.meta.end_pos
    if depth > NESTING:
        raise Fault(f"this is nested more than {NESTING} deep, which is the limit", Syntax("", document, start, end))
    parts = tuple(_converted(child, document, offset, depth + 1) for child in node.children)
    return Syntax(str(node.data), document, start, end, parts)


@cache
def _parser() -> Lark:
    return Lark(
        (shipped("grammars") / "fields.lark").read_text(encoding="utf-8"),
        parser="lalr",
        lexer="contextual",
        start=["file", "expression"],
        propagate_positions=True,
        maybe_placeholders=False,
        edit_terminals=_match_whole_words,
        cache=_cache_file() or False,
    )


def _match_whole_words(terminal: TerminalDef) -> None:
    pattern = terminal.pattern
    if pattern.type == "str" and "i" in pattern.flags:
        words = pattern.value.replace(" ", r"\s+")
        terminal.pattern = PatternRE(rf"{words}(?![\w@]|\.[\w\"])", pattern.flags, pattern.raw)
        terminal.priority = 2


def _cache_file() -> str | None:
    """The cache is a pickle, so it goes in the user's own folder and never in a shared one."""
    try:
        home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
        folder = Path(home) / "satt"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return str(folder / f"fields-{sys.implementation.cache_tag}.lark") if os.access(folder, os.W_OK) else None
