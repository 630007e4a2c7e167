//! Structural lapse rates, by seniority, by age or by both.

use std::collections::{BTreeMap, BTreeSet};

use super::{doubts, usual_names};
use crate::contracts::lapse::{LapseRates, LapseTable};
use crate::input::field::{Field, Schema};
use crate::input::table::{CheckedRow, CheckedTable};
use crate::input::{Reader, Source};
use crate::support::journal::Journal;
use crate::support::text::quoted;

/// The table of a row, or of a policy, that names none.
pub const DEFAULT_TABLE: &str = "default";

/// Other headers of a seniority, here and in the tables of contracts.
pub const SENIORITY_NAMES: &[&str] = &["Anciennete_fiscale", "ancienneté", "anc"];

pub const LAPSES: Schema = Schema::new(
    "lapses",
    &[
        Field::text("table", "Name that policies give in lapse_table.")
            .optional(DEFAULT_TABLE)
            .aliases(&["lapse_table"]),
        Field::whole("seniority", "Seniority from which the rates hold.").default(0.0).aliases(SENIORITY_NAMES),
        Field::whole("age", "Age from which the rates hold.").default(0.0),
        Field::rate("total_rate", "Yearly share of policies surrendered whole.").unless("partial_rate").aliases(&[
            "taux_rachat",
            "taux_rachat_total",
            "taux",
        ]),
        Field::rate("partial_rate", "Yearly share of the other reserves that is withdrawn.")
            .default(0.0)
            .aliases(&["taux_rachat_partiel"]),
    ],
)
.with_usual_names(usual_names::LAPSES);

/// Whether a name stands for no lapses at all.
pub fn is_no_table(name: &str) -> bool {
    name.eq_ignore_ascii_case("none")
}

impl Reader<'_> {
    /// Reads lapse tables, by name. One file may give a table's total rates, and another its partial rates.
    pub fn lapses(&mut self, source: &Source) -> Option<BTreeMap<String, LapseTable>> {
        let journal = self.journal;
        self.table("lapses", source, &LAPSES, |table| {
            table.filled()?;
            table.sound()?;
            doubts::warn_of_empty_files(table, journal);
            let mut given = BTreeMap::<&str, GivenRates>::new();
            for (row, name) in table.rows().zip(table_names(table, journal)) {
                if is_no_table(name) {
                    row.problem("table", "is kept for policies that never lapse; choose another name");
                }
                given.entry(name).or_default().add(row);
            }
            for (name, _) in given.iter().filter(|(_, rates)| rates.total.0.is_empty()) {
                table.problem(format_args!(
                    "the lapse table {} has no total_rate; name its column with `columns: {{total_rate: ...}}`, \
                     or add `constants: {{total_rate: 0}}` if no policy is surrendered whole",
                    quoted(name)
                ));
            }
            Some(given.into_iter().map(|(name, rates)| (name.to_owned(), rates.table())).collect())
        })
    }
}

/// The seniority and the age from which a row holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    seniority: u16,
    age: u16,
}

impl Step {
    fn of(row: CheckedRow) -> Self {
        Self { seniority: row.number("seniority") as u16, age: row.number("age") as u16 }
    }
}

/// One rate, by seniority and then age.
#[derive(Default)]
struct Steps(BTreeMap<u16, BTreeMap<u16, f64>>);

impl Steps {
    /// Returns whether the step is new.
    fn insert(&mut self, step: Step, rate: f64) -> bool {
        self.0.entry(step.seniority).or_default().insert(step.age, rate).is_none()
    }

    fn by_age(&self, seniority: u16) -> Option<&BTreeMap<u16, f64>> {
        self.0.range(..=seniority).next_back().map(|(_, by_age)| by_age)
    }

    fn rate(&self, seniority: u16, age: u16) -> Option<f64> {
        self.by_age(seniority)?.range(..=age).next_back().map(|(_, rate)| *rate)
    }
}

/// The two rates of one table, each with its own steps.
#[derive(Default)]
struct GivenRates {
    total: Steps,
    partial: Steps,
}

