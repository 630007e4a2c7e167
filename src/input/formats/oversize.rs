//! Tells, without loading it, that an input is likely to be refused for its size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::common::{Container, FileResult, LARGEST_TEXT, MOST_ROWS, count, too_many_rows, unreadable};
use super::container::{Form, form};
use super::{parquet, workbook};
use crate::input::listing::Member;

/// Whether the members of one input pass a limit. Only a reader can refuse them: it may not read them all.
pub fn seems_too_large(members: &[Member]) -> bool {
    let mut parquet_rows = 0_usize;
    for member in members.iter().filter(|member| !member.is_folder) {
        let size = member.path.metadata().map_or(0, |found| found.len());
        let is_over = match form(&member.path) {
            Ok(Form::Plain(Container::Text)) => {
                size > LARGEST_TEXT
                    || (size > MOST_ROWS as u64 && has_too_many_lines(&member.path, size).unwrap_or(true))
            }
            Ok(Form::Plain(Container::Parquet)) => match parquet::rows(member) {
                Ok(rows) => {
                    parquet_rows = parquet_rows.saturating_add(rows);
                    parquet_rows > MOST_ROWS
                }
                Err(_) => size > workbook::LARGEST,
            },
            Ok(Form::Gzip | Form::Zip) => size > LARGEST_TEXT,
            Ok(Form::Plain(_)) | Err(_) => size > workbook::LARGEST,
        };
        if is_over {
            return true;
        }
    }
    false
}

/// The size of a text file that is within the limits. If no line is shorter than `shortest_line` bytes, a file of an
/// ordinary size cannot have too many, and they are not counted.
pub fn check_text(path: &Path, shortest_line: usize) -> FileResult<u64> {
    let mut file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > LARGEST_TEXT {
        return Err(format!("the file is larger than {} GB, which is the limit for text", LARGEST_TEXT >> 30));
    }
    if size > MOST_ROWS as u64 * shortest_line as u64 {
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
    Ok(size)
}

fn has_too_many_lines(path: &Path, size: u64) -> io::Result<bool> {
    let (mut file, mut block, mut lines, mut unread) = (File::open(path)?, vec![0; 1 << 18], 0, size);
    while lines <= MOST_ROWS {
        let length = file.read(&mut block)?;
        // Each byte that is left can end one line at most.
        if length == 0 || lines as u64 + unread <= MOST_ROWS as u64 {
            return Ok(false);
        }
        unread = unread.saturating_sub(length as u64);
        lines += match count(&block[..length], b'\n') {
            0 => count(&block[..length], b'\r'),
            feeds => feeds,
        };
    }
    Ok(true)
}
