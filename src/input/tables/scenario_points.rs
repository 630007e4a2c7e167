//! The figures of a table of scenarios, by scenario and year, whether its years go down or across.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use crate::assets::Class;
use crate::input::binding::key;
use crate::input::field::Field;
use crate::input::table::{CheckedRow, CheckedTable};
use crate::support::setting::MOST_YEARS;

pub const LAST_CALENDAR_YEAR: f64 = 2300.0;

/// The years since the valuation, whether `label` counts them or is a calendar year.
pub fn years_elapsed(label: f64, valuation_year: i32) -> f64 {
    if label >= 1900.0 { label - f64::from(valuation_year) } else { label }
}

/// A column for one variable, or for one year.
pub fn family(header: &str) -> Option<(String, Field)> {
    let plain = key(header);
    let digits = ["year", "annee"].iter().find_map(|word| plain.strip_prefix(word)).unwrap_or(&plain);
    match digits.parse::<u16>() {
        Ok(year) if f64::from(year) <= LAST_CALENDAR_YEAR && !header.contains(['.', ',']) => {
            Some((format!("year_{year}"), Field::number("year_T", "").signed().optional("the variable has ended")))
        }
        _ => market_column(header),
    }
}

/// `zc_K`, the price of 1 paid K years later, or `index_NAME`, a total-return index.
fn market_column(header: &str) -> Option<(String, Field)> {
    if let Some(maturity) = key(header).strip_prefix("zc") {
        let digits = header.trim_start_matches(|letter: char| !letter.is_ascii_digit());
        let maturity = digits.parse::<usize>().ok().filter(|years| *years > 0 && maturity == digits)?;
        return (maturity <= 2 * MOST_YEARS)
            .then(|| (format!("zc_{maturity}"), Field::number("zc_K", "").between(0.0, 1e6).positive()));
    }
    let (prefix, name) = header.split_once(['_', ' ', '-'])?;
    let is_index = ["index", "indice"].contains(&key(prefix).as_str()) && !name.trim().is_empty();
    // A name keeps its case, unless the export changed the case of the whole header of a default index.
    let default = Class::WITH_INDEX.into_iter().map(Class::name).find(|class| prefix != "index" && key(name) == *class);
    is_index.then(|| {
        (
            format!("index_{}", default.unwrap_or(name.trim())),
            Field::number("index_NAME", "").between(0.0, 1e100).positive(),
        )
    })
}

/// A point is one year of one scenario. Each list has a value for each point.
pub struct Points<'a> {
    pub table: &'a CheckedTable,
    pub scenarios: Cow<'a, [f64]>,
    /// From the valuation date.
    pub years: Vec<f64>,
    /// `deflator`, each `zc_K` and each `index_NAME`, in the order of the file.
    variables: Vec<(String, Cow<'a, [f64]>)>,
    across: Option<Across<'a>>,
}

/// Where the figures are, in a table with a row for each scenario and variable.
struct Across<'a> {
    /// By variable, then scenario.
    rows: BTreeMap<String, BTreeMap<usize, CheckedRow<'a>>>,
    /// By year from 0.
    columns: Vec<&'a str>,
}

impl<'a> Points<'a> {
    pub fn new(table: &'a CheckedTable, valuation_year: i32) -> Option<Self> {
        let points =
            if table.has("year") { Self::down(table, valuation_year) } else { Self::across(table, valuation_year)? };
        table.sound().map(|()| points)
    }

    fn down(table: &'a CheckedTable, valuation_year: i32) -> Self {
        let years: Vec<f64> = table.numbers("year").iter().map(|year| years_elapsed(*year, valuation_year)).collect();
        if let Some(row) = years.iter().position(|year| !(0.0..=MOST_YEARS as f64).contains(year)) {
            let cause = format_args!("is not from 0 to {MOST_YEARS}, nor a calendar year from {valuation_year}");
            table.row(row).problem("year", cause);
        }
        let mut variables = Vec::new();
        for name in table.names().filter(|name| *name == "deflator" || market_column(name).is_some()) {
            if let Some(row) = table.numbers(name).iter().position(|value| value.is_nan()) {
                table.row(row).problem(name, "is empty, but a value is required");
            }
            variables.push((name.to_owned(), table.numbers(name).into()));
        }
        Self { table, scenarios: table.numbers("scenario").into(), years, variables, across: None }
    }

