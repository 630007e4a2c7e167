//! Small random funds that, over their seeds, use every column and every setting of a valuation.

use serde_json::{Map, Value, json};

use super::{Project, Random, real_features};

/// Its files are `pipeline.yaml`, `policies.csv`, `pensions.csv`, `bonds.csv`, `holdings.csv` and the tables.
#[derive(Clone, Copy, Debug)]
pub struct RandomFund {
    pub seed: u64,
    pub pensions: bool,
    /// Whether it has levies, fund costs, reversions, dated bonds, investment funds and their like.
    pub is_real: bool,
}

const COHORTS: [&str; 3] = ["2004", "2019", "new business"];

impl RandomFund {
    pub fn savings(seed: u64) -> Self {
        Self { seed, pensions: false, is_real: false }
    }

    pub fn with_pensions(seed: u64) -> Self {
        Self { seed, pensions: true, is_real: false }
    }

    pub fn real(seed: u64) -> Self {
        Self { seed, pensions: true, is_real: true }
    }

    pub fn project(self) -> Project {
        let (project, random) = (Project::empty(), &mut Random::new(self.seed));
        let mut inputs = json!({
            "policies": "policies.csv", "bonds": "bonds.csv", "holdings": "holdings.csv", "lapses": "lapses.csv",
            "curve": "curve.csv", "mortality": {"male": "male.csv", "female": "female.csv"},
        });
        let rows = |mut rows: Vec<Value>, add: fn(&mut Value, &mut Random), random: &mut Random| {
            for row in rows.iter_mut().filter(|_| self.is_real) {
                add(row, random);
            }
            rows
        };
        let policies = rows(policies(random), real_features::add_to_policy, random);
        let mut reserves = total(&policies, "euro_reserve");
        if self.pensions {
            let pensions = rows(pensions(random), real_features::add_to_pension, random);
            reserves += total(&pensions, "reserve");
            project.write("pensions.csv", csv(&pensions));
            inputs["pensions"] = "pensions.csv".into();
            inputs["annuity_mortality"] = json!({"male": "male.csv", "female": "female.csv"});
        }
        project.write("policies.csv", csv(&policies));
        project.write("bonds.csv", csv(&rows(bonds(random, reserves), real_features::add_to_bond, random)));
        project.write("holdings.csv", csv(&rows(holdings(random, reserves), real_features::add_to_holding, random)));
        project.write("lapses.csv", csv(&lapses(random))).write("curve.csv", csv(&curve(random)));
        project.write("male.csv", csv(&mortality(3e-5))).write("female.csv", csv(&mortality(2e-5)));

        let ppb_years = random.pick(&[0, 1, 3, 8, 8]);
        let mut pipeline = json!({
            "valuation_date": "2025-12-31",
            "horizon": random.pick(&[1, 4, 12, 20, 35]),
            "inputs": inputs,
            "balance_sheet": balance_sheet(random, reserves, ppb_years),
            "assumptions": assumptions(random),
            "management": management(random, ppb_years),
            "scenarios": scenarios(random),
            "stages": {"valuation": {}},
        });
        if self.is_real {
            real_features::add_settings(&mut pipeline, random);
            project.write("select.csv", csv(&mortality(1e-5)));
        }
        project.write("pipeline.yaml", serde_yaml::to_string(&pipeline).unwrap());
        project
    }
}

fn csv(rows: &[Value]) -> String {
    let field = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        number => number.to_string(),
    };
    let header: Vec<&str> = rows[0].as_object().unwrap().keys().map(String::as_str).collect();
    let line = |row: &Value| header.iter().map(|name| field(&row[name])).collect::<Vec<_>>().join(",") + "\n";
    header.join(",") + "\n" + &rows.iter().map(line).collect::<String>()
}

fn total(rows: &[Value], column: &str) -> f64 {
    rows.iter().filter_map(|row| row[column].as_f64()).sum()
}

fn joined(parts: [Value; 2]) -> Value {
    parts.iter().flat_map(|part| part.as_object().unwrap().clone()).collect::<Map<_, _>>().into()
}

