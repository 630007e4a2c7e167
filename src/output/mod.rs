//! Tables to files. Arrow and the Parquet writer stay here.

pub mod catalogue;
pub mod columns;
pub mod digest;
mod folder;
pub mod parquet;
pub mod position;
pub mod staging;
pub mod table;
pub mod text;

pub use folder::{Figure, FileEntry, Output};
pub use table::{Cell, Part, Table};
