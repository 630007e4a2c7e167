//! Who may read an output. A run never opens to more people what it replaces or copies.

#[cfg(unix)]
mod lists;
#[cfg(unix)]
mod unix;

#[cfg(not(unix))]
pub use elsewhere::{create_private, hand_back, inherit, match_narrowest, match_source, open_to_owner};
#[cfg(unix)]
pub use unix::{create_private, hand_back, inherit, match_narrowest, match_source, open_to_owner};

/// Without Unix modes, what is written takes the rights of the folder above it.
#[cfg(not(unix))]
mod elsewhere {
    use std::fs::{File, Metadata};
    use std::io;
    use std::path::Path;

    pub fn inherit(_: &Path, _: &Path) -> io::Result<bool> {
        Ok(true)
    }

    pub fn hand_back(_: &Path, _: &Metadata) {}

    pub fn open_to_owner(_: &Path) {}

    pub fn create_private(path: &Path) -> io::Result<File> {
        File::create_new(path)
    }

    pub fn match_narrowest(_: &Path, _: &[std::path::PathBuf]) -> io::Result<()> {
        Ok(())
    }

    pub fn match_source(_: &Path, _: &Path) -> io::Result<()> {
        Ok(())
    }
}
