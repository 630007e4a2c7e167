//! Generations of capital contracts: their schedule, and the rates that their assets can serve.

use crate::support::{Output, Project, Random, assert_close};

const EXHAUST: &str = "stages.generations.mode=exhaust";
const MATCH: &str = "stages.generations.mode=match";
const CONTRACTUAL: &str = "stages.generations.mode=contractual";

/// The rate of the flat curve.
const RATE: f64 = 0.03;

/// A fund at the end of 2025, from the rows of its tables. It has no assets until it is given some.
pub fn fund(generations: &str, subscriptions: &str, surrenders: &str) -> Project {
    let project = Project::empty();
    project.write("generations.csv", format!("generation,maturity_year,guaranteed_rate,profit_share\n{generations}"));
    project.write("subscriptions.csv", format!("generation,year,amount\n{subscriptions}"));
    project.write("surrenders.csv", format!("year,capital,guaranteed_rate\n{surrenders}"));
    project.write("curve.csv", format!("maturity,rate\n1,{RATE}\n60,{RATE}\n"));
    let surrenders = if surrenders.is_empty() { "" } else { ", surrenders: surrenders.csv" };
    project.write(
        "pipeline.yaml",
        format!(
            "valuation_date: 2025-12-31\nhorizon: 15\ninputs: {{curve: curve.csv}}\n\
             stages: {{generations: {{generations: generations.csv, subscriptions: subscriptions.csv{surrenders}}}}}\n"
        ),
    );
    project
}

fn in_year(output: &Output, year: i32, column: &str) -> f64 {
    output.table("generation_years").with("calendar_year", year).only().number(column)
}

#[test]
fn the_nine_published_figures_are_met() {
    let project = Project::shipped("generations");
    let flows = project.run("out", &[]).table("generation_flows");
    for (year, value) in [(1993, 343.69), (1994, 622.23), (1995, 1_110.22), (1996, 2_219.96)] {
        assert_close(year, flows.with("kind", "surrender").with("calendar_year", year).sum("value"), value, 0.02);
    }
    for (generation, value) in (1991..).zip([4_447.95, 10_240.49, 10_967.58, 14_018.55, 12_277.41]) {
        let maturity = flows.with("kind", "maturity").with("generation", generation);
        assert_close(generation, maturity.only().number("value"), value, 0.02);
    }
}

#[test]
fn the_customary_recursion_drifts_from_the_reserve() {
    let project = fund("A,2023,0.04,0", "A,2021,100", "");
    let output = project.run("out", &[]);
    assert_close("reserve", in_year(&output, 2022, "reserve"), 106.08, 1e-10);
    assert_close("recursion", in_year(&output, 2022, "approximate_reserve"), 106.08, 1e-10);
    project.write("rates.csv", "year,rate\n2023,0.1\n");
    let output = project.run("known", &["stages.generations.served_rates=rates.csv"]);
    assert_eq!(in_year(&output, 2023, "reserve"), 0.0);
    assert_close("half a year's interest", in_year(&output, 2023, "approximate_reserve"), 106.08 * 0.05, 1e-10);
}

/// A random fund, with what each generation subscribes and each year surrenders.
/// With `stays`, no capital is paid in the year of its subscription.
pub fn random_fund(random: &mut Random, stays: bool) -> (Project, Vec<f64>, Vec<(usize, f64)>) {
    let (mut generations, mut subscriptions, mut surrenders) = (String::new(), String::new(), String::new());
    let (mut subscribed, mut surrendered, mut first) = (Vec::new(), Vec::new(), 0.0);
    for place in 0..random.whole(1, 4) {
        let (opened, maturity) = (if place == 0 { 2020 } else { random.whole(2020, 2027) }, random.whole(2029, 2036));
        generations += &format!("G{place},{maturity},{:.4},{:.4}\n", random.up_to(0.03), random.between(0.5, 1.0));
        subscribed.push(0.0);
        for year in opened..=random.whole(opened, maturity - usize::from(stays)) {
            let amount = random.whole(10_000, 100_000) as f64 / 100.0;
            subscriptions += &format!("G{place},{year},{amount}\n");
            subscribed[place] += amount;
            first += if year == 2020 { amount } else { 0.0 };
        }
    }
    for year in 2020 + usize::from(stays)..=2029 {
        let capital = random.up_to(10.0 * first).floor() / 100.0;
        surrenders += &format!("{year},{capital},{}\n", random.pick(&["", "0.01"]));
        surrendered.push((year, capital));
    }
    (fund(&generations, &subscriptions, &surrenders), subscribed, surrendered)
}

