"""Python's values as the tool takes them. What a value means, and whether it is allowed, only the tool knows."""

import math
import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

FilePath: TypeAlias = str | os.PathLike[str]
Option: TypeAlias = ArrayLike | FilePath | pd.DataFrame | None
Scalar: TypeAlias = float | str | None


def scalar(value: object) -> Scalar:
    """A number or a text for JSON. NaN stays apart from None, which would stand for the option's default."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return value
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def as_array(value: object) -> NDArray[Any] | None:
    """The value as an array, or None if it is a single value."""
    if value is None or isinstance(value, float | int | str):
        return None
    array = np.asarray(value)
    return array if array.ndim > 0 else None


def elements(array: NDArray[Any]) -> list[Scalar]:
    """The elements with the last index fastest. One that is missing is None."""
    flat = array.ravel()
    if flat.dtype.kind in "fiu" and flat.dtype.itemsize <= 8 and np.isfinite(flat).all():
        numbers: list[Scalar] = flat.tolist()
        return numbers
    return [None if is_missing else scalar(value) for value, is_missing in zip(flat, pd.isna(flat), strict=True)]


@contextmanager
def tables_in_files(options: Mapping[str, object]) -> Iterator[Mapping[str, object]]:
    """The options with a temporary file in place of each DataFrame, such as a list of points or a protocol."""
    tables = {name: value for name, value in options.items() if isinstance(value, pd.DataFrame)}
    if not tables:
        yield options
        return

    with tempfile.TemporaryDirectory(prefix="iocluster-") as folder:
        files = {name: Path(folder, f"table-{number}.csv") for number, name in enumerate(tables, start=1)}
        for name, table in tables.items():
            has_named_index = any(level is not None for level in table.index.names)
            table.to_csv(files[name], index=has_named_index)
        yield {**options, **files}


def arguments(options: Mapping[str, object]) -> list[str]:
    """The options as the words of a command line. True sets a flag, and an array is the values of an axis."""
    words = []
    for name, value in options.items():
        option = "--" + name.replace("_", "-")
        array = as_array(value)
        if array is not None:
            if array.ndim > 1:
                raise ValueError(f"{option}: an axis has one dimension. For a list of points, give points=DataFrame")
            texts = ["none" if element is None else str(element) for element in elements(array)]
            words.append(f"{option}={','.join(texts)}")
            continue

        single = scalar(value)
        if single is True:
            words.append(option)
        elif single is not None and single is not False:
            words.append(f"{option}={single}")
    return words
