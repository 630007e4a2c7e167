//! Article 83 contracts, against commutation functions and closed forms.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use crate::support::{Project, Table, assert_close, checkout, public_data};

const VALUATION_YEAR: i32 = 2017;
const ANNUITY: f64 = 1000.0;
/// A billionth of the annuity.
const TOLERANCE: f64 = 1e-6;

/// One generation of a life table at one rate of interest.
struct Commutations {
    survivors: BTreeMap<i32, f64>,
    rate: f64,
}

impl Commutations {
    /// For the lives aged `age` at the valuation date, from a table of `birth_year, age, lx`.
    fn new(table: &Table, age: i32, rate: f64) -> Self {
        let rows = table.iter().filter(|row| row.number("birth_year") == f64::from(VALUATION_YEAR - age));
        Self { survivors: rows.map(|row| (row.number("age") as i32, row.number("lx"))).collect(), rate }
    }

    fn l(&self, age: i32) -> f64 {
        self.survivors.get(&age).copied().unwrap_or(0.0)
    }

    fn d(&self, age: i32) -> f64 {
        self.l(age) * libm::pow(1.0 + self.rate, -f64::from(age))
    }

    fn n(&self, age: i32) -> f64 {
        (age..=130).map(|later| self.d(later)).sum()
    }

    /// The value of 1 paid at each year end for life.
    fn annuity(&self, age: i32) -> f64 {
        self.n(age + 1) / self.d(age)
    }
}

fn synthetic_tables() -> [PathBuf; 2] {
    ["male", "female"].map(|sex| checkout(&format!("tests/cases/frps/annuity_mortality_{sex}.csv")))
}

fn synthetic_man(age: i32, rate: f64) -> Commutations {
    Commutations::new(&Table::from_csv(&synthetic_tables()[0]), age, rate)
}

/// A fund that holds only cash, earns `rate` and shares no profit.
fn fund(members: &str, tables: &[PathBuf; 2], rate: f64, cash: f64) -> Project {
    let project = Project::empty();
    project.write("male.csv", fs::read(&tables[0]).unwrap()).write("female.csv", fs::read(&tables[1]).unwrap());
    project.write("pensions.csv", members).write("curve.csv", format!("maturity,rate\n1,{rate}\n100,{rate}\n"));
    let pipeline = format!(
        "valuation_date: {VALUATION_YEAR}-12-31
horizon: 65
inputs: {{pensions: pensions.csv, curve: curve.csv, annuity_mortality: {{male: male.csv, female: female.csv}}}}
balance_sheet: {{cash: {cash}}}
assumptions: {{tax_rate: 0}}
management: {{crediting: fixed}}
stages: {{valuation: {{}}}}"
    );
    project.write("pipeline.yaml", pipeline);
    project
}

/// The fund holds what the commutation functions say that the annuities are worth, and no more.
fn annuities_follow_commutation_functions(files: &[PathBuf; 2]) {
    let tables = files.each_ref().map(|file| Table::from_csv(file));
    for rate in [0.0, 0.025] {
        let mut members = "member_id,cohort,sex,age,retirement_age,annuity,technical_rate\n".to_owned();
        let mut lives = Vec::new();
        for (sex, table) in ["M", "F"].into_iter().zip(&tables) {
            for age in [62, 72, 85] {
                members += &format!("{sex}{age},{sex}{age},{sex},{age},62,{ANNUITY},{rate}\n");
                lives.push((format!("{sex}{age}"), age, Commutations::new(table, age, rate)));
            }
        }
        let cash = lives.iter().map(|(_, age, life)| ANNUITY * life.annuity(*age)).sum();
        let project = fund(&members, files, rate, cash);
        let output = project.run("out", &[]);
        let (values, flows) = (output.table("valuation_by_cohort"), output.table("cash_flows"));
        for (name, age, life) in &lives {
            let value = values.with("cohort", name).only().number("best_estimate");
            assert_close(format!("{name} at {rate}"), value, ANNUITY * life.annuity(*age), TOLERANCE);
            for year in &flows.with("cohort", name) {
                let reached = age + year.number("year") as i32;
                let what = format!("{name} at {rate}, age {reached}");
                let paid = ANNUITY * life.l(reached) / life.l(*age);
                assert_close(format!("level annuity of {what}"), year.number("annuities"), paid, TOLERANCE);
                let reserve = if paid > 0.0 { paid * life.annuity(reached) } else { 0.0 };
                assert_close(format!("reserve of {what}"), year.number("euro_reserve"), reserve, TOLERANCE);
            }
        }
        // Interest is passed on in full, so the result is the mortality result.
        for year in &output.table("fund_years") {
            for column in ["net_result", "book_own_funds"] {
                assert_close(format!("{column}, {}", year.key()), year.number(column), 0.0, TOLERANCE);
            }
        }
    }
}

