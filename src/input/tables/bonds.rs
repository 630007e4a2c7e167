//! Bonds: fixed, floating or indexed, of whole years or dated.

use chrono::NaiveDate;

use super::holder::years_left;
use super::identifier::{NUMBERED, identifier};
use super::{bond_units, credit, doubts, frequency, usual_names};
use crate::assets::dated::Schedule;
use crate::assets::{Bond, Coupon, Issuer};
use crate::input::binding::key;
use crate::input::field::{Field, Schema};
use crate::input::table::{CheckedRow, CheckedTable};
use crate::input::{Reader, Source};
use crate::market::Curve;
use crate::support::journal::Journal;
use crate::support::setting::MOST_YEARS;
use crate::support::text::{counted, grouped, quoted};

pub const BOOK_VALUE_NAMES: &[&str] = &["val_nc", "vnc", "valeur_nette_comptable"];
pub const MARKET_VALUE_NAMES: &[&str] = &["val_marche", "valeur_marche", "valeur_de_marche"];

pub const BONDS: Schema = Schema::new(
    "bonds",
    &[
        Field::identifier("bond_id", "Name of the line.").repeatable().if_absent(NUMBERED).aliases(&["num_mp"]),
        Field::amount("nominal", "Principal of the whole line.").positive(),
        Field::rate("coupon_rate", "Yearly coupon, as a share of the nominal; for a floating bond, its margin.")
            .between(-0.02, 0.2)
            .aliases(&["tx_coupon", "taux_coupon"]),
        Field::choice(
            "coupon_type",
            &[
                &["fixed", "fixe", "taux fixe", "TF", "zero coupon", "ZC"],
                &["floating", "variable", "taux variable", "TV", "révisable", "FRN"],
                &["indexed", "indexé", "indexée", "inflation", "inflation linked", "OATi", "OAT€i"],
            ],
            "What the coupon follows.",
        )
        .optional("fixed"),
        frequency::field("coupons_per_year", "Coupons in a year. With maturity_date, it makes the bond dated."),
        Field::number("index_ratio", "For an indexed bond, its index over that at issue.")
            .between(0.0, 20.0)
            .optional("1"),
        Field::tenor("maturity", "Years left. With decimals, the bond is dated.")
            .positive()
            .unless("maturity_date")
            .aliases(&["mat_res", "maturité"]),
        Field::date("maturity_date", "Gives the maturity.")
            .optional("see maturity")
            .aliases(&["date_echeance", "date_maturite"]),
        Field::amount("book_value", "Amortised cost.").positive().aliases(BOOK_VALUE_NAMES),
        Field::amount("market_value", "Value at the valuation date, without accrued interest.")
            .positive()
            .optional("its price on the curve")
            .aliases(MARKET_VALUE_NAMES),
        Field::amount("dirty_market_value", "The same with accrued interest, which is taken off.")
            .positive()
            .optional("see market_value"),
        Field::amount("accrued_interest", "Interest earned since the last coupon. It joins the opening cash.")
            .signed()
            .optional("worked out for a dated fixed bond, else 0"),
        credit::RATING,
        Field::text(
            "issuer",
            "sovereign (also eu_sovereign, government, govt, état, souverain, souv), corporate (also corp, other), \
             other_sovereign, covered (also obligation foncière), infrastructure or infrastructure_corporate.",
        )
        .between(0.0, 256.0)
        .optional("corporate")
        .aliases(&["émetteur"]),
        credit::ISSUER_GROUP,
        Field::number("quantity", "Units held. It only serves to catch amounts given per unit.")
            .optional("not checked")
            .aliases(&["quantité", "nb_unit", "nb_titres"]),
    ],
)
.with_usual_names(usual_names::ASSETS);

/// The lines of whole years that a file's bonds become.
#[derive(Default)]
pub struct BondLines {
    pub lines: Vec<Bond>,
    pub accrued_interest: f64,
}

/// A floating bond's margin is rarely above this, where its whole coupon often is.
const HIGH_MARGIN: f64 = 0.02;

/// What a file's bonds are read with, and the rows that deserve a warning.
struct Bonds<'a> {
    valuation_date: NaiveDate,
    prices: Vec<f64>,
    inflation: Option<f64>,
    read: BondLines,
    without_accrued: Vec<CheckedRow<'a>>,
    with_low_accrued: Vec<CheckedRow<'a>>,
    with_high_margin: Vec<CheckedRow<'a>>,
}