impl GivenRates {
    fn add(&mut self, row: CheckedRow) {
        let mut is_new = true;
        if row.has("total_rate") {
            if row.optional("total_rate").is_none() {
                row.problem("total_rate", "is empty, but a value is required");
            }
            is_new &= self.total.insert(Step::of(row), row.number("total_rate"));
        }
        if row.has("partial_rate") {
            is_new &= self.partial.insert(Step::of(row), row.number("partial_rate"));
        }
        if !is_new {
            let step = if row.has("seniority") || !row.has("age") { "seniority" } else { "age" };
            let advice = match row.header("total_rate") {
                Some(header) if row.file() > 0 && !row.has("partial_rate") => {
                    format!(
                        ", or if this file gives partial lapses add `columns: {{partial_rate: {}}}`",
                        quoted(header)
                    )
                }
                _ => String::new(),
            };
            row.problem(step, format_args!("repeats the table, seniority and age of an earlier row; keep one{advice}"));
        }
    }

    /// A table with the steps of both rates. It starts where both have started.
    fn table(&self) -> LapseTable {
        let mut table = LapseTable::default();
        let seniorities: BTreeSet<u16> = self.total.0.keys().chain(self.partial.0.keys()).copied().collect();
        for seniority in seniorities {
            let by_age = self.total.by_age(seniority).into_iter().chain(self.partial.by_age(seniority));
            for &age in by_age.flat_map(BTreeMap::keys) {
                let partial = if self.partial.0.is_empty() { Some(0.0) } else { self.partial.rate(seniority, age) };
                if let (Some(total), Some(partial)) = (self.total.rate(seniority, age), partial) {
                    table.0.entry(seniority).or_default().insert(age, LapseRates { total, partial });
                }
            }
        }
        table
    }
}

/// The table of each row. Rows that only carry on the steps of a table belong to it, though they leave out its name
/// or write it in another case.
fn table_names<'a>(table: &'a CheckedTable, journal: &Journal) -> Vec<&'a str> {
    let mut names = Vec::new();
    for rows in doubts::files(table) {
        let rows: Vec<CheckedRow> = rows.collect();
        match names_carried_down(&rows) {
            Some(carried) => {
                if let Some(row) = rows.iter().find(|row| row.text("table").is_none()) {
                    let (file, place) = (row.shown(), row.place());
                    journal.warn(format!(
                        "{file}: rows that name no table, such as {place}, continue the table above them"
                    ));
                }
                names.extend(carried);
            }
            None => names.extend(rows.iter().map(|row| row.text("table").unwrap_or(DEFAULT_TABLE))),
        }
    }

    // For each name in lower case: its first step, and the spellings that have that step.
    let mut starts = BTreeMap::<String, (Step, BTreeSet<&str>)>::new();
    for (row, name) in table.rows().zip(&names) {
        let step = Step::of(row);
        let (first, spellings) = starts.entry(name.to_lowercase()).or_insert((step, BTreeSet::new()));
        if step < *first {
            *first = step;
            spellings.clear();
        }
        if step == *first {
            spellings.insert(name);
        }
    }
    for name in &mut names {
        let (_, spellings) = &starts[&name.to_lowercase()];
        if let Some(spelling) = spellings.first().filter(|_| !spellings.contains(name)) {
            let (file, other, kept) = (&table.shown, quoted(name), quoted(spelling));
            journal.warn(format!("{file}: {other} differs only by case from the table {kept}, and continues it"));
            *name = spelling;
        }
    }
    names
}

/// Each row's name or the last one above it, unless an unnamed row starts a table of its own.
fn names_carried_down<'a>(rows: &[CheckedRow<'a>]) -> Option<Vec<&'a str>> {
    let (mut names, mut heading) = (Vec::new(), None);
    for row in rows {
        match row.text("table") {
            Some(name) => heading = Some((name, Step::of(*row))),
            None if heading.is_some_and(|(_, first)| Step::of(*row) > first) => {}
            None => return None,
        }
        names.push(heading?.0);
    }
    Some(names)
}
