//! At-the-money swaption volatilities.

use std::collections::BTreeMap;

use super::usual_names;
use crate::input::field::{Field, Schema};
use crate::input::table::CheckedRow;
use crate::input::{Reader, Source};
use crate::market::calibration::Quote;

pub const NORMAL_VOLATILITY: Field =
    Field::rate("normal_volatility", "Bachelier volatility: 0.007 for 70 basis points.")
        .between(0.0, 0.05)
        .positive()
        .unless("lognormal_volatility")
        .aliases(&["normal_vol", "vol_normale"]);
pub const LOGNORMAL_VOLATILITY: Field = Field::rate("lognormal_volatility", "Black volatility.")
    .between(0.0, 5.0)
    .positive()
    .optional("see normal_volatility")
    .aliases(&["lognormal_vol", "black_vol", "vol_lognormale"]);

pub const SWAPTIONS: Schema = Schema::new(
    "swaptions",
    &[
        Field::tenor("expiry", "Years to the option's expiry: 0.5, 6M or 10Y.").positive().aliases(&["maturité"]),
        Field::tenor("tenor", "Whole years of the swap, which pays yearly.").between(1.0, 100.0),
        NORMAL_VOLATILITY,
        LOGNORMAL_VOLATILITY,
        Field::rate("forward", "The forward swap rate of a lognormal quote.")
            .between(-0.1, 0.3)
            .optional("the curve's"),
    ],
)
.with_usual_names(usual_names::SWAPTIONS);

/// Calibration takes time in proportion, and the widest quoted surfaces have a few hundred points.
pub const MOST_QUOTES: usize = 2_000;

impl Reader<'_> {
    /// Reads one quote a row. Where a row has both volatilities, the normal one counts.
    pub(super) fn swaption_rows(&mut self, source: &Source) -> Option<Vec<Quote>> {
        self.table("swaptions", source, &SWAPTIONS, |table| {
            table.filled()?;
            table.sound()?;
            if table.len() > MOST_QUOTES {
                table.problem(format_args!("there are more quotes than the limit of {MOST_QUOTES}"));
                return None;
            }
            let mut seen = BTreeMap::new();
            let quote = |row: CheckedRow| {
                let (expiry, tenor, normal) =
                    (row.number("expiry"), row.number("tenor"), row.optional("normal_volatility"));
                if tenor.fract() != 0.0 {
                    row.problem("tenor", "is not a whole number of years");
                } else if let Some(first) = seen.insert((expiry.to_bits(), tenor as usize), row.place()) {
                    row.problem("tenor", format_args!("is also quoted for this expiry on {first}; keep one"));
                }
                let volatility = normal.unwrap_or_else(|| row.number("lognormal_volatility"));
                Quote {
                    expiry,
                    tenor: tenor as usize,
                    volatility,
                    lognormal: normal.is_none(),
                    forward: row.optional("forward"),
                }
            };
            Some(table.rows().map(quote).collect())
        })
    }
}