impl Reader<'_> {
    /// Reads bonds. `curve` prices those that have no market value, and `inflation` is that of indexed ones.
    pub fn bonds(&mut self, source: &Source, curve: &Curve, inflation: Option<f64>) -> Option<BondLines> {
        let (valuation_date, journal, prices) = (self.valuation_date, self.journal, curve.prices(MOST_YEARS));
        self.table("bonds", source, &BONDS, |table| {
            let mut unknown = table.rows().filter_map(|row| row.text("issuer")).filter(|name| issuer(name).is_none());
            if let Some(first) = unknown.next() {
                let (file, count, first) = (&table.shown, 1 + unknown.count(), quoted(first));
                journal.warn(format!(
                    "{file}: {count} of the issuers, such as {first}, say neither sovereign nor corporate, and count as corporate"
                ));
            }
            doubts::warn_of_empty_files(table, journal);
            let (read, without_accrued, with_low_accrued, with_high_margin) = Default::default();
            let mut bonds = Bonds { valuation_date, prices, inflation, read, without_accrued, with_low_accrued, with_high_margin };
            for row in table.rows() {
                bonds.add(table, row);
            }
            table.sound()?;
            bond_units::check_quantities(table, journal);
            bonds.warn(journal);
            Some(bonds.read)
        })
    }
}

impl<'a> Bonds<'a> {
    fn add(&mut self, table: &CheckedTable, row: CheckedRow<'a>) {
        let bond = Bond {
            id: identifier(table, row, "bond_id").into_owned(),
            nominal: row.number("nominal"),
            coupon: self.coupon(row),
            coupon_rate: row.number("coupon_rate"),
            book_value: row.number("book_value"),
            credit_step: credit::step(row),
            issuer: row.text("issuer").and_then(issuer).unwrap_or(Issuer::Corporate),
            ties: credit::ties(row),
            // Its lines have these.
            maturity: 1,
            market_value: 0.0,
        };
        let (schedule, is_dated) = self.schedule(row);
        let accrued = self.accrued(row, &bond, is_dated.then_some(schedule));
        if bond.coupon == Coupon::Floating && bond.coupon_rate > HIGH_MARGIN {
            self.with_high_margin.push(row);
        }

        let on_curve = schedule.lines(&bond, None, &self.prices);
        let values: Vec<f64> = on_curve.iter().map(|line| line.risk_free_value(&self.prices)).collect();
        if !values.iter().all(|value| *value > 0.0 && value.is_finite()) {
            return row.problem("coupon_rate", "leaves the bond with no positive value on the curve");
        }
        bond_units::check_values(row, bond.nominal, values.iter().sum());
        self.read.lines.extend(schedule.lines(&bond, clean_value(row, accrued), &self.prices));
        self.read.accrued_interest += accrued;
    }

    /// As given, or as the two market values imply, or from the schedule of a dated bond.
    fn accrued(&mut self, row: CheckedRow<'a>, bond: &Bond, dated: Option<Schedule>) -> f64 {
        let of_fixed = dated.filter(|_| bond.coupon == Coupon::Fixed);
        let worked_out = of_fixed.map(|schedule| bond.nominal * schedule.accrued(bond.coupon_rate));
        let given = row.optional("accrued_interest");
        if given.zip(worked_out).is_some_and(|(given, usual)| given > 0.0 && given < 0.05 * usual) {
            self.with_low_accrued.push(row);
        }
        let implied =
            row.optional("dirty_market_value").zip(row.optional("market_value")).map(|(dirty, clean)| dirty - clean);
        let accrued = given.or(worked_out).or(implied);
        if accrued.is_none() && dated.is_some() {
            self.without_accrued.push(row);
        }
        if accrued.is_some_and(|accrued| accrued.abs() > 0.25 * bond.nominal * bond.index_ratio(0)) {
            let column = if given.is_some() { "accrued_interest" } else { "dirty_market_value" };
            row.problem(
                column,
                "gives accrued interest of over a quarter of the nominal; give amounts in euros, for the whole line",
            );
        }
        accrued.unwrap_or(0.0)
    }

