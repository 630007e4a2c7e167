//! The tables of a closing.

use chrono::NaiveDate;

use super::catalogue;
use super::groups::Groups;
use super::ledger::{Amounts, Balance, Step};
use super::period::Period;
use super::sales::Sale;
use super::statements::{BY_COVERAGE, BY_MEASUREMENT, IncomeLine, Statement};
use crate::math::share;
use crate::output::table::row;
use crate::output::{Cells, Output, Table};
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
    reserves: Table,
    new_business: Table,
}

fn amount_cells(Amounts { best_estimate, risk_adjustment, csm, loss_component }: Amounts) -> Cells {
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
            reserves: Table::new(catalogue::IFRS17_RESERVES),
            new_business: Table::new(catalogue::IFRS17_NEW_BUSINESS),
        }
    }

    pub fn add(&mut self, period: usize, closing_date: NaiveDate, groups: &Groups, closed: &Period) {
        self.balances.rows.clear();
        for (cohort, statement) in groups.names.iter().zip(&closed.statements) {
            self.add_group(period, cohort, statement);
            let Balance { amounts, mutualisation, underlying_items, acquisition_costs, oci_reserve } =
                statement.balance();
            let cells = row! { closing_date, cohort: &**cohort, mutualisation, underlying_items, deferred_acquisition_costs: acquisition_costs, oci_reserve };
            self.balances.push([cells, amount_cells(amounts)].concat());
        }
        for ((cohort, statement), sale) in groups.names.iter().zip(&closed.statements).zip(&closed.sales) {
            self.add_sale(period, cohort, statement, sale);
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
            revenue: total(|of| of.revenue().total()),
            profit: total(|of| of.income().iter().map(IncomeLine::total).sum()),
            excluded_expenses: closed.closing.state.valued.cohorts.iter().map(|of| of.excluded_expenses).sum::<f64>(),
            other_expenses: total(|of| of.steps.actual.other_expenses()),
            bow_wave: total(|of| of.closed.bow_wave),
            oci: total(|of| of.oci.unwrap_or(0.0)),
            oci_reserve: total(|of| of.balance().oci_reserve),
        };
        let closing = Amounts::sum(closed.statements.iter().map(|of| of.closed.at(Step::Closing)));
        self.fund.push([cells, amount_cells(closing)].concat());
    }

    fn add_sale(&mut self, period: usize, cohort: &str, Statement { steps, .. }: &Statement, sale: &Sale) {
        let Sale { inflows, acquisition_costs, risk_adjustment, transfer, .. } = *sale;
        let mut cells = row! {
            period,
            cohort,
            best_estimate_before: steps.revalued.best_estimate,
            joint_best_estimate: steps.with_new_business.best_estimate,
            transfer,
        };
        if sale.sold > 0.0 {
            let Amounts { csm, loss_component, .. } = Amounts::default().with_margin(sale.margin());
            let other_outflows = sale.change + transfer + inflows - acquisition_costs;
            cells.extend(row! { inflows, acquisition_costs, other_outflows, risk_adjustment, csm, loss_component });
        }
        self.new_business.push(cells);
    }

    fn add_group(&mut self, period: usize, cohort: &str, statement: &Statement) {
        let steps = &statement.steps;
        let (opening_reserve, closing_reserve) = (steps.revalued.reserve, steps.closing.reserve);
        let (premiums, benefits) = (steps.actual.premiums, steps.actual.benefits());
        let credited = closing_reserve - opening_reserve - premiums + benefits;
        self.reserves.push(row! { period, cohort, opening_reserve, premiums, benefits, closing_reserve, credited });
        for (step, amounts) in &statement.closed.movements {
            self.movements.push([row! { period, cohort, step: step.name() }, amount_cells(*amounts)].concat());
        }
        for income in statement.income() {
            let (line, amount, items) = (income.name, income.total(), income.items);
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
        let Self {
            fund,
            movements,
            allocations,
            income,
            income_items,
            reconciliations,
            csm_release,
            balances,
            reserves,
            new_business,
        } = self;
        let tables = [
            fund,
            movements,
            allocations,
            income,
            income_items,
            reconciliations,
            csm_release,
            balances,
            reserves,
            new_business,
        ];
        output.write_tables(tables)
    }
}
