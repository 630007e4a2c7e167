//! `rerun` across releases, on outputs that are altered and sealed again as if another release had written them.

use std::fs;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, Float64Array, RecordBatch, StringArray};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::file::properties::WriterProperties;
use serde_json::{Map, json};

use crate::proof::{reissue_manifest, sha256};
use crate::support::{Finished, Project, checkout, copy_folder, files_under};

/// The market value of the fund of `tests/released/format-1`: 89,300 of bonds, 14,000 of equities, 6,000 of cash
/// and 10,000 of unit-linked assets.
const FUND_SIZE: f64 = 119_300.0;
const YEARS: &str = "fund_years/part-00001.parquet";
const VALUATION: &str = "valuation/part-00000.parquet";
const ITEMS: &str = "ifrs17_income_items/part-00000.parquet";

/// Today's output for that fund, in `out`, so that no correction comes into play.
struct Stored(Project);

impl Stored {
    fn new() -> Self {
        let project = Project::empty();
        let pipeline = checkout("tests/released/format-1/inputs/pipeline.yaml");
        project.almanach(&["run", pipeline.to_str().unwrap(), "--out", "out"]).succeeds();
        Self(project)
    }

    fn read(&self, file: &str) -> RecordBatch {
        let file = fs::File::open(self.0.path("out").join(file)).unwrap();
        ParquetRecordBatchReaderBuilder::try_new(file).unwrap().build().unwrap().next().unwrap().unwrap()
    }

    /// In row groups of two rows, which no release has.
    fn write(&self, file: &str, batch: &RecordBatch) -> &Self {
        let properties = WriterProperties::builder().set_max_row_group_row_count(Some(2)).build();
        let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties)).unwrap();
        writer.write(batch).unwrap();
        self.0.write(&format!("out/{file}"), writer.into_inner().unwrap());
        self
    }

    fn replace_column(&self, file: &str, column: &str, change: impl FnOnce(&ArrayRef) -> ArrayRef) -> &Self {
        let batch = self.read(file);
        let (place, mut arrays) = (batch.schema().index_of(column).unwrap(), batch.columns().to_vec());
        arrays[place] = change(&arrays[place]);
        self.write(file, &RecordBatch::try_new(batch.schema(), arrays).unwrap())
    }

    /// Changes a number of the first row.
    fn change(&self, file: &str, column: &str, change: impl FnOnce(f64) -> Option<f64>) -> &Self {
        self.replace_column(file, column, |array| {
            let mut numbers: Vec<_> = array.as_primitive::<Float64Type>().iter().collect();
            numbers[0] = change(numbers[0].unwrap());
            Arc::new(Float64Array::from(numbers))
        })
    }

    /// Keeps the rows whose text in a column passes the test.
    fn keep_rows(&self, file: &str, column: &str, keep: impl Fn(&str) -> bool) -> &Self {
        let batch = self.read(file);
        let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
        for (row, text) in batch[column].as_string::<i32>().iter().enumerate() {
            if keep(text.unwrap()) {
                writer.write(&batch.slice(row, 1)).unwrap();
            }
        }
        self.0.write(&format!("out/{file}"), writer.into_inner().unwrap());
        self
    }

    /// Seals the folder as it now is, as the work of `release`, and reruns it.
    fn rerun_as(&self, release: &str) -> Finished {
        let mut files = Map::new();
        for name in files_under(&self.0.path("out")) {
            if name != "manifest.json" && name != "run.log" {
                let bytes = fs::read(self.0.path("out").join(&name)).unwrap();
                files.insert(name, json!({"sha256": sha256(&bytes), "bytes": bytes.len()}));
            }
        }
        reissue_manifest(&self.0, |manifest| {
            manifest["files"] = files.into();
            manifest["version"] = release.into();
        });
        self.0.almanach(&["rerun", "out", "--out", "again", "--overwrite"])
    }

    /// No correction applies to the output of a later release.
    fn rerun(&self) -> Finished {
        self.rerun_as("99.0.0")
    }
}

#[test]
fn an_untouched_output_has_no_difference() {
    Stored::new().rerun().succeeds().prints(&["Almanach 99.0.0", "119,300.00", "Greatest difference: none"]);
}

#[test]
fn the_policies_of_a_sensitivity_do_not_add_to_the_funds_size() {
    let project = Project::empty();
    copy_folder(&checkout("tests/released/format-1/inputs"), project.root());
    project.write("other.csv", project.read("policies/policies.csv"));
    project.run("out", &["stages={sensitivities: {other: {inputs.policies: other.csv}}}"]);
    Stored(project).rerun().succeeds().prints(&["119,300.00"]);
}

#[test]
fn an_amount_may_move_by_a_billionth_of_the_fund() {
    for (file, column, place) in [
        (YEARS, "ppb", "fund_years, row 4 (scenario 1, year 1): ppb"),
        (VALUATION, "standard_error", "valuation, row 1: standard_error"),
        (VALUATION, "max_leak", "valuation, row 1: max_leak"),
        ("ifrs17_allocations/part-00000.parquet", "weight", "cohort \"2010\"): weight"),
        ("cash_flows/scenario_block=1/cohort=%32020/part-00000.parquet", "deaths", "cohort=%32020, row 1"),
        ("closing/bonds.parquet", "book_value", "closing/bonds.parquet, row 1"),
    ] {
        let stored = Stored::new();
        stored.change(file, column, |value| Some(value + 0.99e-9 * FUND_SIZE));
        stored.rerun().succeeds().prints(&[place, "9.90e-10 of the fund's size"]);
        stored.change(file, column, |value| Some(value - 2e-9 * FUND_SIZE));
        stored.rerun().fails(3, &[place, "1.01e-9 of the fund's size", "No correction covers"]);
    }
}