/// Rows share a few products, so that some of them merge.
fn policies(random: &mut Random) -> Vec<Value> {
    let mut product = || {
        json!({
            "euro_fee": random.up_to(0.01),
            "guaranteed_rate": random.up_to(0.035),
            "guarantee_basis": random.pick(&["net", "gross"]),
            "guarantee_years": random.pick(&[None, None, Some(1), Some(6)]),
            "profit_share": random.pick(&[0.0, 0.85, 1.0]),
            "target_rate": random.pick(&[None, None, Some(0.01), Some(0.045)]),
            "bonus_rate": random.up_to(0.01),
            "last_credited_rate": random.pick(&[None, Some(0.0), Some(0.05)]),
            "lapse_table": random.pick(&["default", "by_age", "law"]),
            "seniority": random.pick(&[0, 3, 9, 15]),
        })
    };
    let products = [product(), product(), product(), product()];
    let policy = |number: usize| {
        // The first rows give every cohort some euro reserve.
        let euro = if number < COHORTS.len() || random.chance(0.8) { 1.0 } else { 0.0 };
        let own = json!({
            "policy_id": format!("P{number}"),
            "cohort": COHORTS[number % COHORTS.len()],
            "count": random.pick(&[1.0, 1.0, 2.5, 12.0]),
            "sex": random.pick(&["M", "F"]),
            "age": random.pick(&[30, 45, 46, 62, 80, 104]),
            "euro_reserve": euro * random.between(5e3, 9e4),
            "unit_reserve": random.up_to(4e4) + (1.0 - euro) * 5e3,
            "euro_premium": euro * random.up_to(3e3),
            "unit_premium": random.up_to(1e3),
            "premium_years": random.pick(&[None, Some(1), Some(7)]),
            "euro_top_up": euro * random.up_to(2e3),
            "unit_top_up": random.up_to(2e3),
            "premium_loading": random.up_to(0.04),
            "unit_fee": random.pick(&[0.0, 0.009]),
            "term": random.pick(&[None, None, None, Some(1), Some(5), Some(14)]),
            "unit_index": random.pick(&["equity", "property"]),
            "commission_on_premium": random.up_to(0.02),
            "commission_on_reserve": random.pick(&[0.0, 0.003]),
        });
        joined([own, random.pick(&products)])
    };
    (0..36).map(policy).collect()
}

fn pensions(random: &mut Random) -> Vec<Value> {
    let mut product = || {
        json!({
            "retirement_age": random.pick(&[62, 64]),
            "fee": random.up_to(0.008),
            "guaranteed_rate": random.up_to(0.02),
            "technical_rate": random.up_to(0.025),
            "annuity_guaranteed_rate": random.pick(&[None, Some(0.015)]),
            "annuity_fee": random.pick(&[None, Some(0.002)]),
            "annuity_commission": random.pick(&[None, Some(0.001)]),
            "profit_share": random.pick(&[0.0, 0.9]),
            "target_rate": random.pick(&[None, Some(0.03)]),
            "lapse_table": random.pick(&[None, Some("default")]),
        })
    };
    let products = [product(), product()];
    let member = |number: usize| {
        let age = random.pick(&[40, 55, 61, 63, 64, 75, 101]);
        let own = json!({
            "member_id": format!("M{number}"),
            "cohort": random.pick(&["2019", "pensions"]),
            "count": random.pick(&[1, 4]),
            "sex": random.pick(&["M", "F"]),
            "age": age,
            "reserve": random.between(1e4, 1e5),
            "annual_premium": if age < 62 { random.up_to(3e3) } else { 0.0 },
            "premium_growth": random.up_to(0.03),
            "premium_drop": random.up_to(0.05),
            "premium_loading": random.up_to(0.03),
            "commission_on_premium": random.up_to(0.01),
            "commission_on_reserve": random.pick(&[0.0, 0.002]),
            "death_benefit": random.pick(&["reserve", "none"]),
        });
        joined([own, random.pick(&products)])
    };
    (0..16).map(member).collect()
}

fn bonds(random: &mut Random, reserves: f64) -> Vec<Value> {
    let bond = |number: usize| {
        let nominal = reserves * random.between(0.08, 0.14);
        json!({
            "bond_id": format!("B{number}"),
            "nominal": nominal,
            "coupon_rate": random.up_to(0.05),
            "maturity": random.pick(&[1, 2, 5, 5, 9, 17, 33]),
            "book_value": nominal * random.between(0.95, 1.05),
            "market_value": random.chance(0.7).then(|| nominal * random.between(0.85, 1.05)),
        })
    };
    (0..8).map(bond).collect()
}

fn holdings(random: &mut Random, reserves: f64) -> Vec<Value> {
    let holding = |(number, class): (usize, &str)| {
        let book_value = reserves * random.between(0.03, 0.1);
        json!({
            "holding_id": format!("H{number}"),
            "class": class,
            "index": random.pick(&[class, class, "equity"]),
            "book_value": book_value,
            "market_value": book_value * random.between(0.7, 1.5),
            "income_yield": random.up_to(0.04),
            "impairment": book_value * random.pick(&[0.0, 0.0, 0.3]),
        })
    };
    ["equity", "equity", "property", "property"].into_iter().enumerate().map(holding).collect()
}

fn lapses(random: &mut Random) -> Vec<Value> {
    let steps = [("default", 0, 0), ("default", 4, 0), ("default", 8, 0), ("by_age", 0, 0), ("by_age", 0, 60)];
    let step = |(table, seniority, age)| {
        let (total, partial) = (random.up_to(0.12), random.up_to(0.05));
        json!({"table": table, "seniority": seniority, "age": age, "total_rate": total, "partial_rate": partial})
    };
    steps.map(step).into()
}

