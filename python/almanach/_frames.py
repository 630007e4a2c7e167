"""Writes a Polars or pandas frame as a Parquet file for the binary."""

import sys
from pathlib import Path
from typing import Any

import polars as pl

from ._errors import InputError


def is_frame(value: object) -> bool:
    # Whoever holds a pandas frame has imported pandas, and the others need not have it.
    pandas = sys.modules.get("pandas")
    return isinstance(value, pl.DataFrame | pl.LazyFrame) or (
        pandas is not None and isinstance(value, pandas.DataFrame)
    )


def write(frame: object, path: Path, key: str) -> None:
    """`key` is for messages."""
    table = frame.lazy().collect() if isinstance(frame, pl.DataFrame | pl.LazyFrame) else _from_pandas(frame, key)
    pl.DataFrame([_plain(column, key) for column in table]).write_parquet(path, compression="snappy")


def _plain(column: pl.Series, key: str) -> pl.Series:
    """Categories become their text, and NaN an empty cell."""
    if column.dtype in (pl.Categorical, pl.Enum, pl.Null):
        return column.cast(pl.String)
    if column.dtype.is_float():
        return column.fill_nan(None)
    if column.dtype in (pl.Duration, pl.Object):
        raise _unreadable(key, column.name, column.dtype)
    return column


def _unreadable(key: str, name: str, kind: object) -> InputError:
    return InputError(f'{key}: the column "{name}" holds {kind}; give numbers, text, dates or booleans')


def _from_pandas(frame: Any, key: str) -> pl.DataFrame:
    if frame.columns.nlevels > 1:
        raise InputError(f"{key}: the frame has several rows of column names; keep one")
    columns: dict[str, pl.Series] = {}
    for label, values in [*_index_columns(frame, key), *frame.items()]:
        name = str(label)
        if name in columns:
            raise InputError(f'{key}: the frame has two columns "{name}"')
        columns[name] = _from_pandas_column(values, name, key)
    return pl.DataFrame(columns)


def _index_columns(frame: Any, key: str) -> list[tuple[object, Any]]:
    """A named index holds data. One of whole numbers with no name only counts the rows."""
    columns = []
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if name is None:
            if values.dtype.kind not in "iu" and len(values) > 0:
                raise InputError(
                    f"{key}: the frame's index has no name; give it one with `rename_axis`, "
                    "or drop it with `reset_index(drop=True)`"
                )
        elif name not in frame.columns or not values.to_series().equals(frame[name].set_axis(values)):
            columns.append((name, values.to_series()))
    return columns


def _from_pandas_column(values: Any, name: str, key: str) -> pl.Series:
    pandas = sys.modules["pandas"]
    if isinstance(values.dtype, pandas.CategoricalDtype):
        values = values.astype(object)
    # Parquet would keep the month 2025-12 as the number 671, which is also a date in a spreadsheet.
    if (kind := pandas.api.types.infer_dtype(values)) in ("period", "interval", "mixed", "mixed-integer"):
        raise _unreadable(key, name, f"{kind} values")
    try:
        return pl.from_pandas(values.to_frame(name)).to_series()
    except ImportError as cause:
        raise InputError(f"{key}: a pandas frame needs pyarrow; install it") from cause
    except (TypeError, ValueError, OverflowError) as cause:
        raise InputError(f'{key}: the column "{name}" cannot be read: {cause}') from cause
