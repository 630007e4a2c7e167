//! The portfolio at the end of year 1, line by line again.

use super::{Line, Portfolio};
use crate::assets::issuer::EURO;
use crate::assets::{Assets, Bond, Coupon, Holding, Issuer, Ties};
use crate::market::Curve;
use crate::projection::Position;

impl Portfolio<'_> {
    /// The first lane. `curve` is that of the year end.
    pub fn assets(&self, opening: &Position, curve: &Curve) -> Assets {
        let longest = opening.market.extent.maturities;
        let (before, now) = (opening.market.curve.prices(longest), curve.prices(longest));
        let older = |bond: &Bond| {
            let Bond {
                id,
                nominal,
                coupon,
                coupon_rate,
                maturity,
                credit_step,
                issuer,
                ties,
                // Amortised by `book_values`.
                book_value: _,
                // It gives the expected nominal, which is priced again on the new curve.
                market_value: _,
            } = bond.clone();
            let (held, expected) = (self.bonds[maturity].held[0], bond.expected_nominal(&before));
            let book_values = bond.book_values(expected, opening.management.accounting.bond_amortisation);
            let mut older = Bond {
                nominal: held * nominal,
                maturity: maturity - 1,
                coupon: match coupon {
                    Coupon::Indexed { inflation, ratio: _ } => {
                        Coupon::Indexed { ratio: bond.index_ratio(1), inflation }
                    }
                    Coupon::Fixed | Coupon::Floating => coupon,
                },
                book_value: held * book_values[1],
                // Set below, from the other fields.
                market_value: 0.0,
                id,
                coupon_rate,
                credit_step,
                issuer,
                ties,
            };
            older.market_value = older.risk_free_value(&now) * (expected / nominal);
            older
        };
        let mut bonds: Vec<Bond> = opening.assets.bonds.iter().filter(|bond| bond.maturity > 1).map(older).collect();

        let maturity = self.opening.investment.bond_maturity;
        let (of_year, at_opening) = (&self.bonds[1 + maturity], &self.opening.bonds.by_maturity[1 + maturity]);
        let bought = (of_year.principal - of_year.held * at_opening.principal)[0];
        let gives_currencies = opening.assets.bonds.iter().any(|bond| bond.ties.exposure_currency.is_some());
        bonds.push(Bond {
            id: format!("bought in the year from {}", opening.date),
            nominal: bought,
            coupon: Coupon::Fixed,
            coupon_rate: (1.0 - now[maturity]) / now[1..=maturity].iter().sum::<f64>(),
            maturity,
            book_value: bought,
            market_value: bought,
            credit_step: None,
            // It was bought on the risk-free curve.
            issuer: Issuer::Sovereign,
            ties: Ties { issuer_group: None, exposure_currency: gives_currencies.then(|| EURO.to_owned()) },
        });
        bonds.retain(|bond| bond.nominal > 0.0);

        let holdings =
            opening.assets.holdings.iter().zip(&self.lines).map(|(holding, line)| older_holding(holding, line));
        Assets { bonds, holdings: holdings.collect(), cash: self.cash[0] }
    }
}

fn older_holding(holding: &Holding, line: &Line) -> Holding {
    let Holding {
        id,
        class,
        index,
        income_yield,
        purchase_weight,
        equity_type,
        ties,
        // The projected line replaces these.
        book_value: _,
        market_value: _,
        impairment: _,
    } = holding.clone();
    Holding {
        book_value: (line.cost - line.impairment)[0],
        market_value: line.value[0],
        impairment: line.impairment[0],
        id,
        class,
        index,
        income_yield,
        purchase_weight,
        equity_type,
        ties,
    }
}
