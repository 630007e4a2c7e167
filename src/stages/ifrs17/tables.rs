//! The tables of a closing.

use chrono::NaiveDate;

use super::catalogue;
use super::groups::Groups;
use super::ledger::{Amounts, Balance, Step};
use super::period::Period;
use super::statements::{BY_COVERAGE, BY_MEASUREMENT, INCOME_LINES, Statement};
use crate::math::share;
use crate::output::table::row;
use crate::output::{Datum, Output, Table};
use crate::support::error::Result;

pub struct Tables {
    fund: Table,
    movements: Table,
    allocations: Table,
    income: Table,
    income_items: Table,
    reconciliations: Table,
    csm_release: Table,
    balances: Table,
}

fn amount_cells(
    Amounts { best_estimate, risk_adjustment, csm, loss_component }: Amounts,
) -> Vec<(&'static str, Datum)> {
    row! { best_estimate, risk_adjustment, csm, loss_component }
}

impl Tables {
    pub fn new() -> Self {
        Self {
            fund: Table::new(catalogue::IFRS17),
            movements: Table::new(catalogue::IFRS17_MOVEMENTS),
            allocations: Table::new(catalogue::IFRS17_ALLOCATIONS),
            income: Table::new(catalogue::IFRS17_INCOME),
            income_items: Table::new(catalogue::IFRS17_INCOME_ITEMS),
            reconciliations: Table::new(catalogue::IFRS17_RECONCILIATIONS),
            csm_release: Table::new(catalogue::IFRS17_CSM_RELEASE),
            balances: Table::new(catalogue::IFRS17_BALANCES),
        }
    }

    pub fn add(&mut self, period: usize, closing_date: NaiveDate, groups: &Groups, closed: &Period) {
        self.balances.rows.clear();
        for (cohort, statement) in groups.names.iter().zip(&closed.statements) {
            self.add_group(period, cohort, statement);
            let Balance { amounts, mutualisation, underlying_items, acquisition_costs } = statement.balance();
            let cells = row! { closing_date, cohort: &**cohort, mutualisation, underlying_items, deferred_acquisition_costs: acquisition_costs };
            self.balances.push([cells, amount_cells(amounts)].concat());
        }
        for (sharing, margins) in &closed.allocations {
            for ((cohort, weight), margin) in groups.names.iter().zip(&sharing.weights).zip(margins) {
                let Amounts { csm, loss_component, .. } = Amounts::default().with_margin(*margin);
                self.allocations.push(
                    row! { period, key: sharing.key.name(), cohort: &**cohort, weight: *weight, csm, loss_component },
                );
            }
        }
        let total = |figure: fn(&Statement) -> f64| closed.statements.iter().map(figure).sum::<f64>();
        let cells = row! {
            period,
            closing_date,
            opening_underlying_items: total(|of| of.steps.revalued.underlying_items),
            premiums: total(|of| of.steps.actual.premiums),
            benefits: total(|of| of.steps.actual.benefits()),
            costs: total(|of| of.steps.actual.expenses()),
            actual_return: total(|of| of.steps.actual_return()),
            withdrawn: total(|of| of.steps.withdrawn()),
            underlying_items: total(|of| of.steps.closing.underlying_items),
            opening_csm: total(|of| of.closed.at(Step::Opening).csm),
            csm_release: -total(|of| of.closed.at(Step::Release).csm),
            revenue: total(|of| of.income_totals()[0]),
            profit: total(|of| of.income_totals().iter().sum()),
        };
        let closing = Amounts::sum(closed.statements.iter().map(|of| of.closed.at(Step::Closing)));
        self.fund.push([cells, amount_cells(closing)].concat());
    }

    fn add_group(&mut self, period: usize, cohort: &str, statement: &Statement) {
        for (step, amounts) in &statement.closed.movements {
            self.movements.push([row! { period, cohort, step: step.name() }, amount_cells(*amounts)].concat());
        }
        for ((line, items), amount) in INCOME_LINES.into_iter().zip(statement.income()).zip(statement.income_totals()) {
            self.income.push(row! { period, cohort, line, amount });
            for (item, amount) in items {
                self.income_items.push(row! { period, cohort, line, item, amount });
            }
        }
        for (paragraph, components, lines) in
            [(100, BY_COVERAGE, statement.by_coverage()), (101, BY_MEASUREMENT, statement.by_measurement())]
        {
            for (line, amounts) in lines {
                for (component, amount) in components.into_iter().zip(amounts) {
                    self.reconciliations
                        .push(row! { period, cohort, paragraph: paragraph as usize, line, component, amount });
                }
            }
        }
        let (csm, units) = (statement.closed.at(Step::Closing).csm, &statement.units);
        for (year, of_year) in (1_usize..).zip(&units.later_years).filter(|(_, units)| **units > 0.0) {
            self.csm_release.push(row! { period, cohort, year, amount: csm * share(*of_year, units.later()) });
        }
    }

    pub fn write(self, output: &Output) -> Result<()> {
        let headline = [
            "best_estimate",
            "risk_adjustment",
            "opening_csm",
            "csm_release",
            "csm",
            "loss_component",
            "revenue",
            "profit",
        ];
        output.headline(&self.fund, &headline);
        let Self { fund, movements, allocations, income, income_items, reconciliations, csm_release, balances } = self;
        let tables = [fund, movements, allocations, income, income_items, reconciliations, csm_release, balances];
        output.write_tables(tables)
    }
}
