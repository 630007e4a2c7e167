//! A small fund, and the changes that a user would make to its files to stress it.

use crate::support::{Project, Row, assert_close};

pub const CASH: f64 = 20_000.0;
const EXPENSES: &str = "{per_policy: 30, on_reserve: 0.001, on_premium: 0.005, on_assets: 0.0008, inflation: 0.02}";

/// The insurer gains on `lean` and loses on `rich`. Each policy has a life table of its own.
const POLICIES: &str = "\
policy_id,cohort,count,sex,age,seniority,euro_reserve,unit_reserve,euro_premium,euro_top_up,euro_fee,unit_fee,\
guaranteed_rate,profit_share,last_credited_rate,unit_index,commission_on_reserve,mortality_table
P1,lean,5,M,60,3,200000,60000,4000,1000,0.012,0.012,0,0.85,0.02,equity,0.001,P1
P2,lean,2,M,60,9,80000,30000,0,0,0.012,0.012,0,0.85,0.02,property,0.001,P2
P3,rich,1,F,60,20,60000,0,0,0,0.004,0,0.07,0.85,0.07,,0.001,P3
";
const PENSIONS: &str = "\
member_id,cohort,count,sex,age,retirement_age,reserve,annual_premium,fee,technical_rate,profit_share,lapse_table,\
mortality_table
M1,deferred,2,M,55,64,70000,2000,0.009,0,0.9,default,M1
M2,retired,1,F,70,64,90000,0,0.005,0.015,0.9,,M2
";
pub const POLICY_AGES: [(&str, f64); 5] = [("P1", 60.0), ("P2", 60.0), ("P3", 60.0), ("M1", 55.0), ("M2", 70.0)];
const BONDS: &str = "\
bond_id,issuer,rating,nominal,coupon_rate,maturity,book_value,market_value
B1,sovereign,AA,200000,0.03,12,200000,195000
B2,corporate,BBB,120000,0.04,8,118000,120000
B3,corporate,A+,80000,0.035,3,80000,80000
B4,corporate,NR,40000,0.05,20,41000,40000
";
const HOLDINGS: &str = "\
holding_id,class,book_value,market_value,income_yield,equity_type,purchase_weight
H1,equity,45000,60000,0.025,1,
H2,equity,15000,14000,0.01,2,
H3,property,40000,46000,0.035,1,
";

/// The control variate is on for the first and off for the second.
#[derive(Clone, Copy, Debug)]
pub enum Scenarios {
    Generated,
    Imported,
}

pub struct Fund {
    pub project: Project,
    scenarios: Scenarios,
    settings: Vec<String>,
}

/// What a run gives, in euros.
#[derive(Clone, Copy, Debug)]
pub struct Worth {
    pub market_value: f64,
    pub best_estimate: f64,
    pub guaranteed: f64,
}

impl Worth {
    /// Compares a row of `sensitivities` or `solvency_risks`, to 1e-10 of the fund.
    #[track_caller]
    pub fn assert_is(&self, row: &Row) {
        for (column, expected) in [("market_value", self.market_value), ("best_estimate", self.best_estimate)] {
            assert_close(
                format_args!("{}: {column}", row.key()),
                row.number(column),
                expected,
                1e-10 * self.market_value,
            );
        }
    }
}

impl Fund {
    pub fn new(scenarios: Scenarios) -> Self {
        let project = Project::case("pensions");
        let set = match scenarios {
            Scenarios::Imported => "{file: scenarios.csv, control_variate: false}",
            Scenarios::Generated => {
                "{count: 12, seed: 5, rates: {hull_white: {mean_reversion: 0.1, volatility: 0.008}}, \
                 indices: {equity: {volatility: 0.18}, property: {volatility: 0.1}}}"
            }
        };
        let pipeline = format!(
            "valuation_date: 2025-12-31
horizon: 25
inputs:
  policies: policies.csv
  pensions: pensions.csv
  bonds: bonds.csv
  holdings: holdings.csv
  lapses: lapses.csv
  curve: curve.csv
  mortality_tables: {{P1: P1.csv, P2: P2.csv, P3: P3.csv, M1: M1.csv, M2: M2.csv}}
balance_sheet: {{cash: {CASH}, ppb: [4000, 4000], capitalisation_reserve: 5000}}
assumptions: {{expenses: {EXPENSES}, tax_rate: 0.25}}
scenarios: {set}
"
        );
        project.write("pipeline.yaml", pipeline).write("policies.csv", POLICIES).write("pensions.csv", PENSIONS);
        project.write("bonds.csv", BONDS).write("holdings.csv", HOLDINGS);
        let rate = |age: i32| if age == 110 { 1.0 } else { 2e-5 * libm::exp(0.09 * f64::from(age)) };
        let table: String = (0..=110).map(|age| format!("{age},{}\n", rate(age))).collect();
        for (policy, _) in POLICY_AGES {
            project.write(&format!("{policy}.csv"), format!("age,qx\n{table}"));
        }
        let opening = project.csv("scenarios.csv")[0].clone();
        let zero_rate = |years: f64| libm::pow(opening.number(&format!("zc_{years}")), -1.0 / years) - 1.0;
        let fund = Self { project, scenarios, settings: Vec::new() };
        fund.write_curve(
            &[1.0, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0].map(|years| (years, zero_rate(years))),
        );
        fund
    }