fn curve(random: &mut Random) -> Vec<Value> {
    let (short, long) = (random.between(-0.008, 0.05), random.between(0.005, 0.045));
    let rate = |maturity: i32| long + (short - long) * libm::exp(-f64::from(maturity) / 8.0);
    (1..=80).map(|maturity| json!({"maturity": maturity, "rate": rate(maturity)})).collect()
}

/// A Gompertz law that ends at 110.
fn mortality(level: f64) -> Vec<Value> {
    let rate = |age: i32| if age == 110 { 1.0 } else { (level * libm::exp(0.095 * f64::from(age))).min(0.7) };
    (0..=110).map(|age| json!({"age": age, "qx": rate(age)})).collect()
}

fn balance_sheet(random: &mut Random, reserves: f64, ppb_years: usize) -> Value {
    json!({
        "cash": random.up_to(0.08 * reserves),
        "ppb": (0..random.whole(0, ppb_years)).map(|_| random.up_to(0.008 * reserves)).collect::<Vec<_>>(),
        "capitalisation_reserve": random.up_to(0.02 * reserves),
        "pre": random.up_to(0.005 * reserves),
        "profit_sharing_debit": random.up_to(0.005 * reserves),
        "tax_losses": random.up_to(0.01 * reserves),
        "past_returns": (0..random.whole(0, 3)).map(|_| random.between(-0.05, 0.08)).collect::<Vec<_>>(),
    })
}

fn assumptions(random: &mut Random) -> Value {
    let factors = [json!(1), json!(0), json!(1.8), json!({"default": 0.8, "2019": 2.5})];
    let corridor = json!({"alpha": -0.02, "beta": 0, "gamma": 0, "delta": 0.01, "min": -0.2, "max": 0.6});
    json!({
        "exit_timing": random.pick(&[0.0, 0.25, 0.5, 0.5, 1.0]),
        "mortality_factor": random.pick(&factors),
        "annuity_mortality_factor": random.pick(&factors),
        "lapse_factor": random.pick(&factors),
        "lapse_laws": {"law": {"first_year_rate": 0.06, "late_rate": 0.2}},
        "dynamic_lapse": random.pick(&[json!("none"), json!("upper"), json!("lower"), json!("midpoint"), corridor]),
        "competitor_rate": {
            "maturity": random.pick(&[1, 10, 40]),
            "spread": random.between(-0.01, 0.01),
            "smoothing": random.up_to(0.8),
            "opening": random.pick(&[None, Some(0.025)]),
        },
        "expenses": {
            "per_policy": random.up_to(40.0),
            "on_reserve": random.up_to(0.003),
            "on_premium": random.up_to(0.01),
            "on_assets": random.up_to(0.002),
            "inflation": random.up_to(0.03),
        },
        "tax_rate": random.up_to(0.35),
        "future_premiums": random.chance(0.7),
    })
}

fn management(random: &mut Random, ppb_years: usize) -> Value {
    let target = json!({"target": {
        "financial_share": random.pick(&[0.85, 1.0]),
        "technical_share": random.pick(&[0.9, 0.5]),
        "ppb_years": ppb_years,
        "ppb_release_limit": random.up_to(1.0),
        "gains_limit": random.up_to(1.0),
        "margin_limit": random.up_to(1.0),
    }});
    let smoothed = json!({"smoothed": {"window": random.whole(1, 6)}});
    let weights = [
        Value::Null,
        json!({"bonds": 0.6, "equity": 0.25, "property": 0.1, "cash": 0.05}),
        json!({"bonds": 1.0, "equity": 0, "property": 0, "cash": 0}),
    ];
    json!({
        "crediting": random.pick(&[target.clone(), target, json!({"fixed": {}}), smoothed]),
        "investment": {
            "strategy": random.pick(&["constant_mix", "buy_and_hold"]),
            "weights": random.pick(&weights),
            "bond_maturity": random.pick(&[1, 7, 15]),
            "sell_bonds": random.pick(&["pro_rata", "shortest_first"]),
        },
        "accounting": {
            "bond_amortisation": random.pick(&["actuarial", "linear"]),
            "capitalisation_reserve": random.chance(0.7),
            "impairment_threshold": random.pick(&[None, Some(0.2), Some(0.05)]),
            "pre_years": random.pick(&[1, 3, 8]),
        },
        "results": random.pick(&["distributed", "retained"]),
        "terminal_gains_share": random.pick(&[0.0, 0.85, 1.0]),
    })
}

fn scenarios(random: &mut Random) -> Value {
    json!({
        "count": random.pick(&[4, 10, 18]),
        "seed": random.whole(1, 1000),
        "antithetic": random.chance(0.5),
        "rates": {"hull_white": {"mean_reversion": random.between(0.02, 0.5), "volatility": random.up_to(0.015)}},
        "indices": {"equity": {"volatility": random.between(0.1, 0.3)}, "property": {"volatility": random.up_to(0.15)}},
        "correlations": [["rates", "equity", random.between(-0.4, 0.4)], ["equity", "property", random.up_to(0.7)]],
    })
}
