//! Text files with a separator between cells, in whatever form they were saved.
//!
//! The splitter is our own because a wrong file must be refused with its line: CSV libraries
//! accept a quote that never closes, and swallow the rows after it.

use rayon::prelude::*;

use super::body::Heading;
use super::common::{FileResult, MOST_COLUMNS, count};
use super::encoding;
use super::grid::{HEADER_SEARCH, RawRows};
use crate::input::binding::Matcher;
use crate::input::cell::FileCell;
use crate::input::decoded::Decoded;
use crate::input::source::Source;

/// A decoded file and its separator.
pub struct Text {
    pub text: String,
    pub separator: u8,
    encoding: &'static str,
}

impl Text {
    pub fn new(bytes: Vec<u8>, source: &Source, matcher: Option<&Matcher>) -> FileResult<Self> {
        let (mut text, encoding) = encoding::decode(bytes, source.encoding.as_deref())?;
        text.truncate(text.trim_end_matches(['\r', '\n', '\u{1a}', '\0']).len());
        let declared = declared_separator(&text);
        if let Some((_, length)) = declared {
            // The line stays, empty, so that rows keep their numbers.
            text.drain(..length);
        }
        let mut file = Self { text, separator: b',', encoding };
        file.separator = match source.separator.map(|mark| mark as u8).or(declared.map(|(mark, _)| mark)) {
            Some(separator) => separator,
            None => file.detect_separator(source, matcher),
        };
        Ok(file)
    }

    /// The separator under which a header is best recognised, or else that splits rows most evenly.
    fn detect_separator(&mut self, source: &Source, matcher: Option<&Matcher>) -> u8 {
        let rows = source.header_row.map_or(HEADER_SEARCH, |row| row.get());
        let merit = |separator: &u8| {
            self.separator = *separator;
            let mut grid = RawRows::default();
            // A later fault in the sample must not hide a header that was already met.
            let _ = self.split(&self.text, &mut grid, rows);
            if !source.header.is_empty() {
                return (None, (0..grid.height()).filter(|row| grid.width(*row) == source.header.len()).count());
            }
            let header = matcher.and_then(|matcher| grid.header(source, matcher).ok());
            let named = header.map(|(row, score)| (score, score.0 > 0 && grid.width(row) > 1));
            let width = grid.height().checked_sub(1).map_or(0, |last| grid.width(last));
            let even = (0..grid.height()).filter(|row| width > 1 && grid.width(*row) == width).count();
            // A lone recognised column has no separator, so commas under it are decimal marks.
            (named, if named.is_some_and(|(score, split)| score.0 > 0 && !split) { 0 } else { even })
        };
        // The last wins a tie: where both split every row, commas are decimal marks.
        b",|\t;".iter().copied().max_by_key(merit).unwrap_or(b',')
    }

    /// Whether the text is the file's own bytes.
    pub fn was_utf8(&self) -> bool {
        self.encoding == "UTF-8"
    }

    pub fn detected(&self) -> Vec<String> {
        let separator = if self.separator == b'\t' { "tab".into() } else { char::from(self.separator).to_string() };
        let separator = if self.separator == b',' { "comma".into() } else { separator };
        vec!["CSV".into(), self.encoding.into(), format!("separator {separator}")]
    }

    /// The first `most` rows that are not empty.
    pub fn grid(&self, most: usize) -> FileResult<RawRows> {
        let mut grid = RawRows::delimited(self.separator, self.detected());
        self.split(&self.text, &mut grid, most).map(|_| grid)
    }

    /// The rows in which the header is looked for, and the one after them.
    pub fn start(&self, source: &Source) -> FileResult<RawRows> {
        self.grid(source.header_row.map_or(HEADER_SEARCH, |row| row.get()).saturating_add(1))
    }

    /// The table under the heading. Blocks of lines are split in parallel, and each is soon a small frame.
    pub fn table(&self, heading: Heading) -> FileResult<Decoded> {
        let split = |blocks: &[&str]| {
            let of_block = |(place, block): (usize, &&str)| {
                let mut rows = RawRows::delimited(self.separator, Vec::new());
                let lines = self.split(block, &mut rows, usize::MAX)?;
                Ok((heading.body(&rows, if place == 0 { heading.last_row } else { 0 }), lines))
            };
            blocks.par_iter().enumerate().map(of_block).collect::<FileResult<Vec<_>>>()
        };
        // A cut inside a quoted cell leaves its quote open. The file is then split whole, which also numbers a fault rightly.
        let bodies = match split(&blocks(&self.text)) {
            Ok(bodies) if bodies.len() == 1 || bodies.first().is_some_and(|(_, lines)| *lines > heading.last_row) => {
                bodies
            }
            _ => split(&[&self.text])?,
        };
        let (mut numbered, mut lines_before) = (Vec::new(), 0);
        for (mut body, lines) in bodies {
            for number in &mut body.numbers {
                *number += lines_before;
            }
            lines_before += lines;
            numbered.push(body);
        }
        heading.table(numbered)
    }

