//! Workbooks and Parquet, and the limits on each container.

use std::sync::Arc;

use arrow_array::{
    ArrayRef, Date32Array, Decimal128Array, Float32Array, Float64Array, Int8Array, Int64Array, RecordBatch, StringArray,
};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

use super::*;

/// A workbook with a cover and, from cell B3 of each of `sheets`, the fund. `edit` changes those sheets.
pub fn workbook(sheets: &[&str], edit: impl Fn(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_name("Cover").unwrap().write(0, 0, "Closing 2025").unwrap();
    for name in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        sheet.write(0, 0, "Savings").unwrap();
        for (row, line) in (2..).zip(FUND.lines()) {
            for (column, text) in (1..).zip(line.split(',')) {
                match text.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, text).unwrap(),
                };
            }
        }
        edit(sheet);
    }
    workbook.save_to_buffer().unwrap()
}

/// Some rows of the fund, in the types that databases export.
pub fn parquet(rows: std::ops::Range<usize>, with_cohort: bool) -> Vec<u8> {
    let reserves = Decimal128Array::from(vec![123_456_789, 120_000, 0]).with_precision_and_scale(18, 2).unwrap();
    let mut columns: Vec<(&str, ArrayRef)> = vec![
        ("policy_id", Arc::new(StringArray::from(vec!["Pé1", "P2", "P3"]))),
        ("sex", Arc::new(Int8Array::from(vec![1, 2, 2]))),
        ("birth_date", Arc::new(Date32Array::from(vec![3800, -2400, -9000]))),
        ("seniority", Arc::new(Int64Array::from(vec![10, 0, 22]))),
        ("euro_reserve", Arc::new(reserves)),
        ("euro_fee", Arc::new(Float32Array::from(vec![0.006, 0.007, 0.0]))),
        ("guaranteed_rate", Arc::new(Float64Array::from(vec![0.025, -0.0000579, 0.035]))),
        ("term", Arc::new(Int64Array::from(vec![Some(5), None, Some(12)]))),
    ];
    if with_cohort {
        columns.push(("cohort", Arc::new(Int64Array::from(vec![2015, 2025, 2003]))));
    }
    saved(&RecordBatch::try_from_iter(columns).unwrap().slice(rows.start, rows.len()))
}

pub fn saved(batch: &RecordBatch) -> Vec<u8> {
    let mut writer = parquet::arrow::ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    writer.write(batch).unwrap();
    writer.into_inner().unwrap()
}

#[test]
fn a_workbook_gives_the_fund_from_the_one_sheet_that_holds_it() {
    let read = policies(workbook(&["Data"], |sheet| {
        sheet.write(6, 1, "Total").unwrap().write(6, 6, Formula::new("=SUM(G4:G6)").set_result("1235767.89")).unwrap();
        sheet.write(1_048_575, 16_383, "a stray note").unwrap();
    }));
    assert_eq!(read.summaries[0].detected, "xlsx, sheet \"Data\", header on row 3, 1 total row");
    assert_is_fund(read);
    let two = workbook(&["2024", "2025"], |_| {});
    policies(&two).refused(&["several sheets", "\"2024\", \"2025\""]);
    assert_is_fund(policies_with(&two, json!({"sheet": 2025})));
    policies_with(&two, json!({"sheet": "Covers"})).refused(&["did you mean \"Cover\""]);
}

#[test]
fn a_workbook_cell_that_is_an_error_or_a_date_is_no_number() {
    let error = workbook(&["Data"], |sheet| drop(sheet.write(4, 7, Formula::new("=1/0").set_result("#DIV/0!"))));
    policies(error).refused(&["row 5, column euro_fee", "#DIV/0!"]);
    let (day, format) = (ExcelDateTime::from_ymd(1980, 6, 1).unwrap(), Format::new().set_num_format("dd/mm/yyyy"));
    let dated = workbook(&["Data"], |sheet| drop(sheet.write_with_format(3, 6, &day, &format)));
    policies(dated).refused(&["\"1980-06-01\" is a date"]);
}

