"""Turns `set` and `inputs` into the binary's `--set` options."""

import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from . import _frames
from ._errors import InputError
from ._values import set_option

# The sections that name files. Any other name is one under `inputs`.
SECTIONS = ("inputs.", "scenarios.", "stages.")

CURVE = re.compile(r"(.*\.)?inputs\.curve|stages\.solvency\..*curves\.(up|down)")

# How a curve's file is read and shaped, with the values that clear them. Its other settings are assumptions.
CURVE_READING: dict[str, object] = {
    **dict.fromkeys(["sheet", "separator", "decimal", "encoding", "header_row", "date_order"]),
    **dict.fromkeys(["eiopa", "join", "ignore", "percent"]),
    **{name: {} for name in ["where", "columns", "constants", "values", "times"]},
    "header": [],
}


def options(settings: Mapping[str, object], inputs: Mapping[str, object], scratch: Path) -> list[str]:
    """Frames are written under `scratch`.

    The binary applies changes in order. So a setting that holds an input comes before it, lest it undo it, and a
    setting of the input itself comes after.
    """
    sources = {name if name.startswith(SECTIONS) else f"inputs.{name}": value for name, value in inputs.items()}
    before, after = [], []
    for key, value in settings.items():
        if key in sources or key.removesuffix(".file") in sources:
            raise InputError(f"{key} is given by both `set` and `inputs`")
        if any(key.startswith(f"{source}.") for source in sources):
            after.append(set_option(key, value))
        else:
            before.append(set_option(key, value))
    replacements = [option for key, source in sources.items() for option in _replace(key, source, scratch)]
    return before + replacements + after


def _replace(key: str, source: object, scratch: Path) -> list[str]:
    """An input is replaced whole: the old file's `percent` or `times` would misread the new one."""
    if isinstance(source, str | os.PathLike):
        # The binary would look in the pipeline's folder for a file that is not in the current one.
        source = Path(source).absolute()
    source = _with_files(source, key, scratch)
    if isinstance(source, Path) and CURVE.fullmatch(key):
        return [set_option(f"{key}.{name}", value) for name, value in ({"file": source} | CURVE_READING).items()]
    return [set_option(key, source)]


def _with_files(source: object, key: str, scratch: Path) -> object:
    """The same, with the path of a file in place of each frame."""
    if _frames.is_frame(source):
        # The archive keeps the file's name, so it must be the same in every run.
        name = re.sub(r"\W", "_", key.removesuffix(".file").rpartition("inputs.")[2], flags=re.ASCII)
        path = Path(tempfile.mkdtemp(dir=scratch)) / f"{name}.parquet"
        _frames.write(source, path, key)
        return path
    if isinstance(source, Mapping):
        return {name: _with_files(item, f"{key}.{name}", scratch) for name, item in source.items()}
    if isinstance(source, list | tuple):
        return [_with_files(item, f"{key}.{place}", scratch) for place, item in enumerate(source)]
    return source