    /// Returns the number of line ends that it passed.
    fn split(&self, text: &str, grid: &mut RawRows, most: usize) -> FileResult<usize> {
        let mut scanner = Scanner { text, separator: self.separator, at: 0, line: 1, unquoted: String::new() };
        while scanner.at < text.len() && grid.height() < most {
            let line = scanner.line;
            for column in 1.. {
                if column > MOST_COLUMNS {
                    return Err(format!("row {line} has more than {MOST_COLUMNS} cells, which is the limit"));
                }
                grid.push(scanner.cell()?);
                if !scanner.next_in_row() {
                    break;
                }
            }
            grid.end_row(line)?;
        }
        Ok(scanner.line - 1)
    }
}

/// The bytes that are parsed at a time. Buffers are then reused instead of growing with the file.
const BLOCK: usize = 1 << 20;

/// Cuts a text after line ends.
fn blocks(mut text: &str) -> Vec<&str> {
    let mut blocks = Vec::new();
    while !text.is_empty() {
        let end = text.bytes().skip(BLOCK).position(|byte| byte == b'\n').map_or(text.len(), |at| BLOCK + at + 1);
        let (block, rest) = text.split_at(end);
        blocks.push(block);
        text = rest;
    }
    blocks
}

/// The separator that a first line such as `sep=;` gives Excel, and that line's length.
fn declared_separator(text: &str) -> Option<(u8, usize)> {
    let line = text.split(['\r', '\n']).next()?;
    match line.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', mark, rest @ ..] if mark.is_ascii() => {
            rest.iter().all(|byte| byte == mark).then_some((*mark, line.len()))
        }
        _ => None,
    }
}

struct Scanner<'a> {
    text: &'a str,
    separator: u8,
    at: usize,
    line: usize,
    unquoted: String,
}

impl Scanner<'_> {
    /// The text from `self.at` to the next separator or line end.
    fn plain_length(&self) -> usize {
        let rest = &self.text.as_bytes()[self.at..];
        rest.iter().position(|byte| *byte == self.separator || matches!(byte, b'\r' | b'\n')).unwrap_or(rest.len())
    }

    fn cell(&mut self) -> FileResult<FileCell<'_>> {
        let plain = &self.text[self.at..self.at + self.plain_length()];
        // `="007"` is how an export keeps Excel from dropping leading zeros.
        let opened = plain.trim_ascii_start();
        let Some(inside) = opened.strip_prefix('"').or_else(|| opened.strip_prefix("=\"")) else {
            self.at += plain.len();
            return Ok(FileCell::trimmed(plain));
        };
        self.at += plain.len() - inside.len();
        self.unquoted.clear();
        let first_line = self.line;
        let unclosed = || format!("row {first_line} opens a quote that does not close at the end of its cell");
        loop {
            let rest = &self.text[self.at..];
            let piece = &rest[..rest.find('"').ok_or_else(unclosed)?];
            self.unquoted.push_str(piece);
            self.at += piece.len() + 1;
            if !self.text[self.at..].starts_with('"') {
                break;
            }
            self.unquoted.push('"');
            self.at += 1;
        }
        let breaks = |byte| count(self.unquoted.as_bytes(), byte);
        self.line += breaks(b'\n').max(breaks(b'\r'));
        let after = &self.text[self.at..self.at + self.plain_length()];
        self.at += after.len();
        if !after.trim().is_empty() {
            if self.line > first_line {
                return Err(unclosed());
            }
            self.unquoted.push_str(after);
        }
        Ok(FileCell::trimmed(&self.unquoted))
    }

    /// Steps over the separator, or over the line end, and says whether the row goes on.
    fn next_in_row(&mut self) -> bool {
        let length = match self.text.as_bytes()[self.at..] {
            [] => return false,
            [byte, ..] if byte == self.separator => {
                self.at += 1;
                return true;
            }
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        self.at += length;
        self.line += 1;
        false
    }
}
