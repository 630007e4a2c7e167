"""Runs pipelines, and has Chromium photograph each section of their reports and print them to PDF."""

import argparse
import itertools
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import unquote

WIDTH = 1060
# The browser's own frame takes some of the window's height.
FRAME = 100
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--hide-scrollbars",
]
# Lists the height of each section, and the texts of charts that stray out of their figure.
MEASURE = """<script>
const heights = [...document.querySelectorAll("section")].map(section => [section.id, section.offsetHeight]);
const strays = [...document.querySelectorAll("svg text")].filter(text => {
  const [box, frame] = [text, text.closest("figure")].map(element => element.getBoundingClientRect());
  return box.width > 0 && (box.left < frame.left - 8 || box.right > frame.right + 8 || box.bottom > frame.bottom + 8);
});
document.body.dataset.measures = encodeURIComponent(JSON.stringify([heights, strays.map(text => text.textContent)]));
</script>"""


def browse(page: str, height: int, *actions: str) -> str:
    """Opens a page in a new profile, and returns what Chromium prints."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        sys.exit("chromium is not on the PATH")
    # Chromium does not start as root with its sandbox.
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "page.html")
        path.write_text(page, encoding="utf-8")
        options = [*FLAGS, *as_root, f"--user-data-dir={folder}/profile", f"--window-size={WIDTH},{height}", *actions]
        ended = subprocess.run([chromium, *options, path.as_uri()], capture_output=True, encoding="utf-8", timeout=120)
    if ended.returncode != 0:
        sys.exit(f"chromium failed:\n{ended.stderr}")
    return ended.stdout


def photograph(report: Path, stem: Path) -> list[str]:
    """Writes STEM-SECTION.png and STEM.pdf, and returns the texts that stray."""
    page = report.read_text(encoding="utf-8")
    # The report's policy allows no script.
    scripted = re.sub(r'<meta http-equiv="Content-Security-Policy"[^>]*>', "", page) + MEASURE
    measures = browse(scripted, 800, "--dump-dom").split('data-measures="')[1].split('"')[0]
    heights, strays = json.loads(unquote(measures))
    for section, height in heights:
        alone = f"{page}<style>section:not(#{section}), footer {{ display: none }}</style>"
        browse(alone, height + FRAME, f"--screenshot={stem}-{section}.png")
    browse(page, 800, "--no-pdf-header-footer", f"--print-to-pdf={stem}.pdf")
    return [f"{stem.name}: {text!r} strays out of its figure" for text in strays]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--languages", nargs="+", default=["en", "fr"])
    parser.add_argument("pipelines", type=Path, nargs="+")
    arguments = parser.parse_args()
    out = arguments.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    faults = []
    for pipeline, language in itertools.product(arguments.pipelines, arguments.languages):
        with tempfile.TemporaryDirectory() as folder:
            run = Path(folder, "run")
            command = [arguments.binary, "run", pipeline, "--out", run, "--set", f"report.language={language}"]
            ended = subprocess.run(command, capture_output=True, text=True)
            if ended.returncode != 0:
                sys.exit(f"{pipeline} failed:\n{ended.stderr}")
            faults += photograph(run / "report.html", out / f"{pipeline.stem}-{language}")
        print(f"{pipeline}, {language}: pictures in {arguments.out}")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
