//! The best estimate: its split, its distribution and its cohorts.

use super::common::SHARE_OF_SCENARIOS;
use crate::output::table::Row;
use crate::report::chart::{Bars, Drawing, Mark, Measure, Plot, Step, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, largest};
use crate::report::text::Text;
use crate::report::wording::Quantity::{Duration, Euros};
use crate::stages::valuation::catalogue::{VALUATION, VALUATION_BY_COHORT, VALUATION_BY_SCENARIO};

pub fn section(results: &Results) -> Option<Section> {
    let valuation = results.first(VALUATION)?;
    // Real-world scenarios give none.
    let best_estimate = valuation.number("best_estimate")?;
    let figure = |name: &str| valuation.number(name);
    let basis = match figure("scenario_count").unwrap_or_default() as usize {
        0 => "on the central scenario alone".into(),
        count => Text::counted(count, "on {} risk-neutral scenario", "as a mean over {} risk-neutral scenarios"),
    };
    let introduction =
        Text::filled("The present value of benefits, expenses and commissions, less premiums, {}.", [basis]);
    let mut section = Section::new(results.language, "valuation", "Best estimate", introduction);

    let error = figure("standard_error").map(|error| Text::filled("standard error {}", [Euros.show(error)]));
    section.state("Best estimate", Euros.show(best_estimate)).remark(error.unwrap_or_default());
    let (has_assets, is_stochastic) = (results.run.has_assets, figure("scenario_count") > Some(0.0));
    if has_assets {
        section.figure("Market value of assets", Euros, figure("market_value"));
        section.figure("Value to shareholders", Euros, figure("shareholders"));
        let note = "Sampling error is the mean market gain over the scenarios, with its sign reversed.";
        section.chart("Split of the assets' value", if is_stochastic { note } else { "" }, split(valuation, true));
    } else {
        section.figure("Guaranteed benefits", Euros, figure("guaranteed"));
        section.figure("Discretionary benefits", Euros, figure("discretionary"));
        section.chart("Split of the best estimate", "", split(valuation, false));
    }
    if is_stochastic {
        section.figure("Time value of options", Euros, figure("options_time_value"));
        let note = "Scenarios are a sample, in which assets earn a little more or less than they should. The adjustment \
                    corrects for that (a control variate). Solvency II, IFRS 17, sensitivities and movements start from \
                    the adjusted figure, unless the control variate is off.";
        section.grid("From one best estimate to the next", note, statement(valuation));
        section.chart("Distribution over the scenarios", "", distribution(results, valuation));
    } else {
        if let Some(headline) = section.figure("Mean term of all payments", Duration, figure("duration")) {
            headline.remark("euros and units, by present value");
        }
    }
    if figure("unit_best_estimate").is_some_and(|unit| unit != 0.0) {
        let note = "Each account's benefits and costs, less its premiums. Asset expenses are the euro account's.";
        section.grid("Best estimate by account", note, by_account(valuation));
    }

    let (cohorts, note) =
        largest(results.rows(VALUATION_BY_COHORT), 40, |row| row.number("best_estimate").unwrap_or_default());
    let mut bars = Bars::new("Best estimate", &[("Guaranteed", Tone::Navy), ("Discretionary", Tone::Blue)]);
    for row in &cohorts {
        bars.stack(
            Text::verbatim(row.text("cohort")),
            &["guaranteed", "discretionary"].map(|name| row.number(name).unwrap_or_default()),
        );
    }
    if cohorts.len() > 1 {
        let width = if cohorts.len() > 25 { Width::Full } else { Width::Half };
        section.chart("Best estimate by cohort", &note, bars.upright(width, "Cohort"));
    }
    Some(section)
}

fn split(valuation: Row, up_to_assets: bool) -> Option<Drawing> {
    let steps = [
        ("Guaranteed benefits", Step::Balance(valuation.number("guaranteed")?)),
        ("Discretionary benefits", Step::Change(valuation.number("discretionary")?)),
        ("Best estimate", Step::Balance(valuation.number("best_estimate")?)),
        ("Shareholders", Step::Change(valuation.number("shareholders")?)),
        ("Tax", Step::Change(valuation.number("tax")?)),
        ("Sampling error", Step::Change(-valuation.number("market_gain")?)),
        ("Market value of assets", Step::Balance(valuation.number("market_value")?)),
    ];
    let count = if up_to_assets { steps.len() } else { 3 };
    let steps =
        steps.into_iter().take(count).filter(|step| !matches!(step.1, Step::Change(amount) if amount.abs() < 0.005));
    Some(Bars::waterfall("Present value", steps).flat(Width::Half))
}

fn statement(valuation: Row) -> Grid {
    let figure = |column: &str| valuation.number(column);
    let adjustment =
        figure("adjusted_best_estimate").zip(figure("best_estimate")).map(|(after, before)| after - before);
    Grid::statement(&[
        ("", "Central scenario", figure("certainty_equivalent")),
        ("", "Time value of options and guarantees", figure("options_time_value")),
        ("total", "Best estimate", figure("best_estimate")),
        ("part", "standard error", figure("standard_error")),
        ("", "Adjustment for sampling", adjustment),
        ("total", "Adjusted best estimate", figure("adjusted_best_estimate")),
        ("part", "standard error", figure("adjusted_standard_error")),
    ])
}

fn by_account(valuation: Row) -> Grid {
    Grid::statement(&[
        ("", "Euro account", valuation.number("euro_best_estimate")),
        ("", "Unit-linked account", valuation.number("unit_best_estimate")),
        ("total", "Best estimate", valuation.number("best_estimate")),
    ])
}

fn distribution(results: &Results, valuation: Row) -> Drawing {
    let rows = results.rows(VALUATION_BY_SCENARIO);
    let values: Vec<_> = rows.iter().skip(1).filter_map(|row| row.number("best_estimate")).collect();
    Plot::histogram(Measure("Present value of liabilities", Euros), SHARE_OF_SCENARIOS, &values)
        .reference(Mark::Post, Tone::Navy, "Best estimate (mean)", valuation.number("best_estimate"))
        .reference(Mark::Post, Tone::Ochre, "Central scenario", valuation.number("certainty_equivalent"))
        .draw(Width::Half)
}
