"""Sweeps, whose results are stored in a folder."""

import json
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
def sweep(
    source: FilePath | None = None,
    *,
    out: FilePath | None = None,
    progress: bool = True,
    dry_run: Literal[False] = False,
    **options: Option,
) -> pd.DataFrame: ...
@overload
def sweep(
    source: FilePath | None = None,
    *,
    out: FilePath | None = None,
    progress: bool = True,
    dry_run: Literal[True],
    **options: Option,
) -> dict[str, Any]: ...
def sweep(
    source: FilePath | None = None,
    *,
    out: FilePath | None = None,
    progress: bool = True,
    dry_run: bool = False,
    **options: Option,
) -> pd.DataFrame | dict[str, Any]:
    """Computes every combination of the axes' values in the folder ``out``, and returns the table.

    Points that the folder has already are kept, so the same call carries on after an interruption. ``source`` is a
    sweep file, or the folder of a sweep to resume. ``progress`` shows the tool's lines on standard error. A dry run
    computes nothing, and returns a dict of what the sweep would cost.

    >>> sweep(T=[0.62, 0.65], gamma="0..10:0.1", out="runs/a")
    """

    def say(line: str) -> None:
        if progress:
            print(line, file=sys.stderr, flush=True)

    if dry_run:
        cost: dict[str, Any] = json.loads(
            run("sweep", source, {**options, "out": out, "dry_run": True, "json": True}, say)
        )
        return cost

    # Another thread may change the current folder before the sweep has ended.
    folder = Path(_folder_of(source, out)).expanduser().absolute()
    say(run("sweep", source, {**options, "out": out}, say))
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


def _folder_of(source: FilePath | None, out: FilePath | None) -> FilePath:
    if out is not None:
        return out
    if source is None:
        return "sweep"
    if os.path.isfile(os.path.expanduser(source)):
        raise ValueError(f"give out, the folder for the results of {os.fspath(source)}")
    return source
