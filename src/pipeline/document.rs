//! A pipeline file as one tree of settings, which remembers where each key came from.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use serde_json::Value;

use super::files::archive_name;
use super::settings::Settings;
use super::yaml::{self, MOST_BYTES};
use crate::input::{Files, Located};
use crate::loading::changes;
use crate::loading::parse::parse;
use crate::loading::shape::KeyPath;
use crate::support::error::{Error, Problems, Result, refuse};
use crate::support::setting::Fault;
use crate::support::text::quoted;

/// How many files deep sections may be included. It also stops a file that includes itself.
const DEEPEST_INCLUDE: usize = 8;

#[derive(Clone)]
struct Origin {
    /// Such as `valuation.yaml, line 4`, or `--set`.
    place: String,
    /// The folders that a path under this key may be relative to, in order of preference.
    folders: Vec<PathBuf>,
}

pub struct Document {
    pub value: Value,
    origins: BTreeMap<KeyPath, Origin>,
    /// The YAML files that were read.
    pub sources: Vec<PathBuf>,
    /// The files that are outputs of other runs, by their names in the archive.
    pub outputs: Vec<String>,
    bytes_read: usize,
}

impl Document {
    /// Settings that are already resolved, with paths relative to `folder`.
    pub fn resolved(value: Value, place: String, folder: PathBuf) -> Self {
        let origins = BTreeMap::from([(Vec::new(), Origin { place, folders: vec![folder] })]);
        Self { value, origins, sources: Vec::new(), outputs: Vec::new(), bytes_read: 0 }
    }

    /// Reads a pipeline and the sections that it includes, then applies each `path.to.key=VALUE`.
    pub fn read(path: &Path, overrides: &[String]) -> Result<Self> {
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut document = Self::resolved(Value::Null, path.display().to_string(), folder.to_owned());
        document.value = document.include(path, &[], 0)?;
        if !document.value.is_object() {
            refuse!("{}: a pipeline is a map of settings, such as `valuation_date: 2025-12-31`", path.display());
        }
        document.value.get_mut("stages").map(changes::fill_empty_sections);
        changes::normalise(&mut document.value);
        for change in overrides {
            document.set(change, folder).map_err(|error| error.within(format!("--set {}", quoted(change))))?;
        }
        changes::normalise(&mut document.value);
        Ok(document)
    }

    fn set(&mut self, change: &str, pipeline_folder: &Path) -> Result<()> {
        let Some((key, text)) = change.split_once('=') else { refuse!("write path.to.key=VALUE") };
        let keys: KeyPath = key.trim().split('.').map(str::to_owned).collect();
        if keys.len() > 16 || keys.iter().any(String::is_empty) {
            refuse!("{} is not a path of keys", quoted(key));
        }
        let mut value = match yaml::parse(text) {
            Ok(parsed) => parsed.value,
            // A lone sign, such as a separator, is text although it is not YAML.
            Err(_) if text.len() == 1 => text.into(),
            Err((_, cause)) => refuse!("{cause}"),
        };
        self.origins.retain(|known, _| !known.starts_with(&keys));
        let folders = vec![PathBuf::new(), pipeline_folder.to_owned()];
        self.origins.insert(keys.clone(), Origin { place: "--set".into(), folders });
        self.expand(&mut value, &mut keys.clone(), 0)?;
        *changes::entry(&mut self.value, Settings::shape(), &keys) = value;
        Ok(())
    }

    fn include(&mut self, path: &Path, keys: &[String], depth: usize) -> Result<Value> {
        let shown = path.display();
        if depth > DEEPEST_INCLUDE {
            refuse!(
                "{shown}: sections are included more than {DEEPEST_INCLUDE} files deep; does a file include itself?"
            );
        }
        let mut bytes = Vec::new();
        let room = (MOST_BYTES - self.bytes_read) as u64;
        if let Err(cause) = std::fs::File::open(path).and_then(|file| file.take(room + 1).read_to_end(&mut bytes)) {
            let key = if keys.is_empty() { String::new() } else { format!("{}: ", self.locate(keys)) };
            refuse!("{key}cannot read {shown}: {cause}");
        }
        let (text, _, _) = match encoding_rs::UTF_8.decode(&bytes) {
            (_, _, true) => encoding_rs::WINDOWS_1252.decode(&bytes),
            decoded => decoded,
        };
        let too_long = || Error::Input(format!("{shown}: the pipeline passes the limit of 1 MB of YAML"));
        if bytes.len() as u64 > room {
            return Err(too_long());
        }
        let parsed =
            yaml::parse(&text).map_err(|(line, cause)| Error::Input(format!("{shown}, line {line}: {cause}")))?;
        // Aliases count as expanded, and each file for a little, so that many small includes are bounded too.
        self.bytes_read += bytes.len().max(parsed.value.to_string().len() / 2).max(256);
        if self.bytes_read > MOST_BYTES {
            return Err(too_long());
        }
        self.sources.push(path.to_owned());
        let folders = vec![path.parent().unwrap_or(Path::new("")).to_owned()];
        for (inner, line) in parsed.lines {
            let origin = Origin { place: format!("{shown}, line {line}"), folders: folders.clone() };
            self.origins.insert([keys, &inner].concat(), origin);
        }
        let mut value = parsed.value;
        self.expand(&mut value, &mut keys.to_vec(), depth)?;
        Ok(value)
    }

