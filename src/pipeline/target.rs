//! What a run may replace: never its own inputs, nor anything that Almanach did not write.

use std::path::Path;

use crate::output::manifest::Manifest;
use crate::support::error::{OnFile, Result, refuse};

/// The target must be new, empty, or with `overwrite` an output of ours and nothing else. `out` is its
/// name in messages, and `inputs` are the files and folders that the run reads.
pub fn check_target(out: &Path, target: &Path, inputs: &[&Path], overwrite: bool) -> Result<()> {
    let shown = out.display();
    for input in inputs {
        let Ok(resolved) = input.canonicalize() else { continue };
        // A link inside the target would be lost with it, wherever it points.
        let beside = input.parent().and_then(|folder| folder.canonicalize().ok());
        let is_link_inside = input.is_symlink() && beside.is_some_and(|folder| folder.starts_with(target));
        if resolved.starts_with(target) || is_link_inside {
            refuse!("{shown} holds {}, which this run reads; choose another folder", input.display());
        }
        if target.starts_with(&resolved) {
            refuse!("{shown} is inside {}, which this run reads; choose another folder", input.display());
        }
    }
    if !target.exists() {
        return Ok(());
    }
    if !target.is_dir() {
        refuse!("{shown} is a file; the output is a folder");
    }
    if target.read_dir().on_file("list", out)?.next().is_none() {
        return Ok(());
    }
    let Ok(manifest) = Manifest::read(target) else {
        refuse!("{shown} is not empty, and is not an intact Almanach output; choose a new or empty folder");
    };
    if !overwrite {
        refuse!("{shown} holds an earlier output; pass --overwrite to replace it, or choose another folder");
    }
    if let Some(stranger) = manifest.strangers(target)?.first() {
        refuse!("{shown} holds {stranger}, which Almanach did not write; move it, or choose another folder");
    }
    Ok(())
}
