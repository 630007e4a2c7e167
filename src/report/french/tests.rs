//! Every phrase, table and column has its French. The names that tables hold are tried on whole runs, end to end.

use std::collections::BTreeSet;
use std::path::Path;

use super::*;
use crate::pipeline::stages::catalogue;

/// The string literals of a source file, outside its comments and its tests.
fn literals(path: &Path) -> Vec<String> {
    let source = std::fs::read_to_string(path).unwrap();
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: Vec<_> = code.lines().filter(|line| !line.trim_start().starts_with("//")).map(str::trim_start).collect();
    // A backslash at the end of a line continues its string.
    code.join("\n").replace("\\\n", "").split('"').skip(1).step_by(2).map(str::to_owned).collect()
}

/// What a reader would see: not a column's name, a class of the style sheet, a format or a sign.
fn is_prose(literal: &str) -> bool {
    let is_code = |letter: char| letter.is_ascii_lowercase() || letter.is_ascii_digit() || "_{}:.".contains(letter);
    literal.chars().any(|letter| letter.is_ascii_alphabetic() || letter == '%')
        && !literal.chars().all(is_code)
        && !literal.contains("\\u{")
        && !literal.contains("{:")
        && !literal.contains("{row:")
        && !literal.contains("{column:")
}

fn phrases_of_the_report() -> Vec<String> {
    let sections = std::fs::read_dir("src/report/sections").unwrap().map(|entry| entry.unwrap().path());
    let others = ["grid.rs", "page.rs", "results.rs", "text.rs", "wording.rs", "workbook.rs"];
    sections.chain(others.map(|name| Path::new("src/report").join(name))).flat_map(|path| literals(&path)).collect()
}

#[test]
fn every_phrase_has_its_french_and_no_french_is_left_over() {
    let used = BTreeSet::from_iter(phrases_of_the_report());
    let is_format = |literal: &str| ["dd/mm/yyyy", "{subject}: {figure}"].contains(&literal);
    let missing: Vec<_> =
        used.iter().filter(|text| is_prose(text) && !is_format(text) && !PHRASES.contains_key(*text)).collect();
    assert!(missing.is_empty(), "add these to phrases.yaml: {missing:#?}");
    let unused: Vec<_> = PHRASES.keys().filter(|english| !used.contains(*english)).collect();
    assert!(unused.is_empty(), "take these out of phrases.yaml: {unused:#?}");
    for (english, french) in PHRASES.iter() {
        assert_eq!(english.matches("{}").count(), french.matches("{}").count(), "{english}");
    }

    let labels = literals(Path::new("src/stages/solvency/templates.rs"));
    let is_label = |text: &&String| is_prose(text) && !is_format(text) && !text.starts_with("S.2");
    let missing: Vec<_> = labels
        .iter()
        .filter(is_label)
        .filter(|text| !LABELS.contains_key(*text) && !PHRASES.contains_key(*text))
        .collect();
    assert!(missing.is_empty(), "add these to template_labels.yaml: {missing:#?}");
}

#[test]
fn every_sheet_and_column_has_its_french() {
    let large = ["scenarios", "fund_years", "cash_flows", "valuation_by_policy"];
    let (mut missing, mut sheets) = (BTreeSet::new(), BTreeSet::new());
    for spec in catalogue().into_iter().filter(|spec| !large.contains(&spec.name)) {
        let [sheet, _] = TABLES.get(spec.name).unwrap_or_else(|| panic!("add {} to tables.yaml", spec.name));
        assert!(sheet.chars().count() <= 31 && sheets.insert(sheet.to_lowercase()), "Excel refuses the sheet {sheet}");
        missing.extend(spec.columns().filter(|name| !COLUMNS.contains_key(*name)));
        let headings: Vec<_> = spec.columns().map(|name| column(name, "")[0]).collect();
        assert_eq!(BTreeSet::from_iter(&headings).len(), headings.len(), "two headings are alike: {headings:?}");
    }
    assert!(missing.is_empty(), "add these to columns.yaml: {missing:#?}");
}

#[test]
fn every_control_total_has_its_french() {
    let files = std::fs::read_dir("src/input/tables")
        .unwrap()
        .filter_map(|entry| std::fs::read_to_string(entry.unwrap().path()).ok());
    let source: String = files.collect();
    let totals: Vec<_> = source.split("Field::amount(").skip(1).map(|rest| rest.split('"').nth(1).unwrap()).collect();
    assert!(totals.contains(&"euro_reserve"));
    let missing: Vec<_> = totals
        .iter()
        .filter(|name| !NAMES.contains_key(&format!("total.{name}")) && !NAMES.contains_key(**name))
        .collect();
    assert!(missing.is_empty(), "add these to names.yaml: {missing:#?}");
    assert_eq!(name("input", "mortality_tables.wealthy.male"), "autres tables de mortalité / wealthy / hommes");
}

#[test]
fn numbers_dates_and_currencies_are_french() {
    assert_eq!(digits("−1,234,567.89"), "−1\u{202f}234\u{202f}567,89");
    let said = |year, month, day| date(NaiveDate::from_ymd_opt(year, month, day).unwrap());
    assert_eq!([said(2025, 12, 31), said(2026, 8, 1)], ["31 décembre 2025", "1er août 2026"]);
    assert_eq!(name("risk", "currency_USD_down"), "Baisse de la devise USD");
    assert_eq!(phrase("{}%"), "{}\u{a0}%");
}
