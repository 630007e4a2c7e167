"""Have LibreOffice redo the workbook of a trace, as it is and with one rate changed."""

import argparse
import csv
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

YEARS_SHEET = "xl/worksheets/sheet2.xml"
TOTALS = {"best_estimate": "present_value", "guaranteed": "guaranteed_value"}
# The columns of the CSV file that the sheet `years` does not have.
KEYS = ["policy_id", "scenario", "weight"]
CHANGED_RATES = ["guaranteed_rate", "death_rate", "partial_lapse_rate"]
PENSION_FUND = ["--set=stages={valuation: {}}", "--set=inputs.curve=data/curve.csv", "--set=horizon=50"]
# A pipeline, its settings, the file and column that name its policies, and a scenario.
CASES = [
    ("valuation", ["--set=scenarios.count=8"], "policies.csv", "policy_id", 3),
    ("smoothed", ["--set=scenarios.count=8"], "study/policies.csv", "policy_id", 5),
    ("liabilities", [], "liabilities/policies.csv", "policy_id", 0),
    ("real_fund", ["--set=scenarios.count=8"], "real_fund/policies.csv", "policy_id", 2),
    ("frps", PENSION_FUND, "pensions/members.csv", "member_id", 0),
]


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column_letters(place: int) -> str:
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def without_results(workbook: Path, copy: Path, raised_cell: str | None) -> None:
    """The copy has no stored result that LibreOffice could show in place of its own. One cell may gain two points."""
    with zipfile.ZipFile(workbook) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            text = re.sub(r"</f><v>[^<]*</v>", "</f>", source.read(name).decode())
            if name == YEARS_SHEET and raised_cell:
                pattern = rf'(<c r="{raised_cell}"[^>]*><v>)([^<]*)'
                text, count = re.subn(pattern, lambda found: f"{found[1]}{float(found[2]) + 0.02}", text)
                if count != 1:
                    sys.exit(f"{workbook} has no given figure in {raised_cell}")
            target.writestr(name, text)


def recalculated(office: str, copies: list[Path], folder: Path) -> list[dict[str, float]]:
    """The totals on the first sheet of each workbook."""
    # The ninth option asks for the figures in full, and not as they are shown.
    as_csv = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false"
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", as_csv, "--outdir", str(folder), *map(str, copies)]
    subprocess.run(command, check=True, capture_output=True)
    sheets = [read_csv(copy.with_suffix(".csv")) for copy in copies]
    return [{row["name"]: float(row["value"]) for row in sheet if row["name"] in TOTALS} for sheet in sheets]


def check_case(binary: Path, office: str, folder: Path, case: tuple[str, list[str], str, str, int]) -> bool:
    pipeline, settings, file, id_column, scenario = case

    def almanach(*arguments: str) -> None:
        subprocess.run([binary, "--quiet", *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)

    almanach("run", f"pipelines/{pipeline}.yaml", f"--out={pipeline}", *settings)
    policy = read_csv(folder / "data" / file)[0][id_column]
    for extension in ("csv", "xlsx"):
        almanach("trace", pipeline, policy, f"--scenario={scenario}", f"--out={pipeline}-trace.{extension}")
    years = read_csv(folder / f"{pipeline}-trace.csv")
    columns = [name for name in years[0] if name not in KEYS]
    cells = [None, *(f"{column_letters(columns.index(rate))}2" for rate in CHANGED_RATES)]
    copies = [folder / f"{pipeline}-copy-{number}.xlsx" for number in range(len(cells))]
    for copy, cell in zip(copies, cells, strict=True):
        without_results(folder / f"{pipeline}-trace.xlsx", copy, cell)
    unchanged, *changed = recalculated(office, copies, folder)

    print(f"{pipeline}, {policy} in scenario {scenario}")
    holds = True
    for name, column in TOTALS.items():
        expected = sum(float(year[column]) for year in years)
        print(f"  {name}: Almanach {expected:,.6f}, LibreOffice {unchanged[name]:,.6f}")
        holds &= abs(unchanged[name] - expected) <= 1e-11 * abs(expected)
    for rate, totals in zip(CHANGED_RATES, changed, strict=True):
        print(f"  with two points more on year 1's {rate}: {totals['best_estimate']:,.6f}")
        holds &= abs(totals["best_estimate"] - unchanged["best_estimate"]) > 1e-9 * abs(unchanged["best_estimate"])
    return holds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, required=True)
    binary = parser.parse_args().binary.resolve()
    office = shutil.which("soffice") or sys.exit("soffice is not on the PATH; on Debian, install libreoffice-calc")
    with tempfile.TemporaryDirectory(prefix="almanach-trace-") as scratch:
        subprocess.run([binary, "init", scratch], check=True, stdout=subprocess.DEVNULL)
        verdicts = [check_case(binary, office, Path(scratch), case) for case in CASES]
    if not all(verdicts):
        sys.exit("LibreOffice found another value, or a rate did not move it")


if __name__ == "__main__":
    main()
