"""An output folder."""

import html
import os
from pathlib import Path, PurePosixPath
from warnings import warn

import polars as pl

from . import _log, _tables
from ._errors import InputError
from ._manifest import Manifest

REPORT = PurePosixPath("report.html")


class Output:
    """The output of a run, from `run` or `open`. As the last value of a notebook's cell, it shows its report."""

    def __init__(self, manifest: Manifest, warnings: list[str] | None) -> None:
        self._manifest = manifest
        self._warnings = warnings

    @property
    def folder(self) -> Path:
        """Where the output is."""
        return self._manifest.folder

    @property
    def figures(self) -> dict[str, dict[str, float]]:
        """The headline figures by stage and name, such as `figures["valuation"]["best_estimate"]`."""
        return {stage: dict(figures) for stage, figures in self._manifest.figures.items()}

    @property
    def warnings(self) -> list[str]:
        """The run's warnings, in order."""
        if self._warnings is None:
            warn(f"cannot read the run.log of {self.folder}, so its warnings are not known", stacklevel=2)
        return list(self._warnings or [])

    @property
    def tables(self) -> dict[str, int]:
        """The name of each table, with its number of rows."""
        return dict(self._manifest.rows)

    def table(self, name: str) -> pl.DataFrame:
        """Reads a whole table, with its declared types.

        Raises:
            InputError: The run wrote no such table.
            ControlError: Its files are not those that the run wrote.
        """
        if name not in self._manifest.rows:
            raise InputError(f'{self.folder} has no table "{name}"; it has {", ".join(self._manifest.rows)}')
        return _tables.read(self._manifest, name)

    def __repr__(self) -> str:
        return f"almanach.open({str(self.folder)!r})"

    def _repr_html_(self) -> str | None:
        """The report, in a frame that keeps it apart from the notebook and runs no script. A shard has none."""
        if str(REPORT) not in self._manifest.digests:
            return None
        page = self._manifest.read_file(REPORT).decode()
        # Without a base, a link to a section would load the notebook's own address in the frame.
        page = page.replace("<head>", '<head><base href="about:srcdoc">', 1)
        style = "width: 100%; height: 48em; border: 0; background: white"
        return f'<iframe sandbox="" title="Almanach report" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def open(folder: str | os.PathLike[str]) -> Output:
    """Opens the output of an earlier run. It does not need the binary.

    Raises:
        InputError: The folder is not an output.
        ControlError: Its manifest was changed after the run.
    """
    path = Path(folder).absolute()
    return Output(Manifest.read(path), _log.read_warnings(path))
