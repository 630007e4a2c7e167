//! Tables that no sound run writes must still give a page and a workbook.

use calamine::{Data, Reader, Xlsx};
use chrono::NaiveDate;

use super::{PAGE, Run, WORKBOOK, workbook, write};
use crate::output::spec::{Spec, Unit};
use crate::output::table::row;
use crate::output::{Datum, Output, Table};
use crate::pipeline::stages::catalogue;
use crate::stages::sensitivities::catalogue::SENSITIVITIES;
use crate::stages::solvency::catalogue::{SOLVENCY_RUN_OFF, TEMPLATES};

/// Names that sections look for, and text that a user might write.
const TEXTS: [&str; 9] = ["opening", "closing", "index", "market", "basic_scr", "normal", "", "<b>\"é&", "life"];

fn table(spec: &'static Spec, rows: usize, number: fn(usize) -> Option<f64>) -> Table {
    let cell = |row: usize, place: usize, name: &str| match (spec.column(name).unit, number(row + place)) {
        (_, None) => Datum::Null,
        (Unit::Text, _) if name == "cohort" => format!("{}{row}", TEXTS[row % TEXTS.len()]).into(),
        (Unit::Text, _) => TEXTS[(row + place) % TEXTS.len()].into(),
        (Unit::Boolean, _) => row.is_multiple_of(2).into(),
        (Unit::Date, _) => NaiveDate::default().into(),
        (Unit::Integer, _) if name == "period" => 1.into(),
        (Unit::Integer, _) => row.into(),
        (_, Some(number)) => number.into(),
    };
    let of_row = |row| spec.columns().enumerate().map(|(place, name)| cell(row, place, name)).collect();
    Table { spec, rows: (0..rows).map(of_row).collect() }
}

/// The page and the workbook of some tables.
fn written(tables: impl IntoIterator<Item = Table>) -> (String, Xlsx<std::io::Cursor<Vec<u8>>>) {
    let folder = tempfile::tempdir().unwrap();
    let output = Output::new(folder.path());
    tables.into_iter().for_each(|table| output.write_table(table).unwrap());
    write(
        Run {
            settings: &Default::default(),
            stages: &Default::default(),
            fund: None,
            is_mid_year: false,
            is_real_world: false,
            warnings: &[],
            valuation_date: NaiveDate::default(),
            controls: Default::default(),
            has_assets: true,
            inputs: &[],
            catalogue: &catalogue(),
        },
        &output,
    )
    .unwrap();
    let workbook = Xlsx::new(std::io::Cursor::new(std::fs::read(output.path(WORKBOOK)).unwrap())).unwrap();
    (std::fs::read_to_string(output.path(PAGE)).unwrap(), workbook)
}

#[test]
fn degenerate_tables_give_a_page() {
    let numbers: [fn(usize) -> Option<f64>; 6] = [
        |_| None,
        |_| Some(0.0),
        |_| Some(-7e8),
        |place| Some(1e-300 * place as f64),
        |place| Some(if place % 2 == 0 { 1e100 } else { -1e100 }),
        |place| (place % 7 != 3).then(|| 1e3 * libm::sin(place as f64)),
    ];
    let large = ["scenarios", "fund_years", "cash_flows"];
    let small = || catalogue().into_iter().filter(|spec| !large.contains(&spec.name));
    let cases = [0, 1, 12].into_iter().flat_map(|rows| (0..numbers.len()).map(move |kind| (rows, kind)));
    for (rows, kind) in cases.chain([(500, 5)]) {
        let (page, workbook) = written(small().map(|spec| table(spec, rows, numbers[kind])));
        for word in ["NaN", "inf ", "inf<", "<b>"] {
            assert!(!page.contains(word), "{word:?} in the page of {rows} rows of kind {kind}");
        }
        assert_eq!(workbook.sheet_names().len(), small().count() + TEMPLATES.len() + 2);
        assert_eq!(page.contains("40 largest of 500"), rows == 500);
    }
}

#[test]
fn a_table_too_long_for_a_sheet_is_left_to_its_file() {
    let years = (0..=workbook::MOST_ROWS).map(|year| row! { year });
    let (_, mut workbook) = written([Table::with_rows(SOLVENCY_RUN_OFF, years)]);
    let sheet = workbook.worksheet_range("solvency_run_off").unwrap();
    assert_eq!(sheet.height(), 2);
    assert_eq!(sheet[(1, 0)], Data::String("This table has 50,001 rows. Read it from solvency_run_off.csv.".into()));
}

#[test]
fn a_name_too_long_for_a_cell_is_cut_short() {
    let (_, mut workbook) = written([Table::with_rows(SENSITIVITIES, [row! { name: "é".repeat(40_000) }])]);
    assert!(workbook.worksheet_range("sensitivities").unwrap()[(1, 0)].to_string().ends_with("éé…"));
}
