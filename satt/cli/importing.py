"""`satt import`."""

from pathlib import Path
from typing import Any

import click

import satt
from satt.cli import options
from satt.cli.streams import show_written


@click.command("import")
@options.files
@options.reading
@click.option("-o", "--output", "folder", metavar="DIR", type=options.PATH, required=True, help="The folder to fill.")
def importing(folder: Path, **given: Any) -> None:
    """Turn another format into a fields file and CSV files."""
    inputs = options.Inputs.of(given)
    show_written(satt.convert(*inputs.paths, folder=folder, **inputs.reading))
