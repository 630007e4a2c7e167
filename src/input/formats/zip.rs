//! The unpacked size of an xlsx file, read from its directory before anything is unpacked.

use super::Outcome;

/// The most that a workbook may unpack to. A full sheet of thirty columns is about half of it.
const LARGEST: u64 = 3 << 30;
/// Sheets shrink about tenfold. Past this size, a ratio over `GREATEST_RATIO` is no real table.
const SMALL: u64 = 32 << 20;
const GREATEST_RATIO: u64 = 100;

/// Refuses a workbook that would unpack to far more than it weighs.
pub fn check_size(bytes: &[u8]) -> Outcome<()> {
    let unpacked = unpacked_size(bytes).ok_or("this xlsx file is damaged or cut short; save it again")?;
    if unpacked > LARGEST || unpacked > SMALL.max(GREATEST_RATIO * bytes.len() as u64) {
        return Err(format!(
            "the workbook unpacks to {} MB, which is too large; save the table as CSV",
            unpacked >> 20
        ));
    }
    Ok(())
}

/// The little-endian number of `length` bytes at a place.
fn number(bytes: &[u8], at: usize, length: usize) -> Option<u64> {
    Some(bytes.get(at..)?.get(..length)?.iter().rev().fold(0, |number, byte| number << 8 | u64::from(*byte)))
}

/// Adds up the entries of the central directory (PKWARE's APPNOTE, 4.3.12 to 4.3.16).
fn unpacked_size(bytes: &[u8]) -> Option<u64> {
    const IN_ZIP64: u64 = u32::MAX as u64;
    let last = |signature: &[u8]| bytes.windows(4).rposition(|window| window == signature);
    let start = match number(bytes, last(b"PK\x05\x06")? + 16, 4)? {
        IN_ZIP64 => number(bytes, last(b"PK\x06\x06")? + 48, 8)?,
        start => start,
    };
    let mut entry = bytes.get(usize::try_from(start).ok()?..).filter(|entry| entry.starts_with(b"PK\x01\x02"))?;
    let mut total = 0_u64;
    while entry.starts_with(b"PK\x01\x02") {
        let [name, extra, comment] = [28, 30, 32].map(|at| number(entry, at, 2).unwrap_or(0) as usize);
        let mut size = number(entry, 24, 4)?;
        if size == IN_ZIP64 {
            let mut fields = entry.get(46 + name..)?.get(..extra)?;
            while number(fields, 0, 2)? != 1 {
                fields = fields.get(4 + number(fields, 2, 2)? as usize..)?;
            }
            size = number(fields, 4, 8)?;
        }
        total = total.saturating_add(size);
        entry = entry.get(46 + name + extra + comment..)?;
    }
    Some(total)
}
