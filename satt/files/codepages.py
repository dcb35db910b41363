"""Text in a legacy code page, which the file does not name."""

from pathlib import Path

from satt.files.text import refusal


def decode_legacy(path: Path, content: bytes) -> str:
    try:
        return content.decode("cp1252")
    except UnicodeDecodeError:
        raise refusal(path, "cannot tell how this file is encoded; save it as UTF-8") from None
