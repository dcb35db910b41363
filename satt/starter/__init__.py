"""The small institution that `satt init` writes."""

from pathlib import Path

from satt.files.writing import write_atomically
from satt.model.errors import refusal

_FILES = ("rules.fields", "courses.csv")


def write_starter(folder: Path) -> list[Path]:
    targets = [folder / name for name in _FILES]
    try:
        for target in targets:
            if target.exists() or target.is_symlink():
                raise refusal(target, "this file is already there, and satt init replaces nothing; name a new folder")
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise refusal(folder, f"cannot make this folder: {error.strerror}") from None
    for target in targets:
        write_atomically(target, Path(__file__).with_name(target.name).read_bytes())
    return targets
