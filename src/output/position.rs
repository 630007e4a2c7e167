//! A position's tables, in the layout of the inputs. Parquet keeps every bit, and keeps text as text.

use super::parquet::{Getter, encode_records};
use crate::assets::{Bond, Coupon, EquityType, Holding, Ties};
use crate::contracts::{Account, Contract, GuaranteeBasis, Pension, Reversion, Sex, Terms};
use crate::market::Curve;
use crate::projection::Position;
use crate::support::error::Result;

/// The columns of a record: a pattern that names each of its fields, then `column: value` for each column.
///
/// A new field does not compile until the pattern names it, and draws a warning until a column uses it.
macro_rules! columns {
    ($record:ty, $fields:pat => $($name:ident: $value:expr),* $(,)?) => {{
        // Each getter leaves most fields unused, so the warning comes from this closure, which is never called.
        let _ = |$fields: $record| ($($value),*);
        #[allow(unused_variables)]
        let getters: &[Getter<$record>] = &[$((stringify!($name), |$fields: $record| $value.into())),*];
        getters.to_vec()
    }};
}

fn years(years: impl Into<Option<u16>>) -> Option<usize> {
    years.into().map(usize::from)
}

/// A column that is 0 in every row is then left out.
fn unless_zero(figure: f64) -> Option<f64> {
    (figure != 0.0).then_some(figure)
}

/// Each table that has a row, by the name of its input.
pub fn encode(position: &Position) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let (contracts, assets, curve) = (&position.book.contracts, &position.assets, &position.market.curve);
    let (mut policies, mut pensions) = (Vec::new(), Vec::new());
    for contract in contracts.iter() {
        match contract.pension.as_deref() {
            Some(pension) => pensions.push((contract, pension)),
            None => policies.push(contract),
        }
    }
    let tables = [
        ("policies", encode_policies(&policies)?),
        ("pensions", encode_pensions(&pensions)?),
        ("bonds", encode_bonds(&assets.bonds)?),
        ("holdings", encode_holdings(&assets.holdings)?),
        ("curve", encode_curve(curve)?),
    ];
    Ok(tables.into_iter().filter_map(|(name, bytes)| Some((name, bytes?))).collect())
}

fn sex_code(sex: Sex) -> &'static str {
    match sex {
        Sex::Male => "M",
        Sex::Female => "F",
    }
}

fn encode_policies<'a>(policies: &[&'a Contract]) -> Result<Option<Vec<u8>>> {
    let columns = columns! { &'a Contract,
        &Contract {
            ref id, ref cohort, count, sex, age, seniority, premium_years, premium_loading, last_credited_rate, term,
            ref lapse_table, ref unit_index, unit_fee, commission_on_premium, commission_on_reserve, unit_cost_share,
            unit_fund_cost, unit_retrocession, ref mortality_table, cost_per_policy,
            euro: Account { reserve: euro_reserve, premium: euro_premium, top_up: euro_top_up },
            unit: Account { reserve: unit_reserve, premium: unit_premium, top_up: unit_top_up },
            terms: Terms {
                fee, guaranteed_rate, guarantee_basis, guarantee_years, profit_share, target_rate, target_spread, bonus_rate,
            },
            // Rows that have one go to the pensions table.
            pension: _,
        } =>
        policy_id: &**id,
        euro_reserve: euro_reserve,
        unit_reserve: unit_reserve,
        euro_premium: euro_premium,
        unit_premium: unit_premium,
        premium_years: years(premium_years),
        euro_top_up: euro_top_up,
        unit_top_up: unit_top_up,
        euro_fee: fee,
        unit_fee: unit_fee,
        guarantee_basis: match guarantee_basis { GuaranteeBasis::Net => "net", GuaranteeBasis::Gross => "gross" },
        guarantee_years: years(guarantee_years),
        bonus_rate: bonus_rate,
        term: years(term),
        unit_index: &**unit_index,
        unit_cost_share: unit_cost_share,
        cohort: &**cohort,
        count: count,
        sex: sex_code(sex),
        age: years(age),
        seniority: years(seniority),
        premium_loading: premium_loading,
        guaranteed_rate: guaranteed_rate,
        profit_share: profit_share,
        target_rate: target_rate,
        last_credited_rate: last_credited_rate,
        lapse_table: lapse_table.as_deref().unwrap_or("none"),
        commission_on_premium: commission_on_premium,
        commission_on_reserve: commission_on_reserve,
        unit_fund_cost: unless_zero(unit_fund_cost),
        unit_retrocession: unless_zero(unit_retrocession),
        target_spread: unless_zero(target_spread),
        cost_per_policy: cost_per_policy,
        mortality_table: mortality_table.as_deref(),
    };
    encode_records(policies, &columns)
}

