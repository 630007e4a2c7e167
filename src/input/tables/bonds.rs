//! Fixed-rate bonds.

use chrono::NaiveDate;

use super::holder::years_left;
use super::identifier::{NUMBERED, identifier};
use super::{bond_units, doubts, usual_names};
use crate::assets::Bond;
use crate::input::binding::key;
use crate::input::field::{Decimals, Field, Schema};
use crate::input::table::{CheckedRow, CheckedTable};
use crate::input::{Reader, Source};
use crate::market::Curve;
use crate::support::setting::MOST_YEARS;
use crate::support::text::quoted;

pub const BOOK_VALUE_NAMES: &[&str] = &["val_nc", "vnc", "valeur_nette_comptable"];
pub const MARKET_VALUE_NAMES: &[&str] = &["val_marche", "valeur_marche", "valeur_de_marche"];

pub const BONDS: Schema = Schema::new(
    "bonds",
    &[
        Field::identifier("bond_id", "Name of the line.").repeatable().if_absent(NUMBERED).aliases(&["num_mp"]),
        Field::amount("nominal", "Principal of the whole line.").positive(),
        Field::rate("coupon_rate", "Yearly coupon, as a share of the nominal.")
            .between(-0.02, 0.2)
            .aliases(&["tx_coupon", "taux_coupon"]),
        Field::whole("maturity", "Years left.")
            .between(1.0, MOST_YEARS as f64)
            .decimals(Decimals::Rounded)
            .unless("maturity_date")
            .aliases(&["mat_res", "maturité"]),
        Field::date("maturity_date", "Gives the maturity.")
            .optional("see maturity")
            .aliases(&["date_echeance", "date_maturite"]),
        Field::amount("book_value", "Amortised cost.").positive().aliases(BOOK_VALUE_NAMES),
        Field::amount("market_value", "Value at the valuation date.")
            .positive()
            .optional("its price on the curve")
            .aliases(MARKET_VALUE_NAMES),
        Field::text("rating", "AAA to D, Aaa to C, a credit quality step from 0 to 6, or NR.")
            .optional("unrated")
            .aliases(&["notation"]),
        Field::text(
            "issuer",
            "sovereign (also eu_sovereign, government, govt, état, souverain, souv), corporate (also corp) or other.",
        )
        .between(0.0, 256.0)
        .optional("corporate")
        .aliases(&["émetteur"]),
        Field::number("quantity", "Units held. It only serves to catch amounts given per unit.")
            .optional("not checked")
            .aliases(&["quantité", "nb_unit", "nb_titres"]),
    ],
)
.with_usual_names(usual_names::ASSETS);

impl Reader<'_> {
    /// Reads bonds. `curve` prices those that have no market value.
    pub fn bonds(&mut self, source: &Source, curve: &Curve) -> Option<Vec<Bond>> {
        let (valuation_date, journal, prices) = (self.valuation_date, self.journal, curve.prices(MOST_YEARS));
        self.table("bonds", source, &BONDS, |table| {
            let mut unknown = table.rows().filter_map(|row| row.text("issuer")).filter(|name| is_sovereign(name).is_none());
            if let Some(first) = unknown.next() {
                let (file, count, first) = (&table.shown, 1 + unknown.count(), quoted(first));
                journal.warn(format!(
                    "{file}: {count} of the issuers, such as {first}, say neither sovereign nor corporate, and count as corporate"
                ));
            }
            doubts::warn_of_empty_files(table, journal);
            let bonds = table.rows().map(|row| bond(table, row, &prices, valuation_date)).collect();
            table.sound()?;
            bond_units::check_quantities(table, journal);
            Some(bonds)
        })
    }
}

fn bond(table: &CheckedTable, row: CheckedRow, prices: &[f64], valuation_date: NaiveDate) -> Bond {
    let credit_step = row.text("rating").map_or(Some(None), credit_step).unwrap_or_else(|| {
        row.problem(
            "rating",
            "is not a rating; write AAA to D (with + or -), Aaa to C, a step from 0 to 6, NR or unrated",
        );
        None
    });
    let maturity = years_left(row, "maturity", valuation_date);
    if maturity.is_none() {
        row.problem("maturity_date", "means no end, but a bond needs one; give its years to the next call in maturity");
    }
    let mut bond = Bond {
        id: identifier(table, row, "bond_id").into_owned(),
        nominal: row.number("nominal"),
        coupon_rate: row.number("coupon_rate"),
        maturity: maturity.unwrap_or(1).into(),
        book_value: row.number("book_value"),
        market_value: 0.0,
        credit_step,
        sovereign: row.text("issuer").and_then(is_sovereign).unwrap_or(false),
    };
    let risk_free_value = bond.risk_free_value(prices);
    bond.market_value = row.optional("market_value").unwrap_or(risk_free_value);
    if risk_free_value > 0.0 && risk_free_value.is_finite() {
        bond_units::check_values(row, bond.nominal, risk_free_value);
    } else {
        row.problem("coupon_rate", "leaves the bond with no positive value on the curve");
    }
    bond
}

/// The credit quality step of a rating, which is none if unrated. The outer `None` means that it is no rating.
fn credit_step(rating: &str) -> Option<Option<u8>> {
    let rating = rating.to_uppercase();
    if let Ok(step) = rating.parse::<f64>() {
        return (0..=6).find(|known| f64::from(*known) == step).map(Some);
    }
    let grade = rating.strip_suffix(['+', '-', '−', '1', '2', '3']).unwrap_or(&rating);
    match grade.trim_end() {
        "AAA" => Some(Some(0)),
        "AA" => Some(Some(1)),
        "A" => Some(Some(2)),
        "BBB" | "BAA" => Some(Some(3)),
        "BB" | "BA" => Some(Some(4)),
        "B" => Some(Some(5)),
        "CCC" | "CAA" | "CC" | "CA" | "C" | "D" => Some(Some(6)),
        _ => ["nr", "unrated", "notrated", "nonnote"].contains(&key(&rating).as_str()).then_some(None),
    }
}

fn is_sovereign(issuer: &str) -> Option<bool> {
    match key(issuer).as_str() {
        "sovereign" | "eusovereign" | "government" | "etat" | "souverain" | "souv" | "souveraine" | "govt" | "gov" => {
            Some(true)
        }
        "corporate" | "corp" | "other" | "entreprise" | "autre" => Some(false),
        _ => None,
    }
}
