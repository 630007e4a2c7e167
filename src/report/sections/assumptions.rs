//! The main assumptions and management rules, as the pipeline gives them.

use crate::contracts::assumptions::Factor;
use crate::contracts::{Assumptions, Kind};
use crate::projection::Position;
use crate::projection::management::{Crediting, Results as Distribution};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::Results;
use crate::report::text::Text;

type Lines = Vec<(&'static str, Text)>;

pub fn section(results: &Results) -> Option<Section> {
    let fund = results.run.fund?;
    let introduction = "Those of the opening position, before any stress. Each contract has its own guarantee and fees, \
                        and the manifest of the run lists every setting.";
    let mut section = Section::new(results.language, "assumptions", "Main assumptions", introduction);
    for (title, lines) in [
        ("Policyholders", behaviour(fund)),
        ("Costs and taxes", costs(&fund.assumptions)),
        ("Management rules", management(fund, results.run.has_assets)),
        ("Projection", projection(fund)),
    ] {
        let mut grid = Grid::new(&["", ""]);
        lines.into_iter().for_each(|(name, value)| grid.push("", [name.into(), value]));
        section.grid(title, "", grid);
    }
    Some(section)
}

fn yes_or_no(value: bool) -> Text {
    if value { "Yes" } else { "No" }.into()
}

fn years(count: usize) -> Text {
    Text::counted(count, "{} year", "{} years")
}

fn factor(factor: &Factor) -> Text {
    match factor {
        Factor::Uniform(factor) => Text::exact_percent(*factor),
        Factor::ByCohort(_) => "By cohort".into(),
    }
}

fn behaviour(fund: &Position) -> Lines {
    let assumptions = &fund.assumptions;
    let has = |is_pension: bool| fund.book.segments().iter().any(|(_, kind)| (*kind != Kind::Savings) == is_pension);
    let mut lines = Vec::new();
    if has(false) {
        lines.extend([
            ("Mortality of savers, as a share of their table", factor(&assumptions.mortality_factor)),
            ("Surrenders that react to rates", yes_or_no(assumptions.dynamic_lapse.corridor().is_some())),
            ("Future premiums of savings", yes_or_no(assumptions.future_premiums)),
        ]);
    }
    if has(true) {
        lines.push(("Mortality of pensions, as a share of their table", factor(&assumptions.annuity_mortality_factor)));
    }
    lines.push(("Surrenders, as a share of their tables", factor(&assumptions.lapse_factor)));
    lines
}

fn costs(assumptions: &Assumptions) -> Lines {
    let expenses = assumptions.expenses;
    let per_policy = Text::Joined(vec![Text::exact(expenses.per_policy), "€".into()], "\u{a0}");
    let shares = [
        ("Growth of that cost", expenses.inflation),
        ("Expenses on reserves", expenses.on_reserve),
        ("Expenses on premiums", expenses.on_premium),
        ("Expenses on benefits", expenses.on_benefits),
        ("Expenses on assets", expenses.on_assets),
        ("Social levies", assumptions.social_levies),
    ];
    let given = shares.into_iter().filter(|(_, share)| *share != 0.0);
    let shares = given.chain([("Corporate tax", assumptions.tax_rate)]);
    let shares = shares.map(|(name, share)| (name, Text::exact_percent(share)));
    [("Yearly cost per policy", per_policy)].into_iter().chain(shares).collect()
}

fn management(fund: &Position, has_assets: bool) -> Lines {
    let mut lines = match fund.management.crediting {
        Crediting::Target(rules) => vec![
            ("Credited rate", "Aims at a target".into()),
            ("Least share of financial income", Text::exact_percent(rules.financial_share)),
            ("Least share of the technical result", Text::exact_percent(rules.technical_share)),
            ("The PPB is credited within", years(rules.ppb_years)),
        ],
        Crediting::Fixed {} => vec![("Credited rate", "Guarantee plus a fixed bonus".into())],
        Crediting::Smoothed(rules) => {
            vec![("Credited rate", Text::filled("Mean return over {}", [years(rules.window)]))]
        }
    };
    if has_assets {
        lines.push(("Results are paid out each year", yes_or_no(fund.management.results == Distribution::Distributed)));
    }
    lines
}

fn projection(fund: &Position) -> Lines {
    let scenarios = match (fund.market.count(), fund.market.is_real_world()) {
        (0, _) => "The central one alone".into(),
        (count, true) => Text::counted(count, "{} real-world scenario", "{} real-world scenarios"),
        (count, false) => Text::counted(count, "{} risk-neutral scenario", "{} risk-neutral scenarios"),
    };
    let mut lines = vec![("Horizon", years(fund.horizon())), ("Scenarios", scenarios)];
    let inflation = fund.assumptions.break_even_inflation;
    lines.extend(inflation.map(|rate| ("Inflation of indexed bonds", Text::exact_percent(rate))));
    lines
}