#[test]
fn capital_is_conserved() {
    for seed in 0..12 {
        let (project, subscribed, surrendered) = random_fund(&mut Random::new(seed), false);
        let flows = project.run("out", &[]).table("generation_flows");
        for (place, capital) in subscribed.into_iter().enumerate() {
            assert_close(seed, flows.with("generation", format!("G{place}")).sum("capital"), capital, 1e-8);
        }
        for (year, capital) in surrendered.into_iter().filter(|(_, capital)| *capital > 0.0) {
            let taken = flows.with("kind", "surrender").with("calendar_year", year).sum("capital");
            assert_close(seed, taken, capital, 1e-8);
        }
    }
}

#[test]
fn money_is_conserved_once_assets_are_in() {
    for seed in 0..12 {
        let random = &mut Random::new(seed);
        let (project, ..) = random_fund(random, true);
        let mut bonds = String::from("bond_id,nominal,coupon_rate,maturity,book_value\n");
        for line in 0..3 {
            let (coupon, maturity, book) = (random.up_to(0.06), random.whole(1, 25), random.whole(900, 1100));
            bonds += &format!("B{line},1000,{coupon:.4},{maturity},{book}\n");
        }
        project.write("bonds.csv", bonds);
        let shares = random.whole(300, 1500);
        project.write(
            "holdings.csv",
            format!("holding_id,class,book_value,market_value,income_yield\nE,equity,800,{shares},0.02\n"),
        );
        let (expenses, strategy) = (random.up_to(0.005), random.pick(&["constant_mix", "buy_and_hold"]));
        // The scenarios put the engine's own leak control to work.
        let settings = [
            "inputs={curve: curve.csv, bonds: bonds.csv, holdings: holdings.csv}",
            "scenarios={count: 8, rates: {hull_white: {mean_reversion: 0.1, volatility: 0.01}}, \
             indices: {equity: {volatility: 0.2}}}",
            &format!("assumptions.expenses.on_assets={expenses}"),
            &format!("management.investment.strategy={strategy}"),
            [CONTRACTUAL, EXHAUST, MATCH][seed as usize % 3],
        ];
        let output = project.run("out", &settings);
        let years = output.table("generation_years");
        let years = &years[2025 - 2020..];

        // On scenario 0 every asset earns the curve's rate, so the fund is a bank account.
        let mut account = years[0].number("euro_market_value");
        for (before, year) in years.iter().zip(&years[1..]) {
            let (what, net) =
                (format!("seed {seed}, {}", year.key()), year.number("subscriptions") - year.number("benefits"));
            account = account * (1.0 + RATE) + net * (1.0 + RATE).sqrt() - expenses * account.max(0.0);
            assert_close(&what, year.number("euro_market_value"), account, 1e-7);
            let book_value = before.number("book_value") + year.number("financial_income") + net;
            assert_close(&what, year.number("book_value"), book_value, 1e-7);
        }
        assert_close(seed, output.figure("generations", "final_surplus"), account, 1e-7);
        assert_close(
            seed,
            output.table("generation_flows").sum("value"),
            output.figure("generations", "benefits"),
            1e-7,
        );
    }
}

#[test]
fn capital_paid_in_its_first_year_earns_half_a_year() {
    let project = fund("A,2026,0.04,0", "A,2026,100", "");
    let output = project.run("out", &["balance_sheet.cash=10"]);
    assert_close("benefits", output.figure("generations", "benefits"), 102.0, 1e-10);
    assert_close("surplus", output.figure("generations", "final_surplus"), 10.3 - 2.0, 1e-10);
}

#[test]
fn exhaust_leaves_nothing() {
    let project = Project::shipped("served_rates");
    let contractual = project.run("contractual", &["scenarios.count=8", CONTRACTUAL]);
    assert!(contractual.figure("generations", "final_surplus") > 1e6);
    let output = project.run("out", &["scenarios.count=8"]);
    assert_close("surplus", output.figure("generations", "final_surplus"), 0.0, 1e-4);
    assert_eq!(output.figure("generations", "shortfall"), 0.0);

    let shared = output.figure("generations", "multiplier") * in_year(&output, 2030, "book_yield");
    let rates = output.table("generation_rates").with("calendar_year", 2030);
    for (generation, share) in [(2023, 0.85), (2025, 0.9)] {
        assert_close(
            generation,
            rates.with("generation", generation).only().number("served_rate"),
            share * shared,
            1e-12,
        );
    }
}

