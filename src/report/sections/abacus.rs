//! The abacus, as a heat map: the axes that vary are dealt to its rows and its columns.

use super::common::out_of;
use crate::output::Datum;
use crate::output::table::Row;
use crate::report::chart::{HeatMap, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, grouped_by, select};
use crate::report::text::Text;
use crate::report::wording::Quantity::{Count, Euros, Percent};
use crate::stages::abacus::catalogue::{ABACUS, ABACUS_SUMMARY, ABACUS_TOTALS};

const COST: &str = "add_on_share_of_reserves";
const EXTRA: &str = "extra_own_funds_share";
const AXES: [(&str, &str); 5] = [
    ("technical_rate", "Technical rate"),
    ("annuity_guaranteed_rate", "Annuity guarantee"),
    ("own_funds_share", "Own funds"),
    ("risky_share", "Risky share"),
    ("profit_share", "Profit share"),
];
const MOST_ROWS: usize = 36;
const MOST_COLUMNS: usize = 20;

/// The rows, or the columns, of the map.
struct Side {
    title: Text,
    labels: Vec<Text>,
    /// Where each cell of the abacus goes.
    places: Vec<usize>,
    /// Whether neighbours share a place, for lack of room.
    is_merged: bool,
}

impl Side {
    fn new(cells: &[Row], axes: &[(&str, &'static str)], most: usize) -> Self {
        // In millionths, which sort.
        let key = |row: &Row| -> Vec<i64> {
            axes.iter().map(|axis| (1e6 * row.number(axis.0).unwrap_or_default()).round() as i64).collect()
        };
        let mut keys: Vec<_> = cells.iter().map(key).collect();
        keys.sort();
        keys.dedup();
        let run = keys.len().div_ceil(most).max(1);
        let label = |key: &Vec<i64>| {
            Text::Joined(key.iter().map(|part| Text::exact_percent(*part as f64 / 1e6)).collect(), " · ")
        };
        Self {
            title: Text::Joined(axes.iter().map(|axis| axis.1.into()).collect(), " · "),
            labels: keys.iter().step_by(run).map(label).collect(),
            places: cells.iter().map(key).map(|wanted| keys.partition_point(|key| *key < wanted) / run).collect(),
            is_merged: run > 1,
        }
    }
}

pub fn section(results: &Results) -> Option<Section> {
    results.first(ABACUS)?;
    let cells = results.rows(ABACUS);
    let introduction = "The capital add-on that the stress tests would call for, were the fund on other terms.";
    let mut section = Section::new(results.language, "abacus", "Abacus", introduction);
    let failing = select(&cells, |row| row.number("add_on") > Some(0.0)).len();
    section.state("Cases with an add-on", out_of(failing, cells.len()));
    let greatest = cells.iter().filter_map(|row| row.number(COST)).reduce(f64::max);
    if let Some(headline) = section.figure("Greatest add-on", Percent, greatest) {
        headline.remark("of reserves");
    }

    let totals = results.rows(ABACUS_TOTALS);
    if let Some(headline) = section.figure("Mean add-on", Percent, totals.first()?.number("mean_cost")) {
        headline.remark("of reserves, where there is one");
    }
    // The costs are those of one add-on or the other, so both are given in euros.
    for (column, label) in [("add_on", "Greatest legal add-on"), ("add_on_at_first_breach", "Greatest at first breach")]
    {
        section.figure(label, Euros, cells.iter().filter_map(|row| row.number(column)).reduce(f64::max));
    }
    let costed = match totals.first()?.text("costed_add_on") {
        "first_breach" => "Add-on at first breach",
        _ => "Add-on by the legal formula",
    };
    add_map(&mut section, &cells, COST, Text::filled("{} (% of reserves)", [costed.into()]));
    add_extra_own_funds(&mut section, &cells);

    let statistics = [
        ("failing_cells", "Failing cases"),
        ("least_cost", "Least add-on"),
        ("mean_cost", "Mean add-on"),
        ("greatest_cost", "Greatest add-on"),
        ("least_year", "Earliest year"),
        ("mean_year", "Mean year"),
        ("greatest_year", "Latest year"),
    ];
    let after = |first: (&'static str, &'static str)| [[first].as_slice(), statistics.as_slice()].concat();
    let note = &Text::filled("{}, as a share of reserves.", [costed.into()]);
    section.grid("The whole grid", note, Grid::of(&totals, &after(("cell_count", "Cases"))));
    let by_stress = Grid::of(&results.rows(ABACUS_SUMMARY), &after(("stress", "Worst stress")));
    section.grid("Which stress sets the add-on", note, by_stress);
    Some(section)
}

/// It adds nothing to a run that did not ask for them.
fn add_extra_own_funds(section: &mut Section, cells: &[Row]) {
    let greatest = cells.iter().filter_map(|row| row.number(EXTRA)).reduce(f64::max);
    if let Some(headline) = section.figure("Most own funds to add", Percent, greatest) {
        headline.remark("of reserves");
        add_map(section, cells, EXTRA, "Own funds to add for every test to pass (% of reserves)".into());
    }
    let unsaved = select(cells, |row| matches!(row.cell("can_be_saved"), Datum::Boolean(false))).len();
    if unsaved > 0 {
        section.state("Cases that no own funds can save", Count.show(unsaved as f64)).alert = true;
    }
}

/// The heat map of a column that holds shares of reserves.
fn add_map(section: &mut Section, cells: &[Row], figure: &str, title: Text) {
    let varies = |axis: &(&str, &str)| grouped_by(cells, |row| row.number(axis.0).map(f64::to_bits)).len() > 1;
    let axes: Vec<_> = AXES.into_iter().filter(varies).collect();
    let (down, across) = axes.split_at(axes.len() / 2);
    let (rows, columns) = (Side::new(cells, down, MOST_ROWS), Side::new(cells, across, MOST_COLUMNS));
    let mut shares = vec![vec![None; columns.labels.len()]; rows.labels.len()];
    for (cell, (row, column)) in cells.iter().zip(rows.places.iter().zip(&columns.places)) {
        let worst = &mut shares[*row][*column];
        *worst = worst.iter().copied().chain(cell.number(figure)).reduce(f64::max);
    }
    let note = match rows.is_merged || columns.is_merged {
        true => "The grid is too fine to show whole: a figure is the worst from its label up to the next.",
        false => "Own funds are a share of reserves. A dash is a case that passes every test.",
    };
    let map = HeatMap {
        row_title: rows.title,
        column_title: columns.title,
        rows: rows.labels,
        columns: columns.labels,
        cells: shares,
        scale: Percent.scale(cells.iter().filter_map(|row| row.number(figure)).reduce(f64::max)),
        tones: [Tone::Red; 2],
        zero: "–".into(),
        shades_specks: true,
    };
    section.chart(title, note, map.draw(Width::Full));
}
