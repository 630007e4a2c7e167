//! What a Smith-Wilson curve is built from, beside zero rates: par swaps, or a Qb vector.

use crate::input::field::{Field, Schema};
use crate::input::table::{CheckedRow, CheckedTable};
use crate::input::{Reader, Source};

pub const PAR_SWAPS: Schema = Schema::new(
    "par_swaps",
    &[
        Field::tenor("maturity", "Years to the last payment: 2, 18M or 10Y.")
            .positive()
            .aliases(&["maturité", "tenor"]),
        Field::rate("rate", "Par rate of the fixed leg, per year.").between(-0.1, 0.3).aliases(&[
            "taux",
            "taux_swap",
            "swap_rate",
            "par_rate",
        ]),
    ],
);

pub const QB: Schema = Schema::new(
    "qb",
    &[
        Field::tenor("maturity", "Years to a payment date of the instruments.").positive().aliases(&["maturité"]),
        Field::number("qb", "Weight of that date in the Smith-Wilson sum.").signed(),
    ],
);

/// Maturities closer than this, in years, are the same: a file may round 1/12 to 0.0833.
const SAME_DATE: f64 = 1e-3;

impl Reader<'_> {
    /// Reads (maturity, par rate), by rising maturity, of swaps with `frequency` coupons a year.
    pub fn par_swaps(&mut self, source: &Source, frequency: usize) -> Option<Vec<(f64, f64)>> {
        self.table("curve", source, &PAR_SWAPS, |table| {
            let swap = |(maturity, row): (f64, CheckedRow)| {
                let whole = (maturity * frequency as f64).round() / frequency as f64;
                if whole == 0.0 || (maturity - whole).abs() > SAME_DATE / 2.0 {
                    row.problem(
                        "maturity",
                        format_args!("is not a coupon date with a `coupon_frequency` of {frequency}"),
                    );
                }
                (whole, row.number("rate"))
            };
            Some(by_maturity(table)?.into_iter().map(swap).collect())
        })
    }

    /// Reads (date, Qb), by rising date.
    pub fn qb(&mut self, source: &Source) -> Option<Vec<(f64, f64)>> {
        self.table("curve", source, &QB, |table| {
            Some(by_maturity(table)?.into_iter().map(|(maturity, row)| (maturity, row.number("qb"))).collect())
        })
    }
}

fn by_maturity(table: &CheckedTable) -> Option<Vec<(f64, CheckedRow<'_>)>> {
    table.filled()?;
    table.sound()?;
    let mut rows: Vec<(f64, CheckedRow)> = table.rows().map(|row| (row.number("maturity"), row)).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    for [(_, first), (_, again)] in rows.array_windows().filter(|[a, b]| b.0 - a.0 <= SAME_DATE) {
        again.problem("maturity", format_args!("repeats that of {}", first.place()));
    }
    Some(rows)
}
