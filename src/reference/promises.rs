//! The names that programs rely on. `tests/promised_names.txt` lists them, and only ever grows.

use std::collections::BTreeSet;

use clap::CommandFactory;
use serde_json::Value;

use super::forms::{forms, list};
use super::{UPDATE, schema};
use crate::cli::Arguments;
use crate::pipeline::settings::Settings;
use crate::pipeline::stages::catalogue;

const LIST: &str = "tests/promised_names.txt";

fn add_commands(names: &mut BTreeSet<String>) {
    let mut almanach = Arguments::command();
    almanach.build();
    for command in almanach.get_subcommands() {
        names.insert(format!("command {}", command.get_name()));
        let flags = command.get_arguments().filter_map(|argument| argument.get_long());
        names.extend(flags.map(|flag| format!("flag {} --{flag}", command.get_name())));
    }
}

/// Every key under `path`, and every word that a key may be set to.
fn add_keys<'a>(root: &'a Value, schema: &'a Value, path: &str, names: &mut BTreeSet<String>) {
    for form in forms(root, schema) {
        let words = list(&form.schema["enum"]).iter().chain(form.schema.get("const")).filter_map(Value::as_str);
        names.extend(words.map(|word| format!("choice {path} {word}")));
        let keys = form.keys().map(|(key, schema)| (key.as_str(), schema));
        // The options for reading a file are the same everywhere, so one input stands for all.
        let is_option = |key: &str| crate::loading::parse::reading_options().iter().any(|option| option == key);
        let repeats = |key: &str| form.requires("file") && path != "inputs.policies" && is_option(key);
        for (key, schema) in
            keys.filter(|(key, _)| !repeats(key)).chain(form.named_values().map(|schema| ("NAME", schema)))
        {
            let path = if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") };
            add_keys(root, schema, &path, names);
            names.insert(format!("key {path}"));
        }
    }
}

#[test]
fn no_promised_name_has_gone_and_every_name_is_promised() {
    let (mut names, root) = (BTreeSet::new(), schema::of::<Settings>());
    add_commands(&mut names);
    add_keys(&root, &root, "", &mut names);
    for table in catalogue() {
        names.extend(
            table.columns().map(|name| format!("column {}.{name} {}", table.name, table.column(name).unit.name())),
        );
    }
    let promised: BTreeSet<String> = std::fs::read_to_string(LIST).unwrap().lines().map(str::to_owned).collect();
    let gone: Vec<_> = promised.difference(&names).collect();
    assert!(gone.is_empty(), "programs rely on these names, so they must keep working: {gone:#?}");
    if std::env::var(UPDATE).is_ok_and(|value| value == "1") {
        return std::fs::write(LIST, names.into_iter().map(|name| name + "\n").collect::<String>()).unwrap();
    }
    let new: Vec<_> = names.difference(&promised).collect();
    assert!(new.is_empty(), "once released, these names are promised; run `make docs` to list them: {new:#?}");
}
