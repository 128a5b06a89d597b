"""Sweeps, whose results are stored in a folder."""

import json
import math
import os
import sys
import tempfile
from pathlib import Path
from typing import Any, Literal, overload

import pandas as pd

from iocluster._command import run
from iocluster._options import FilePath, Option
from iocluster._warnings import warn, warn_of_doubts


@overload
def sweep(source: FilePath | None = None, *, dry_run: Literal[True], **options: Option) -> dict[str, Any]: ...
@overload
def sweep(
    source: FilePath | None = None, *, queue: FilePath, dry_run: Literal[False] = False, **options: Option
) -> None: ...
@overload
def sweep(
    source: FilePath | None = None, *, queue: None = None, dry_run: Literal[False] = False, **options: Option
) -> pd.DataFrame: ...
def sweep(source: FilePath | None = None, **options: Any) -> pd.DataFrame | dict[str, Any] | None:
    """Computes every combination of the axes' values in the folder ``out``, and returns the table.

    Points that the folder has already are kept, so the same call carries on after an interruption. ``source`` is a
    sweep file, or the folder of a sweep to resume. ``progress=False`` hides the tool's lines. With ``dry_run=True``
    nothing is computed, and a dict says what the sweep would cost. With ``queue`` the sweep is only entered there, so
    there is no table to return yet.

    >>> sweep(T=[0.62, 0.65], gamma="0..10:0.1", out="runs/a")
    """
    shows_progress = options.pop("progress", True)

    def say(line: str) -> None:
        if shows_progress:
            print(line, file=sys.stderr, flush=True)

    if options.get("dry_run"):
        cost: dict[str, Any] = json.loads(run("sweep", source, {**options, "json": True}, say))
        return cost

    if options.get("queue") is not None:
        say(run("sweep", source, options, say))
        return None

    # Another thread may change the current folder before the sweep has ended.
    folder = Path(_folder_of(source, options.get("out"))).expanduser().absolute()
    say(run("sweep", source, options, say))
    return read(folder, journal=options.get("journal"))


def read(folder: FilePath, **options: Option) -> pd.DataFrame:
    """The rows that a sweep has finished so far. Keywords are those of ``iocluster export``, such as ``curves=True``.

    ``attrs`` says what the results are: ``model``, ``method``, ``settings``, ``version`` and more.
    """
    if "output" in options:
        raise ValueError("--output: read returns the table. Save that, or run iocluster export")

    with tempfile.TemporaryDirectory(prefix="iocluster-") as scratch:
        file = Path(scratch, "table.parquet")

        def say(line: str) -> None:
            # That the file was written is no news, but what follows says how many rows it lacks.
            news = line.partition(str(file))[2].lstrip("; ") if line.startswith("Wrote ") else line
            if news:
                warn(news.removeprefix("note: "))

        run("export", folder, {**options, "output": file}, say)
        with file.open("rb") as stream:
            table = pd.read_parquet(stream)

    if "status" in table:
        warn_of_doubts(table["status"].tolist())
    return table


def fit(folder: FilePath, **options: Option) -> pd.DataFrame:
    """Fits a power law to each curve of a sweep, with a row for each. Keywords are those of ``iocluster fit``.

    >>> fit("runs/near", kind="critical")[["gamma", "exponent", "exponent_error"]]
    """

    def say(line: str) -> None:
        if line.startswith("note: "):
            warn(line.removeprefix("note: "))

    curves = json.loads(run("fit", folder, {**options, "json": True}, say))
    warn_of_doubts(curve["status"] for curve in curves)

    # A column that JSON has only null for would not be one of numbers.
    return pd.DataFrame([{name: math.nan if cell is None else cell for name, cell in row.items()} for row in curves])


def _folder_of(source: FilePath | None, out: FilePath | None) -> FilePath:
    if out is not None:
        return out
    if source is None:
        return "sweep"
    if os.path.isfile(os.path.expanduser(source)):
        raise ValueError(f"give out, the folder for the results of {os.fspath(source)}")
    return source
