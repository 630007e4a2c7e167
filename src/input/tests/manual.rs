//! Keeps the column lists of the docs equal to the schemas, and runs the example of docs/inputs.md.

use super::*;
use crate::contracts::Decrements;
use crate::input::field::{Field, Kind, Need, Schema};
use crate::input::tables::{
    bonds, counterparties, curve, generations, histories, holdings, lapses, mortality, pensions, policies, scenarios,
    swaptions,
};

const SCHEMAS: [Schema; 8] = [
    policies::POLICIES,
    pensions::PENSIONS,
    bonds::BONDS,
    holdings::HOLDINGS,
    lapses::LAPSES,
    mortality::MORTALITY,
    curve::CURVE,
    scenarios::SCENARIOS,
];

const MANUAL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/inputs.md");

fn line(schema: &Schema, field: &Field) -> String {
    let values = match field.kind {
        Kind::Text if field.unique => "unique text".into(),
        Kind::Text => "text".into(),
        Kind::Date => "date".into(),
        Kind::Choice(choices) => choices.iter().map(|words| words.join(", ")).collect::<Vec<_>>().join("; "),
        Kind::Whole => format!("whole, {}", field.range()),
        Kind::Rate => format!("rate {}", field.range()),
        _ if field.high < 1e9 => field.range(),
        _ => if field.above_low { "above 0" } else { "0 or more" }.into(),
    };
    let when_empty = match field.need {
        Need::Always => {
            field.if_absent.map_or("**required**".into(), |meaning| format!("refused; with no such column, {meaning}"))
        }
        Need::Unless(other) => format!("**required** without {other}"),
        Need::Optional(meaning) => meaning.into(),
        Need::Default(value) => value.to_string(),
    };
    let names: Vec<&str> = field.aliases.iter().copied().chain(schema.usual_names_of(field)).collect();
    format!("| `{}` | {} | {values} | {when_empty} | {} |\n", field.name, field.meaning, names.join(", "))
}

#[test]
fn the_manual_lists_every_column() {
    assert_lists(MANUAL, &SCHEMAS);
    assert_lists(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/solvency.md"), &[counterparties::COUNTERPARTIES]);
    assert_lists(
        concat!(env!("CARGO_MANIFEST_DIR"), "/docs/scenarios.md"),
        &[swaptions::SWAPTIONS, histories::INDEX_HISTORY],
    );
    assert_lists(
        concat!(env!("CARGO_MANIFEST_DIR"), "/docs/generations.md"),
        &[generations::GENERATIONS, generations::SUBSCRIPTIONS, generations::SURRENDERS, generations::SERVED_RATES],
    );
}

fn assert_lists(page: &str, schemas: &[Schema]) {
    let written = std::fs::read_to_string(page).unwrap();
    let mut expected = written.clone();
    for schema in schemas {
        let mark = format!("<!-- columns: {} -->\n", schema.name);
        let start = expected.find(&mark).unwrap() + mark.len();
        let end = start + expected[start..].find("<!-- end -->").unwrap();
        let lines: String = schema.fields.iter().map(|field| line(schema, field)).collect();
        let table = format!("| Column | Meaning | Values | If empty | Also named |\n|---|---|---|---|---|\n{lines}");
        expected.replace_range(start..end, &table);
    }
    if std::env::var_os("ALMANACH_UPDATE_DOCS").is_some_and(|value| value == "1") {
        return std::fs::write(page, expected).unwrap();
    }
    assert!(written == expected, "{page} is out of date: run this test with ALMANACH_UPDATE_DOCS=1");
}

#[test]
fn the_example_of_the_manual_loads() {
    let manual = std::fs::read_to_string(MANUAL).unwrap();
    let block = |language: &str| manual.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap();
    let pipeline: Value = serde_yaml::from_str(block("yaml")).unwrap();
    let demo = |file: &str| Path::new(env!("CARGO_MANIFEST_DIR")).join("data").join(file);
    let lapses = read_path(&demo("lapses.csv"), json!({}), |reader, source| reader.lapses(source)).clean();
    let mortality = read_path(&demo("mortality_male.csv"), json!({}), life_tables::both_sexes).clean();
    let decrements = Decrements { mortality, lapses, ..Default::default() };
    let settings = pipeline["inputs"]["policies"].clone();
    let export = read(block("csv"), settings, |reader, source| reader.policies(source, Some(&decrements)));
    let summary = &export.summaries[0];
    let line = format!("detected: {}\n", summary.detected);
    assert!(block("text").contains(&line), "the manual lacks: {line}");
    assert!(summary.ignored_columns.is_empty());
    let fund = export.clean();
    let figures: Vec<_> = fund.iter().map(|policy| (policy.age, policy.euro.reserve, policy.terms.fee)).collect();
    assert_eq!(figures, [(64, 52_300.5, 0.006), (47, 8_100.0, 0.008)]);
}
