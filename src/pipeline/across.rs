//! Compares an output of another release with its rerun, figure by figure.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;

use super::corrections::{Correction, explain};
use crate::output::compare::{Comparison, Scale, compare_tables};
use crate::output::manifest::{CLOSING, Manifest, VERSION, fail_on};
use crate::output::stored::{StoredTable, StoredValue};
use crate::support::error::{Error, OnFile, Result};

/// The keys of `balance_sheet` that are in euros.
const BALANCE_SHEET_AMOUNTS: &[&str] =
    &["cash", "ppb", "capitalisation_reserve", "pre", "profit_sharing_debit", "tax_losses", "book_own_funds"];

/// An output folder and its manifest.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub folder: &'a Path,
    pub manifest: &'a Manifest,
}

/// How close a rerun came to the output of another release.
pub struct Agreement {
    pub made_by: String,
    /// In euros.
    pub fund_size: f64,
    pub comparison: Comparison,
}

/// Fails, with `title`, unless every stored figure is found again within the tolerance.
pub fn compare_runs(stored: Run, again: Run, corrections: &[Correction], title: &str) -> Result<Agreement> {
    let (made_by, fund_size) = (stored.manifest.version.clone(), fund_size(stored.manifest));
    let (pieces, pieces_again) = (pieces(stored.manifest), pieces(again.manifest));
    let compare = |piece: &Piece| match pieces_again.get(&piece.name) {
        Some(piece_again) => compare_pieces(piece, stored.folder, piece_again, again.folder, fund_size),
        None => Err(Error::Control(format!("{} was not written again", piece.name))),
    };
    let found: Vec<_> = pieces.par_iter().map(|(_, piece)| (piece.table, compare(piece))).collect();

    let (mut by_table, mut lost, mut faults) = (BTreeMap::<&str, Comparison>::new(), BTreeSet::new(), Vec::new());
    for (table, result) in found {
        match result {
            Ok(comparison) => by_table.entry(table).or_default().merge(comparison),
            Err(error) => {
                lost.insert(table);
                faults.push(error.to_string());
            }
        }
    }
    for piece in pieces_again.values() {
        let is_partition = piece.table != CLOSING && piece.name.contains('/');
        if is_partition && stored.manifest.tables.contains_key(piece.table) && !pieces.contains_key(&piece.name) {
            let comparison = by_table.entry(piece.table).or_default();
            comparison.note(f64::INFINITY, || format!("{} is a new partition", piece.name));
        }
    }

    let (mut whole, mut moved) = (Comparison::default(), Vec::new());
    for (table, comparison) in by_table {
        if let Some(gap) = comparison.excess() {
            moved.push(table);
            faults.push(gap.description.clone());
        }
        whole.merge(comparison);
    }
    if let Err(error) = fail_on(&faults, title) {
        let explanation = explain(corrections, &made_by, &moved, &Vec::from_iter(lost));
        return Err(Error::Control(format!("{error}\n{}\n{explanation}", both_releases(&made_by))));
    }
    Ok(Agreement { made_by, fund_size, comparison: whole })
}

pub fn both_releases(made_by: &str) -> String {
    format!("the run was made by Almanach {made_by}, and this is {VERSION}")
}

/// The greatest of the opening assets at market value, the reserves with a year's premiums, the capital that
/// generations subscribed, and 1 euro. It comes from the control totals, which a shard has too.
fn fund_size(manifest: &Manifest) -> f64 {
    let total = |inputs: &[&str], columns: &[&str]| -> f64 {
        // A sensitivity may read other files for an input. The fund's own come first.
        let own_files = |input: &str| manifest.pipeline["inputs"][input].as_array().map_or(1, Vec::len);
        let entries = inputs
            .iter()
            .flat_map(|input| manifest.inputs.iter().filter(move |entry| entry.input == *input).take(own_files(input)));
        entries.flat_map(|entry| columns.iter().filter_map(|column| entry.control_totals.get(*column))).sum()
    };
    let cash = manifest.pipeline["balance_sheet"]["cash"].as_f64().unwrap_or(0.0);
    let assets = cash + total(&["bonds", "holdings"], &["market_value"]) + total(&["policies"], &["unit_reserve"]);
    let reserves = total(&["policies", "pensions"], &["euro_reserve", "unit_reserve", "reserve"]);
    let premiums = total(
        &["policies", "pensions"],
        &["euro_premium", "unit_premium", "euro_top_up", "unit_top_up", "annual_premium"],
    );
    assets.max(reserves + premiums).max(total(&["subscriptions"], &["amount"])).max(1.0)
}

