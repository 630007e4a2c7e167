//! The savings fund's year 2026, made up from its opening files: new sales, a little more surrenders and
//! expenses than expected, rising equities and lower rates.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use super::project::{Project, VALUATION_YEAR, cents};
use super::tables;
use crate::math::random::Stream;
use crate::support::error::Result;

const NEW_BUSINESS: &str = "data/closing/new_business.csv";
/// One policy is sold for this many in force.
const SALES_STEP: usize = 20;
const TOTAL_SURRENDERS: f64 = 0.024;
const PARTIAL_SURRENDERS: f64 = 0.02;
const EQUITY_RETURN: f64 = 0.04;
const PROPERTY_RETURN: f64 = 0.02;
const CURVE_SHIFT: f64 = -0.001;

/// A line of a file that `init` has just written, so it has no quotes.
struct Record<'a> {
    header: &'a [&'a str],
    fields: Vec<String>,
}

impl Record<'_> {
    fn place(&self, column: &str) -> Option<usize> {
        self.header.iter().position(|name| *name == column)
    }

    fn text(&self, column: &str) -> &str {
        self.place(column).map_or("", |place| &self.fields[place])
    }

    /// 0 if it is absent.
    fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap_or(0.0)
    }

    fn set(&mut self, column: &str, value: impl ToString) {
        if let Some(place) = self.place(column) {
            self.fields[place] = value.to_string();
        }
    }
}

/// Copies the files one after the other, under the columns of the first and `more`, keeping the lines that `edit` accepts.
fn rewrite(
    file: &mut dyn Write,
    sources: &[&Path],
    more: &[&str],
    mut edit: impl FnMut(&mut Record) -> bool,
) -> io::Result<()> {
    let mut width = 0;
    for source in sources {
        let mut lines = BufReader::new(File::open(source)?).lines();
        let names = lines.next().transpose()?.unwrap_or_default();
        let header: Vec<&str> = names.split(',').chain(more.iter().copied()).collect();
        if width == 0 {
            width = header.len();
            writeln!(file, "{}", header.join(","))?;
        }
        for line in lines {
            let mut record = Record { header: &header, fields: line?.split(',').map(str::to_owned).collect() };
            record.fields.resize(header.len(), String::new());
            if edit(&mut record) {
                writeln!(file, "{}", record.fields[..width].join(","))?;
            }
        }
    }
    Ok(())
}

/// Turns a policy into a sale to a saver like its holder was, on today's terms.
fn sell_again(policy: &mut Record) {
    policy.set("policy_id", policy.text("policy_id").replace('P', "N"));
    policy.set("cohort", VALUATION_YEAR + 1);
    policy.set("age", policy.number("age") - policy.number("seniority"));
    for (reserve, top_up) in [("euro_reserve", "euro_top_up"), ("unit_reserve", "unit_top_up")] {
        policy.set(top_up, policy.number(reserve));
        policy.set(reserve, 0);
    }
    for (column, value) in [
        ("seniority", "0"),
        ("guaranteed_rate", "0"),
        ("guarantee_basis", "gross"),
        ("guarantee_years", ""),
        ("last_credited_rate", "0.025"),
    ] {
        policy.set(column, value);
    }
}

/// A cohort's year, in euros.
#[derive(Default)]
struct Accounts {
    /// Closing less opening reserves, as the files have them.
    reserve_change: f64,
    premiums: f64,
    benefits: f64,
    acquisition_costs: f64,
    running_costs: f64,
    /// Loadings and fees.
    charges: f64,
}

/// Takes a policy to the end of the year, and says whether it is still in force.
fn live_a_year(policy: &mut Record, leaves: bool, accounts: &mut Accounts) -> bool {
    let credited = (policy.number("last_credited_rate") - 0.001).max(policy.number("guaranteed_rate"));
    let leaving = if leaves { 1.0 } else { PARTIAL_SURRENDERS };
    let unit_return = if policy.text("unit_index") == "property" { PROPERTY_RETURN } else { EQUITY_RETURN };
    accounts.running_costs += 32.0;
    for ([reserve, premium, top_up, fee], growth, costs) in [
        (["euro_reserve", "euro_premium", "euro_top_up", "euro_fee"], credited, 0.0017),
        (["unit_reserve", "unit_premium", "unit_top_up", "unit_fee"], unit_return - policy.number("unit_fee"), 0.0008),
    ] {
        let paid = policy.number(premium) + policy.number(top_up);
        let loading = paid * policy.number("premium_loading");
        let invested = policy.number(reserve) + paid - loading;
        accounts.premiums += paid;
        accounts.benefits += invested * leaving * (1.0 + 0.5 * growth);
        accounts.acquisition_costs += paid * (0.003 + policy.number("commission_on_premium"));
        accounts.running_costs += invested * (costs + policy.number("commission_on_reserve"));
        accounts.charges += loading + invested * policy.number(fee);
        let closing = cents(invested * (1.0 - leaving) * (1.0 + growth));
        accounts.reserve_change += closing - policy.number(reserve);
        policy.set(reserve, closing);
    }
    policy.set("last_credited_rate", format!("{credited:.3}"));
    for (column, years) in [("age", 1.0), ("seniority", 1.0), ("premium_years", -1.0), ("guarantee_years", -1.0)] {
        if !policy.text(column).is_empty() {
            policy.set(column, (policy.number(column) + years).max(0.0));
        }
    }
    !leaves
}

