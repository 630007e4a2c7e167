//! Tells a file's container from its first bytes, and unpacks it if it is compressed.

use std::fs::File;
use std::io::{BufReader, Read, Write};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use tempfile::NamedTempFile;
use zip::ZipArchive;

use super::common::{Container, FileResult, LARGEST_TEXT, unreadable};
use crate::input::source::Source;
use crate::support::text::quoted;

/// Tables shrink about tenfold. Past this size, a ratio over `GREATEST_RATIO` is no real table.
const SMALL: u64 = 128 << 20;
const GREATEST_RATIO: u64 = 100;

const DAMAGED: &str = "this compressed file is damaged or cut short; export it again";

/// What a file is, seen from outside.
pub enum Form {
    Plain(Container),
    Gzip,
    /// A zip archive that is not a workbook.
    Zip,
}

/// A file or folder that is ready for the reader of its container.
pub struct Opened {
    pub path: PathBuf,
    pub container: Container,
    /// The compression that was undone, in words.
    pub packing: Option<String>,
    /// The unpacked file, which only its owner can read. It is deleted with this value.
    _unpacked: Option<NamedTempFile>,
}

pub fn open(path: &Path, source: &Source) -> FileResult<Opened> {
    let opened = match form(path)? {
        Form::Plain(container) => Opened { path: path.to_owned(), container, packing: None, _unpacked: None },
        Form::Gzip => unpack(path, MultiGzDecoder::new(File::open(path).map_err(unreadable)?), "gzip")?,
        Form::Zip => {
            let mut archive = archive(path)?;
            let name = only_file(&archive)?;
            let packed = archive.by_name(&name).map_err(
                |_| "this zip file has a password, or a kind of compression that cannot be read; unpack it first",
            )?;
            unpack(path, packed, "zip")?
        }
    };
    if source.sheet.is_some() && matches!(opened.container, Container::Text | Container::Parquet) {
        return Err("`sheet` is set, but this is not a workbook".into());
    }
    Ok(opened)
}

pub fn form(path: &Path) -> FileResult<Form> {
    let metadata = path.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        return Ok(Form::Plain(Container::Parquet));
    }
    if !metadata.is_file() {
        return Err("this is not a regular file or a folder".into());
    }
    let mut head = Vec::new();
    File::open(path).and_then(|file| file.take(4096).read_to_end(&mut head)).map_err(unreadable)?;
    match head.as_slice() {
        [] | [b'P', b'K', 5, 6, ..] => Err("the file is empty".into()),
        [b'P', b'A', b'R', b'1', ..] => Ok(Form::Plain(Container::Parquet)),
        [b'P', b'K', 3, 4, ..] => zip_form(path),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Ok(Form::Plain(Container::Xls)),
        [0x1f, 0x8b, ..] => Ok(Form::Gzip),
        // Zstandard, xz, 7z, bzip2 and rar.
        [0x28, 0xb5, 0x2f, 0xfd, ..]
        | [0xfd, b'7', b'z', ..]
        | [b'7', b'z', 0xbc, 0xaf, ..]
        | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..]
        | [b'R', b'a', b'r', b'!', 0x1a, ..] => {
            Err("the file is compressed, but not with gzip or zip; unpack it first".into())
        }
        [b'<', b'?' | b'!' | b'h' | b'H' | b't', ..] => {
            Err("this is a web page or XML, not a table; open it in a spreadsheet and save it as xlsx".into())
        }
        head if head.get(257..263) == Some(b"ustar\0") || head.get(257..265) == Some(b"ustar  \0") => {
            Err("this is a tar archive; unpack it first".into())
        }
        head if head.windows(8).any(|bytes| bytes == [0; 8]) => {
            Err("this is not a text file, a workbook or a Parquet file".into())
        }
        _ => Ok(Form::Plain(Container::Text)),
    }
}

type Archive = ZipArchive<BufReader<File>>;

fn archive(path: &Path) -> FileResult<Archive> {
    let file = File::open(path).map_err(unreadable)?;
    // The index of a damaged archive is looked for through the whole file.
    if file.metadata().map_err(unreadable)?.len() > LARGEST_TEXT {
        return Err("this workbook is larger than 1 GB, or this zip file than 16 GB; save the table as Parquet".into());
    }
    ZipArchive::new(BufReader::new(file))
        .map_err(|_| "this workbook or zip file is damaged or cut short; save it again".into())
}

fn names(archive: &Archive) -> Vec<String> {
    archive.file_names().flatten().map(|name| name.to_string()).collect()
}

/// Workbooks are zip archives too: the names inside tell them apart.
fn zip_form(path: &Path) -> FileResult<Form> {
    let names: Vec<String> = names(&archive(path)?).iter().map(|name| name.to_lowercase()).collect();
    let holds = |ending: &str| names.iter().any(|name| name.ends_with(ending));
    Ok(if holds("workbook.bin") {
        Form::Plain(Container::Xlsb)
    } else if holds("workbook.xml") || holds("[content_types].xml") {
        Form::Plain(Container::Xlsx)
    } else if holds("content.xml") {
        Form::Plain(Container::Ods)
    } else {
        Form::Zip
    })
}

/// The name of an archive's one file. Folders, and the hidden files that macOS adds, do not count.
fn only_file(archive: &Archive) -> FileResult<String> {
    let is_hidden = |part: &str| part == "__MACOSX" || part == ".DS_Store" || part.starts_with("._");
    let mut files = names(archive);
    files.retain(|name| !name.ends_with('/') && !name.split('/').any(is_hidden));
    match files.as_slice() {
        [] => Err("this zip archive holds no file".into()),
        [only] => Ok(only.clone()),
        [first, second, ..] => Err(format!(
            "this zip archive holds {} files, such as {} and {}; unpack it and name the one to read",
            files.len(),
            quoted(first),
            quoted(second)
        )),
    }
}

/// Unpacks to a temporary file, so that every reader applies its own limits to what was inside.
fn unpack(path: &Path, mut packed: impl Read, packing: &str) -> FileResult<Opened> {
    let size = path.metadata().map_err(unreadable)?.len();
    let limit = size.saturating_mul(GREATEST_RATIO).clamp(SMALL, LARGEST_TEXT);
    let no_room = |cause: std::io::Error| format!("cannot be unpacked into the temporary folder: {cause}");
    let mut file = NamedTempFile::new().map_err(no_room)?;
    let (mut block, mut written) = (vec![0; 1 << 18], 0);
    while let length @ 1.. = packed.read(&mut block).map_err(|_| DAMAGED)? {
        written += length as u64;
        if written > limit {
            return Err(format!("the file unpacks to more than {} MB, which is the limit for its size", limit >> 20));
        }
        file.write_all(&block[..length]).map_err(no_room)?;
    }
    let Form::Plain(container) = form(file.path())? else {
        return Err("the file is compressed twice; unpack it first".into());
    };
    Ok(Opened { path: file.path().to_owned(), container, packing: Some(packing.into()), _unpacked: Some(file) })
}
