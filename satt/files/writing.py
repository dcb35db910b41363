"""Writing files so that a failure leaves the old ones whole."""

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from satt.model.errors import refusal


def write_atomically(path: Path, content: bytes) -> None:
    try:
        if _is_stream(path):
            path.write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise refusal(path, f"cannot write this file: {error.strerror}") from None


def refuse_unwritable(path: Path, inputs: Iterable[str | Path] = (), overwrite: bool = False) -> None:
    """Raise InputError now for a path that `write_atomically` would fail on, or that is one of the inputs."""
    try:
        if _is_stream(path):
            return
        if path.is_dir():
            raise refusal(path, "this is a folder; name a file to write")
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise refusal(path, f"cannot write this file: there is no folder '{path.parent}'")
        if target.exists():
            if not overwrite and any(os.path.exists(source) and target.samefile(source) for source in inputs):
                raise refusal(path, "this file is an input; write to another, or pass --overwrite")
            # Replacing would succeed on a read-only file, which its owner wants kept.
            target.open("ab").close()
        trial = _beside(target)
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise refusal(path, f"cannot write this file: {error.strerror}") from None


def _is_stream(path: Path) -> bool:
    """A device or pipe, such as /dev/stdout, is written to and never replaced."""
    return path.is_char_device() or path.is_fifo()


def _beside(target: Path) -> Path:
    return target.with_name(f".satt-{secrets.token_hex(6)}.tmp")


def _replace(target: Path, content: bytes) -> None:
    temporary = _beside(target)
    try:
        with temporary.open("xb") as file:
            if target.exists():
                shutil.copymode(target, temporary)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
