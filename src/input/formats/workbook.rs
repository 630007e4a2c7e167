//! Workbooks: the choice of a sheet, and what its cells mean under their header.

use std::path::Path;

use super::body::Heading;
use super::common::{Container, FileResult, unreadable};
use super::excel;
use super::grid::{HEADER_SEARCH, RawRows};
use super::guard::guarded;
use super::merged::{self, Spread};
use super::ods::Ods;
use super::sheet::{Filler, Tab, Workbook};
use crate::input::binding::{Bound, Header, Matcher, key};
use crate::input::cell::FileCell;
use crate::input::date;
use crate::input::decoded::Use;
use crate::input::field::Kind;
use crate::input::source::Source;
use crate::support::text::{counted, near_miss, quoted};

/// The largest workbook file, in bytes.
pub const LARGEST: u64 = 1 << 30;

pub fn read(path: &Path, container: Container, source: &Source, matcher: Option<&Matcher>) -> FileResult<RawRows> {
    if path.metadata().map_err(unreadable)?.len() > LARGEST {
        return Err(format!("the workbook is larger than {} GB; save the table as CSV", LARGEST >> 30));
    }
    let bytes = std::fs::read(path).map_err(unreadable)?;
    let format = match container {
        Container::Xls => "xls",
        Container::Xlsb => "xlsb",
        Container::Ods => "ods",
        _ => "xlsx",
    };
    guarded(format, || {
        let mut workbook: Box<dyn Workbook> =
            if container == Container::Ods { Box::new(Ods::open(bytes)?) } else { excel::open(bytes, container)? };
        let name = choose(workbook.as_mut(), source, matcher)?;
        let mut detected = vec![format.into(), format!("sheet {}", quoted(&name))];
        let (mut grid, spreads) = merged::fill(workbook.sheet(&name, usize::MAX)?)?;
        if !spreads.is_empty() {
            detected.push(counted(spreads.len(), "merged range"));
        }
        if let Some(layout) = matcher.and_then(|matcher| Layout::of(&grid, source, matcher)) {
            layout.check_merged_amounts(&grid, &spreads)?;
            if workbook.counts_from_1904() {
                grid = layout.with_1904_dates(&grid)?;
                detected.push("days counted from 1904".into());
            }
        }
        grid.detected = detected;
        Ok(grid)
    })
}

fn listed<'a>(tabs: impl IntoIterator<Item = &'a Tab>) -> String {
    let shown = |tab: &Tab| format!("{}{}", quoted(&tab.name), if tab.is_hidden { " (hidden)" } else { "" });
    tabs.into_iter().take(30).map(shown).collect::<Vec<_>>().join(", ")
}

/// The sheet that is asked for, or else the only visible one that holds the table.
fn choose(workbook: &mut dyn Workbook, source: &Source, matcher: Option<&Matcher>) -> FileResult<String> {
    let tabs = workbook.tabs();
    if let Some(wanted) = &source.sheet {
        let exact = tabs.iter().find(|tab| tab.name == *wanted);
        let alike = tabs.iter().filter(|tab| key(&tab.name) == key(wanted)).min_by_key(|tab| tab.is_hidden);
        return exact.or(alike).map(|tab| tab.name.clone()).ok_or_else(|| {
            let hint = near_miss(wanted, tabs.iter().map(|tab| tab.name.as_str()));
            format!("there is no sheet {} among {}{hint}", quoted(wanted), listed(&tabs))
        });
    }
    if let [only] = tabs.as_slice()
        && !only.is_hidden
    {
        return Ok(only.name.clone());
    }
    let (mut filled, mut fitting, mut hidden_fitting) = (Vec::new(), Vec::new(), Vec::new());
    for tab in &tabs {
        // A chart has no cells to read.
        let Ok((start, _)) = workbook.sheet(&tab.name, HEADER_SEARCH).and_then(merged::fill) else { continue };
        let fits = matcher.and_then(|matcher| Layout::of(&start, source, matcher)).is_some_and(|found| found.is_whole);
        if !tab.is_hidden && start.height() > 0 {
            filled.push(tab);
        }
        if fits {
            if tab.is_hidden { hidden_fitting.push(tab) } else { fitting.push(tab) }
        }
    }
    let is_named =
        |tab: &&Tab| !tab.is_hidden && matcher.is_some_and(|matcher| key(&tab.name) == key(matcher.schema.name));
    match (tabs.iter().find(is_named), fitting.as_slice(), filled.as_slice()) {
        (Some(tab), ..) | (_, &[tab], _) => Ok(tab.name.clone()),
        (_, [], _) if !hidden_fitting.is_empty() => Err(format!(
            "no visible sheet has all the columns needed; if {} is up to date, name it with `sheet`",
            listed(hidden_fitting)
        )),
        (_, _, &[tab]) => Ok(tab.name.clone()),
        (_, _, []) => Err(format!("no visible sheet has cells that can be read, among {}", listed(&tabs))),
        (_, [], _) if matcher.is_some() => Err(format!(
            "no sheet has all the columns needed; set `sheet` to one of {} to see which it lacks",
            listed(filled)
        )),
        (_, [], _) => Err(format!("several sheets could hold the table; set `sheet` to one of {}", listed(filled))),
        _ => Err(format!("several sheets could hold the table; set `sheet` to one of {}", listed(fitting))),
    }
}