#[test]
fn exhaust_finds_the_multiplier_of_a_closed_form() {
    // One year is credited, and the benefit is paid in the middle of the next: 100·(1 + 0.5·m·3%) = 100·1.03^1.5.
    let project = fund("A,2027,0,0.5", "A,2025,100", "");
    let output = project.run("out", &["balance_sheet.cash=100", EXHAUST]);
    let multiplier = ((1.0 + RATE) * (1.0 + RATE).sqrt() - 1.0) / (0.5 * RATE);
    assert_close("multiplier", output.figure("generations", "multiplier"), multiplier, 1e-10);
    project.edit("generations.csv", "0,0.5", "0,0");
    project.try_run("none", &["balance_sheet.cash=100", EXHAUST]).fails(2, &["no multiplier exhausts the fund"]);
}

#[test]
fn match_keeps_the_reserve_at_market_value_unless_guarantees_bind() {
    let project = Project::shipped("served_rates");
    let output = project.run("out", &["scenarios.count=8", MATCH]);
    for year in 2026..2033 {
        assert_close(year, in_year(&output, year, "reserve"), in_year(&output, year, "euro_market_value"), 1e-4);
    }

    // The fund opens 2.50 short, and serves its guarantee until it has caught up.
    let project = fund("A,2030,0.01,0", "A,2025,100", "");
    let output = project.run("out", &["balance_sheet.cash=98", MATCH]);
    assert_close("floor", in_year(&output, 2026, "served_rate"), 0.01, 1e-12);
    assert_close("deficit", in_year(&output, 2026, "surplus"), 98.0 * 1.03 - 100.5 * 1.01, 1e-10);
    assert_close("catching up", in_year(&output, 2027, "reserve"), 98.0 * 1.03 * 1.03, 1e-10);
    assert_close("matched", in_year(&output, 2028, "served_rate"), RATE, 1e-12);
    let last_interest = in_year(&output, 2029, "reserve") * (1.0 + RATE - (1.0 + RATE).sqrt());
    assert_close("left", output.figure("generations", "final_surplus"), last_interest, 1e-10);
}

#[test]
fn the_long_term_reserve_fills_then_pays_for_guarantees() {
    // Cash yields 3%. A is served four fifths of that until it matures, and B is guaranteed 5%.
    let project = fund("A,2027,0,1\nB,2031,0.05,1", "A,2025,1000\nB,2027,200", "");
    let settings = [
        "balance_sheet.cash=1100",
        "stages.generations.long_term_reserve=1",
        "stages.generations.long_term_reserve_share=0.2",
    ];
    let output = project.run("out", &settings);
    let at = |year, column| in_year(&output, year, column);
    assert_close("rate", at(2026, "served_rate"), 0.024, 1e-12);
    assert_close("filled", at(2026, "long_term_reserve"), 1.0 + 6.0, 1e-10);
    assert_close("surplus", at(2026, "surplus"), 1133.0 - 1024.0 - 7.0, 1e-10);
    let drawn = 100.0 * (0.05 - at(2027, "book_yield")) + 205.0 * (0.05 - RATE);
    assert_close("drawn", at(2028, "long_term_reserve"), 7.0 - drawn, 1e-10);
    assert_eq!(at(2029, "long_term_reserve"), 0.0);
    assert_close("guarantee", at(2029, "served_rate"), 0.05, 1e-12);

    let project = fund("A,2027,0,1", "A,2025,1000", "");
    let output = project.run("out", &settings);
    let left = 1133.0 * 1.03 - 1024.0 * (1.0 + RATE).sqrt();
    assert_close("what remains joins the surplus", output.figure("generations", "final_surplus"), left, 1e-9);
}