/// What is compared in one go: the Parquet files of a table or of one of its partitions, or any other single file.
struct Piece<'a> {
    name: String,
    table: &'a str,
    files: Vec<&'a str>,
}

fn pieces(manifest: &Manifest) -> BTreeMap<String, Piece<'_>> {
    let mut pieces = BTreeMap::new();
    for file in manifest.files.keys() {
        let Some(table) = manifest.table_of(file) else { continue };
        let name = match file.rsplit_once('/') {
            Some((folder, _)) if table != CLOSING => folder,
            _ => file,
        };
        let piece = pieces.entry(name.to_owned());
        piece.or_insert_with(|| Piece { name: name.to_owned(), table, files: Vec::new() }).files.push(file);
    }
    pieces
}

fn compare_pieces(stored: &Piece, folder: &Path, again: &Piece, out: &Path, fund_size: f64) -> Result<Comparison> {
    let name = &stored.name;
    if name.ends_with(".yaml") {
        let mut settings = SettingsComparison { file: name, fund_size, found: Comparison::default() };
        settings.compare(&read_yaml(&folder.join(name))?, &read_yaml(&out.join(name))?, "");
        return Ok(settings.found);
    }
    let locate = |piece: &Piece, folder: &Path| {
        if name.ends_with(".csv") {
            StoredTable::Csv { file: folder.join(name), twin: folder.join(piece.table).join("part-00000.parquet") }
        } else {
            StoredTable::Parquet(piece.files.iter().map(|file| folder.join(file)).collect())
        }
    };
    compare_tables(name, &locate(stored, folder), &locate(again, out), fund_size)
}

fn read_yaml(path: &Path) -> Result<Value> {
    serde_yaml::from_slice(&std::fs::read(path).on_file("read", path)?).on_file("read", path)
}

/// The pipeline of a written closing holds results too, such as the closing cash. It may gain keys.
struct SettingsComparison<'a> {
    file: &'a str,
    fund_size: f64,
    found: Comparison,
}

impl SettingsComparison<'_> {
    /// `key` is the dotted path of both values.
    fn compare(&mut self, stored: &Value, again: &Value, key: &str) {
        match (stored, again) {
            (Value::Object(entries), Value::Object(_)) => {
                for (name, child) in entries {
                    let key = if key.is_empty() { name.clone() } else { format!("{key}.{name}") };
                    self.compare(child, &again[name], &key);
                }
            }
            (Value::Array(items), Value::Array(items_again)) if items.len() == items_again.len() => {
                for (place, (item, item_again)) in items.iter().zip(items_again).enumerate() {
                    self.compare(item, item_again, &format!("{key}.{place}"));
                }
            }
            _ => {
                let in_balance_sheet = key.strip_prefix("balance_sheet.").and_then(|rest| rest.split('.').next());
                let is_amount = in_balance_sheet.is_some_and(|name| BALANCE_SHEET_AMOUNTS.contains(&name));
                let scale = if is_amount { Scale::Fund(self.fund_size) } else { Scale::Value };
                self.found.add(&setting(stored), &setting(again), scale, || format!("{}: {key}", self.file));
            }
        }
    }
}

fn setting(value: &Value) -> StoredValue {
    match (value, value.as_f64()) {
        (Value::Null, _) => StoredValue::Null,
        (Value::String(text), _) => StoredValue::Text(text.clone()),
        (_, Some(number)) if value.is_f64() => StoredValue::Number(number),
        _ => StoredValue::Text(value.to_string()),
    }
}
