//! Some lines of a clean text file, with the place of each cell.

use std::io::{BufRead, Read};

use super::common::count;

/// The bytes that are split at a time. They stay in the processor's cache while each column is taken from them.
const BLOCK: u64 = 1 << 18;
/// A longer line is left to the general path.
const LONGEST_LINE: u64 = 1 << 24;

/// It is filled again and again, so that a large file needs no more memory than its columns.
pub struct Block {
    separator: u8,
    /// The cells in a row.
    width: usize,
    /// Whole lines, each with its line feed.
    text: String,
    /// What was read and is not yet split.
    bytes: Vec<u8>,
    /// Where each cell starts, row after row; then the end of the text.
    starts: Vec<u32>,
}

/// Adds the rest of the current line to `bytes`, unless it cannot be read or is too long.
pub fn finish_line(file: &mut dyn BufRead, bytes: &mut Vec<u8>) -> Option<()> {
    let length = file.take(LONGEST_LINE).read_until(b'\n', bytes).ok()?;
    ((length as u64) < LONGEST_LINE).then_some(())
}

impl Block {
    pub fn new(separator: u8, width: usize) -> Self {
        Self { separator, width, text: String::new(), bytes: Vec::new(), starts: Vec::new() }
    }

    /// Takes the next lines of a file, and none once it has ended.
    pub fn fill(&mut self, file: &mut dyn BufRead) -> Option<()> {
        self.bytes = std::mem::take(&mut self.text).into_bytes();
        self.bytes.clear();
        file.take(BLOCK).read_to_end(&mut self.bytes).ok()?;
        finish_line(file, &mut self.bytes)?;
        if file.fill_buf().ok()?.is_empty() {
            let last = self.bytes.iter().rposition(|byte| !matches!(byte, b'\r' | b'\n' | 0x1a | 0));
            self.bytes.truncate(last.map_or(0, |last| last + 1));
            if last.is_some() {
                self.bytes.push(b'\n');
            }
        }
        Some(())
    }

    /// Finds the cells, if each line is UTF-8 and a full row, with some content and no quote.
    pub fn split(&mut self) -> Option<()> {
        self.text = String::from_utf8(std::mem::take(&mut self.bytes)).ok()?;
        let bytes = self.text.as_bytes();
        find_starts(bytes, self.separator, &mut self.starts);
        let rows = count(bytes, b'\n');
        if self.starts.len() != rows * self.width + 1 || count(bytes, b'"') > 0 {
            return None;
        }
        let mut returns = 0;
        for row in 0..rows {
            let line = &bytes[self.starts[row * self.width] as usize..self.starts[(row + 1) * self.width] as usize];
            if !line.ends_with(b"\n") || !line.iter().any(u8::is_ascii_alphanumeric) {
                return None;
            }
            returns += usize::from(line.ends_with(b"\r\n"));
        }
        (count(bytes, b'\r') == returns).then_some(())
    }

    pub fn height(&self) -> usize {
        self.starts.len().saturating_sub(1) / self.width
    }

    /// A cell with its padding, which in the last column may end with a carriage return.
    #[inline(always)]
    pub fn cell(&self, row: usize, column: usize) -> &str {
        &self.text[self.span(row, column)]
    }

    /// The same cell as bytes, which are quicker to cut out.
    #[inline(always)]
    pub fn cell_bytes(&self, row: usize, column: usize) -> &[u8] {
        &self.text.as_bytes()[self.span(row, column)]
    }

    #[inline(always)]
    fn span(&self, row: usize, column: usize) -> std::ops::Range<usize> {
        let place = row * self.width + column;
        self.starts[place] as usize..self.starts[place + 1] as usize - 1
    }
}

/// Lists 0, and the place after each separator or line feed.
fn find_starts(bytes: &[u8], separator: u8, starts: &mut Vec<u32>) {
    let ends_cell = |byte: u8| (byte == separator) | (byte == b'\n');
    starts.clear();
    starts.push(0);
    // Cells are too short for a branch on each byte to be predicted, so 64 bytes at a time become one bit each.
    let (runs, rest) = bytes.as_chunks::<64>();
    let mut after = 1;
    for run in runs {
        let mut ends = as_bits(run.map(|byte| u8::from(ends_cell(byte))));
        starts.extend((0..ends.count_ones()).map(|_| {
            let start = after + ends.trailing_zeros();
            ends &= ends - 1;
            start
        }));
        after += 64;
    }
    starts.extend((after..).zip(rest).filter(|(_, byte)| ends_cell(**byte)).map(|(start, _)| start));
}

/// Bit n is flag n, which is 0 or 1.
#[inline(always)]
fn as_bits(flags: [u8; 64]) -> u64 {
    // A product by this number gathers the low bits of eight bytes in its top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut bits = 0;
    for (place, eight) in flags.as_chunks::<8>().0.iter().enumerate() {
        bits |= (u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56) << (8 * place);
    }
    bits
}
