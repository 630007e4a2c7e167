"""Runs a pipeline."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from . import _binary, _changes
from ._manifest import Manifest
from ._output import Output


def run(
    pipeline: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    set: Mapping[str, object] | None = None,
    inputs: Mapping[str, object] | None = None,
    overwrite: bool = False,
    strict: bool = False,
    threads: int | None = None,
) -> Output:
    """Runs a pipeline into the folder `out`, as `almanach run` does.

    Args:
        pipeline: The pipeline file.
        out: The output folder, new or empty.
        set: Settings by their dotted paths, such as `{"scenarios.count": 200}`.
        inputs: Polars frames, pandas frames or paths, by input, such as `{"policies": frame}`. Each replaces the
            pipeline's file and the settings that shape it. The output archives a frame as Parquet.
        overwrite: Whether to replace an earlier output.
        strict: Whether a warning about the inputs is an error.
        threads: Threads to compute on; one per core by default.

    Raises:
        InputError: A setting or an input is refused.
        ControlError: A control failed.
        AlmanachError: Anything else went wrong.
    """
    # An absolute path cannot be taken for an option, and outlives a change of the current folder.
    folder = Path(out).absolute()
    arguments = [str(Path(pipeline).absolute()), f"--out={folder}"]
    if overwrite:
        arguments.append("--overwrite")
    if strict:
        arguments.append("--strict")
    if threads is not None:
        arguments.append(f"--threads={threads}")
    with tempfile.TemporaryDirectory(prefix="almanach-") as scratch:
        answer = _binary.call("run", arguments + _changes.options(set or {}, inputs or {}, Path(scratch)))
    return Output(Manifest.read(folder), answer["warnings"])
