//! What must hold of any fund, tried on seeded random ones with and without pensions, and with every feature of a real one.

use crate::support::{Output, Project, Random, RandomFund, Row, Table, assert_close, assert_tables_close, rounding};

const TABLES: [&str; 7] = [
    "valuation",
    "valuation_by_scenario",
    "valuation_by_cohort",
    "fund_years",
    "cash_flows",
    "accounts",
    "account_details",
];

/// A fund, valued as it was drawn.
struct Valued {
    name: String,
    fund: RandomFund,
    project: Project,
    output: Output,
    market_value: f64,
}

/// Each property takes its own seeds, so that together they see more funds.
fn funds(seeds: std::ops::Range<u64>) -> impl Iterator<Item = Valued> {
    seeds.flat_map(|seed| [RandomFund::savings(seed), RandomFund::with_pensions(seed), RandomFund::real(seed)]).map(
        |fund| {
            // Shown only if the test fails.
            println!("{fund:?}");
            let project = fund.project();
            let output = project.run("out", &[]);
            let market_value = output.figure("valuation", "market_value");
            Valued { name: format!("{fund:?}"), fund, project, output, market_value }
        },
    )
}

impl Valued {
    fn assert_unchanged_by(&self, settings: &[&str]) {
        let again = self.project.run("again", settings);
        for table in TABLES {
            let what = format!("{}, {table}", self.name);
            assert_tables_close(what, &again.table(table), &self.output.table(table), rounding(self.market_value));
        }
    }

    /// Rewrites each file of contracts and assets.
    fn rewrite(&self, mut change: impl FnMut(Table) -> Table) {
        let files = ["policies.csv", "bonds.csv", "holdings.csv", "pensions.csv"];
        for file in &files[..if self.fund.pensions { 4 } else { 3 }] {
            self.project.write(file, change(self.project.csv(file)).to_csv());
        }
    }

    #[track_caller]
    fn assert_same_amount(&self, what: &str, computed: f64, expected: f64) {
        assert_close(format!("{}, {what}", self.name), computed, expected, 1e-10 * self.market_value);
    }
}

#[test]
fn no_scenario_leaks_and_scenario_0_gains_nothing() {
    for valued in funds(0..30) {
        let scenarios = valued.output.table("valuation_by_scenario");
        for row in &scenarios {
            let brought = row.number("market_value") + row.number("market_gain");
            let received = row.number("best_estimate") + row.number("shareholders") + row.number("tax");
            valued.assert_same_amount(&format!("{}", row.key()), received, brought);
            valued.assert_same_amount("reported leak", row.number("leak"), 0.0);
        }
        valued.assert_same_amount(
            "gain in scenario 0",
            scenarios.with("scenario", 0).only().number("market_gain"),
            0.0,
        );
    }
}

#[test]
fn the_books_balance_every_year() {
    let liabilities = ["euro_reserve", "ppb", "capitalisation_reserve", "pre", "book_own_funds"];
    for valued in funds(30..40) {
        for row in &valued.output.table("fund_years") {
            let total = liabilities.iter().map(|name| row.number(name)).sum();
            valued.assert_same_amount(&format!("{}", row.key()), total, row.number("book_value"));
        }
    }
}

#[test]
fn merged_and_unmerged_contracts_give_the_same_figures() {
    let mut merged_some = false;
    for valued in funds(100..116) {
        valued.assert_unchanged_by(&["stages.valuation.merge=false"]);
        let [merged, unmerged] =
            ["out", "again"].map(|out| cell_count(&valued.project.read(&format!("{out}/run.log"))));
        merged_some |= merged < unmerged;
    }
    assert!(merged_some, "no fund had contracts to merge");
}

#[test]
fn rows_that_lack_one_kind_of_money_merge_exactly() {
    let project = Project::shipped("valuation");
    // A unit-linked row with a guarantee that it cannot use, and one with a euro premium that it never pays.
    let header =
        "policy_id,cohort,sex,age,lapse_table,guaranteed_rate,euro_reserve,unit_reserve,euro_premium,premium_years";
    let rows = "A,a,M,50,bank,0.03,0,5e6,0,0\nB,a,M,50,bank,0,5e6,0,0,0\nC,a,M,50,bank,0,0,5e6,100,0";
    project.write("data/policies.csv", format!("{header}\n{rows}\n"));
    for corridor in ["none", "upper"] {
        let [merged, unmerged] = [true, false].map(|merge| {
            let settings = [format!("assumptions.dynamic_lapse={corridor}"), format!("stages.valuation.merge={merge}")];
            project.run(&format!("{corridor}-{merge}"), &["scenarios.count=8", &settings[0], &settings[1]])
        });
        let [merged, unmerged] = [merged, unmerged].map(|output| output.table("valuation_by_scenario"));
        assert_tables_close(corridor, &merged, &unmerged, rounding(1.5e7));
    }
}

