//! Swaption volatilities as a screen shows them: expiries down, and tenors across.

use std::collections::BTreeSet;

use super::swaptions::{LOGNORMAL_VOLATILITY, MOST_QUOTES, NORMAL_VOLATILITY};
use crate::input::binding::key;
use crate::input::cell::FileCell;
use crate::input::field::Field;
use crate::input::formats::{self, RawRows};
use crate::input::number::{self, Notation, Written};
use crate::input::shaping::settings::Multiplier;
use crate::input::source::Percent;
use crate::input::{Reader, Source};
use crate::market::calibration::Quote;
use crate::support::setting::MOST_YEARS;
use crate::support::text::quoted;

const UNIT_ADVICE: &str = "say what the grid holds with `times`: `{normal_volatility: 0.0001}` for basis points, \
                           `{normal_volatility: 0.01}` for percentages, or `lognormal_volatility` for Black's";

impl Reader<'_> {
    /// Reads a grid of volatilities, or else one quote a row. Of the settings that shape a table, a grid takes `times`.
    pub fn swaptions(&mut self, source: &Source) -> Option<Vec<Quote>> {
        let plain = Source { times: Default::default(), ..source.clone() };
        // What keeps a file from being opened is reported when it is read as rows.
        if plain.shaping().is_none()
            && source.columns.is_empty()
            && let Some(file) = self.files.get(&source.file)
            && let Ok(cells) = formats::grid(&file.path, &plain)
            && let Some(grid) = Grid::find(&cells, source)
        {
            let quotes =
                grid.quotes(source).map_err(|cause| self.problem(format_args!("{}: {cause}", file.shown))).ok()?;
            let detected = [&cells.detected[..], &["expiries down and tenors across".to_owned()]].concat();
            self.record("swaptions", source, &file.shown, &detected, quotes.len());
            return Some(quotes);
        }
        self.swaption_rows(source)
    }
}

struct Grid<'a> {
    cells: &'a RawRows,
    header: usize,
    /// The tenor of each column after the first, in years.
    tenors: Vec<f64>,
}

/// What the numbers of a grid are.
struct Unit {
    field: Field,
    /// How many make a volatility of 1, where they have no percent sign.
    per_one: f64,
}

fn years(cell: FileCell) -> Option<f64> {
    let text = cell.text();
    let years = number::tenor(&text).or_else(|| text.replace(',', ".").parse().ok())?;
    (years > 0.0 && years <= MOST_YEARS as f64).then_some(years)
}

impl<'a> Grid<'a> {
    /// A grid's header, which is its first row with more than a title, has only tenors after its corner.
    fn find(cells: &'a RawRows, source: &Source) -> Option<Self> {
        let header = (0..cells.height()).find(|row| match source.header_row {
            Some(number) => cells.number(*row) == number.get(),
            None => cells.filled_width(*row) > 1,
        })?;
        let tenors = (1..cells.filled_width(header)).map(|column| years(cells.cell(header, column)));
        let tenors: Vec<f64> = tenors.collect::<Option<_>>()?;
        let is_record = years(cells.cell(header, 0)).is_some();
        (!is_record && !tenors.is_empty()).then_some(Self { cells, header, tenors })
    }