    fn coupon(&self, row: CheckedRow) -> Coupon {
        let ratio = row.optional("index_ratio").unwrap_or(1.0);
        let indexed = Coupon::Indexed { ratio, inflation: self.inflation.unwrap_or(0.0) };
        let coupon = row.choice("coupon_type", &[Coupon::Fixed, Coupon::Floating, indexed]).unwrap_or(Coupon::Fixed);
        if coupon == indexed && self.inflation.is_none() {
            row.problem("coupon_type", "needs the growth of its index; set assumptions.break_even_inflation");
        } else if coupon == indexed && ratio < 0.2 {
            row.problem("index_ratio", "is under 0.2; give the index over that at issue, such as 1.12");
        } else if coupon != indexed && ratio != 1.0 && ratio != 0.0 {
            row.problem("index_ratio", "is given, but coupon_type does not say that the bond is indexed");
        }
        coupon
    }

    /// Its schedule, and whether it is dated.
    fn schedule(&self, row: CheckedRow) -> (Schedule, bool) {
        let frequency = frequency::read(row, "coupons_per_year");
        let coupons = frequency.unwrap_or(1).into();
        let Some(nearest) = years_left(row, "maturity", self.valuation_date) else {
            row.problem(
                "maturity_date",
                "means no end, but a bond needs one; give its years to the next call in maturity",
            );
            return (Schedule::of_years(1.0, coupons), false);
        };
        let given = row.optional("maturity");
        let by_date = row.date("maturity_date").filter(|_| frequency.is_some());
        let by_date = by_date.map(|date| Schedule::of_dates(self.valuation_date, date, coupons));
        match (given, by_date.filter(|schedule| (0.0..=MOST_YEARS as f64).contains(&schedule.years))) {
            (Some(years), _) if (years - years.round()).abs() > 1e-9 => (Schedule::of_years(years, coupons), true),
            (_, Some(schedule)) => (schedule, true),
            _ => (Schedule::of_years(given.map_or(nearest.into(), f64::round), coupons), false),
        }
    }

    fn warn(&self, journal: &Journal) {
        let warn = |rows: &[CheckedRow], what: &str| {
            if let Some(first) = rows.first() {
                journal.warn(format!(
                    "{}, {}: {what} ({} in all)",
                    first.shown(),
                    first.place(),
                    counted(rows.len(), "such row")
                ));
            }
        };
        warn(
            &self.with_low_accrued,
            "accrued_interest is under a twentieth of what its dates give; it must be in euros, for the whole line",
        );
        warn(&self.without_accrued, "a dated floating or indexed bond has no accrued_interest, which is taken as 0");
        warn(
            &self.with_high_margin,
            "a floating bond's coupon_rate is above 2%; it must be the margin alone, and not the whole coupon",
        );
    }
}

/// The market value without accrued interest, if it is given in either form.
fn clean_value(row: CheckedRow, accrued: f64) -> Option<f64> {
    let (clean, from_dirty) =
        (row.optional("market_value"), row.optional("dirty_market_value").map(|dirty| dirty - accrued));
    match (clean, from_dirty) {
        (Some(clean), Some(other)) if (clean - other).abs() > 1e-3 * clean => {
            let accrued = grouped(accrued, 2);
            row.problem(
                "dirty_market_value",
                format_args!("is not market_value plus the accrued interest, {accrued}; give only one of the two"),
            );
        }
        (_, Some(value)) if value <= 0.0 => row.problem("dirty_market_value", "is not above the accrued interest"),
        _ => {}
    }
    clean.or(from_dirty)
}

fn issuer(written: &str) -> Option<Issuer> {
    Some(match key(written).as_str() {
        "sovereign" | "eusovereign" | "government" | "etat" | "souverain" | "souv" | "souveraine" | "govt" | "gov" => {
            Issuer::Sovereign
        }
        "corporate" | "corp" | "other" | "entreprise" | "autre" => Issuer::Corporate,
        "othersovereign" | "autresouverain" => Issuer::OtherSovereign,
        "covered" | "coveredbond" | "obligationfonciere" | "obligationsecurisee" => Issuer::Covered,
        "infrastructure" => Issuer::Infrastructure,
        "infrastructurecorporate" => Issuer::InfrastructureCorporate,
        _ => return None,
    })
}
