//! The zip archive that an xlsx, xlsb or ods workbook is: its unpacked size, and its XML parts.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use super::common::{FileResult, damaged_workbook};

/// The most that a workbook may unpack to. A full sheet of thirty columns is about half of it.
const LARGEST: u64 = 3 << 30;
/// Sheets shrink about tenfold. Past this size, a ratio over `GREATEST_RATIO` is no real table.
const SMALL: u64 = 32 << 20;
const GREATEST_RATIO: u64 = 100;

/// Refuses a workbook that would unpack to far more than it weighs.
pub fn check_size(bytes: &[u8]) -> FileResult<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged_workbook)?;
    // `decompressed_size` gives up on the entries of a streamed archive, which many programs write.
    let mut stated = 0_u64;
    for place in 0..archive.len() {
        stated = stated.saturating_add(archive.by_index_data(place).map_err(damaged_workbook)?.size());
    }
    if stated > LARGEST || stated > SMALL.max(GREATEST_RATIO * bytes.len() as u64) {
        return Err(format!("the workbook unpacks to {} MB, which is too large; save the table as CSV", stated >> 20));
    }
    // The directory may understate a size.
    for place in 0..archive.len() {
        let part = archive.by_index(place).map_err(damaged_workbook)?;
        let size = part.size();
        if io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(damaged_workbook)? > size {
            return Err(damaged_workbook(()));
        }
    }
    Ok(())
}

/// Gives `visit` each event of the XML part `name`, for as long as it returns true.
/// An element with no content comes as a start and an end.
pub fn read_xml(bytes: &[u8], name: &str, mut visit: impl FnMut(Event) -> FileResult<bool>) -> FileResult<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged_workbook)?;
    let mut reader = Reader::from_reader(BufReader::new(archive.by_name(name).map_err(damaged_workbook)?));
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer).map_err(damaged_workbook)?;
        if matches!(event, Event::Eof) || !visit(event)? {
            return Ok(());
        }
    }
}

pub fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.try_get_attribute(name).ok()??;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}