/// From the line `valuation: 36 rows in 20 cells, ...`.
fn cell_count(log: &str) -> usize {
    let (before, _) = log.split_once(" cells").unwrap();
    before.rsplit(' ').next().unwrap().parse().unwrap()
}

#[test]
fn shuffling_rows_changes_nothing() {
    for valued in funds(200..208) {
        let mut random = Random::new(valued.fund.seed);
        valued.rewrite(|mut table| {
            random.shuffle(&mut table.0);
            table
        });
        valued.assert_unchanged_by(&[]);
    }
}

#[test]
fn splitting_rows_in_two_changes_nothing() {
    for valued in funds(300..308) {
        let mut random = Random::new(valued.fund.seed);
        valued.rewrite(|table| {
            let split = |row: &Row| {
                let share = random.between(0.1, 0.9);
                [part(row, "a", share), part(row, "b", 1.0 - share)]
            };
            table.iter().flat_map(split).collect()
        });
        valued.assert_unchanged_by(&[]);
    }
}

/// A share of a row's amounts, under a new identifier.
fn part(row: &Row, suffix: &str, share: f64) -> Row {
    let amounts = "count euro_reserve unit_reserve euro_premium unit_premium euro_top_up unit_top_up reserve \
                   annual_premium nominal book_value market_value impairment accrued_interest";
    let mut part = row.clone();
    for column in row.columns() {
        if column.ends_with("_id") {
            part.set(column, row.text(column) + suffix);
        } else if amounts.split(' ').any(|amount| amount == column)
            && let Some(amount) = row.optional(column)
        {
            part.set(column, amount * share);
        }
    }
    part
}

#[test]
fn cohorts_add_up_to_the_fund() {
    for valued in funds(400..410) {
        let output = &valued.output;
        let (cohorts, scenarios) = (output.table("valuation_by_cohort"), output.table("valuation_by_scenario"));
        for column in ["best_estimate", "guaranteed", "discretionary"] {
            let total = output.figure("valuation", column);
            valued.assert_same_amount(&format!("{column} of cohorts"), cohorts.sum(column), total);
            valued.assert_same_amount(&format!("{column} of scenarios"), scenarios.weighted_sum(column), total);
        }

        let flows = output.table("cash_flows");
        let discounted = |row: &Row| -> f64 {
            let at = |date: &str| row.number(&format!("{date}_outflow")) * row.number(&format!("{date}_discount"));
            at("start") + at("mid") + at("end")
        };
        for cohort in &cohorts {
            let rows = flows.with("cohort", cohort.text("cohort"));
            let mean = rows.iter().map(|row| row.number("weight") * discounted(row)).sum();
            valued.assert_same_amount("discounted cash flows", mean, cohort.number("best_estimate"));
        }
        for row in &flows {
            let paid = ["deaths", "surrenders", "maturities", "annuities", "final_payments", "expenses", "commissions"];
            let paid = [&paid[..], &["social_levies", "fund_costs"]].concat();
            let by_kind = paid.iter().map(|name| row.number(name)).sum::<f64>() - row.number("premiums");
            let by_date = ["start_outflow", "mid_outflow", "end_outflow"].iter().map(|name| row.number(name)).sum();
            valued.assert_same_amount("flows by kind and by date", by_kind, by_date);
        }
        let of_scenario = flows.with("scenario", 3);
        for year in &output.table("fund_years").with("scenario", 3) {
            for column in ["euro_reserve", "unit_reserve"] {
                let total = of_scenario.with("year", year.text("year")).sum(column);
                valued.assert_same_amount(column, total, year.number(column));
            }
        }
    }
}

#[test]
fn accounts_add_up_by_line_and_by_account() {
    for valued in funds(500..510) {
        let (accounts, years) = (valued.output.table("accounts"), valued.output.table("fund_years"));
        let amounts: Vec<_> =
            accounts[0].columns().iter().filter(|name| !["year", "account"].contains(&name.as_str())).collect();
        for row in &accounts {
            let lines = amounts.iter().filter(|name| **name != "net_result").map(|name| row.number(name)).sum();
            valued.assert_same_amount(&format!("lines of {}", row.key()), lines, row.number("net_result"));
        }
        for total in &accounts.with("account", "total") {
            let year = total.text("year");
            let parts = ["euro", "unit_linked"].map(|account| accounts.with("year", &year).with("account", account));
            for name in &amounts {
                valued.assert_same_amount(name, parts[0].sum(name) + parts[1].sum(name), total.number(name));
            }
            let mean = years.with("year", &year).weighted_sum("net_result");
            valued.assert_same_amount("mean net result", total.number("net_result"), mean);
        }
    }
}
