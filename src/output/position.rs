//! A position's tables, in the layout of the inputs. Parquet keeps every bit, and keeps text as text.

use super::Datum;
use super::parquet::{Getter, encode_records};
use crate::assets::{Bond, Holding};
use crate::contracts::{Contract, GuaranteeBasis, Pension, Sex};
use crate::projection::Position;
use crate::support::error::Result;

/// The columns of a record: `name: value`.
macro_rules! columns {
    (|$record:ident: $kind:ty| $($name:ident: $value:expr),* $(,)?) => {
        vec![$((stringify!($name), (|$record: $kind| Datum::from($value)) as fn($kind) -> Datum)),*]
    };
}

fn years(years: impl Into<Option<u16>>) -> Option<usize> {
    years.into().map(usize::from)
}

/// Each table that has a row, by the name of its input.
pub fn encode(position: &Position) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let (contracts, assets, curve) = (&position.book.contracts, &position.assets, &position.market.curve);
    let (pensions, policies): (Vec<&Contract>, Vec<&Contract>) =
        contracts.iter().partition(|row| row.pension.is_some());
    let knots: Vec<(f64, f64)> = curve.maturities().map(|maturity| (maturity, curve.rate(maturity))).collect();
    let tables = [
        ("policies", encode_policies(&policies)?),
        ("pensions", encode_pensions(&pensions)?),
        ("bonds", encode_bonds(&assets.bonds)?),
        ("holdings", encode_holdings(&assets.holdings)?),
        ("curve", encode_records(&knots, &[("maturity", |knot| knot.0.into()), ("rate", |knot| knot.1.into())])?),
    ];
    Ok(tables.into_iter().filter_map(|(name, bytes)| Some((name, bytes?))).collect())
}

/// The columns that savings and pensions share.
fn holder<'a>() -> Vec<Getter<&'a Contract>> {
    columns! { |row: &'a Contract|
        cohort: &*row.cohort,
        count: row.count,
        sex: if row.sex == Sex::Male { "M" } else { "F" },
        age: years(row.age),
        seniority: years(row.seniority),
        premium_loading: row.premium_loading,
        guaranteed_rate: row.terms.guaranteed_rate,
        profit_share: row.terms.profit_share,
        target_rate: row.terms.target_rate,
        last_credited_rate: row.last_credited_rate,
        lapse_table: row.lapse_table.as_deref().unwrap_or("none"),
        commission_on_premium: row.commission_on_premium,
        commission_on_reserve: row.commission_on_reserve,
    }
}

fn encode_policies<'a>(policies: &[&'a Contract]) -> Result<Option<Vec<u8>>> {
    let own = columns! { |row: &'a Contract|
        policy_id: &*row.id,
        euro_reserve: row.euro.reserve,
        unit_reserve: row.unit.reserve,
        euro_premium: row.euro.premium,
        unit_premium: row.unit.premium,
        premium_years: years(row.premium_years),
        euro_top_up: row.euro.top_up,
        unit_top_up: row.unit.top_up,
        euro_fee: row.terms.fee,
        unit_fee: row.unit_fee,
        guarantee_basis: if row.terms.guarantee_basis == GuaranteeBasis::Net { "net" } else { "gross" },
        guarantee_years: years(row.terms.guarantee_years),
        bonus_rate: row.terms.bonus_rate,
        term: years(row.term),
        unit_index: &*row.unit_index,
        unit_cost_share: row.unit_cost_share,
    };
    encode_records(policies, &[own, holder()].concat())
}

fn encode_pensions<'a>(pensions: &[&'a Contract]) -> Result<Option<Vec<u8>>> {
    fn of<T>(row: &Contract, figure: fn(&Pension) -> T) -> Option<T> {
        row.pension.as_deref().map(figure)
    }
    let own = columns! { |row: &'a Contract|
        member_id: &*row.id,
        retirement_age: years(of(row, |pension| pension.retirement_age)),
        reserve: row.euro.reserve,
        annual_premium: row.euro.premium,
        premium_growth: of(row, |pension| pension.premium_growth),
        premium_drop: of(row, |pension| pension.premium_drop),
        fee: row.terms.fee,
        technical_rate: of(row, |pension| pension.technical_rate),
        annuity_guaranteed_rate: of(row, |pension| pension.annuity_guaranteed_rate),
        annuity_fee: of(row, |pension| pension.annuity_fee),
        annuity_commission: of(row, |pension| pension.annuity_commission),
        death_benefit: of(row, |pension| if pension.death_benefit { "reserve" } else { "none" }),
    };
    encode_records(pensions, &[own, holder()].concat())
}

fn encode_bonds<'a>(bonds: &'a [Bond]) -> Result<Option<Vec<u8>>> {
    let columns = columns! { |bond: &'a Bond|
        bond_id: bond.id.as_str(),
        nominal: bond.nominal,
        coupon_rate: bond.coupon_rate,
        maturity: bond.maturity,
        book_value: bond.book_value,
        market_value: bond.market_value,
        rating: bond.credit_step.map(|step| step.to_string()),
        issuer: if bond.sovereign { "sovereign" } else { "corporate" },
    };
    encode_records(&Vec::from_iter(bonds), &columns)
}

fn encode_holdings<'a>(holdings: &'a [Holding]) -> Result<Option<Vec<u8>>> {
    let columns = columns! { |line: &'a Holding|
        holding_id: line.id.as_str(),
        class: line.class.name(),
        index: line.index.as_str(),
        book_value: line.book_value,
        market_value: line.market_value,
        income_yield: line.income_yield,
        impairment: line.impairment,
        purchase_weight: line.purchase_weight,
        equity_type: usize::from(line.equity_type),
    };
    encode_records(&Vec::from_iter(holdings), &columns)
}