#[test]
fn another_number_may_move_by_a_billionth_of_itself_or_of_one() {
    for (file, column) in [
        (YEARS, "book_yield"),
        (VALUATION, "duration"),
        ("scenario_tests/part-00000.parquet", "standard_error"),
        ("closing/curve.parquet", "rate"),
    ] {
        let stored = Stored::new();
        stored.change(file, column, |value| Some(value + 0.99e-9 * value.max(1.0)));
        stored.rerun().succeeds().prints(&[column, "9.90e-10 in relative terms"]);
        stored.change(file, column, |value| Some(value + 0.02e-9 * value.max(1.0)));
        stored.rerun().fails(3, &[column, "1.01e-9 in relative terms"]);
    }
}

#[test]
fn within_a_release_the_last_bit_counts() {
    for (file, column) in [(YEARS, "ppb"), ("closing/bonds.parquet", "book_value")] {
        let stored = Stored::new();
        stored.change(file, column, |value| Some(value.next_up()));
        stored.rerun_as(env!("CARGO_PKG_VERSION")).fails(3, &[file, "came out differently"]);
        stored.rerun().succeeds();
    }
}

#[test]
fn the_csv_files_and_the_closings_pipeline_are_compared_too() {
    let stored = Stored::new();
    stored.0.edit("out/valuation.csv", ",119300.0,", ",119300.000118,");
    stored.rerun().succeeds().prints(&["valuation.csv, row 1"]);
    stored.0.edit("out/valuation.csv", ",119300.000118,", ",119300.000121,");
    stored.rerun().fails(3, &["valuation.csv, row 1", "market_value", "No correction covers valuation."]);

    let stored = Stored::new();
    let pipeline = "out/closing/pipeline.yaml";
    stored.0.edit(pipeline, "tax_losses: 0.0", "tax_losses: 0.000118").edit(pipeline, "  exit_timing: 0.5\n", "");
    stored.rerun().succeeds().prints(&["balance_sheet.tax_losses"]);
    stored.0.edit(pipeline, "tax_losses: 0.000118", "tax_losses: 0.000121");
    stored.rerun().fails(3, &["balance_sheet.tax_losses", "No correction covers closing."]);
}

#[test]
fn text_dates_and_nulls_must_be_equal() {
    let stored = Stored::new();
    stored.change(YEARS, "pre", |_| None).change(VALUATION, "tax", |_| Some(f64::NAN));
    let cohorts = Arc::new(StringArray::from(vec!["2010", "2021"]));
    stored.replace_column("valuation_by_cohort/part-00000.parquet", "cohort", |_| cohorts);
    stored.0.edit("out/ifrs17.csv", "2026-12-31", "2026-12-30");
    let words = ["pre was null", "tax was NaN", "cohort was \"2021\" and is now \"2020\"", "2026-12-30"];
    stored.rerun().fails(3, &words).logs(&["No correction covers fund_years, ifrs17, valuation, valuation_by_cohort."]);
}

#[test]
fn a_release_may_add_columns_tables_and_kinds_of_rows_and_split_files_otherwise() {
    let stored = Stored::new();
    let flows = "cash_flows/scenario_block=1/cohort=%32020/part-00000.parquet";
    stored.write(flows, &stored.read(flows).project(&[0, 4, 1]).unwrap());
    stored.keep_rows(ITEMS, "item", |item| item != "expected_running_costs");
    let years = stored.read(YEARS);
    stored.write(YEARS, &years.slice(0, 5));
    stored.write("fund_years/part-00002.parquet", &years.slice(5, years.num_rows() - 5));
    fs::remove_dir_all(stored.0.path("out/accounts")).unwrap();
    fs::remove_file(stored.0.path("out/accounts.csv")).unwrap();
    reissue_manifest(&stored.0, |manifest| drop(manifest["tables"].as_object_mut().unwrap().remove("accounts")));
    stored.rerun().succeeds().prints(&["Greatest difference: none"]);
}

#[test]
fn more_rows_of_a_known_kind_are_a_difference() {
    let stored = Stored::new();
    stored.keep_rows(ITEMS, "cohort", |cohort| cohort == "2010");
    stored.keep_rows("accounts/part-00000.parquet", "account", |_| false);
    stored.write(YEARS, &stored.read(YEARS).slice(0, 17));
    fs::remove_dir_all(stored.0.path("out/cash_flows/scenario_block=1/cohort=%32020")).unwrap();
    let words =
        ["ifrs17_income_items now has more", "accounts now has more", "fund_years now has more", "new partition"];
    stored.rerun().fails(3, &words);
}

#[test]
fn a_stored_row_column_or_table_must_not_go() {
    let stored = Stored::new();
    stored.write("fund_years/part-00002.parquet", &stored.read(YEARS).slice(0, 1));
    stored.0.edit("out/curve.csv", "price", "cost");
    stored.write("retired/part-00000.parquet", &stored.read(VALUATION));
    reissue_manifest(&stored.0, |manifest| manifest["tables"]["retired"] = 1.into());
    let row = "fund_years, row 22 (scenario 1, year 1) was not written again";
    stored.rerun().fails(3, &[row, "curve.csv no longer has the column cost", "retired was not written again"]);
}

#[test]
fn a_figure_that_was_touched_after_the_run_fails_however_little_it_moved() {
    let stored = Stored::new();
    stored.rerun().succeeds();
    stored.change(YEARS, "ppb", |value| Some(value.next_up()));
    stored.0.almanach(&["rerun", "out", "--out", "touched"]).fails(3, &[YEARS, "has changed"]);
}
