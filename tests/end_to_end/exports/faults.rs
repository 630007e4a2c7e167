//! Every pipeline of `tests/faults/inputs` gives its right result. Its first line says what is odd about its input.

use std::collections::BTreeSet;

use super::{assert_same_figures, check_strictly};
use crate::support::{Project, checkout, copy_folder, files_under};

use Right::{Clean, CleanWithWarning, Refusal, Warning};

#[derive(Clone, Copy)]
enum Right {
    /// The figures of the folder's `clean.yaml`.
    Clean,
    /// The run goes on, with a warning that holds these words, and `--strict` stops it.
    Warning(&'static [&'static str]),
    /// Both of those.
    CleanWithWarning(&'static [&'static str]),
    /// Exit code 2, with these words.
    Refusal(&'static [&'static str]),
}

fn assert_right(folder: &str, pipeline: &str, right: Right) {
    let mut project = Project::empty();
    copy_folder(&checkout("tests/faults/inputs").join(folder), project.root());
    project.pipeline = format!("{pipeline}.yaml");
    match right {
        Clean => {
            let output = project.run("out", &[]);
            project.pipeline = "clean.yaml".into();
            assert_same_figures(pipeline, &output, &project.run("clean", &[]));
        }
        Warning(words) => {
            let run = project.try_run("out", &[]);
            run.succeeds();
            let is_the_warning =
                |line: &str| line.starts_with("warning") && words.iter().all(|word| line.contains(word));
            assert!(run.stderr.lines().any(is_the_warning), "no warning with {words:?} from {run}");
            check_strictly(&project, &[]).fails(2, words);
            project.pipeline = "clean.yaml".into();
            let clean = project.try_run("clean", &[]);
            assert!(!clean.succeeds().stderr.lines().any(is_the_warning), "the clean files warn too: {clean}");
        }
        CleanWithWarning(words) => {
            assert_right(folder, pipeline, Clean);
            assert_right(folder, pipeline, Warning(words));
        }
        Refusal(words) => {
            project.check(&[]).fails(2, words);
            project.try_run("out", &[]).fails(2, words);
            assert!(!project.path("out").exists());
        }
    }
}

/// Makes a test of each folder, and lists all their pipelines in `EXPECTED`.
macro_rules! faults {
    ($($folder:ident { $($pipeline:ident: $right:expr),+ $(,)? })*) => {
        const EXPECTED: &[&str] = &[$($(concat!(stringify!($folder), "/", stringify!($pipeline), ".yaml"),)+)*];
        $(
            #[test]
            fn $folder() {
                $(assert_right(stringify!($folder), stringify!($pipeline), $right);)+
            }
        )*
    };
}

faults! {
    annuity_per_contract { pipeline: Warning(&["rente", "times"]), pipeline_times: Clean }
    bonds_per_unit { pipeline: Refusal(&["export.csv", "row 2", "times"]), pipeline_times: Clean }
    class_by_file { pipeline: Clean }
    cohort_spellings { pipeline: Clean, pipeline_case_csv: Warning(&["Sérénité", "SÉRÉNITÉ"]) }
    containers { pipeline: Clean, pipeline_export_csv_gz: Clean, pipeline_export_ods: Clean, pipeline_export_zip: Clean }
    currency_label { pipeline: Clean, pipeline_unmapped: Refusal(&["h.csv", "CHF", "exposure_currency"]) }
    dash_in_life_table { pipeline: Clean }
    deflators_longer_than_curves { pipeline: Clean }
    delta_table { pipeline: Refusal(&["export", "Delta Lake"]) }
    first_scenarios_only { pipeline: Clean }
    foreign_currency {
        pipeline: Refusal(&["export.csv", "row 3", "Devise de cotation", "USD"]),
        pipeline_dollar_header_csv: Refusal(&["dollar_header.csv", "market_value ($)"]),
        pipeline_tpt_csv: Refusal(&["tpt.csv", "row 3", "21_Quotation_currency_(A)", "USD"]),
    }
    formula_never_calculated { pipeline: Refusal(&["export.xlsx", "formula"]) }
    fractional_years { pipeline: Clean }
    french_names_ignored { pipeline: Clean }
    guarantee_term_ignored { pipeline: Clean }
    headerless_curve {
        pipeline: Refusal(&["export.csv", "header"]),
        pipeline_unnamed_first_column_csv: Clean,
    }
    hidden_sheet { pipeline: Clean }
    issued_before_birth {
        pipeline: Refusal(&["export.csv", "row 2", "issue_date"]),
        pipeline_seniority_over_age_csv: Refusal(&["seniority_over_age.csv", "row 2", "120"]),
    }
    issuer_souv { pipeline: Clean }
    lapse_table_name { pipeline: CleanWithWarning(&["export.csv", "row 3"]), pipeline_case_csv: CleanWithWarning(&["case.csv", "Agents"]) }
    long_decimal_identifiers { pipeline: Clean }
    merged_cells { pipeline: Clean }
    missing_constant_column { pipeline: Clean }
    mixed_asset_list { pipeline: Clean }
    month_names_and_sas {
        pipeline: Clean,
        pipeline_datetime_csv: Clean,
        pipeline_english_csv: Clean,
        pipeline_french_csv: Clean,
    }
    no_assets { pipeline: Warning(&["export.csv", "no row"]) }
    no_identifier { pipeline: Clean }
    no_sex { pipeline: Clean }
    one_column_two_fields { pipeline: Clean }
    partial_lapses_in_own_file { pipeline: Clean }
    percent_cells_under_percent_header { pipeline: Clean }
    scenarios_years_across { pipeline: Clean, pipeline_calendar_years_csv: Clean }
    sex_from_table_name { pipeline: Clean }
    swaption_grid { pipeline: Clean, pipeline_long_bp_csv: Clean }
    unit_in_header { pipeline: Clean }
    uuid_identifiers { pipeline: Clean }
}

#[test]
fn every_folder_and_every_pipeline_has_an_expectation() {
    let mut pipelines = BTreeSet::new();
    for file in files_under(&checkout("tests/faults/inputs")) {
        let (folder, name) = file.split_once('/').unwrap();
        pipelines.insert(format!("{folder}/pipeline.yaml"));
        if name.ends_with(".yaml") && name != "clean.yaml" {
            pipelines.insert(file.clone());
        }
    }
    let expected: BTreeSet<String> = EXPECTED.iter().map(|name| (*name).to_owned()).collect();
    assert_eq!(pipelines, expected);
}
