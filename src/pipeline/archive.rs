//! The copies of its inputs that an output keeps. A run reads those, so what is hashed is what was
//! valued, even if an original changes meanwhile.

use std::path::Path;

use crate::input::{Files, Located, Member, members, seems_too_large};
use crate::loading::earlier::members_of_output;
use crate::output::ARCHIVE;
use crate::output::Output;
use crate::support::error::{Error, Problems, Result};

pub fn is_archived(name: &str) -> bool {
    name.strip_prefix(ARCHIVE).is_some_and(|rest| rest.starts_with('/'))
}

/// Every file and folder of a pipeline's inputs, each found readable. `check` and `run` both start from it.
pub struct Inventory<'a>(Vec<Listed<'a>>);

struct Listed<'a> {
    /// Its place in the archive.
    name: &'a str,
    shown: &'a str,
    members: Vec<Member>,
}

impl<'a> Inventory<'a> {
    /// `outputs` names those of the `files` that other runs wrote.
    pub fn take(files: &'a Files, outputs: &[String]) -> Result<Self> {
        let (mut inputs, mut problems) = (Vec::new(), Problems::default());
        for (name, located @ Located { path, shown }) in files {
            match if outputs.contains(name) { Ok(members_of_output(located)?) } else { members(path) } {
                Ok(members) => inputs.push(Listed { name, shown, members }),
                Err(cause) => problems.add(format_args!("{shown}: {cause}")),
            }
        }
        problems.settle().map(|()| Self(inputs))
    }

    /// The inputs, and the links inside them, which may lead anywhere.
    pub fn places(&self) -> impl Iterator<Item = &Path> {
        let members = self.0.iter().flat_map(|input| &input.members);
        members.filter(|member| member.name.is_empty() || member.path.is_symlink()).map(|member| member.path.as_path())
    }

    pub fn seems_too_large(&self) -> bool {
        self.0.iter().any(|input| seems_too_large(&input.members))
    }

    /// Copies the inputs into the output, and returns where the copies are.
    pub fn archive(&self, output: &Output) -> Result<Files> {
        let mut copies = Files::new();
        for Listed { name, shown, members } in &self.0 {
            let root = format!("{ARCHIVE}/{name}");
            for member in members {
                let place = if member.name.is_empty() { root.clone() } else { format!("{root}/{}", member.name) };
                if member.is_folder {
                    output.archive_folder(&place, &member.path)?;
                } else {
                    let unreadable =
                        |cause| Error::Input(member.fault(format_args!("cannot be read: {cause}"))).within(shown);
                    output.archive_file(&place, &member.path, unreadable)?;
                }
            }
            copies.insert((*name).to_owned(), Located { path: output.path(&root), shown: (*shown).to_owned() });
        }
        Ok(copies)
    }
}