    pub fn set(&mut self, setting: impl Into<String>) -> &mut Self {
        self.settings.push(setting.into());
        self
    }

    pub fn change(&self, file: &str, change: impl FnMut(&mut Row)) {
        let mut table = self.project.csv(file);
        table.0.iter_mut().for_each(change);
        self.project.write(file, table.to_csv());
    }

    /// Multiplies a column by what `factor` gives for each row.
    pub fn scale(&self, file: &str, column: &str, factor: impl Fn(&Row) -> f64) {
        self.change(file, |row| row.set(column, row.number(column) * factor(row)));
    }

    /// Writes down the weights that the market values imply, so that a stress leaves them alone.
    pub fn fix_targets(&mut self) -> &mut Self {
        let [bonds, equity, property, cash] = [435_000.0, 74_000.0, 46_000.0, CASH].map(|value| value / 575_000.0);
        self.change("holdings.csv", |row| row.set("purchase_weight", row.number("market_value")));
        self.set(format!(
            "management.investment.weights={{bonds: {bonds}, equity: {equity}, property: {property}, cash: {cash}}}"
        ))
    }

    /// Adds a column to a file, with a cell for each row.
    pub fn add_column(&self, file: &str, name: &str, cells: &[&str]) -> &Self {
        let (text, cells) = (self.project.read(file), [&[name], cells].concat());
        assert_eq!(text.lines().count(), cells.len());
        self.project
            .write(file, String::from_iter(text.lines().zip(cells).map(|(line, cell)| format!("{line},{cell}\n"))));
        self
    }

    pub fn curve(&self) -> Vec<(f64, f64)> {
        self.project.csv("curve.csv").iter().map(|row| (row.number("maturity"), row.number("rate"))).collect()
    }

    fn write_curve(&self, rates: &[(f64, f64)]) {
        let rows: String = rates.iter().map(|(maturity, rate)| format!("{maturity},{rate}\n")).collect();
        self.project.write("curve.csv", format!("maturity,rate\n{rows}"));
    }

    /// Puts another curve in its file, and moves each bond as its flows move.
    pub fn move_curve(&mut self, rates: &[(f64, f64)]) {
        let before = self.curve();
        self.scale("bonds.csv", "market_value", |bond| flows_value(bond, rates) / flows_value(bond, &before));
        self.write_curve(rates);
        if matches!(self.scenarios, Scenarios::Imported) {
            self.set("scenarios.refit=true");
        }
    }

    /// The fall of the holdings that are named, and of the unit-linked funds on an index.
    pub fn fall(&self, holdings: &[&str], index: Option<&str>, fall: f64) {
        let left = |falls: bool| if falls { 1.0 - fall } else { 1.0 };
        self.scale("holdings.csv", "market_value", |row| left(holdings.contains(&row.text("holding_id").as_str())));
        self.scale("policies.csv", "unit_reserve", |row| left(index == Some(&row.text("unit_index"))));
    }

    /// A run of the stage `valuation`.
    pub fn worth(&self) -> Worth {
        let settings = self.settings.iter().map(String::as_str).chain(["stages.valuation.cash_flows=false"]);
        let valuation = self.project.run("by_hand", &Vec::from_iter(settings)).table("valuation");
        let row = valuation.only();
        Worth {
            market_value: row.number("market_value"),
            best_estimate: row.number(match self.scenarios {
                Scenarios::Generated => "adjusted_best_estimate",
                Scenarios::Imported => "best_estimate",
            }),
            guaranteed: row.number("guaranteed"),
        }
    }
}

/// A bond's flows per unit of nominal, at prices that are log-linear between the maturities given.
fn flows_value(bond: &Row, rates: &[(f64, f64)]) -> f64 {
    let price = |year: f64| {
        let after = rates.iter().position(|knot| knot.0 >= year).unwrap().max(1);
        let [(t0, y0), (t1, y1)] = [rates[after - 1], rates[after]].map(|(t, rate)| (t, -t * libm::log1p(rate)));
        libm::exp(y0 + (y1 - y0) * (year - t0) / (t1 - t0))
    };
    let maturity = bond.number("maturity");
    price(maturity) + bond.number("coupon_rate") * (1..=maturity as i32).map(|year| price(year.into())).sum::<f64>()
}
