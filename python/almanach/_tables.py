"""Reads a table's Parquet files as one frame."""

import io
from pathlib import PurePosixPath
from urllib.parse import unquote

import polars as pl

from ._manifest import Manifest


def read(manifest: Manifest, table: str) -> pl.DataFrame:
    files = sorted(manifest.files_of(table), key=lambda file: (*_partitions(file).values(), file.name))
    frame = pl.concat(_read_part(manifest, file) for file in files)
    if frame.height != manifest.rows[table]:
        raise manifest.mismatch(f"{table} has {frame.height} rows, and not {manifest.rows[table]}")
    return frame


def _read_part(manifest: Manifest, file: PurePosixPath) -> pl.DataFrame:
    # Given a path, Polars would guess the partitions' types, and take a folder such as `run[1]` for a pattern.
    part = pl.read_parquet(io.BytesIO(manifest.read_file(file)))
    return part.with_columns(
        pl.lit(value, pl.Int64 if isinstance(value, int) else pl.String).alias(name)
        for name, value in _partitions(file).items()
    )


def _partitions(file: PurePosixPath) -> dict[str, int | str]:
    """The columns that folders give, as in `cash_flows/scenario_block=1/cohort=%32019/part-00000.parquet`."""
    folders = (folder.split("=", 1) for folder in file.parts[1:-1])
    return {name: int(text) if name == "scenario_block" else unquote(text) for name, text in folders}