    /// Replaces each path of a YAML file by its content.
    fn expand(&mut self, value: &mut Value, keys: &mut KeyPath, depth: usize) -> Result<()> {
        match value {
            Value::String(path) if path.ends_with(".yaml") || path.ends_with(".yml") => {
                *value = self.include(&self.find(keys, path), keys, depth + 1)?;
            }
            Value::Object(entries) => {
                for (key, child) in entries {
                    keys.push(key.clone());
                    self.expand(child, keys, depth)?;
                    keys.pop();
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn origin(&self, keys: &[String]) -> &Origin {
        (0..=keys.len()).rev().find_map(|length| self.origins.get(&keys[..length])).expect("the root has an origin")
    }

    /// A path as written under `keys`, relative to the file that holds it.
    fn find(&self, keys: &[String], path: &str) -> PathBuf {
        let candidates: Vec<PathBuf> = self.origin(keys).folders.iter().map(|folder| folder.join(path)).collect();
        candidates.iter().find(|path| path.exists()).unwrap_or(&candidates[0]).clone()
    }

    /// Such as `valuation.yaml, line 4: inputs.policies`.
    fn locate(&self, keys: &[String]) -> String {
        let place = &self.origin(keys).place;
        if keys.is_empty() { place.clone() } else { format!("{place}: {}", keys.join(".")) }
    }

    /// Adds the file and line to the fault of a setting that the user wrote.
    pub fn place(&self, error: Error) -> Error {
        let Error::Setting { key, .. } = &error else { return error };
        let leads_to_key = |keys: &KeyPath| !keys.is_empty() && format!("{key}.").starts_with(&(keys.join(".") + "."));
        let origin = self.origins.iter().filter(|(keys, _)| leads_to_key(keys)).max_by_key(|(keys, _)| keys.len());
        match origin {
            Some((_, origin)) => error.within(&origin.place),
            None => Error::Input(error.to_string()),
        }
    }

    /// Finds every data file, and replaces its path by its name in the archive.
    pub fn take_files(&mut self) -> Result<Files> {
        let (mut files, mut outputs, mut problems) = (Files::new(), Vec::new(), Problems::default());
        let mut value = self.value.clone();
        Settings::shape().visit_paths(&mut value, &mut |keys, written| {
            let path = self.find(keys, written);
            let shown = tidy(&path).display().to_string();
            let is_output = keys.iter().fold(Settings::shape().clone(), |shape, key| shape.child(key)).is_output();
            match path.metadata() {
                _ if is_output && !path.is_dir() => problems.add(format!(
                    "{}: there is no output at {shown}; run the earlier pipeline with `--out {shown}` first, or name \
                     another output with `--set {}=DIR`",
                    self.locate(keys),
                    keys.join(".")
                )),
                Ok(found) if !written.is_empty() && (found.is_file() || found.is_dir()) => {}
                Ok(_) => problems.add(format!("{}: {} is not a file", self.locate(keys), quoted(written))),
                Err(cause) => problems.add(format!("{}: cannot read {shown}: {cause}", self.locate(keys))),
            }
            *written = archive_name(keys, &path);
            outputs.extend(is_output.then(|| written.clone()));
            files.insert(written.clone(), Located { path, shown });
        });
        (self.value, self.outputs) = (value, outputs);
        problems.settle().map(|()| files)
    }

    /// The settings as their types. Each faulty key is set aside in turn, so that errors come together.
    pub fn parse(&self) -> Result<Settings> {
        let (mut value, mut problems, mut set_aside) = (self.value.clone(), Problems::default(), Vec::<KeyPath>::new());
        while problems.count() < 20 {
            let Fault { keys, message: cause } = match parse(&value) {
                Ok(settings) => {
                    let understood = serde_json::to_value(&settings).unwrap_or_default();
                    for keys in lists_taken_for_maps(&value, &understood, &[]) {
                        problems.add(format!("{}: found a list, expected a map of settings", self.locate(&keys)));
                    }
                    return problems.settle().map(|()| settings);
                }
                Err(fault) => fault,
            };
            // A required key that was set aside is not missing from the user's file.
            if !set_aside.iter().any(|known| known.starts_with(&keys)) {
                problems.add(format!("{}: {cause}", self.locate(&keys)));
            }
            let Some((last, parents)) = keys.split_last() else { break };
            changes::entry(&mut value, Settings::shape(), parents)
                .as_object_mut()
                .map(|entries| entries.shift_remove(last));
            if set_aside.contains(&keys) {
                break;
            }
            set_aside.push(keys);
        }
        Err(problems.settle().err().unwrap_or_else(|| Error::Input("the pipeline is not valid".into())))
    }
}

/// Serde fills a section from a list by position, so `weights: [0.1, 0.9, 0, 0]` would be read in our order.
fn lists_taken_for_maps(written: &Value, understood: &Value, keys: &[String]) -> Vec<KeyPath> {
    let within = |key: String, written, understood| lists_taken_for_maps(written, understood, &[keys, &[key]].concat());
    match (written, understood) {
        (Value::Array(items), Value::Object(_)) if !items.is_empty() => vec![keys.to_vec()],
        (Value::Array(items), _) => items
            .iter()
            .enumerate()
            .flat_map(|(place, item)| within(place.to_string(), item, &understood[place]))
            .collect(),
        (Value::Object(entries), _) => {
            entries.iter().flat_map(|(key, child)| within(key.clone(), child, &understood[key])).collect()
        }
        _ => Vec::new(),
    }
}

/// `pipelines/../data/x.csv` as `data/x.csv`, for messages.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match (component, tidied.components().next_back()) {
            (Component::ParentDir, Some(Component::Normal(_))) => drop(tidied.pop()),
            _ => tidied.push(component),
        }
    }
    tidied
}
