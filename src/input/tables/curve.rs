//! The opening zero-coupon curve.

use super::usual_names;
use crate::input::field::{Field, Schema};
use crate::input::table::CheckedRow;
use crate::input::{Reader, Source};
use crate::market::Curve;

const RATE: Field = Field::rate("rate", "Zero-coupon rate, compounded yearly.")
    .between(-0.1, 0.3)
    .unless("price")
    .aliases(&["taux", "taux_zc", "zero_rate", "spot_rate"]);

pub const CURVE: Schema = Schema::new(
    "curve",
    &[
        Field::tenor("maturity", "Years to payment: 0.5, 6M or 10Y.").aliases(&["maturité", "mat_res", "tenor"]),
        RATE,
        Field::number("price", "Price of 1 paid at maturity.")
            .between(0.0, 10.0)
            .positive()
            .optional("see rate")
            .aliases(&["prix", "discount_factor"]),
    ],
)
.with_usual_names(usual_names::CURVE)
.with_first_column("maturity");

/// How far a rate may be from the one that its price implies: rounding to a basis point.
const RATE_TOLERANCE: f64 = 1e-4;
/// The least time between two maturities, in years: under an hour.
const CLOSEST: f64 = 1e-4;

impl Reader<'_> {
    /// Reads a curve from rates or prices, in any order of maturity.
    pub fn curve(&mut self, source: &Source) -> Option<Curve> {
        self.table("curve", source, &CURVE, |table| {
            table.sound()?;
            let mut rows: Vec<(f64, CheckedRow)> = table.rows().map(|row| (row.number("maturity"), row)).collect();
            rows.sort_by(|a, b| a.0.total_cmp(&b.0));
            for pair in rows.windows(2).filter(|pair| pair[1].0 - pair[0].0 < CLOSEST) {
                pair[1].1.problem("maturity", format_args!("is also on {}; keep one", pair[0].1.place()));
            }
            for (maturity, row) in rows.iter() {
                check_price(*maturity, *row);
            }
            // Every curve starts from a price of 1, whatever rate is shown there.
            rows.retain(|(maturity, _)| *maturity > 0.0);
            if rows.is_empty() {
                table.problem("the curve needs a maturity above 0");
                return None;
            }
            let rates: Option<Vec<_>> =
                rows.iter().map(|(maturity, row)| Some((*maturity, row.optional("rate")?))).collect();
            let price = |(maturity, row): &(f64, CheckedRow)| {
                (*maturity, row.optional("price").unwrap_or_else(|| libm::pow(1.0 + row.number("rate"), -maturity)))
            };
            Some(rates.map_or_else(|| Curve::from_prices(rows.iter().map(price)), Curve::from_rates))
        })
    }
}

fn check_price(maturity: f64, row: CheckedRow) {
    let Some(price) = row.optional("price") else { return };
    let implied = if maturity == 0.0 && price == 1.0 { return } else { libm::pow(price, -1.0 / maturity) - 1.0 };
    if !RATE.admits(implied) {
        row.problem("price", format_args!("implies a rate that is not {}", RATE.range()));
    } else if row.optional("rate").is_some_and(|rate| (rate - implied).abs() > RATE_TOLERANCE) {
        row.problem(
            "rate",
            format_args!("is not the {implied:.6} that the price implies, compounded yearly; give only one"),
        );
    }
}
