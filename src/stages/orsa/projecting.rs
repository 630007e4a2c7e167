//! Takes the fund along each path, and runs the standard formula at each year end.

use serde_json::json;

use super::catalogue::{ORSA, ORSA_RISKS};
use super::plan::with_sales;
use super::settings::OrsaSettings;
use crate::contracts::Contract;
use crate::loading::FundSettings;
use crate::math::share;
use crate::output::table::row;
use crate::output::text::path_segment;
use crate::output::{Cells, Table};
use crate::projection::Position;
use crate::projection::ageing::Aged;
use crate::stages::shared::written::write_position;
use crate::stages::shared::{Context, Work};
use crate::stages::solvency::{LaterYear, Solvency};
use crate::support::error::Result;
use crate::support::text::quoted;

pub struct Orsa {
    pub settings: OrsaSettings,
    pub sales: Vec<Contract>,
    pub solvency: Solvency,
    pub fund: FundSettings,
}

/// The rows of one year end, without their path and year.
#[derive(Clone)]
struct YearEnd {
    summary: Cells,
    risks: Vec<Cells>,
}

impl YearEnd {
    fn of(position: &Position, solvency: &Solvency, context: Context) -> Result<Self> {
        let assessment = solvency.assess(position, context)?;
        let mut summary = assessment.summary(&solvency.settings);
        summary.extend(row! {
            date: position.date,
            ppb: position.balance_sheet.total_ppb(),
            euro_reserve: position.euro_reserve(),
            unit_reserve: position.unit_reserve(),
            book_own_funds: position.book_own_funds(),
        });
        Ok(Self { summary, risks: assessment.by_risk().collect() })
    }

    fn after(mut self, year: &Aged) -> Self {
        let flows = year.total_flows();
        let staying = flows.detail.staying[0];
        self.summary.extend(row! {
            net_result: year.net_result,
            dividend: year.dividend,
            credited_rate: (staying > 0.0).then(|| flows.euro.interest[0] / staying),
            premiums: flows.both(|account| account.premiums)[0],
            benefits: flows.benefits()[0],
        });
        self
    }
}

impl Orsa {
    /// Takes `position` to the end of `year`. `opening` is that of year 0.
    fn advance(
        &self,
        opening: &Position,
        position: &mut Position,
        (path, year): (usize, usize),
        context: Context,
    ) -> Result<YearEnd> {
        let (name, events) = &self.settings.paths.0[path];
        let events = events.get(&year).cloned().unwrap_or_default();
        let start = with_sales(position, &self.sales, year, self.settings.sales_volume(year, &events));
        let mut aged = start.aged_along(&self.settings.given_year(&start, &events), context.controls)?;
        *position = aged.position.take().expect("the plan ends before the horizon");
        let flows = aged.total_flows();
        let later = LaterYear {
            growth: share(position.market_value(), opening.market_value()).max(0.0),
            earned_premiums: flows.euro.premiums[0],
            unit_expenses: flows.unit.expenses()[0],
        };
        let solvency = self.solvency.later(&opening.market.curve, later);
        if self.settings.write_positions {
            self.write(&format!("positions/{}/{year}", path_segment(name)), position, &solvency, context)?;
        }
        Ok(YearEnd::of(position, &solvency, context)?.after(&aged))
    }

    fn write(&self, folder: &str, position: &Position, solvency: &Solvency, context: Context) -> Result<()> {
        let scenarios = self.fund.scenarios.as_ref().map(|settings| settings.with_rates_of(position.market.model()));
        let stages = json!({ "solvency": solvency.write(folder, context.output)? });
        write_position(folder, position, &FundSettings { scenarios, ..self.fund.clone() }, stages, context)
    }
}

impl Work for Orsa {
    fn run(&self, opening: &Position, context: Context) -> Result<()> {
        let (paths, years) = (&self.settings.paths.0, self.settings.years);
        let task = context.journal.task("orsa", 1 + paths.len() * years);
        let today = YearEnd::of(opening, &self.solvency, context)?;
        task.advance(1);
        let (mut summaries, mut risks) = (Table::new(ORSA), Table::new(ORSA_RISKS));
        for (place, (name, _)) in paths.iter().enumerate() {
            let (mut position, mut year_ends) = (opening.clone(), vec![today.clone()]);
            for year in 1..=years {
                let year_end = self.advance(opening, &mut position, (place, year), context);
                year_ends
                    .push(year_end.map_err(|error| error.within(format!("orsa, path {}, year {year}", quoted(name))))?);
                task.advance(1);
            }
            for (year, YearEnd { summary, risks: of_year }) in year_ends.into_iter().enumerate() {
                let keyed = |cells: Cells| [row! { path: name.as_str(), year }, cells].concat();
                summaries.push(keyed(summary));
                for cells in of_year {
                    risks.push(keyed(cells));
                }
            }
        }
        if let Some(lowest) = summaries.iter().filter_map(|row| row.number("ratio")).reduce(f64::min) {
            context.output.figure(ORSA, "lowest_ratio", lowest);
        }
        context.output.write_tables([summaries, risks])
    }
}
