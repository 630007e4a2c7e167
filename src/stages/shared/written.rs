//! Writes a position as input files, with a pipeline that reads them.

use std::path::Path;

use serde_json::{Value, json};

use super::Context;
use crate::contracts::assumptions::Factor;
use crate::loading::{FundSettings, Inputs, PIPELINE_VERSION};
use crate::market::Scenarios;
use crate::output::{ARCHIVE, position};
use crate::projection::Position;
use crate::support::error::{OnFile, Result};

/// `sources` gives what a position does not hold: the files of its life and lapse tables, and its scenarios' settings.
/// `folder` is inside the output, and the paths in `stages` are relative to it.
pub fn write_position(
    folder: &str,
    of: &Position,
    sources: &FundSettings,
    stages: Value,
    context: Context,
) -> Result<()> {
    let mut scenarios = sources.scenarios.clone();
    if let Some(scenarios) = &mut scenarios {
        scenarios.refit = matches!(of.market.scenarios, Scenarios::Tabulated(_));
    }
    let mut assumptions = of.assumptions.clone();
    let has_contracts = |cohort: &str| of.book.contracts.totals().keys().any(|(known, _)| **known == *cohort);
    for factor in assumptions.factors_mut() {
        if let Factor::ByCohort(factors) = factor {
            factors.retain(|cohort, _| cohort == Factor::DEFAULT || has_contracts(cohort));
        }
    }
    let Inputs { lapses, mortality, annuity_mortality, mortality_tables, .. } = sources.inputs.clone();
    let mut fund = json!(FundSettings {
        valuation_date: of.date,
        horizon: of.horizon(),
        inputs: Inputs { lapses, mortality, annuity_mortality, mortality_tables, ..Inputs::default() },
        balance_sheet: of.balance_sheet.clone(),
        assumptions,
        management: of.management,
        funds: of.funds.clone(),
        scenarios,
    });
    let up = "../".repeat(folder.split('/').count());
    FundSettings::shape().visit_paths(&mut fund, &mut |_, path| *path = format!("{up}{ARCHIVE}/{path}"));
    let mut pipeline = json!({ "version": PIPELINE_VERSION });
    for (key, section) in fund.as_object().into_iter().flatten() {
        pipeline[key] = section.clone();
    }
    pipeline["controls"] = json!(context.controls);
    pipeline["stages"] = stages;
    for (input, bytes) in position::encode(of)? {
        context.output.write_records(&format!("{folder}/{input}.parquet"), &bytes)?;
        pipeline["inputs"][input] = json!(format!("{input}.parquet"));
    }
    let name = format!("{folder}/pipeline.yaml");
    context.output.write_file(&name, serde_yaml::to_string(&pipeline).on_file("encode", Path::new(&name))?.as_bytes())
}
