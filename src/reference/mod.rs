//! The files that are generated from the code, and the test that keeps them current.

mod forms;
mod promises;
mod schema;
mod settings;
mod tables;
mod validator;

/// Set to 1, it makes the test rewrite the files.
const UPDATE: &str = "ALMANACH_UPDATE_DOCS";

const NOTICE: &str = "<!-- Generated from the code by `make docs`. Do not edit. -->";

/// One row of a Markdown table.
fn table_row(cells: &[&str]) -> String {
    let cell = |text: &&str| text.split_whitespace().collect::<Vec<_>>().join(" ").replace('|', "\\|");
    format!("| {} |\n", cells.iter().map(cell).collect::<Vec<_>>().join(" | "))
}

fn table_header(titles: &[&str]) -> String {
    table_row(titles) + &table_row(&vec!["---"; titles.len()])
}

/// A link to a heading of the same page.
fn link(text: &str, heading: &str) -> String {
    let kept = heading.chars().filter(|letter| letter.is_alphanumeric() || "_- ".contains(*letter));
    format!("[{text}](#{})", kept.collect::<String>().replace(' ', "-").to_lowercase())
}

#[test]
fn generated_files_are_current() {
    let update = std::env::var(UPDATE).is_ok_and(|value| value == "1");
    let mut stale = Vec::new();
    for (path, content) in [
        ("pipelines/pipeline.schema.json", format!("{:#}\n", schema::for_editors())),
        ("docs/settings.md", settings::page()),
        ("docs/tables.md", tables::page()),
    ] {
        // Git may check text out with Windows line ends.
        if std::fs::read_to_string(path).is_ok_and(|found| found.replace("\r\n", "\n") == content) {
            continue;
        }
        match update {
            true => std::fs::write(path, content).unwrap(),
            false => stale.push(path),
        }
    }
    assert!(stale.is_empty(), "out of date: {}; run `make docs`", stale.join(", "));
}
