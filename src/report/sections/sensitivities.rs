//! Sensitivities, as a tornado and a table.

use crate::output::table::Row;
use crate::report::chart::{Bars, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, largest};
use crate::report::text::Text;
use crate::report::wording::Quantity::Euros;
use crate::stages::sensitivities::catalogue::SENSITIVITIES;
use crate::support::text::shortened;

pub fn section(results: &Results) -> Option<Section> {
    let rows = results.rows(SENSITIVITIES);
    let (base, changed) = rows.split_first()?;
    let introduction = "What each change does to net asset value: the market value of assets less the best estimate.";
    let mut section = Section::new(results.language, "sensitivities", "Sensitivities", introduction);
    let change = |row: &Row| row.number("net_asset_value_change").unwrap_or_default();

    section.figure("Net asset value", Euros, base.number("net_asset_value"));
    for (label, sign) in [("Greatest fall", -1.0), ("Greatest rise", 1.0)] {
        let furthest = changed.iter().max_by(|a, b| (sign * change(a)).total_cmp(&(sign * change(b))));
        if let Some(row) = furthest.filter(|row| sign * change(row) > 0.0) {
            section.state(label, Euros.show(change(row))).remark(Text::Verbatim(shortened(row.text("name"), 28)));
        }
    }

    let (mut ranked, note) = largest(changed.to_vec(), 30, change);
    ranked.sort_by(|a, b| change(b).abs().total_cmp(&change(a).abs()));
    let mut bars = Bars::new("Change in net asset value", &[]);
    ranked.iter().for_each(|row| bars.change(Text::verbatim(row.text("name")), change(row)));
    section.chart("Sensitivities, largest first", &note, bars.flat(Width::Full));

    let columns = [
        ("name", "Sensitivity"),
        ("market_value_change", "Change in assets"),
        ("best_estimate_change", "Change in best estimate"),
        ("net_asset_value_change", "Change in net asset value"),
        ("standard_error", "Standard error"),
    ];
    section.grid("Assets against liabilities", "", Grid::of(changed, &columns));
    Some(section)
}
