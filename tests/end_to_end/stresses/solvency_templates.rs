//! The reporting templates add up, and agree with the other tables.

use calamine::Reader;

use super::solvency_assets::with_every_risk;
use crate::support::{Project, Table, assert_close};

const SETTINGS: &str = "stages.solvency={counterparties: counterparties.csv, surplus_funds: true, earned_premiums: 9000, \
                        justified_tax_recovery: 2000}";

fn fund() -> Project {
    let project = with_every_risk().project;
    project.edit("holdings.csv", "0.01,2", "0.01,infrastructure").edit(
        "bonds.csv",
        "B4,corporate",
        "B4,infrastructure",
    );
    project.run("out", &[SETTINGS]);
    project
}

/// The sum of some rows in one column.
fn sum(cells: &Table, template: &str, rows: &[u16], column: u16) -> f64 {
    let cells = cells.with("template", template).with("column", format!("C{column:04}"));
    rows.iter().map(|row| cells.with("row", format!("R{row:04}")).only().number("amount")).sum()
}

#[test]
fn the_cells_add_up_as_their_labels_say() {
    let cells = fund().output("out").table("solvency_templates");
    for (template, parts, total, columns) in [
        ("S.25.01", &[10, 20, 30, 60][..], 100, &[30, 40][..]),
        ("S.25.01", &[200, 210], 220, &[100]),
        ("S.25.01", &[650, 660], 640, &[130]),
        ("S.26.01", &[100, 200, 300, 400, 500, 600, 700], 800, &[60, 80]),
        ("S.26.01", &[610, 620], 600, &[60, 80]),
        ("S.26.01", &[221, 230, 231], 210, &[20, 40]),
        ("S.26.01", &[261, 291, 292], 250, &[20, 40]),
        ("S.26.01", &[412, 413, 414], 410, &[20, 40]),
        ("S.26.03", &[100, 200, 400, 500, 700, 800], 900, &[60, 80]),
    ] {
        for column in columns {
            let total = sum(&cells, template, &[total], *column);
            assert_close(format_args!("{template} {parts:?}"), sum(&cells, template, parts, *column), total, 1e-7);
        }
    }
    let basic = sum(&cells, "S.25.01", &[100], 40);
    assert_close(
        "SCR",
        basic + sum(&cells, "S.25.01", &[130, 140, 150], 100),
        sum(&cells, "S.25.01", &[200], 100),
        1e-7,
    );

    for (template, rows) in
        [("S.26.01", &[110, 120, 210, 250, 300, 410, 610, 620][..]), ("S.26.03", &[100, 200, 410, 420, 430, 500, 700])]
    {
        for row in rows {
            let cell = |column| sum(&cells, template, &[*row], column);
            for (liabilities, requirement) in [(50, 60), (70, 80)] {
                let loss = cell(20) - cell(30) - (cell(40) - cell(liabilities));
                assert_close(format_args!("{template} {row}"), cell(requirement), loss.max(0.0), 1e-7);
            }
        }
    }
    let cell = |row, column| sum(&cells, "S.28.01", &[row], column);
    let linear = 0.037 * cell(210, 50) - 0.052 * cell(220, 50) + 0.007 * cell(230, 50) + 0.0007 * cell(250, 60);
    assert_close("linear", cell(200, 40), linear, 1e-7);
    assert_close("combined", cell(340, 70), linear.clamp(0.25 * cell(310, 70), 0.45 * cell(310, 70)), 1e-7);
    assert_eq!(cell(400, 70), cell(340, 70).max(cell(350, 70)));
}

#[test]
fn the_cells_agree_with_the_other_tables_and_each_template_has_a_sheet() {
    let project = fund();
    let output = project.output("out");
    let (cells, risks) = (output.table("solvency_templates"), output.table("solvency_risks"));
    for (template, row, risk) in [
        ("S.26.01", 100, "interest"),
        ("S.26.01", 110, "interest_down"),
        ("S.26.01", 200, "equity"),
        ("S.26.01", 250, "equity_type_2"),
        ("S.26.01", 500, "concentration"),
        ("S.26.01", 600, "currency"),
        ("S.26.01", 800, "market"),
        ("S.26.03", 200, "longevity"),
        ("S.26.03", 430, "lapse_mass"),
        ("S.26.03", 900, "life"),
    ] {
        let figures = [60, 80].map(|column| sum(&cells, template, &[row], column));
        assert_eq!(figures, ["net", "gross"].map(|side| risks.with("risk", risk).sum(side)), "{risk}");
    }
    for (template, row, column, name) in [
        ("S.25.01", 100, 30, "net_basic_scr"),
        ("S.25.01", 100, 40, "basic_scr"),
        ("S.25.01", 130, 100, "operational_risk"),
        ("S.25.01", 140, 100, "provisions_absorption"),
        ("S.25.01", 150, 100, "tax_absorption"),
        ("S.25.01", 220, 100, "scr"),
        ("S.28.01", 400, 70, "mcr"),
    ] {
        assert_eq!(sum(&cells, template, &[row], column), output.figure("solvency", name), "{name}");
    }
    assert_close("bonds", sum(&cells, "S.26.01", &[110], 20), 435_000.0, 1e-7);
    assert_close("property, with units", sum(&cells, "S.26.01", &[300], 20), 76_000.0, 1e-7);

    let mut workbook = calamine::open_workbook_auto(project.path("out/results.xlsx")).unwrap();
    for template in ["S.25.01", "S.26.01", "S.26.03", "S.28.01"] {
        assert_eq!(workbook.worksheet_range(template).unwrap().height(), 1 + cells.with("template", template).len());
    }
}
