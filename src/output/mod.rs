//! Tables to files. Arrow and the Parquet writer stay here.

mod access;
pub mod compare;
pub mod digest;
mod folder;
pub mod manifest;
pub mod parquet;
mod parts;
pub mod position;
mod shard;
pub mod single_file;
pub mod spec;
pub mod staging;
pub mod stored;
pub mod table;
pub mod text;
pub mod workbook;

pub use folder::{ARCHIVE, Figure, FileEntry, Output};
pub use parts::{Part, Values};
pub use shard::Shard;
pub use table::{Cells, Datum, Table};
