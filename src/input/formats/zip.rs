//! The unpacked size of an xlsx file, read from its directory before anything is unpacked.

use std::io::Cursor;

use zip::ZipArchive;

use super::common::FileResult;

/// The most that a workbook may unpack to. A full sheet of thirty columns is about half of it.
const LARGEST: u64 = 3 << 30;
/// Sheets shrink about tenfold. Past this size, a ratio over `GREATEST_RATIO` is no real table.
const SMALL: u64 = 32 << 20;
const GREATEST_RATIO: u64 = 100;

/// Refuses a workbook that would unpack to far more than it weighs.
pub fn check_size(bytes: &[u8]) -> FileResult<()> {
    let unpacked = unpacked_size(bytes).ok_or("this xlsx file is damaged or cut short; save it again")?;
    if unpacked > LARGEST || unpacked > SMALL.max(GREATEST_RATIO * bytes.len() as u64) {
        return Err(format!(
            "the workbook unpacks to {} MB, which is too large; save the table as CSV",
            unpacked >> 20
        ));
    }
    Ok(())
}

/// The sum of the sizes that the directory states, or `None` if it cannot be read.
fn unpacked_size(bytes: &[u8]) -> Option<u64> {
    let archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    // `decompressed_size` gives up on the entries of a streamed archive, which many programs write.
    let mut total = 0_u64;
    for place in 0..archive.len() {
        total = total.saturating_add(archive.by_index_data(place).ok()?.size());
    }
    Some(total)
}
