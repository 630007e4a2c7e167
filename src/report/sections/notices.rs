//! What the first screen says before any figure: synthetic data, a date in mid-year, and the run's warnings.

use crate::report::page::Notice;
use crate::report::results::Results;
use crate::report::synthetic;
use crate::report::text::Text;
use crate::support::journal::Concern;

/// The mark names this many inputs.
const MOST_NAMED: usize = 7;

pub fn all(results: &Results) -> Vec<Notice> {
    let say = |class, title: Text, sentence: Text| Notice {
        class,
        title: results.language.say(title),
        sentence: results.language.say(sentence),
    };
    let mut notices = Vec::new();
    let inputs = synthetic::inputs(results.output);
    if !inputs.is_empty() {
        let mut named: Vec<_> = inputs.iter().take(MOST_NAMED).map(|input| Text::name("input", input)).collect();
        named.extend((inputs.len() > MOST_NAMED).then(|| "and others".into()));
        let sentence = "These figures rest, at least in part, on Almanach's made-up example files: {}.";
        notices.push(say("synthetic", "Synthetic data.".into(), Text::filled(sentence, [Text::Joined(named, ", ")])));
    }
    if results.run.is_mid_year {
        let sentence = "The valuation date is not 31 December. Years run from it, so the accounts close on its \
                        anniversary. The reserves must include the interest accrued since January, and the newest PPB \
                        vintage the year's profit sharing so far.";
        notices.push(say("", "Valuation in mid-year.".into(), sentence.into()));
    }
    // How to query the tables is no matter for a director.
    let warnings = Vec::from_iter(results.run.warnings.iter().filter(|warning| warning.concern != Concern::Querying));
    if !warnings.is_empty() {
        let concerns = warnings.chunk_by(|a, b| a.concern == b.concern).map(|same| sentence(same[0].concern).into());
        let title = Text::counted(warnings.len(), "{} warning.", "{} warnings.");
        notices.push(say("warning", title, Text::Joined(concerns.collect(), " ")));
    }
    notices
}

/// What a kind of warning means for a reader of the figures.
pub fn sentence(concern: Concern) -> &'static str {
    match concern {
        Concern::Shortfall => "The fund's assets run out before its commitments do.",
        Concern::CannotPass => "In some cases of the abacus, no amount of own funds passes the tests.",
        Concern::NoAllocation => "No allocation meets every constraint.",
        Concern::RealWorld => "The scenarios are real-world, and give no best estimate.",
        Concern::ScenarioTests => "The scenarios fail some of their tests.",
        Concern::MissingRisk => {
            "The default, concentration or currency risk counts as 0 for lack of data, which flatters the ratio."
        }
        Concern::Solvency => "The standard formula rests on an approximation, or on settings that disagree.",
        Concern::NoRiskAdjustment => "The IFRS 17 closing has no risk adjustment.",
        Concern::HiddenLoss => "The grouping of contracts hides a loss under IFRS 17.",
        Concern::Unreconciled => "The IFRS 17 closing does not reconcile fully with its data.",
        Concern::Inputs => "Some inputs or settings look doubtful, or were not used.",
        Concern::Querying => "Spark may miss the cash flows of cohorts whose names have accents.",
    }
}
