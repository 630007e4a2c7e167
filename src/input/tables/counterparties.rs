//! Those who owe the fund money, beside the issuers of its bonds.

use super::{credit, usual_names};
use crate::input::field::{Field, Schema};
use crate::input::table::CheckedRow;
use crate::input::{Reader, Source};

pub const COUNTERPARTIES: Schema = Schema::new(
    "counterparties",
    &[
        Field::identifier("name", "Name of the counterparty, or of its group. Rows of one name are added up.")
            .repeatable()
            .aliases(&["nom", "counterparty", "contrepartie"]),
        Field::choice(
            "type",
            &[&["1", "type 1"], &["2", "type 2"]],
            "1 for banks, reinsurers and derivatives; 2 for what intermediaries and policyholders owe.",
        ),
        credit::RATING,
        Field::amount("exposure", "The loss given default.").aliases(&["exposition", "lgd", "loss_given_default"]),
        Field::choice(
            "overdue",
            &[&["false", "no", "non", "faux", "0", "N"], &["true", "yes", "oui", "vrai", "1", "Y", "O"]],
            "For type 2, whether an intermediary has owed it for over three months.",
        )
        .optional("false"),
        Field::rate(
            "default_probability",
            "For an unrated name of type 1, such as the one that its solvency ratio gives.",
        )
        .between(0.0, 0.5)
        .positive()
        .optional("that of its rating"),
    ],
)
.with_usual_names(usual_names::COUNTERPARTIES);

/// One row of the counterparties.
#[derive(Clone, Debug)]
pub struct Counterparty {
    pub name: String,
    /// The loss given default.
    pub exposure: f64,
    pub claim: Claim,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Claim {
    Rated { credit_step: u8 },
    Unrated { default_probability: Option<f64> },
    TypeTwo { is_overdue: bool },
}

impl Reader<'_> {
    pub fn counterparties(&mut self, source: &Source) -> Option<Vec<Counterparty>> {
        self.table("counterparties", source, &COUNTERPARTIES, |table| {
            table.filled()?;
            Some(table.rows().map(counterparty).collect())
        })
    }
}

fn counterparty(row: CheckedRow) -> Counterparty {
    let is_overdue = row.choice("overdue", &[false, true]).unwrap_or(false);
    let (is_type_two, default_probability) = (row.choice("type", &[false, true]), row.optional("default_probability"));
    let claim = match credit::step(row) {
        _ if is_type_two == Some(true) => Claim::TypeTwo { is_overdue },
        Some(credit_step) => Claim::Rated { credit_step },
        None => Claim::Unrated { default_probability },
    };
    if is_overdue && is_type_two == Some(false) {
        row.problem("overdue", "is set on a row of type 1; only type 2 can be overdue");
    }
    if default_probability.is_some() && !matches!(claim, Claim::Unrated { .. }) {
        row.problem("default_probability", "would have no effect; give it only on unrated rows of type 1");
    }
    Counterparty { name: row.text("name").unwrap_or_default().to_owned(), exposure: row.number("exposure"), claim }
}
