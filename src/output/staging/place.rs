//! Where an output goes, and whether the system will let a folder be put there.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::support::error::{Error, OnFile, Result, refuse};

pub struct Place {
    /// Absolute, with links resolved.
    pub target: PathBuf,
    /// The nearest folder above the target that was already there.
    pub anchor: PathBuf,
}

/// Tells an `--out` where this user may not write, which is bad usage, from a failure that a retry may mend.
pub trait OnOutput<T> {
    fn on_output(self, out: &Path, action: &str, path: &Path) -> Result<T>;
}

impl<T> OnOutput<T> for io::Result<T> {
    fn on_output(self, out: &Path, action: &str, path: &Path) -> Result<T> {
        let lasting = [ErrorKind::PermissionDenied, ErrorKind::ReadOnlyFilesystem];
        match self {
            Err(cause) if lasting.contains(&cause.kind()) => Err(Error::Input(format!(
                "{} cannot be an output folder: cannot {action} {}: {cause}",
                out.display(),
                path.display()
            ))),
            other => other.on_file(action, path),
        }
    }
}

/// Resolves `out`, and creates the folders above it.
pub fn resolve(out: &Path) -> Result<Place> {
    if let Ok(target) = out.canonicalize() {
        let anchor = target.parent().unwrap_or(&target).to_owned();
        if is_on_another_device(&target, &anchor) {
            return Err(root_of_a_volume(out));
        }
        return Ok(Place { target, anchor });
    }
    // Without its final `/`, which would hide that it is a link.
    let absolute: PathBuf = std::path::absolute(out).on_file("resolve", out)?.components().collect();
    if let Some(link) = absolute.ancestors().find(|path| path.is_symlink() && !path.exists()) {
        refuse!(
            "{} cannot be an output folder: {} is a link that leads nowhere; mend it, or choose another folder",
            out.display(),
            link.display()
        );
    }
    let (Some(parent), Some(name)) = (absolute.parent(), absolute.file_name()) else {
        refuse!("{} cannot be an output folder", out.display());
    };
    let anchor = parent.ancestors().find_map(|folder| folder.canonicalize().ok()).unwrap_or_default();
    fs::create_dir_all(parent).on_output(out, "create", parent)?;
    Ok(Place { target: parent.canonicalize().on_output(out, "resolve", parent)?.join(name), anchor })
}

/// Refuses an existing target that could not be moved into `work` at the end of the run.
///
/// The system is asked to move it onto a folder that is not empty, which it never does. It looks at
/// that last, so any other answer is the one that the real move would get: a mount point, a
/// read-only or immutable folder, or another user's folder in a sticky one.
pub fn check_movable(out: &Path, target: &Path, work: &Path) -> Result<()> {
    if cfg!(not(unix)) {
        return Ok(());
    }
    let probe = work.join("probe");
    fs::create_dir_all(probe.join("filler")).on_output(out, "create", &probe)?;
    let Err(cause) = fs::rename(target, &probe) else {
        return fs::rename(&probe, target).on_file("put back", target);
    };
    match cause.kind() {
        ErrorKind::ResourceBusy => Err(root_of_a_volume(out)),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem | ErrorKind::CrossesDevices => refuse!(
            "{} cannot be replaced: {cause}; it may be read-only, or belong to another user or to a container's \
             image; choose another folder",
            out.display()
        ),
        _ => Ok(()),
    }
}

fn root_of_a_volume(out: &Path) -> Error {
    let out = out.display();
    Error::Input(format!("{out} is the root of a volume, which cannot be replaced whole; name a folder inside it"))
}

#[cfg(unix)]
fn is_on_another_device(folder: &Path, parent: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((folder.metadata(), parent.metadata()), (Ok(inner), Ok(outer)) if inner.is_dir() && inner.dev() != outer.dev())
}

#[cfg(not(unix))]
fn is_on_another_device(_: &Path, _: &Path) -> bool {
    false
}
