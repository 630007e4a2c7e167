"""Finds the binary and calls it."""

import json
import logging
import os
import shutil
import subprocess
import sysconfig
import tempfile
from collections.abc import Iterable, Sequence
from typing import Any

from ._errors import AlmanachError, error_for

LOGGER = logging.getLogger("almanach")
# Errors are raised, so they are not logged too.
LEVELS = {"INFO": logging.INFO, "WARN": logging.WARNING}


def find() -> str:
    """The binary that ALMANACH names, or else the wheel's. One on the PATH could be of another release."""
    if named := os.environ.get("ALMANACH"):
        if found := shutil.which(named):
            return found
        raise AlmanachError(f"cannot run {named}, which the variable ALMANACH names")
    folders = [sysconfig.get_path("scripts"), sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user"))]
    if found := shutil.which("almanach", path=os.pathsep.join(folders)):
        return found
    raise AlmanachError(f"there is no almanach in {folders[0]}; install almanach-alm, or name the binary in ALMANACH")


def call(command: str, arguments: Sequence[str]) -> dict[str, Any]:
    """Runs a command, passes its log to `logging` as it comes, and returns the object that it prints."""
    binary = find()
    line = [binary, command, "--json", "--log-format=json", *arguments]
    # A file takes standard output, so that the binary never waits on one pipe while we read the other.
    with tempfile.TemporaryFile() as printed:
        try:
            process = subprocess.Popen(line, stdin=subprocess.DEVNULL, stdout=printed, stderr=subprocess.PIPE)
        except OSError as cause:
            raise AlmanachError(f"cannot run {binary}: {cause}") from cause
        with process:
            try:
                complaint = _forward_log(process.stderr or ())
            except BaseException:
                # A notebook's interrupt may reach Python alone. A killed run leaves any earlier output whole.
                process.kill()
                process.wait()
                raise
        printed.seek(0)
        answer = _parse_object(printed.read())
    if process.returncode != 0:
        fallback = complaint or f"{binary} ended with code {process.returncode}"
        raise error_for(process.returncode, answer.get("error", fallback))
    if not answer:
        raise AlmanachError(f"{binary} printed no result")
    return answer


def _forward_log(lines: Iterable[bytes]) -> str:
    """Logs notes and warnings, and returns the rest, such as an error of usage."""
    rest = []
    for line in lines:
        entry = _parse_object(line)
        if entry.get("level") in LEVELS:
            LOGGER.log(LEVELS[entry["level"]], "%s", entry.get("message"))
        else:
            rest.append(entry.get("message") or line.decode(errors="replace").rstrip())
    return "\n".join(rest).strip()


def _parse_object(text: bytes) -> dict[str, Any]:
    """Empty if the text is not a JSON object."""
    try:
        value = json.loads(text)
    except ValueError:
        return {}
    return value if isinstance(value, dict) else {}
