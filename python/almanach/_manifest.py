"""An output's manifest, and its files as the run wrote them."""

import hashlib
import json
import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, Self

from ._errors import ControlError, InputError

FORMAT_VERSION = 1
STRING_OR_SPACE = re.compile(rb'("(?:[^"\\]|\\.)*")|\s+')


@dataclass(frozen=True)
class Manifest:
    folder: Path
    figures: dict[str, dict[str, float]]
    rows: dict[str, int]
    """By table."""
    digests: dict[str, str]
    """By file, as a path within the folder."""

    @classmethod
    def read(cls, folder: Path) -> Self:
        content = _sealed_content(folder / "manifest.json")
        figures: dict[str, dict[str, float]] = {}
        for figure in content["figures"]:
            figures.setdefault(figure["stage"], {})[figure["name"]] = figure["value"]
        digests = {name: entry["sha256"] for name, entry in content["files"].items()}
        for name in digests:
            if Path(name).anchor or ".." in Path(name).parts:
                raise ControlError(f"the manifest of {folder} is damaged: it names {name}, outside its folder")
        return cls(folder, figures, content["tables"], digests)

    def files_of(self, table: str) -> list[PurePosixPath]:
        """A table's files. Other readers would take one that was added for part of it, so that is refused."""
        for path in (self.folder / table).rglob("*.parquet"):
            if (name := path.relative_to(self.folder).as_posix()) not in self.digests:
                raise self.mismatch(f"{name} is not part of the run")
        return [PurePosixPath(name) for name in self.digests if name.startswith(f"{table}/")]

    def read_file(self, name: PurePosixPath) -> bytes:
        try:
            content = (self.folder / name).read_bytes()
        except FileNotFoundError:
            raise self.mismatch(f"{name} is missing") from None
        except OSError as cause:
            raise self.mismatch(f"{name} cannot be read: {cause.strerror}") from cause
        if hashlib.sha256(content).hexdigest() != self.digests[str(name)]:
            raise self.mismatch(f"{name} has changed")
        return content

    def mismatch(self, fault: str) -> ControlError:
        return ControlError(
            f"{self.folder} does not match its manifest: {fault}. If a later run has replaced it, open it again"
        )


def _sealed_content(path: Path) -> dict[str, Any]:
    try:
        text = path.read_bytes()
    except OSError as cause:
        raise InputError(
            f"{path.parent} is not an Almanach output: cannot read {path.name}: {cause.strerror}"
        ) from cause
    try:
        content = json.loads(text)
    except ValueError as cause:
        raise ControlError(f"{path} is damaged: {cause}") from cause
    if not isinstance(content, dict) or content.get("product") != "almanach":
        raise InputError(f"{path.parent} is not an Almanach output: its {path.name} is of something else")
    if isinstance(version := content.get("format_version"), int) and version > FORMAT_VERSION:
        release = content.get("version")
        raise InputError(f"{path} has format {version}, from Almanach {release}; use that release or a later one")
    # The seal is the digest of the rest, with no spaces. Python spells some numbers otherwise, so the text is kept.
    seal = content.get("sha256")
    rest = STRING_OR_SPACE.sub(rb"\1", text).removesuffix(f',"sha256":"{seal}"}}'.encode()) + b"}"
    if hashlib.sha256(rest).hexdigest() != seal:
        raise ControlError(f"{path} is damaged: it was changed after the run")
    return content
