//! Tells, without loading it, that an input is likely to be refused for its size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::common::{Container, LARGEST_TEXT, MOST_ROWS, count};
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
                size > LARGEST_TEXT || (size > MOST_ROWS as u64 && has_too_many_lines(&member.path).unwrap_or(true))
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

fn has_too_many_lines(path: &Path) -> io::Result<bool> {
    let (mut file, mut block, mut lines) = (File::open(path)?, vec![0; 1 << 18], 0);
    while lines <= MOST_ROWS {
        let length = file.read(&mut block)?;
        if length == 0 {
            return Ok(false);
        }
        lines += match count(&block[..length], b'\n') {
            0 => count(&block[..length], b'\r'),
            feeds => feeds,
        };
    }
    Ok(true)
}
