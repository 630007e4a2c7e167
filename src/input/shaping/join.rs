//! `join`: adds the columns of a second file, by a key that finds exactly one row there.

use polars::prelude::{Column, DataFrame, DataFrameJoinOps, JoinArgs, JoinType, MaintainOrderJoin};
use rustc_hash::FxHashMap;

use super::settings::{Condition, Words};
use crate::input::binding::{Header, Matcher, place_of};
use crate::input::columns::{Cursor, of_numbers, of_texts, sure};
use crate::input::convert::composed;
use crate::input::decoded::{Decoded, Use, column_at, filtered};
use crate::input::field::Schema;
use crate::input::formats;
use crate::input::source::{Join, Located, Source};
use crate::support::text::{near_miss, quoted};

const KEY: &str = "key";
/// The column that gives each row the row of the second file that it found.
pub const FOUND: &str = "found";

/// The second file, of which only the header has been read.
pub struct Second<'a> {
    pub located: &'a Located,
    /// Its reading options, with what helps to find its header.
    pub source: Source,
    /// The places of its key, and of the columns that it adds.
    keys: Vec<usize>,
    added: Vec<usize>,
    pub headers: Vec<Header>,
}

impl<'a> Second<'a> {
    pub fn open(join: &Join, located: &'a Located, first: &Source, schema: &Schema) -> Result<Self, String> {
        let names = join.other_key();
        let anything = || Condition::AnyOf(Words::Several(Vec::new()));
        let conditions = names.iter().map(|name| (name.clone(), anything())).collect();
        let source = Source { columns: first.columns.clone(), conditions, ..join.source() };
        let in_file = |cause: String| format!("{}: {cause}", located.shown);
        if names.len() != join.key.all().len() {
            return Err(in_file("`key` and `other_key` of `join` must name as many columns".into()));
        }
        let no_rows = |headers: &[Header]| vec![Use::Skip; headers.len()];
        let all =
            formats::decode(&located.path, &source, &Matcher::new(schema, &source), &no_rows).map_err(in_file)?.headers;
        let place = |name: &String| {
            place_of(name, &all).ok_or_else(|| {
                let hint = match near_miss(name, all.iter().map(|header| header.name.as_str())) {
                    hint if hint.is_empty() => "; give its name in this file as `other_key`".into(),
                    hint => hint,
                };
                in_file(format!("the key of `join` is {}, which this file lacks{hint}", quoted(name)))
            })
        };
        let keys: Vec<usize> = names.iter().map(place).collect::<Result<_, _>>()?;
        let added: Vec<usize> =
            (0..all.len()).filter(|place| !keys.contains(place) && !all[*place].name.is_empty()).collect();
        Ok(Self { located, source, keys, headers: added.iter().map(|place| all[*place].clone()).collect(), added })
    }

    /// Reads its key, and those of its columns that have a use. They take the places from `first_place` on.
    pub fn read(&self, schema: &Schema, uses: &[Use], first_place: usize) -> Result<Decoded, String> {
        let plan = |headers: &[Header]| {
            let usage = |place: usize| match self.added.binary_search(&place) {
                Ok(added) => uses[added],
                Err(_) if self.keys.contains(&place) => Use::Cells,
                Err(_) => Use::Skip,
            };
            (0..headers.len()).map(usage).collect()
        };
        let shown = &self.located.shown;
        let mut file = formats::decode(&self.located.path, &self.source, &Matcher::new(schema, &self.source), &plan)
            .map_err(|cause| format!("{shown}: {cause}"))?;
        let mut columns =
            vec![keys(&file.frame, &self.keys), of_numbers(FOUND, (0..file.height()).map(|row| row as f64).collect())];
        for (added, place) in self.added.iter().enumerate().filter(|(added, _)| uses[*added] != Use::Skip) {
            let column = sure(file.frame.column(&place.to_string())).clone();
            columns.push(column.with_name((first_place + added).to_string().into()));
        }
        file.frame = sure(DataFrame::new(file.height(), columns));
        Ok(file)
    }
}

/// Each row's key as one text, which is null if a part of it is empty.
fn keys(frame: &DataFrame, places: &[usize]) -> Column {
    let columns: Vec<Cursor> = places.iter().map(|place| column_at(frame, *place)).collect();
    let of_row = |row: usize| {
        let parts: Vec<_> = columns.iter().map(|column| composed(column.get(row).text())).collect();
        if parts.iter().any(|part| part.is_empty()) { String::new() } else { parts.join("\t") }
    };
    of_texts(KEY, (0..frame.height()).map(of_row))
}

/// Adds the columns of `second`. Returns the rows that find none of its rows, or several, each with the reason.
pub fn join(first: &mut Decoded, key_places: &[usize], second: &Decoded, shown: &str) -> Vec<(usize, String)> {
    // Only the first row of a key joins, so that a repeated key cannot multiply the rows.
    let their_keys = Cursor::on(sure(second.frame.column(KEY)));
    let (mut first_rows, mut twins, mut is_first) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
    for (row, key) in their_keys.cells().enumerate() {
        let first_row = *first_rows.entry(key.text()).or_insert(row);
        if first_row != row {
            twins.entry(first_row).or_insert(row);
        }
        is_first.push(first_row == row);
    }
    let keyed = sure(first.frame.hstack(&[keys(&first.frame, key_places)]));
    let arguments = JoinArgs { maintain_order: MaintainOrderJoin::Left, ..JoinArgs::new(JoinType::Left) };
    first.frame = sure(keyed.join(&filtered(&second.frame, &is_first), [KEY], [KEY], arguments, None));

    let names: Vec<String> = key_places.iter().map(|place| quoted(&first.headers[*place].name)).collect();
    let (our_keys, names, mut faults) = (Cursor::on(sure(first.frame.column(KEY))), names.join(" and "), Vec::new());
    for (row, found) in found_rows(&first.frame).into_iter().enumerate() {
        let key = || quoted(&our_keys.get(row).text());
        let cause = match found.map(|found| (found, twins.get(&found))) {
            Some((_, None)) => continue,
            Some((found, Some(twin))) => {
                let [one, other] = [found, *twin].map(|row| second.origins.describe(row));
                format!(
                    "its {names}, {}, finds two rows in {shown}: {one} and {other}; `join` needs exactly one",
                    key()
                )
            }
            None if our_keys.get(row).is_empty() => format!("its {names} is empty, so `join` finds no row in {shown}"),
            None => format!("its {names}, {}, finds no row in {shown}; `join` needs exactly one", key()),
        };
        faults.push((row, cause));
    }
    faults
}

/// For each row of a joined frame, the row of the second file that it found.
pub fn found_rows(frame: &DataFrame) -> Vec<Option<usize>> {
    sure(sure(frame.column(FOUND)).f64()).iter().map(|row| row.map(|row| row as usize)).collect()
}
