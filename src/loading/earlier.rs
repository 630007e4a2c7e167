//! The output of an earlier run, as an input.
//!
//! Only its manifest and its fund's own files are archived. What that run archived of the one before it is left behind,
//! so a chain of runs does not grow.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::loader::Loader;
use super::opening::CurveNeed;
use super::parse::parse_under;
use super::settings::FundSettings;
use crate::input::{Files, Located, Member, members};
use crate::output::ARCHIVE;
use crate::output::manifest::{MANIFEST, Manifest, fail_on, stays_inside};
use crate::projection::Position;
use crate::support::error::{Error, Result, refuse};
use crate::support::journal::Journal;

/// The manifest's name in an archive. A folder that has a `manifest.json` is a whole output, which the copy is not.
const ARCHIVED_MANIFEST: &str = "earlier_manifest.json";

/// The path of an output folder.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(inline, extend("format" = "path", "x-output" = true))]
pub struct OutputPath(pub String);

/// An output folder, or the part of one that was archived.
struct Folder {
    path: PathBuf,
    manifest_name: &'static str,
    manifest: Manifest,
    /// The settings of its fund, and the files that they name.
    settings: Value,
    inputs: Vec<String>,
}

impl Folder {
    fn open(Located { path, shown }: &Located) -> Result<Self> {
        let is_copy = path.join(ARCHIVED_MANIFEST).exists() && !path.join(MANIFEST).exists();
        let manifest_name = if is_copy { ARCHIVED_MANIFEST } else { MANIFEST };
        let manifest = Manifest::read_named(path, manifest_name)?;
        if let Some(shard) = manifest.shard {
            refuse!(
                "{shown} is shard {}/{} of a run; merge the shards, and name that output",
                shard.number,
                shard.count
            );
        }
        let (mut settings, mut inputs, keys) = (manifest.pipeline.clone(), Vec::new(), FundSettings::shape().keys());
        if let Some(sections) = settings.as_object_mut() {
            sections.retain(|key, _| keys.contains(key));
        }
        FundSettings::shape().visit_paths(&mut settings, &mut |_, name| inputs.push(name.clone()));
        if let Some(name) = inputs.iter().find(|name| !stays_inside(name)) {
            return Err(Error::Control(format!("{shown} is damaged: its input {name} is outside its archive")));
        }
        Ok(Self { path: path.clone(), manifest_name, manifest, settings, inputs })
    }

    fn is_input(&self, file: &str) -> bool {
        self.inputs.iter().any(|name| Path::new(file).starts_with(Path::new(ARCHIVE).join(name)))
    }

    fn verify(&self, shown: &str, wanted: impl Fn(&str) -> bool + Sync) -> Result<()> {
        let faults = self.manifest.differences(&self.path, wanted)?;
        fail_on(&faults, format!("the earlier output {shown} does not match its manifest"))
    }
}

/// What to archive of an output, once all of it is found to be as it was written.
pub fn members_of_output(located: &Located) -> Result<Vec<Member>> {
    let folder = Folder::open(located)?;
    folder.verify(&located.shown, |file| folder.manifest_name == MANIFEST || folder.is_input(file))?;
    let mut kept = vec![
        Member { path: folder.path.clone(), name: String::new(), is_folder: true },
        Member { path: folder.path.join(folder.manifest_name), name: ARCHIVED_MANIFEST.to_owned(), is_folder: false },
    ];
    for input in &folder.inputs {
        let found = members(&folder.path.join(ARCHIVE).join(input));
        for member in found.map_err(|cause| Error::Input(format!("{}: {input}: {cause}", located.shown)))? {
            let name = format!("{ARCHIVE}/{input}/{}", member.name).trim_end_matches('/').to_owned();
            kept.push(Member { name, ..member });
        }
    }
    Ok(kept)
}

/// An earlier run, with its fund as this release loads it.
pub struct EarlierRun {
    pub manifest: Manifest,
    pub settings: FundSettings,
    pub position: Position,
}

impl Loader<'_> {
    pub fn earlier_run(&self, OutputPath(name): &OutputPath) -> Result<EarlierRun> {
        let located = &self.files[name];
        let folder = Folder::open(located)?;
        folder.verify(&located.shown, |file| folder.is_input(file))?;
        let locate = |name: &String| Located {
            path: folder.path.join(ARCHIVE).join(name),
            shown: format!("{}/{ARCHIVE}/{name}", located.shown),
        };
        let files: Files = folder.inputs.iter().map(|name| (name.clone(), locate(name))).collect();
        // That run has given its own warnings, and nothing can be done about them now.
        let journal = Journal::silent();
        let load = || {
            let settings: FundSettings = parse_under(&[], &folder.settings)?;
            let position = Loader::new(&files, &journal).fund(&settings, CurveNeed::Required)?.position;
            Ok((settings, position))
        };
        let (settings, position) = load().map_err(|error: Error| error.within(&located.shown))?;
        Ok(EarlierRun { manifest: folder.manifest, settings, position })
    }
}