#[test]
fn parquet_gives_the_fund_from_a_file_or_from_partition_folders() {
    assert_is_fund(policies(parquet(0..3, true)));
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, bytes: Vec<u8>| {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    };
    let read = || read_path(folder.path(), json!({}), |reader, source| reader.policies(source, None));
    save("_SUCCESS", Vec::new());
    read().refused(&["no Parquet file"]);
    for (row, cohort) in [2015, 2025, 2003].into_iter().enumerate() {
        save(&format!("block={row}/cohort={cohort}/part-0.parquet"), parquet(row..row + 1, false));
    }
    save("block=0/cohort=2015/.part-0.parquet.crc", b"crc".into());
    assert_is_fund(read());
    save("block=3/cohort=1/part-0.parquet", parquet(0..1, false));
    read().refused(&["block=3/cohort=1/part-0.parquet, row 1", "also on block=0/cohort=2015/part-0.parquet, row 1"]);
}

#[test]
fn files_beyond_the_limits_are_refused() {
    for line_end in *b"\n\r" {
        policies(vec![line_end; 50_000_002]).refused(&["more than 50,000,000 rows"]);
    }
    policies(FUND.to_owned() + &",".repeat(20_000)).refused(&["more than 16384 cells"]);
    let sparse = workbook(&["policies"], |sheet| (10..200).for_each(|row| drop(sheet.write(row, 16_000, 1))));
    policies(sparse).refused(&["too sparse"]);
    let mut swollen = workbook(&["Data"], |_| {});
    let entry = swollen.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    swollen[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    policies(swollen).refused(&["unpacks to 1024 MB"]);
    policies("").refused(&["empty"]);
    policies([0; 64]).refused(&["not a text"]);
    policies([0x1f, 0x8b, 8]).refused(&["compressed"]);
}

/// The fund in the format of Excel 97, under a title and after a cover sheet.
pub const XLS: &[u8] = include_bytes!("fund.xls");

#[test]
fn an_old_workbook_gives_the_fund() {
    let read = policies(XLS);
    assert_eq!(read.summaries[0].detected, "xls, sheet \"Données\", header on row 3");
    assert_is_fund(read);
    let mut far = XLS.to_vec();
    let dimensions = far.windows(4).rposition(|bytes| bytes == [0, 2, 14, 0]).unwrap();
    far[dimensions + 8..dimensions + 16].copy_from_slice(&[0, 0, 1, 0, 0, 0, 0, 1]);
    policies(far).refused(&["too sparse"]);
}

#[test]
fn a_french_midnight_stored_in_utc_keeps_its_day() {
    // Around 1 January 1980, day 3652: a day early would add a year to the age.
    let hours = [0, -1, -2, -12].map(|hour: i64| (3652 * 24 + hour) * 3_600_000_000);
    let columns: [(&str, ArrayRef); 4] = [
        ("policy_id", Arc::new(Int64Array::from(vec![1, 2, 3, 4]))),
        ("sex", Arc::new(Int64Array::from(vec![1; 4]))),
        ("birth_date", Arc::new(arrow_array::TimestampMicrosecondArray::from(hours.to_vec()))),
        ("euro_reserve", Arc::new(Int64Array::from(vec![1; 4]))),
    ];
    let fund = policies(saved(&RecordBatch::try_from_iter(columns).unwrap())).clean();
    assert_eq!(fund.iter().map(|policy| policy.age).collect::<Vec<_>>(), [45, 45, 45, 46]);
}

/// No machine could load the hollow files: their size alone must refuse them, as footers do a folder.
#[test]
#[cfg(unix)]
fn a_huge_input_is_refused_before_it_is_loaded() {
    let read = |path: &Path| read_path(path, json!({}), |reader, source| reader.policies(source, None));
    for (start, words) in [(FUND.repeat(30).into_bytes(), "larger than 16 GB"), (XLS.to_vec(), "larger than 1 GB")] {
        let hollow = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&hollow, start).unwrap();
        hollow.as_file().set_len(1 << 40).unwrap();
        read(hollow.path()).refused(&[words]);
    }
    let ages: ArrayRef = Arc::new(Int64Array::from(vec![40; 500_000]));
    let batch = RecordBatch::try_from_iter([("age", ages)]).unwrap();
    let (part, folder) = (saved(&batch), tempfile::tempdir().unwrap());
    (0..101).for_each(|number| std::fs::write(folder.path().join(format!("part-{number}.parquet")), &part).unwrap());
    read(folder.path()).refused(&["more than 50,000,000 rows"]);
}