/// Where a table's fields stand in a sheet.
struct Layout {
    /// The number of the heading's last row, or 0 if there is none.
    heading_end: usize,
    columns: Vec<Bound>,
    /// Whether the sheet has all the columns needed.
    is_whole: bool,
}

impl Layout {
    fn of(grid: &RawRows, source: &Source, matcher: &Matcher) -> Option<Self> {
        let no_rows = |headers: &[Header]| vec![Use::Skip; headers.len()];
        let heading = Heading::find(grid, source, matcher, &no_rows).ok()?;
        let binding = matcher.bind(&heading.decoded.headers);
        let is_named = !source.header.is_empty() || matches!(grid.header(source, matcher), Ok((_, (_, 2..))));
        let is_whole = is_named && grid.height() > 0 && binding.problems.is_empty();
        Some(Self { heading_end: heading.last_row, is_whole, columns: binding.columns })
    }

    /// A rate that is merged over two rows holds for both. An amount may be each row's or their sum: nothing tells which.
    fn check_merged_amounts(&self, grid: &RawRows, spreads: &[Spread]) -> FileResult<()> {
        for Spread { range, row } in spreads.iter().filter(|spread| spread.range.top >= self.heading_end) {
            let is_summed = |bound: &&Bound| {
                bound.field.kind == Kind::Amount
                    && bound.place.is_some_and(|place| (range.left..=range.right).contains(&place))
            };
            let summed: Vec<&Bound> = self.columns.iter().filter(is_summed).collect();
            let value = grid.cell(*row, range.left).text();
            if let [first, others @ ..] = summed.as_slice()
                && (range.bottom > range.top || others.iter().any(|other| other.place != first.place))
                && value.contains(|digit| matches!(digit, '1'..='9'))
            {
                return Err(format!(
                    "row {}, column {}: {} is merged over several cells, and would be counted in each; \
                     unmerge them and give each its own share",
                    range.top + 1,
                    first.label(),
                    quoted(&value)
                ));
            }
        }
        Ok(())
    }

    /// The same cells, with the bare counts of days in columns of dates turned into dates.
    fn with_1904_dates(&self, grid: &RawRows) -> FileResult<RawRows> {
        let dates = self.columns.iter().filter(|bound| bound.field.kind == Kind::Date);
        let places: Vec<usize> = dates.filter_map(|bound| bound.place).collect();
        let mut filler = Filler::default();
        for row in 0..grid.height() {
            for (column, mut cell) in grid.row(row).enumerate() {
                if grid.number(row) > self.heading_end && places.contains(&column) {
                    let date = cell.text().replace(',', ".").parse().ok().and_then(date::from_1904_serial);
                    cell = date.map_or(cell, FileCell::Date);
                }
                filler.put((grid.number(row) - 1, column), cell)?;
            }
        }
        filler.finish()
    }
}