    /// The set ends with its shortest variable.
    fn across(table: &'a CheckedTable, valuation_year: i32) -> Option<Self> {
        let mut columns = year_columns(table, valuation_year)?;
        let rows = rows_by_variable(table)?;
        let scenarios: BTreeSet<usize> = rows.values().flat_map(|rows| rows.keys().copied()).collect();
        for (name, rows) in &rows {
            if let Some(scenario) = scenarios.iter().find(|scenario| !rows.contains_key(scenario)) {
                table.problem(format_args!("scenario {scenario} has no row for {name}"));
            }
            let is_given = |column: &&str| rows.values().any(|row| row.optional(column).is_some());
            columns.truncate(columns.iter().rposition(is_given).unwrap_or(0) + 1);
        }
        table.sound()?;
        let mut variables = Vec::new();
        for (name, rows) in &rows {
            let mut values = Vec::new();
            for row in rows.values() {
                for column in &columns {
                    if row.number(column) <= 0.0 {
                        row.problem(column, "is not a number above 0; give prices and levels, not rates or returns");
                    }
                    values.push(row.number(column));
                }
            }
            variables.push((name.clone(), values.into()));
        }
        let points = || scenarios.iter().flat_map(|scenario| (0..columns.len()).map(move |year| (*scenario, year)));
        let (scenarios, years): (Vec<f64>, _) = points().map(|(scenario, year)| (scenario as f64, year as f64)).unzip();
        Some(Self { table, scenarios: scenarios.into(), years, variables, across: Some(Across { rows, columns }) })
    }

    /// The variables whose name starts with `prefix`, each with the rest of its name.
    pub fn named(&self, prefix: &'static str) -> impl Iterator<Item = (&str, &[f64])> {
        self.variables.iter().filter_map(move |(name, values)| Some((name.strip_prefix(prefix)?, &**values)))
    }

    /// The row and the column that hold a variable at a point.
    fn cell<'s>(&'s self, point: usize, name: &'s str) -> (CheckedRow<'s>, &'s str) {
        match &self.across {
            Some(Across { rows, columns }) => {
                (rows[name][&(self.scenarios[point] as usize)], columns[self.years[point] as usize])
            }
            None => (self.table.row(point), name),
        }
    }

    pub fn place(&self, point: usize, name: &str) -> String {
        self.cell(point, name).0.place()
    }

    pub fn problem(&self, point: usize, name: &str, cause: impl Display) {
        let (row, column) = self.cell(point, name);
        row.problem(column, cause);
    }
}

/// The columns of years 0, 1, 2...
fn year_columns(table: &CheckedTable, valuation_year: i32) -> Option<Vec<&str>> {
    let mut dated: Vec<(f64, &str)> = Vec::new();
    for name in table.names() {
        if let Some(label) = name.strip_prefix("year_").and_then(|label| label.parse().ok()) {
            dated.push((years_elapsed(label, valuation_year), name));
        }
    }
    dated.sort_by(|a, b| a.0.total_cmp(&b.0));
    if dated.is_empty() || dated.iter().zip(0..).any(|((year, _), expected)| *year != f64::from(expected)) {
        table.problem(format_args!(
            "there is no column year, nor one column for each year, from 0 or from {valuation_year} and without gaps"
        ));
        return None;
    }
    Some(dated.into_iter().take(MOST_YEARS + 1).map(|(_, name)| name).collect())
}

fn rows_by_variable(table: &CheckedTable) -> Option<BTreeMap<String, BTreeMap<usize, CheckedRow<'_>>>> {
    let mut rows = BTreeMap::<String, BTreeMap<usize, CheckedRow>>::new();
    let weights = table.numbers("weight");
    for row in table.rows() {
        if weights.get(row.index).is_some_and(|weight| weight.to_bits() != weights[0].to_bits()) {
            row.problem("weight", "differs from the first; scenarios must weigh the same");
        }
        let Some(name) = variable(row) else {
            row.problem(
                "variable",
                "is not deflator, zc with a term in whole years, equity, property or index_NAME; \
                 translate it with `values`, or leave its rows out with `where`",
            );
            continue;
        };
        if let Some(first) = rows.entry(name).or_default().insert(row.number("scenario") as usize, row) {
            row.problem(
                "variable",
                format_args!("of this scenario is also on {}; keep one with `where`", first.place()),
            );
        }
    }
    table.sound().map(|()| rows)
}

/// Our name for the variable of a row.
fn variable(row: CheckedRow) -> Option<String> {
    let written = row.text("variable")?;
    let column = match key(written).as_str() {
        "deflator" | "deflateur" | "def" => return Some("deflator".into()),
        "zc" | "zcb" => format!("zc_{}", row.optional("term").filter(|term| term.fract() == 0.0)?),
        class if Class::WITH_INDEX.iter().any(|known| known.name() == class) => format!("index_{class}"),
        _ => written.to_owned(),
    };
    market_column(&column).map(|(name, _)| name)
}
