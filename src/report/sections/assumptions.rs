//! The main assumptions and management rules, as the pipeline gives them.

use serde_json::Value;

use crate::contracts::assumptions::Factor;
use crate::contracts::lapse::{DynamicLapse, NamedCorridor};
use crate::contracts::{Assumptions, Kind};
use crate::projection::Position;
use crate::projection::management::{Crediting, Results as Distribution};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::Results;
use crate::report::text::Text;
use crate::report::wording::Quantity::Euros;
use crate::stages::frps;

type Lines = Vec<(&'static str, Text)>;

/// The stages that project with the pipeline's own horizon and results. The FRPS stages set both themselves.
const VALUING: [&str; 5] = ["valuation", "movements", "solvency", "ifrs17", "sensitivities"];

pub fn section(results: &Results) -> Option<Section> {
    let (fund, stages) = (results.run.fund?, results.run.stages);
    let introduction = "Those of the opening position, before any stress. Each contract has its own guarantee and fees, \
                        and the manifest of the run lists every setting.";
    let mut section = Section::new(results.language, "assumptions", "Main assumptions", introduction);
    let is_valued = VALUING.iter().any(|stage| stages.get(stage).is_some());
    let of_stage = |name: &str, lines: fn(&Value) -> Lines| stages.get(name).map(lines).unwrap_or_default();
    for (title, lines) in [
        ("Policyholders", behaviour(fund)),
        ("Costs and taxes", costs(&fund.assumptions)),
        ("Management rules", crediting(fund)),
        ("Valuations", if is_valued { projection(fund, results.run.has_assets) } else { Vec::new() }),
        ("Solvency II", of_stage("solvency", solvency)),
        ("Solvency over the plan (ORSA)", of_stage("orsa", orsa)),
        ("IFRS 17", of_stage("ifrs17", ifrs17)),
        ("FRPS stress tests", of_stage("frps", stress_tests)),
    ] {
        let mut grid = Grid::new(&["", ""]);
        lines.into_iter().for_each(|(name, value)| grid.push("", [name.into(), value]));
        section.grid(title, "", grid);
    }
    Some(section)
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

fn dynamic_lapse(law: DynamicLapse) -> &'static str {
    match law {
        DynamicLapse::Named(NamedCorridor::None) => "No",
        DynamicLapse::Named(NamedCorridor::Upper) => "Top of the supervisor's corridor",
        DynamicLapse::Named(NamedCorridor::Lower) => "Bottom of the supervisor's corridor",
        DynamicLapse::Named(NamedCorridor::Midpoint) => "Middle of the supervisor's corridor",
        DynamicLapse::Given(_) => "The fund's own law",
    }
}

fn behaviour(fund: &Position) -> Lines {
    let assumptions = &fund.assumptions;
    let has = |is_pension: bool| fund.book.segments().iter().any(|(_, kind)| (*kind != Kind::Savings) == is_pension);
    let mut lines = Vec::new();
    if has(false) {
        lines.extend([
            ("Mortality of savers, as a share of their table", factor(&assumptions.mortality_factor)),
            ("Surrenders that react to rates", dynamic_lapse(assumptions.dynamic_lapse).into()),
            ("Future premiums of savings, outside Solvency II", Text::yes_or_no(assumptions.future_premiums)),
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

fn crediting(fund: &Position) -> Lines {
    match fund.management.crediting {
        Crediting::Target(rules) => vec![
            ("Credited rate", "Aims at a target".into()),
            ("Least share of financial income", Text::exact_percent(rules.financial_share)),
            ("Least share of the technical result", Text::exact_percent(rules.technical_share)),
            ("The PPB is credited within", if rules.ppb_years == 0 { "No PPB".into() } else { years(rules.ppb_years) }),
        ],
        Crediting::Fixed {} => vec![("Credited rate", "Guarantee plus a fixed bonus".into())],
        Crediting::Smoothed(rules) => {
            vec![("Credited rate", Text::filled("Mean return over {}", [years(rules.window)]))]
        }
    }
}

fn projection(fund: &Position, has_assets: bool) -> Lines {
    let scenarios = match (fund.market.count(), fund.market.is_real_world()) {
        (0, _) => "The central one alone".into(),
        (count, true) => Text::counted(count, "{} real-world scenario", "{} real-world scenarios"),
        (count, false) => Text::counted(count, "{} risk-neutral scenario", "{} risk-neutral scenarios"),
    };
    let mut lines = vec![("Horizon", years(fund.horizon())), ("Scenarios", scenarios)];
    let inflation = fund.assumptions.break_even_inflation;
    lines.extend(inflation.map(|rate| ("Inflation of indexed bonds", Text::exact_percent(rate))));
    if has_assets {
        lines.push((
            "Results are paid out each year",
            Text::yes_or_no(fund.management.results == Distribution::Distributed),
        ));
    }
    lines
}

/// The lines whose setting is a share or a rate that is given.
fn shares(settings: &[(&'static str, &Value)]) -> Lines {
    settings.iter().filter_map(|(name, value)| Some((*name, Text::exact_percent(value.as_f64()?)))).collect()
}

fn solvency(settings: &Value) -> Lines {
    let mut lines = shares(&[("Symmetric adjustment of equities", &settings["symmetric_adjustment"])]);
    let surplus_funds = &settings["surplus_funds"];
    let recovery = settings["justified_tax_recovery"].as_f64().unwrap_or_default();
    lines.extend([
        ("Future premiums of savings", Text::yes_or_no(settings["future_premiums"] == true)),
        (
            "PPB counted as surplus funds",
            surplus_funds.as_f64().map_or(Text::yes_or_no(*surplus_funds == true), Text::exact_percent),
        ),
        ("Tax to be recovered from future profits", Euros.show(recovery)),
    ]);
    lines
}

fn orsa(settings: &Value) -> Lines {
    let mut lines = shares(&[
        ("Share of a profit that the plan pays out", &settings["dividend_share"]),
        ("Yearly growth of sales", &settings["sales_growth"]),
    ]);
    lines.push(("New policies are sold", Text::yes_or_no(!settings["new_business"].is_null())));
    lines
}

fn ifrs17(settings: &Value) -> Lines {
    let mut lines = shares(&[
        ("Confidence level of the risk adjustment", &settings["risk_adjustment"]["confidence"]),
        ("Attributable share of expenses", &settings["attributable_share"]),
    ]);
    let changes = settings["closing"]["assumptions"].as_object().is_some_and(|changes| !changes.is_empty());
    lines.extend([
        ("Allocation key of the CSM", Text::name("key", settings["key"].as_str().unwrap_or_default())),
        ("Bow-wave correction", Text::yes_or_no(!settings["bow_wave"].is_null())),
        ("The closing changes the assumptions above", Text::yes_or_no(changes)),
    ]);
    lines
}

fn stress_tests(settings: &Value) -> Lines {
    let mut lines = vec![("Horizon", years(frps::YEARS)), ("Results are paid out each year", Text::yes_or_no(false))];
    lines.extend(shares(&[
        ("Reinvestment rate", &settings["reinvestment_rate"]),
        ("Government bond rate", &settings["government_rate"]),
    ]));
    lines
}