fn write_contracts(project: &Project) -> Result<()> {
    let (stock, sales) = (project.0.join("data/policies.csv"), project.0.join(NEW_BUSINESS));
    let mut is_sold = (0..SALES_STEP).cycle().map(|place| place == 0);
    project.write(NEW_BUSINESS, |file| {
        rewrite(file, &[&stock], &["euro_top_up", "unit_top_up"], |policy| {
            is_sold.next() == Some(true) && {
                sell_again(policy);
                true
            }
        })
    })?;

    let (mut random, mut cohorts) = (Stream::new(VALUATION_YEAR as u64, 26), BTreeMap::<String, Accounts>::new());
    project.write("data/closing/policies.csv", |file| {
        rewrite(file, &[&stock, &sales], &[], |policy| {
            let deaths = libm::exp((policy.number("age") - 89.0) / 9.5) / 9.5;
            let leaves = policy.number("seniority") > 0.0 && random.uniform() < TOTAL_SURRENDERS + deaths;
            let accounts = cohorts.entry(policy.text("cohort").to_owned()).or_default();
            live_a_year(policy, leaves, accounts)
        })
    })?;
    project.write("data/closing/actuals.csv", |file| {
        writeln!(file, "cohort,premiums,benefits,expenses,acquisition_costs,credited,withdrawn")?;
        for (cohort, accounts) in &cohorts {
            let Accounts { reserve_change, premiums, benefits, acquisition_costs, running_costs, charges } = *accounts;
            let (premiums, benefits) = (cents(premiums), cents(benefits));
            let credited = reserve_change - premiums + benefits;
            let expenses = acquisition_costs + running_costs;
            let withdrawn = charges - acquisition_costs - running_costs;
            let amounts = [premiums, benefits, expenses, acquisition_costs, credited, withdrawn];
            writeln!(file, "{cohort},{}", amounts.map(|amount| format!("{amount:.2}")).join(","))?;
        }
        Ok(())
    })
}

fn euro_reserves(policies: &Path) -> io::Result<f64> {
    let mut total = 0.0;
    rewrite(&mut io::sink(), &[policies], &[], |policy| {
        total += policy.number("euro_reserve");
        false
    })?;
    Ok(total)
}

/// The bonds that are left, on the closing curve. One is bought with what keeps the cash and the own funds as they were.
fn write_bonds(project: &Project) -> Result<()> {
    let (before, now) = (tables::curve().prices(30), tables::curve().shifted(CURVE_SHIFT).prices(30));
    project.write("data/closing/bonds.csv", |file| {
        let [opening, closing] = ["data/policies.csv", "data/closing/policies.csv"].map(|name| project.0.join(name));
        let mut bought = euro_reserves(&closing)? - euro_reserves(&opening)?;
        rewrite(file, &[&project.0.join("data/bonds.csv")], &[], |bond| {
            let (years, book_value) = (bond.number("maturity") as usize, bond.number("book_value"));
            let value = |prices: &[f64]| {
                bond.number("coupon_rate") * prices[1..].iter().sum::<f64>() + prices[prices.len() - 1]
            };
            let market_value = bond.number("market_value") * value(&now[..years]) / value(&before[..=years]);
            let amortised = cents(book_value + (bond.number("nominal") - book_value) / years as f64);
            bought += book_value - if years > 1 { amortised } else { 0.0 };
            bond.set("maturity", years - 1);
            bond.set("book_value", amortised);
            bond.set("market_value", cents(market_value));
            years > 1
        })?;
        match cents(bought) {
            amount if amount > 0.0 => {
                writeln!(file, "B_2026,sovereign,AA-,{amount},0.0325,10,{amount},{amount},state_1,EUR")
            }
            _ => Ok(()),
        }
    })
}

pub fn write(project: &Project) -> Result<()> {
    write_contracts(project)?;
    project.write("data/closing/holdings.csv", |file| {
        rewrite(file, &[&project.0.join("data/holdings.csv")], &[], |line| {
            let total_return = if line.text("class") == "equity" { EQUITY_RETURN } else { PROPERTY_RETURN };
            let growth = 1.0 + total_return - line.number("income_yield");
            line.set("market_value", cents(line.number("market_value") * growth));
            true
        })
    })?;
    write_bonds(project)?;
    // Ten basis points below the opening curve, whose forward rates had it rise.
    project.write("data/closing/curve.csv", |file| {
        let curve = tables::curve();
        writeln!(file, "maturity,rate")?;
        for maturity in curve.maturities() {
            writeln!(file, "{maturity},{:.5}", curve.rate(maturity) + CURVE_SHIFT)?;
        }
        Ok(())
    })
}
