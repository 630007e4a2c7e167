//! What a header says: units, currencies, the columns that settings name, and those that nothing reads.

use crate::support::{Finished, Project, assert_close, checkout};

const POLICY: &str = "policy_id,sex,age,seniority,euro_reserve,guaranteed_rate\nA,F,60,10,150000,0.035\n";

/// A fund of one policy file, whose entry in the pipeline ends with `settings`.
fn fund(policies: &str, settings: &str) -> Project {
    input("policies", policies, settings)
}

fn input(name: &str, content: &str, settings: &str) -> Project {
    let project = Project::empty();
    let mut pipeline = "valuation_date: 2025-12-31\nhorizon: 10\nstages: {valuation: {}}\ninputs:\n".to_owned();
    let ages: String = (0..=110).map(|age| format!("{age},{}\n", if age < 110 { 0.01 } else { 1.0 })).collect();
    let mortality = format!("age,qx\n{ages}");
    let curve = "maturity,rate\n1,0.02\n5,0.025\n";
    let usual = [("policies", POLICY), ("curve", curve), ("mortality", &mortality), ("annuity_mortality", &mortality)];
    for (input, text) in usual.into_iter().filter(|(input, _)| *input != name).chain([(name, content)]) {
        project.write(&format!("{input}.csv"), text);
        pipeline += &format!("  {input}:\n    file: {input}.csv\n");
    }
    pipeline.extend(settings.lines().map(|line| format!("    {line}\n")));
    project.write("pipeline.yaml", pipeline);
    project
}

fn strict(project: &Project) -> Finished {
    project.almanach(&["check", "pipeline.yaml", "--strict"])
}

/// The best estimate of a fund that draws no warning.
#[track_caller]
fn value(project: &Project) -> f64 {
    project.almanach(&["run", "pipeline.yaml", "--strict", "--out", "out"]).succeeds();
    project.output("out").figure("valuation", "best_estimate")
}

/// The settings that `check` prints for the only file that needs some.
fn block(checked: &Finished) -> String {
    let start = checked.stdout.find("# Settings for").unwrap_or_else(|| panic!("no settings in {checked}"));
    checked.stdout[start..].split("\n\n").next().unwrap().to_owned()
}

fn policy(seniority: [&str; 2], reserve: [&str; 2], rate: [&str; 2]) -> String {
    let line = |row: usize| format!("{};{};{}", seniority[row], reserve[row], rate[row]);
    format!("policy_id;sex;age;{}\nA;F;60;{}\n", line(0), line(1))
}

const YEARS: [&str; 2] = ["seniority", "10"];
const EUROS: [&str; 2] = ["euro_reserve", "150000"];
const RATE: [&str; 2] = ["guaranteed_rate", "0.035"];

#[test]
fn a_unit_in_the_header_is_converted() {
    let clean = value(&fund(POLICY, ""));
    for (seniority, reserve, rate, settings) in [
        (["Ancienneté (mois)", "120"], ["PM (k€)", "150"], ["TMG (‰)", "35"], ""),
        (["anciennete_mois", "120"], ["PM en milliers d'euros", "150"], ["tmg_bps", "350"], ""),
        (["Seniority in months", "120"], ["PM [M€]", "0.15"], ["TMG en points de base", "350"], "percent: true"),
        (["Ancienneté (ans)", "10"], ["PM_KEUR", "150"], ["TMG (pb)", "350"], "times: {euro_reserve: 1000}"),
        (YEARS, ["euro_reserve (€000)", "150"], ["TMG (%)", "3.5"], "times: {guaranteed_rate: 0.01}"),
        (
            ["Mois écoulés", "120"],
            ["Solde k€ N", "150"],
            RATE,
            "columns: {seniority: Mois écoulés, euro_reserve: Solde k€ N}",
        ),
        (
            ["Anc fin de mois", "10"],
            ["PM € M-1", "150000"],
            RATE,
            "columns: {seniority: Anc fin de mois, euro_reserve: PM € M-1}",
        ),
        (YEARS, ["24_euro_reserve_(B)", "150000"], ["Taux PB", "0.035"], "columns: {guaranteed_rate: Taux PB}"),
    ] {
        let file = policy(seniority, reserve, rate);
        assert_close(&file, value(&fund(&file, settings)), clean, 1e-6);
    }
    let units = "policy_id;sex;age;seniority;pm;tmg\n;;ans;mois;k€;bp\nA;F;60;120;150;350\n";
    assert_close("a row of units", value(&fund(units, "")), clean, 1e-6);
    let curve = input("curve", "Maturité (mois),Taux\n12,0.02\n60,0.025\n", "columns: {maturity: Maturité (mois)}");
    assert_eq!(value(&curve), clean);
}

