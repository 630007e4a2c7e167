//! The containers that a table comes in. A file's first bytes decide which, not its extension.

mod clean_csv;
mod delimited;
mod encoding;
mod grid;
mod parquet;
mod polars_bridge;
mod workbook;
mod zip;

pub use grid::Grid;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::binding::Matcher;
use super::frame::Frame;
use super::source::Source;
use crate::support::text::grouped;

/// The most rows in a table.
pub const MOST_ROWS: usize = 50_000_000;
/// The most columns in a table, as in Excel.
pub const MOST_COLUMNS: usize = 16_384;
/// The largest text file, in bytes.
const LARGEST_TEXT: u64 = 16 << 30;

/// A failure is a sentence about the whole file, to which the caller adds its name.
type Outcome<T> = Result<T, String>;

#[derive(Clone, Copy, PartialEq)]
enum Container {
    Text,
    Parquet,
    Xlsx,
    Xls,
}

/// Reads the columns that `matcher` recognises.
pub fn frame(path: &Path, source: &Source, matcher: &Matcher) -> Outcome<Frame> {
    let grid = match container(path, source)? {
        Container::Parquet => return parquet::read(path, matcher),
        Container::Text => {
            let text = delimited::Text::new(read_text(path)?, source, Some(matcher))?;
            if let Some(frame) = clean_csv::read(&text, source, matcher) {
                return Ok(frame);
            }
            text.grid(usize::MAX)?
        }
        workbook => workbook::read(path, workbook, source, Some(matcher))?,
    };
    grid.frame(source, matcher)
}

/// Reads every cell, without looking for a header.
pub fn grid(path: &Path, source: &Source) -> Outcome<Grid> {
    match container(path, source)? {
        Container::Parquet => Err("this input must be a text file or a workbook, not Parquet".into()),
        Container::Text => delimited::Text::new(read_text(path)?, source, None)?.grid(usize::MAX),
        workbook => workbook::read(path, workbook, source, None),
    }
}

fn unreadable(cause: std::io::Error) -> String {
    format!("cannot be read: {cause}")
}

fn too_many_rows() -> String {
    format!("there are more than {} rows, which is the limit", grouped(MOST_ROWS as f64, 0))
}

fn container(path: &Path, source: &Source) -> Outcome<Container> {
    let metadata = path.metadata().map_err(unreadable)?;
    let mut head = Vec::new();
    if metadata.is_file() {
        File::open(path).and_then(|file| file.take(4096).read_to_end(&mut head)).map_err(unreadable)?;
    }
    let container = match head.as_slice() {
        _ if metadata.is_dir() => Container::Parquet,
        _ if !metadata.is_file() => return Err("this is not a regular file or a folder".into()),
        [] => return Err("the file is empty".into()),
        [b'P', b'A', b'R', b'1', ..] => Container::Parquet,
        [b'P', b'K', 3, 4, ..] => Container::Xlsx,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Container::Xls,
        [0x1f, 0x8b, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => return Err("the file is compressed; unpack it first".into()),
        [b'<', b'?' | b'!' | b'h' | b'H' | b't', ..] => {
            return Err("this is a web page or XML, not a table; open it in a spreadsheet and save it as xlsx".into());
        }
        head if head.windows(8).any(|bytes| bytes == [0; 8]) => {
            return Err("this is not a text, xlsx, xls or Parquet file".into());
        }
        _ => Container::Text,
    };
    if source.sheet.is_some() && matches!(container, Container::Text | Container::Parquet) {
        return Err("`sheet` is set, but this is not a workbook".into());
    }
    Ok(container)
}

/// Reads a text file, once a pass that keeps nothing has shown that it is within the limits.
fn read_text(path: &Path) -> Outcome<Vec<u8>> {
    let mut file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > LARGEST_TEXT {
        return Err(format!("the file is larger than {} GB, which is the limit for text", LARGEST_TEXT >> 30));
    }
    if size > MOST_ROWS as u64 {
        let (mut block, mut feeds, mut returns) = (vec![0; 1 << 18], 0, 0);
        while let length @ 1.. = file.read(&mut block).map_err(unreadable)? {
            feeds += count(&block[..length], b'\n');
            if feeds == 0 {
                returns += count(&block[..length], b'\r');
            }
            if feeds.max(returns) > MOST_ROWS + 1 {
                return Err(too_many_rows());
            }
        }
    }
    std::fs::read(path).map_err(unreadable)
}

/// How often a byte occurs. Sums of one byte each let the compiler use whole vectors.
fn count(bytes: &[u8], wanted: u8) -> usize {
    let in_block = |block: &[u8]| block.iter().fold(0_u8, |sum, byte| sum + u8::from(*byte == wanted));
    bytes.chunks(224).map(|block| usize::from(in_block(block))).sum()
}

/// Runs a library's parser, some of which panic on a damaged file, and keeps the panic off the screen.
fn guarded<T>(format: &str, parse: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    use std::sync::atomic::{AtomicUsize, Ordering};
    // Not a thread-local: Polars panics on threads of its own.
    static PARSING: AtomicUsize = AtomicUsize::new(0);
    static HOOK: std::sync::Once = std::sync::Once::new();
    HOOK.call_once(|| {
        let previous = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let is_ours = panic.location().is_some_and(|place| place.file().starts_with("src"));
            if is_ours || PARSING.load(Ordering::SeqCst) == 0 {
                previous(panic);
            }
        }));
    });
    PARSING.fetch_add(1, Ordering::SeqCst);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(parse));
    PARSING.fetch_sub(1, Ordering::SeqCst);
    outcome.unwrap_or_else(|_| {
        Err(format!("this {format} file is damaged or of a kind that cannot be read; export it again"))
    })
}
