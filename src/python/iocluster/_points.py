"""Points that are computed at once and not stored."""

import math
import os
from collections.abc import Mapping
from typing import Any, TypedDict, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from iocluster._options import Option, as_array, elements, scalar, tables_in_files
from iocluster._server import ask
from iocluster._warnings import tells_of_unused_input, warn, warn_of_doubts


class _Column(TypedDict):
    name: str
    type: str
    values: list[Any]


@overload
def solve(**options: float) -> dict[str, Any]: ...
@overload
def solve(**options: Option) -> Any: ...
def solve(**options: Option) -> Any:
    """Computes one point as a dict, or many as a DataFrame, with the columns of a sweep's table.

    Arrays broadcast as in NumPy, and give a row for each element, with the last index fastest. Ranges such as
    ``"0..10:0.1"`` give a grid. An infinite time is ``inf``, and a number that does not apply is ``nan``.

    >>> solve(T=0.613, gamma=2.4)["speedup"]
    """
    answer, has_many = _ask("solve", options)
    if not has_many:
        return {column["name"]: _only_value(column) for column in answer["rows"]}

    table = _table(answer["rows"])
    labels = _labels(options, len(table))
    if labels is not None:
        table.index = labels
    table.attrs = answer["about"]
    return table


def curves(*, at: ArrayLike | None = None, **options: Option) -> pd.DataFrame:
    """Computes the functions of time of a point, at the times ``at`` or at those that the solver picks.

    The point's status and message are in ``attrs``. Arrays give the curves of many points, one below the other, and
    each line then has its point's coordinates, status and message.
    """
    answer, has_many = _ask("curves", options, at)
    rows = _table(answer["rows"])
    lines = _table(answer["curves"])
    row_of_line = lines.pop("row")
    if not has_many:
        row = {column["name"]: _only_value(column) for column in answer["rows"]}
        lines.attrs = {**answer["about"], "status": row["status"], "message": row["message"]}
        return lines

    points = rows.iloc[row_of_line].reset_index(drop=True)
    coordinates = points.iloc[:, : list(points.columns).index("status")]
    table = pd.concat([coordinates, lines, points[["status", "message"]]], axis="columns")
    table.attrs = answer["about"]
    return table


def _ask(command: str, options: Mapping[str, object], times: object = None) -> tuple[dict[str, Any], bool]:
    """The answer, and whether it is of many points. An array of one element counts as many."""
    with tables_in_files(options) as plain:
        arrays = {name: array for name, value in plain.items() if (array := as_array(value)) is not None}
        values: dict[str, object] = {name: scalar(value) for name, value in plain.items() if name not in arrays}
        if arrays:
            values.update(_broadcast(arrays))
        if times is not None:
            listed = as_array(times)
            values["at"] = scalar(times) if listed is None else elements(listed)
        answer = ask({"command": command, "options": values, "folder": _current_folder()})

    statuses = next(column["values"] for column in answer["rows"] if column["name"] == "status")
    warn_of_doubts(statuses)
    for note in answer["notes"]:
        if tells_of_unused_input(note):
            warn(note)
    if answer["caveat"]:
        warn(answer["caveat"])
    return answer, bool(arrays) or len(statuses) > 1


def _broadcast(arrays: Mapping[str, NDArray[Any]]) -> dict[str, object]:
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = " and ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise ValueError(f"the shapes of {shapes} do not broadcast. For a grid, write one as x[:, None]") from None
    return {name: elements(np.broadcast_to(array, shape)) for name, array in arrays.items()}


def _current_folder() -> str:
    """Where a relative path starts. The server stays in the folder in which it was started."""
    try:
        return os.getcwdb().decode()
    except (FileNotFoundError, UnicodeDecodeError):
        # A folder that is gone, or that the tool cannot name, must not stop the calls that need no file.
        return os.devnull


def _labels(options: Mapping[str, object], row_count: int) -> "pd.Index[Any] | None":
    """The index of the Series among the options. Without it, pandas would put the results beside the wrong rows."""
    indexes = [value.index for value in options.values() if isinstance(value, pd.Series) and len(value) == row_count]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError("the Series have different indexes. Align them, or pair them by position with .to_numpy()")
    return indexes[0] if indexes else None


def _only_value(column: _Column) -> float | str:
    value = column["values"][0]
    if column["type"] == "text":
        return str(value or "")
    if value is None:
        return math.nan
    return int(value) if column["type"] == "whole" else float(value)


def _table(columns: list[_Column]) -> pd.DataFrame:
    return pd.DataFrame({column["name"]: _values(column) for column in columns})


def _values(column: _Column) -> "pd.Series[Any] | NDArray[Any]":
    """A column with the type that pandas gives it when it comes from a Parquet file."""
    if column["type"] == "text":
        return pd.Series(column["values"], dtype=str)
    numbers = np.array(column["values"], dtype=np.float64)
    is_whole = column["type"] == "whole" and np.isfinite(numbers).all()
    return numbers.astype(np.int64) if is_whole else numbers