#[test]
fn a_unit_that_cannot_be_converted_is_refused() {
    for (seniority, reserve, rate, settings, words) in [
        (["seniority (k€)", "10"], EUROS, RATE, "", "does not suit seniority"),
        (["seniority (jours)", "10"], EUROS, RATE, "", "not in years or months"),
        (YEARS, ["PM (‰)", "150"], RATE, "", "does not suit euro_reserve"),
        (YEARS, ["PM (M)", "150"], RATE, "", "unclear"),
        (YEARS, ["PM ($)", "150"], RATE, "", "not in euros"),
        (YEARS, ["Solde kUSD", "150"], RATE, "columns: {euro_reserve: Solde kUSD}", "not in euros"),
        (YEARS, ["PM (k€)", "150"], RATE, "times: {euro_reserve: 100}", "remove `times`"),
        (YEARS, EUROS, ["TMG (bp)", "350"], "percent: [guaranteed_rate]", "take it out of `percent`"),
    ] {
        fund(&policy(seniority, reserve, rate), settings).check(&[]).fails(2, &[words]);
    }
}

#[test]
fn every_column_of_currencies_must_hold_euros_unless_it_is_an_exposure() {
    let file =
        |name: &str, code: &str| format!("policy_id,sex,age,euro_reserve,devise,{name}\nA,F,60,1000,EUR,{code}\n");
    for name in ["Devise de cotation", "21_Quotation_currency_(A)", "CodeDevise", "Issue ccy", "currency"] {
        strict(&fund(&file(name, "EUR"), "")).succeeds();
        fund(&file(name, "USD"), "ignore: true").check(&[]).fails(2, &["row 2", "USD", "exposure_currency"]);
        strict(&fund(&file(name, "USD"), &format!("columns: {{exposure_currency: {name}}}"))).succeeds();
    }
    for name in ["22_Market_valuation_in_quotation_currency_(A)", "Montant en devise", "Cours devise"] {
        fund(&file(name, "12"), "").check(&[]).succeeds().logs(&[name, "is not read"]);
    }
}

#[test]
fn one_column_serves_two_fields_but_an_alias_does_not() {
    let member = input("pensions", "num_mp;sexe;age;rente\n1;F;70;1500\n", "columns: {retirement_age: age}");
    let spelt_out = input("pensions", "num_mp;sexe;age;retirement_age;rente\n1;F;70;70;1500\n", "");
    assert_eq!(value(&member), value(&spelt_out));

    let swapped = fund(&POLICY.replace("60,10", "10,60"), "columns: {age: seniority, seniority: age}");
    assert_eq!(value(&swapped), value(&fund(POLICY, "")));

    let partial = input("lapses", "taux\n0.1\n", "columns: {partial_rate: taux}\nconstants: {total_rate: 0}");
    assert_eq!(value(&partial), value(&input("lapses", "total_rate,partial_rate\n0,0.1\n", "")));
}

#[test]
fn a_constant_or_ignore_takes_a_column_out() {
    let constant = fund(POLICY, "constants: {guaranteed_rate: 0.01}");
    constant.check(&[]).succeeds().logs(&["\"guaranteed_rate\" is not read"]);
    let settled = fund(POLICY, "constants: {guaranteed_rate: 0.01}\nignore: [guaranteed_rate]");
    assert_eq!(value(&settled), value(&fund(&POLICY.replace("0.035", "0.01"), "")));
    assert_eq!(value(&fund(POLICY, "ignore: [Guaranteed rate]")), value(&fund(&POLICY.replace("0.035", "0"), "")));
}

#[test]
fn a_setting_that_names_nothing_is_refused_with_a_near_miss() {
    for (settings, words) in [
        ("where: {senority: 10}", ["`where` names", "did you mean \"seniority\""]),
        ("times: {euro_reserve: senority}", ["`times` names", "did you mean \"seniority\""]),
        ("times: {euro_reserv: 2}", ["`times` names", "did you mean \"euro_reserve\""]),
        ("times: {sex: 2}", ["`times` names sex", "not a number"]),
        ("times: {unit_reserve: 2}", ["`times` names unit_reserve", "no column of the file"]),
        ("values: {sexx: {W: F}}", ["`values` names", "did you mean \"sex\""]),
        ("constants: {cohorts: A}", ["`constants` names", "did you mean \"cohort\""]),
        ("constants: {age: 60}\ncolumns: {age: age}", ["`constants` and `columns`", "age"]),
        ("ignore: [Agence]", ["`ignore` names \"Agence\"", "which the file lacks"]),
        ("ignore: [senority]", ["`ignore` names", "did you mean \"seniority\""]),
        (
            "join: {file: curve.csv, key: policy_idd, other_key: maturity}",
            ["`join` names", "did you mean \"policy_id\""],
        ),
    ] {
        fund(POLICY, settings).check(&[]).fails(2, &words);
    }
}