#[test]
fn a_shortfall_is_reported_with_its_year() {
    // The assets do not even pay A, in 2028, so B is paid with borrowed money too.
    let project = fund("A,2028,0.06,0.9\nB,2030,0.06,0.9", "A,2025,1000\nB,2025,10", "");
    let (first, second, half) = (1030.0 * 1.06 * 1.06, 10.3 * 1.06 * 1.06 * 1.06 * 1.06, (1.0 + RATE).sqrt());
    let shortfall = (first * half - 1000.0 * 1.03 * 1.03 * 1.03) * 1.03 * 1.03 + second * half;
    for (out, mode) in [("contractual", CONTRACTUAL), ("exhaust", EXHAUST), ("match", MATCH)] {
        project.try_run(out, &["balance_sheet.cash=1000", mode]).succeeds().logs(&["run out in 2028"]);
        assert_close(out, project.output(out).figure("generations", "shortfall"), shortfall, 1e-9);
        assert_eq!(project.output(out).figure("generations", "shortfall_year"), 2028.0);
    }
    assert_eq!(project.output("contractual").figure("generations", "shortfall_probability"), 1.0);
    assert_eq!(project.output("exhaust").figure("generations", "multiplier"), 0.0);
}

#[test]
fn a_surrender_may_have_its_own_guarantee() {
    let project = fund("A,2030,0.04,0", "A,2025,300", "2028,100,0.01\n2029,100,");
    project.write("rates.csv", "year,rate\n2025,0.06\n");
    let values = project.run("out", &["stages.generations.served_rates=rates.csv"]).table("generation_flows");
    let expected = [103.0 * 1.01 * 1.01, 103.0 * 1.04 * 1.04 * 1.04, 103.0 * 1.04 * 1.04 * 1.04 * 1.04];
    for (year, value) in (2028..).zip(expected) {
        assert_close(year, values.with("calendar_year", year).only().number("value"), value, 1e-10);
    }
}

#[test]
fn a_surrender_takes_the_oldest_generation_whatever_its_code() {
    let project = fund("10,2030,0,0\n20,2026,0,0", "10,2024,50\n20,2023,10\n20,2024,50", "2026,40,");
    let flows = project.run("out", &[]).table("generation_flows");
    assert_eq!(flows.with("kind", "surrender").only().text("generation"), "20");
}

#[test]
fn a_year_that_names_a_generation_may_be_written_as_a_decimal() {
    let project = fund("2025,2030,0,0", "2025.0,2025,100", "");
    assert_eq!(project.run("out", &[]).table("generation_flows").only().text("generation"), "2025");
}

#[test]
fn a_past_year_without_a_rate_draws_a_warning() {
    let project = fund("A,2030,0,0.9", "A,2023,100", "");
    project.write("rates.csv", "year,rate\n2023,0.02\n2025,0.02\n");
    let settings = ["balance_sheet.cash=110", "stages.generations.served_rates=rates.csv"];
    project.check(&settings).succeeds().logs(&["no rate for 2024"]);
}

#[test]
fn the_last_cents_can_be_surrendered() {
    let project = fund("A,2030,0,0", "A,2025,1000000.10", "2026,999990,\n2027,10.10,");
    let flows = project.run("out", &[]).table("generation_flows");
    assert_eq!(flows.with("kind", "surrender").len(), flows.len());
    project.edit("surrenders.csv", "10.10", "10.11");
    project.check(&[]).fails(2, &["more than the 10.10"]);
}

#[test]
fn impossible_schedules_are_refused() {
    // A has matured by 2028, and B's second subscription is still to come.
    let project = fund("A,2027,0,0\nB,2030,0,0", "A,2025,100\nB,2025,50\nB,2029,50", "2028,60,");
    project.check(&[]).fails(2, &["surrenders.csv", "row 2", "capital", "more than the 50.00 that is left in 2028"]);
    project.edit("subscriptions.csv", "B,2029", "B,2031");
    project.check(&[]).fails(2, &["subscriptions.csv", "row 4", "year", "after 2030, when this generation matures"]);
    project.edit("subscriptions.csv", "B,2031", "C,2029");
    project.check(&[]).fails(2, &["row 4", "not in the table of generations"]);
}

#[test]
fn settings_that_cannot_be_served_are_refused() {
    let (project, cash) = (fund("A,2030,0,0.9", "A,2025,100", ""), "balance_sheet.cash=100");
    project.check(&[EXHAUST]).fails(2, &["need assets"]);
    project.check(&[cash, MATCH, "stages.generations.long_term_reserve=1"]).fails(2, &["no long-term reserve"]);
    project.check(&[cash, "horizon=4"]).fails(2, &["horizon", "5 years or more"]);
    project.check(&[cash, "valuation_date=2030-12-31"]).fails(2, &["no year left"]);
    project.check(&[cash, "valuation_date=2026-01-01"]).fails(2, &["31 December"]);
}
