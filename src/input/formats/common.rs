//! What the readers of all containers share.

use crate::support::text::grouped;

/// The most rows in a table.
pub const MOST_ROWS: usize = 50_000_000;
/// The most columns in a table, as in Excel.
pub const MOST_COLUMNS: usize = 16_384;

/// The largest text file, in bytes.
pub const LARGEST_TEXT: u64 = 16 << 30;

/// A failure is a sentence about the whole file, to which the caller adds its name.
pub type FileResult<T> = Result<T, String>;

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Text,
    Parquet,
    Xlsx,
    Xls,
    Xlsb,
    Ods,
}

pub fn unreadable(cause: std::io::Error) -> String {
    format!("cannot be read: {cause}")
}

/// For any failure of a library that reads workbooks: its own words would not help the user.
pub fn damaged_workbook<Cause>(_: Cause) -> String {
    "this is not a workbook that can be read: it is damaged or has a password; save it again as xlsx, with no password"
        .into()
}

pub fn too_many_rows() -> String {
    format!("there are more than {} rows, which is the limit", grouped(MOST_ROWS as f64, 0))
}

/// How often a byte occurs. Sums of one byte each let the compiler use whole vectors.
pub fn count(bytes: &[u8], wanted: u8) -> usize {
    let in_block = |block: &[u8]| block.iter().fold(0_u8, |sum, byte| sum + u8::from(*byte == wanted));
    bytes.chunks(224).map(|block| usize::from(in_block(block))).sum()
}
