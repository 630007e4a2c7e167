//! The projected income statement, by French accounting rules.

use crate::output::table::Row;
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, select};
use crate::report::text::Text;
use crate::report::wording::Quantity::Euros;
use crate::stages::valuation::catalogue::ACCOUNTS;

const YEARS_SHOWN: usize = 5;

/// Each line, and the columns that it adds up.
const LINES: [(&str, &[&str]); 12] = [
    ("Premiums", &["premiums"]),
    ("Investment income", &["investment_income"]),
    ("Deaths", &["deaths_charge"]),
    ("Surrenders", &["surrenders_charge"]),
    ("Maturities and annuities", &["maturities_charge", "annuities_charge"]),
    ("Change in reserves", &["reserves_charge"]),
    ("Change in the PPB", &["ppb_charge"]),
    ("Change in the PRE", &["pre_charge"]),
    ("Social levies", &["social_levies_charge"]),
    ("Expenses and fund costs", &["expenses_charge", "fund_costs_charge"]),
    ("Commissions", &["commissions_charge"]),
    ("Tax", &["tax_charge", "capitalisation_tax_effect"]),
];

pub fn section(results: &Results) -> Option<Section> {
    let mut years = select(&results.rows(ACCOUNTS), |row| row.text("account") == "total");
    years.truncate(YEARS_SHOWN);
    if years.is_empty() || !results.run.has_assets {
        return None;
    }
    let introduction = match results.run.is_real_world {
        true => "The first years of the projection, by French accounting rules, as means over the scenarios.",
        false => {
            "The first years of the projection, by French accounting rules, as means over the scenarios. Assets earn \
             no risk premium in them and no new policy is sold, so this is not a business plan."
        }
    };
    let mut section = Section::new(results.language, "accounts", "Projected accounts", introduction);
    let sum = |row: &Row, columns: &[&str]| columns.iter().filter_map(|column| row.number(column)).sum::<f64>();
    let lines = LINES.into_iter().chain([("Net result", ["net_result"].as_slice())]);
    let lines: Vec<_> =
        lines.map(|(name, columns)| (name, Vec::from_iter(years.iter().map(|row| sum(row, columns))))).collect();
    let scale = Euros.scale(lines.iter().flat_map(|(_, amounts)| amounts.clone()));
    let mut grid = Grid::new(&[scale.unit]);
    grid.header.extend((1..=years.len()).map(|year| Text::filled("Year {}", [Text::count(year)])));
    for (place, (name, amounts)) in lines.iter().enumerate() {
        let is_total = place == LINES.len();
        if is_total || amounts.iter().any(|amount| amount.abs() >= 0.005) {
            let cells = [Text::from(*name)].into_iter().chain(amounts.iter().map(|amount| scale.bare(*amount)));
            grid.push(if is_total { "total" } else { "" }, Vec::from_iter(cells));
        }
    }
    section.grid("Income statement", "The euro and unit-linked accounts together. A charge is negative.", grid);
    Some(section)
}