#[test]
fn a_column_that_is_not_read_is_warned_of_reported_and_refused_by_strict() {
    let project = fund(&POLICY.replace("rate\n", "rate,<b>Agence,\n").replace("035\n", "035,Lyon,x\n"), "");
    let run = project.try_run("out", &[]);
    run.succeeds().logs(&["\"<b>Agence\", \"(unnamed column 8)\" are not read"]);
    assert_eq!(run.stderr.matches("warning:").count(), 1, "{run}");
    let report = project.read("out/report.html");
    assert!(
        report.contains("Columns that were not read") && report.contains("Agence") && !report.contains("<b>Agence")
    );
    strict(&project).fails(2, &["--strict refuses 1 warning", "Agence"]).prints(&["ignore:"]);
    project.almanach(&["run", "pipeline.yaml", "--strict", "--out", "other"]).fails(2, &["Agence"]);
    assert!(!project.path("other").exists());
}

#[test]
fn the_settings_that_check_prints_can_be_pasted_whatever_the_headers_hold() {
    let odd =
        ["a: b", "# c", "\"\"d\"\"", "e\\f", "- [g]", "true", "007", "h\ni", "j\u{85}k\u{2028}l", "*m", "~", "%", ""];
    let names: String = odd.iter().map(|name| format!(",\"{name}\"")).collect();
    let file = format!(
        "policy_id,sex,age,Durée écoulée,euro_resrve,garanteed_rate{names}\nA,F,60,10,150000,0.035{}\n",
        ",x".repeat(odd.len())
    );
    let refused = fund(&file, "columns: {seniority: Durée écoulée}").check(&[]);
    refused.fails(2, &["no column for euro_reserve"]).prints(&["#   unit_reserve: 0"]);
    let pasted = fund(&file, &block(&refused));
    assert_eq!(value(&pasted), value(&fund(POLICY, "")));
    assert!(!pasted.check(&[]).stdout.contains("# Settings"));
}

#[test]
fn pasting_neither_maps_nor_silences_a_doubtful_column() {
    let file = POLICY.replace("rate\n", "rate,unit_reserve_n1,Agence\n").replace("035\n", "035,900,Lyon\n");
    let pasted = fund(&file, &block(&fund(&file, "").check(&[])));
    let checked = pasted.check(&[]);
    checked.succeeds().logs(&["the column \"unit_reserve_n1\" is not read", "may be unit_reserve"]);
    assert!(!checked.stdout.contains("900.00"), "{checked}");
}

#[test]
fn a_file_without_a_header_is_told_to_name_its_columns() {
    for (name, content) in [("curve", "1;0,02\n5;0,025\n"), ("policies", "A,F,60,150000\nB,M,50,1000\n")] {
        let checked = input(name, content, "").check(&[]);
        checked.fails(2, &["`header: [...]`"]);
        assert!(!checked.stderr.contains("`columns") && checked.stdout.is_empty(), "{checked}");
    }
}

#[test]
fn the_shipped_pipelines_and_our_own_scenarios_draw_no_warning() {
    let project = Project::shipped("valuation");
    project.run("out/valuation", &["scenarios.count=2"]);
    for entry in checkout("pipelines").read_dir().unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name.ends_with(".yaml") {
            project.almanach(&["check", &format!("pipelines/{name}"), "--strict"]).succeeds();
        }
    }
    let case = Project::case("fixed");
    case.run("out", &[]);
    let checked = case.check(&["scenarios.file=out/scenarios"]);
    assert!(!checked.succeeds().stderr.contains("out/scenarios"), "{checked}");
}

#[test]
fn a_written_closing_and_its_balances_draw_no_warning() {
    let project = Project::shipped("ifrs17");
    project.run("out", &["scenarios.count=32", "horizon=5"]);
    project.almanach(&["check", "out/closing/pipeline.yaml", "--strict"]).succeeds();
}
