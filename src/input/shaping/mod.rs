//! From one file's frame to the fields of a table: `join`, `where`, `columns`, `constants`, `values` and `times`.

mod fields;
mod file;
mod join;
mod patterns;
pub mod settings;

pub use fields::Places;
pub use file::{LeftOut, ShapedFile, shape};
pub use patterns::is_spelt_by;
