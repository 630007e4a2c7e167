//! gzip and zip around a table.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn every_container_gives_the_fund_from_gzip_or_a_zip_of_one_file() {
    for file in [FUND.into(), containers::workbook(&["Data"], |_| {}), containers::parquet(0..3, true)] {
        assert_is_fund(policies(gzip(&file)));
        assert_is_fund(policies(zipped(&[("export/fund", &file), ("__MACOSX/export/._fund", b"x")])));
    }
    let (start, end) = FUND.as_bytes().split_at(120);
    assert_is_fund(policies([gzip(start), gzip(end)].concat()));
    let grid = read(gzip(FUND.as_bytes()), json!({}), |reader, source| reader.cells("grid", source)).clean();
    assert_eq!((grid.height(), grid.detected[0].as_str()), (4, "gzip"));
}

#[test]
fn an_archive_that_is_not_one_whole_table_is_refused() {
    let whole = gzip(FUND.as_bytes());
    policies(&whole[..whole.len() - 12]).refused(&["cut short"]);
    policies(gzip(&whole)).refused(&["compressed twice"]);
    policies(zipped(&[("a.csv", FUND.as_bytes()), ("b.csv", FUND.as_bytes())])).refused(&["2 files", "\"b.csv\""]);
}

#[test]
fn the_limits_hold_after_unpacking() {
    let megabyte = gzip(&vec![b'\n'; 1 << 20]);
    policies(megabyte.repeat(50)).refused(&["more than 50,000,000 rows"]);
    policies(megabyte.repeat(129)).refused(&["unpacks to more than 128 MB"]);
}
