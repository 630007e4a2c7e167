//! The columns that say who owes a line, which bonds, holdings and counterparties share.

use crate::assets::Ties;
use crate::assets::issuer::EURO;
use crate::assets::rating::{SPELLINGS, credit_step};
use crate::input::binding::key;
use crate::input::field::{EXPOSURE_CURRENCY, Field};
use crate::input::table::CheckedRow;

pub const RATING: Field = Field::text("rating", "AAA to D, Aaa to C, a credit quality step from 0 to 6, or NR.")
    .optional("unrated")
    .aliases(&["notation"]);

pub const ISSUER_GROUP: Field =
    Field::text("issuer_group", "Group of its issuer, or its building, for the concentration risk.")
        .between(0.0, 256.0)
        .optional("diversified");

/// `None` if unrated.
pub fn step(row: CheckedRow) -> Option<u8> {
    row.text(RATING.name).map_or(Some(None), credit_step).unwrap_or_else(|| {
        row.problem(RATING.name, format_args!("is not a rating; write {SPELLINGS}"));
        None
    })
}

pub fn ties(row: CheckedRow) -> Ties {
    let currency = |written: &str| match key(written).as_str() {
        "euro" | "euros" | "978" => EURO.to_owned(),
        _ => written.to_uppercase(),
    };
    let cell =
        |name: &str, if_empty| row.has(name).then(|| row.text(name).filter(|text| *text != "-").unwrap_or(if_empty));
    Ties {
        issuer_group: cell(ISSUER_GROUP.name, "").map(str::to_owned),
        exposure_currency: cell(EXPOSURE_CURRENCY.name, EURO).map(currency),
    }
}