    /// One quote for each cell that is filled, row by row.
    fn quotes(&self, source: &Source) -> Result<Vec<Quote>, String> {
        let unit = self.unit(source)?;
        if ["tenor", "swaptenor"].iter().any(|word| key(&self.cells.cell(self.header, 0).text()).starts_with(word)) {
            return Err("the corner of the grid says that tenors go down; give expiries down and tenors across".into());
        }
        let (mut quotes, mut seen) = (Vec::new(), BTreeSet::new());
        for row in self.header + 1..self.cells.height() {
            let fault = |column: usize, cause: &str| {
                let cell = quoted(&self.cells.cell(row, column).text());
                format!("row {}, column {}: {cell} {cause}", self.cells.number(row), column + 1)
            };
            let expiry =
                years(self.cells.cell(row, 0)).ok_or_else(|| fault(0, "is not an expiry, such as 6M or 10Y"))?;
            for column in 1..self.cells.filled_width(row) {
                let cell = self.cells.cell(row, column);
                if cell.is_empty() || ["-", ".", "NA", "N/A"].contains(&&*cell.text()) {
                    continue;
                }
                let tenor = match self.tenors.get(column - 1) {
                    Some(tenor) if tenor.fract() == 0.0 && *tenor <= 100.0 => *tenor as usize,
                    _ => return Err(fault(column, "is not under a tenor of 1 to 100 whole years")),
                };
                if !seen.insert((expiry.to_bits(), tenor)) {
                    return Err(fault(column, "repeats the expiry and tenor of another cell; keep one"));
                }
                let volatility = unit.volatility(cell, source).map_err(|cause| fault(column, &cause))?;
                let lognormal = unit.field.name == LOGNORMAL_VOLATILITY.name;
                quotes.push(Quote { expiry, tenor, volatility, lognormal, forward: None });
            }
        }
        match quotes.len() {
            0 => Err("the grid has no volatility".into()),
            1..=MOST_QUOTES => Ok(quotes),
            _ => Err(format!("there are more quotes than the limit of {MOST_QUOTES}")),
        }
    }

    /// From `times` and `percent`, or else from the words of the corner and of the titles above it.
    fn unit(&self, source: &Source) -> Result<Unit, String> {
        if let Some((name, multiplier)) = source.times.first_key_value() {
            let field = [NORMAL_VOLATILITY, LOGNORMAL_VOLATILITY].into_iter().find(|field| field.name == name);
            return match (field, multiplier) {
                (Some(field), Multiplier::Number(factor)) if source.times.len() == 1 && source.percent.is_none() => {
                    Ok(Unit { field, per_one: 1.0 / factor })
                }
                _ => Err(format!("{UNIT_ADVICE}; give one number, and no `percent`")),
            };
        }
        let titles: Vec<_> = (0..=self.header).map(|row| self.cells.cell(row, 0).text()).collect();
        let titles = titles.join(" ");
        let words: Vec<String> = titles.split(|letter: char| !letter.is_alphanumeric()).map(key).collect();
        let says = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
        let is_lognormal = says(&["black", "log", "lognormal", "lognormale", "lognormales"]);
        let per_one = match &source.percent {
            Some(Percent::All(false)) => 1.0,
            Some(_) => 100.0,
            None if says(&["bp", "bps", "pb", "pdb"]) || key(&titles).contains("basispoint") => 10_000.0,
            None if titles.contains('%') => 100.0,
            None => 1.0,
        };
        Ok(Unit { field: if is_lognormal { LOGNORMAL_VOLATILITY } else { NORMAL_VOLATILITY }, per_one })
    }
}

impl Unit {
    fn volatility(&self, cell: FileCell, source: &Source) -> Result<f64, String> {
        let volatility = match cell {
            FileCell::Percent(share) => share,
            FileCell::Number(number) => number / self.per_one,
            cell => {
                let text = cell.text();
                let written = Written::new(&text).ok_or("is not a number")?;
                let number = Notation { given: source.decimal, small: true, ..Notation::default() }.read(&written)?;
                if written.percent { number } else { number / self.per_one }
            }
        };
        // No market quotes under a basis point, nor Black's under 1%: such a number was divided twice.
        let least = if self.field.name == LOGNORMAL_VOLATILITY.name { 0.01 } else { 1e-4 };
        if (least..=self.field.high).contains(&volatility) {
            Ok(volatility)
        } else {
            let Field { name, high, .. } = self.field;
            Err(format!("gives a {name} of {volatility}, which is not from {least} to {high}; {UNIT_ADVICE}"))
        }
    }
}
