//! Structural lapse rates, by seniority, by age or by both.

use std::collections::BTreeMap;

use crate::contracts::lapse::{LapseRates, LapseTable};
use crate::input::field::{Field, Schema};
use crate::input::{Reader, Source};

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
        Field::rate("total_rate", "Yearly share of policies surrendered whole.").aliases(&[
            "taux_rachat",
            "taux_rachat_total",
            "taux",
        ]),
        Field::rate("partial_rate", "Yearly share of the other reserves that is withdrawn.")
            .default(0.0)
            .aliases(&["taux_rachat_partiel"]),
    ],
);

/// Whether a name stands for no lapses at all.
pub fn is_no_table(name: &str) -> bool {
    name.eq_ignore_ascii_case("none")
}

impl Reader<'_> {
    /// Reads lapse tables, by name.
    pub fn lapses(&mut self, source: &Source) -> Option<BTreeMap<String, LapseTable>> {
        self.table("lapses", source, &LAPSES, |table| {
            table.filled()?;
            table.sound()?;
            let mut tables = BTreeMap::<String, LapseTable>::new();
            let step = if table.has("seniority") || !table.has("age") { "seniority" } else { "age" };
            for row in table.rows() {
                let name = row.text("table").unwrap_or(DEFAULT_TABLE);
                if is_no_table(name) {
                    row.problem("table", "is kept for policies that never lapse; choose another name");
                }
                let rates = LapseRates { total: row.number("total_rate"), partial: row.number("partial_rate") };
                let by_age = tables.entry(name.to_owned()).or_default().0.entry(row.whole("seniority")?).or_default();
                if by_age.insert(row.whole("age")?, rates).is_some() {
                    row.problem(step, "repeats the table, seniority and age of an earlier row; keep one");
                }
            }
            Some(tables)
        })
    }
}
