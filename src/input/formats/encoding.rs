//! Bytes to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::common::{FileResult, count};

/// The text without its byte-order mark, and the name of its encoding.
pub fn decode(mut bytes: Vec<u8>, label: Option<&str>) -> FileResult<(String, &'static str)> {
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err("the encoding is UTF-32, which is not read; save the file as UTF-8".into());
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, length)| {
        bytes.drain(..length);
        encoding
    });
    let known = marked.or_else(|| Encoding::for_label(label?.as_bytes())).or_else(|| unmarked_utf16(&bytes));
    let encoding = match known {
        Some(encoding) if encoding != UTF_8 => encoding,
        _ => match String::from_utf8(bytes) {
            Ok(text) => return Ok((text, "UTF-8")),
            Err(error) if known.is_some() || is_mostly_utf8(error.as_bytes()) => {
                let row = 1 + count(&error.as_bytes()[..error.utf8_error().valid_up_to()], b'\n');
                return Err(format!("row {row} is not UTF-8 like the rest; mend it, or set `encoding`"));
            }
            Err(error) => {
                bytes = error.into_bytes();
                WINDOWS_1252
            }
        },
    };
    let name = if encoding == WINDOWS_1252 { "Windows-1252" } else { encoding.name() };
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes) {
        Some(text) => Ok((text.into_owned(), name)),
        None => Err(format!("the text is not valid {name}; save it as UTF-8, or set `encoding`")),
    }
}

/// In UTF-16, every other byte of Latin text is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(512);
    let is_zero_at = |place: usize| 2 * pairs().filter(|pair| pair[place] == 0).count() > pairs().count();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(place, _)| is_zero_at(*place)).map(|(_, encoding)| encoding)
}

/// Whether accented letters are more often valid UTF-8 than not: a code page would garble those.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|byte| *byte >= 0xc0).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid >= invalid
}
