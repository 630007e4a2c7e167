//! Why the figures moved since an earlier run.

use crate::output::table::Row;
use crate::report::chart::{Bars, Drawing, Step, Width};
use crate::report::grid::{Grid, cell_text};
use crate::report::page::Section;
use crate::report::results::Results;
use crate::report::wording::Quantity::Euros;
use crate::stages::movements::catalogue::MOVEMENTS;

pub fn section(results: &Results) -> Option<Section> {
    let rows = results.rows(MOVEMENTS);
    let [opening, steps @ .., closing] = &rows[..] else { return None };
    let introduction = "The fund goes from the earlier run to this one a step at a time, and is valued after each. \
                        The steps add up to the whole change. Best estimates are the adjusted ones.";
    let mut section = Section::new(results.language, "movements", "Since the earlier run", introduction);
    for (column, label) in
        [("best_estimate", "Change in best estimate"), ("net_asset_value", "Change in net asset value")]
    {
        let change = closing.number(column)? - opening.number(column)?;
        section.figure(label, Euros, Some(change));
        section.chart(label, "Steps that change nothing are left out.", waterfall(label, steps, column, change));
    }
    let columns = [
        ("step", "Step"),
        ("market_value", "Assets"),
        ("best_estimate", "Best estimate"),
        ("net_asset_value", "Net asset value"),
        ("standard_error", "Standard error"),
    ];
    let class = |row: &Row| if ["opening", "closing"].contains(&row.text("step")) { "total" } else { "" };
    let note = "New business and contracts come before the assets that back them, so read those three steps together.";
    section.grid("From the earlier run to this one", note, Grid::of(&rows, &columns).classed(&rows, class));
    Some(section)
}

/// The changes alone, since the two balances would dwarf them.
fn waterfall(title: &'static str, steps: &[Row], column: &str, total: f64) -> Drawing {
    let changes = steps.iter().filter_map(|row| {
        let change = row.number(column).filter(|change| change.abs() >= 0.005)?;
        Some((cell_text(row, "step"), Step::Change(change)))
    });
    Bars::waterfall(title, changes.chain([("Whole change".into(), Step::Balance(total))])).upright(Width::Full, "")
}