#[test]
fn annuities_are_level_and_leave_no_result_on_synthetic_tables() {
    annuities_follow_commutation_functions(&synthetic_tables());
}

#[test]
#[ignore = "needs ALMANACH_PUBLIC_DATA"]
fn annuities_are_level_and_leave_no_result_on_the_regulatory_tables() {
    let folder = public_data("mortality");
    annuities_follow_commutation_functions(&["TGH05.csv", "TGF05.csv"].map(|name| folder.join(name)));
}

#[test]
fn fewer_deaths_than_tabled_cost_the_reserves_of_the_extra_survivors() {
    let life = synthetic_man(72, 0.02);
    let members = format!("member_id,sex,age,retirement_age,annuity,technical_rate\nA,M,72,62,{ANNUITY},0.02\n");
    let project = fund(&members, &synthetic_tables(), 0.02, ANNUITY * life.annuity(72));
    let output = project.run("out", &["assumptions.annuity_mortality_factor=0.9"]);
    let extra_survivors = 0.1 * (1.0 - life.l(73) / life.l(72));
    let loss = extra_survivors * ANNUITY * (1.0 + life.annuity(73));
    assert_close("first result", output.table("fund_years")[0].number("net_result"), -loss, TOLERANCE);
}

#[test]
fn interest_above_the_technical_rate_revalues_the_annuity() {
    let life = synthetic_man(72, 0.01);
    let members = format!(
        "member_id,sex,age,retirement_age,annuity,technical_rate,annuity_guaranteed_rate\nA,M,72,62,{ANNUITY},0.01,0.03\n"
    );
    let project = fund(&members, &synthetic_tables(), 0.03, ANNUITY * life.annuity(72));
    let paid = project.run("out", &[]).table("cash_flows").numbers("annuities");
    for year in 1..=20 {
        let revalued = ANNUITY * libm::pow(1.03 / 1.01, year.into()) * life.l(72 + year) / life.l(72);
        assert_close(format!("year {year}"), paid[year as usize - 1], revalued, TOLERANCE);
    }
}

#[test]
fn savings_and_drifting_premiums_buy_an_annuity_at_retirement() {
    let life = synthetic_man(62, 0.02);
    let members = "member_id,sex,age,retirement_age,reserve,annual_premium,premium_growth,premium_drop,\
        guaranteed_rate,technical_rate,death_benefit\nA,M,62,64,10000,1000,0.1,0.05,0.02,0.02,none\n";
    let project = fund(members, &synthetic_tables(), 0.02, 10_000.0);
    let output = project.run("out", &[]);
    let flows = output.table("cash_flows");
    let saved = (11_000.0 * 1.02 + 1000.0 * 1.1 * 0.95) * 1.02;
    for (year, paid) in [0.0, 0.0, saved / life.annuity(64) * life.l(65) / life.l(62)].into_iter().enumerate() {
        assert_close(format!("annuity of year {}", year + 1), flows[year].number("annuities"), paid, TOLERANCE);
    }
    assert_eq!(flows[2].number("premiums"), 0.0);
    // With no death benefit, the fund keeps the savings of those who die.
    assert_eq!(flows.sum("deaths"), 0.0);
    let kept = 11_000.0 * 1.02 * (1.0 - life.l(63) / life.l(62));
    assert_close("first result", output.table("fund_years")[0].number("net_result"), kept, TOLERANCE);
}

fn one_member(cells: &str) -> Project {
    let members = format!("member_id,sex,age,retirement_age,reserve,annuity\nA,M,72,62,5000,\nB,M,{cells}\n");
    fund(&members, &synthetic_tables(), 0.0, 0.0)
}

#[test]
fn a_member_past_the_end_of_the_table_is_refused() {
    let project = one_member("85,62,5000,");
    project.write("male.csv", "birth_year,age,lx\n1932,82,900\n1932,83,500\n1945,72,900\n1945,73,500\n");
    project
        .check(&[])
        .fails(2, &["pensions.csv", "3", "column age", "age 85 is outside the mortality table", "82 to 83"]);
}

#[test]
fn a_missing_generation_is_refused() {
    one_member("73,62,5000,").check(&[]).fails(2, &["pensions.csv", "column age", "no generation born in 1944"]);
}

#[test]
fn an_annuity_at_odds_with_its_reserve_is_refused() {
    let value = ANNUITY * synthetic_man(72, 0.0).annuity(72);
    let with_reserve = |factor: f64| one_member(&format!("72,62,{:.2},{ANNUITY}", factor * value)).check(&[]);
    with_reserve(1.004).succeeds();
    with_reserve(1.006).fails(2, &["pensions.csv", "column reserve", "over 0.5% from the value of the annuity"]);
}
