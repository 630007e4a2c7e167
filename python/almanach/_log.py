"""Reads the warnings of `run.log`."""

import re
from pathlib import Path

# An entry starts with its time and level. Its message may go on over several lines.
ENTRY = re.compile(r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d+Z (\w+) ", re.MULTILINE)


def read_warnings(folder: Path) -> list[str] | None:
    """None if the log cannot be read: an output is whole without it."""
    try:
        text = (folder / "run.log").read_bytes().decode(errors="replace")
    except OSError:
        return None
    pieces = ENTRY.split(text)
    entries = zip(pieces[1::2], pieces[2::2], strict=True)
    return [message.removesuffix("\n") for level, message in entries if level == "warning"]