fn encode_pensions<'a>(pensions: &[(&'a Contract, &'a Pension)]) -> Result<Option<Vec<u8>>> {
    let columns = columns! { (&'a Contract, &'a Pension),
        (
            &Contract {
                ref id, ref cohort, count, sex, age, seniority, premium_loading, last_credited_rate, ref lapse_table,
                commission_on_premium, commission_on_reserve, ref mortality_table, cost_per_policy,
                // The pensions table has no top-up.
                euro: Account { reserve, premium, top_up: _ },
                terms: Terms {
                    fee, guaranteed_rate, profit_share, target_rate, target_spread,
                    // The pensions table has none of these, so they are at their defaults.
                    guarantee_basis: _, guarantee_years: _, bonus_rate: _,
                },
                // A pension has no unit-linked money.
                unit: _, unit_index: _, unit_fee: _, unit_fund_cost: _, unit_retrocession: _, unit_cost_share: _,
                // Its premiums end at retirement, and it never matures.
                premium_years: _, term: _,
                // Named field by field below.
                pension: _,
            },
            &Pension {
                retirement_age, premium_growth, premium_drop, technical_rate, annuity_guaranteed_rate, annuity_fee,
                annuity_commission, death_benefit, reversion, payments_per_year, paid_in_advance, annuity_loading,
                lump_sum_share,
            },
        ) =>
        member_id: &**id,
        retirement_age: years(retirement_age),
        reserve: reserve,
        annual_premium: premium,
        premium_growth: premium_growth,
        premium_drop: premium_drop,
        fee: fee,
        technical_rate: technical_rate,
        annuity_guaranteed_rate: annuity_guaranteed_rate,
        annuity_fee: annuity_fee,
        annuity_commission: annuity_commission,
        death_benefit: if death_benefit { "reserve" } else { "none" },
        cohort: &**cohort,
        count: count,
        sex: sex_code(sex),
        age: years(age),
        seniority: years(seniority),
        premium_loading: premium_loading,
        guaranteed_rate: guaranteed_rate,
        profit_share: profit_share,
        target_rate: target_rate,
        last_credited_rate: last_credited_rate,
        lapse_table: lapse_table.as_deref().unwrap_or("none"),
        commission_on_premium: commission_on_premium,
        commission_on_reserve: commission_on_reserve,
        target_spread: unless_zero(target_spread),
        cost_per_policy: cost_per_policy,
        mortality_table: mortality_table.as_deref(),
        reversion_rate: reversion.map(|Reversion { rate, spouse_age: _, spouse_sex: _ }| rate),
        spouse_age: years(reversion.map(|reversion| reversion.spouse_age)),
        spouse_sex: reversion.map(|reversion| sex_code(reversion.spouse_sex)),
        payments_per_year: (payments_per_year != 1).then_some(usize::from(payments_per_year)),
        paid_in_advance: paid_in_advance.then_some("true"),
        annuity_loading: unless_zero(annuity_loading),
        lump_sum_share: unless_zero(lump_sum_share),
    };
    encode_records(pensions, &columns)
}

fn encode_bonds<'a>(bonds: &'a [Bond]) -> Result<Option<Vec<u8>>> {
    let columns = columns! { &'a Bond,
        &Bond {
            ref id, nominal, coupon, coupon_rate, maturity, book_value, market_value, credit_step, issuer,
            ties: Ties { ref issuer_group, ref exposure_currency },
        } =>
        bond_id: id.as_str(),
        nominal: nominal,
        coupon_rate: coupon_rate,
        maturity: maturity,
        book_value: book_value,
        market_value: market_value,
        rating: credit_step.map(|step| step.to_string()),
        issuer: issuer.name(),
        coupon_type: match coupon {
            Coupon::Fixed => None,
            Coupon::Floating => Some("floating"),
            Coupon::Indexed { .. } => Some("indexed"),
        },
        // Its inflation is among the assumptions.
        index_ratio: if let Coupon::Indexed { ratio, inflation: _ } = coupon { Some(ratio) } else { None },
        issuer_group: issuer_group.as_deref(),
        exposure_currency: exposure_currency.as_deref(),
    };
    encode_records(&Vec::from_iter(bonds), &columns)
}

fn encode_holdings<'a>(holdings: &'a [Holding]) -> Result<Option<Vec<u8>>> {
    let mut columns = columns! { &'a Holding,
        &Holding {
            ref id, class, ref index, book_value, market_value, income_yield, impairment, purchase_weight, equity_type,
            ties: Ties { ref issuer_group, ref exposure_currency },
        } =>
        holding_id: id.as_str(),
        class: class.name(),
        index: index.as_str(),
        book_value: book_value,
        market_value: market_value,
        income_yield: income_yield,
        impairment: impairment,
        purchase_weight: purchase_weight,
        equity_type: equity_type.name(),
        issuer_group: issuer_group.as_deref(),
        exposure_currency: exposure_currency.as_deref(),
    };
    // Programs read the column as integers, which it stays unless a line is of a named kind.
    if holdings.iter().all(|line| line.equity_type <= EquityType::Two)
        && let Some((_, getter)) = columns.iter_mut().find(|(name, _)| *name == "equity_type")
    {
        *getter = |line| line.equity_type.main_type().into();
    }
    encode_records(&Vec::from_iter(holdings), &columns)
}

fn encode_curve(curve: &Curve) -> Result<Option<Vec<u8>>> {
    encode_records(&curve.knot_rates(), &columns! { (f64, f64), (maturity, rate) => maturity: maturity, rate: rate })
}
