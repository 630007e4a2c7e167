//! The balances that an IFRS 17 closing opens with, and the actual flows of its period.

use std::collections::BTreeSet;

use super::holder::formatted_year;
use crate::input::field::{Field, Schema};
use crate::input::table::CheckedRow;
use crate::input::{Reader, Source};

const COHORT: Field = Field::identifier("cohort", "Name of the group.").aliases(&["cohorte"]).escaped();

pub const BALANCES: Schema = Schema::new(
    "opening_balances",
    &[
        Field::date("closing_date", "Date of the closing that they come from."),
        COHORT,
        Field::amount("best_estimate", "With the B68 amount.").signed(),
        Field::amount("risk_adjustment", "Risk adjustment.").signed().default(0.0),
        Field::amount("csm", "Contractual service margin."),
        Field::amount("loss_component", "Loss component.").default(0.0),
        Field::amount("mutualisation", "The B68 amount. It sums to nil.").signed().default(0.0),
        Field::amount("underlying_items", "At fair value.").signed().optional("as they are valued now"),
        Field::amount("deferred_acquisition_costs", "Costs on premiums not yet amortised.").default(0.0),
        Field::amount("oci_reserve", "Finance result kept in other comprehensive income.").signed().default(0.0),
    ],
);

pub const ACTUALS: Schema = Schema::new(
    "actuals",
    &[
        COHORT,
        Field::amount("premiums", "Received in the period.").optional("as expected").aliases(&["primes"]),
        Field::amount("benefits", "Paid in the period.").optional("as expected").aliases(&["prestations"]),
        Field::amount("annuities", "The annuities among the benefits.").optional("as expected").aliases(&["rentes"]),
        Field::amount("expenses", "With commissions and asset expenses.").optional("as expected").aliases(&["frais"]),
        Field::amount("acquisition_costs", "The costs on premiums among the expenses.").optional("as expected"),
        Field::amount("credited", "Interest and unit movements, net of charges.").signed().optional("not checked"),
        Field::amount("return_in_profit_or_loss", "Under the OCI option. Only its total counts.")
            .signed()
            .optional("nothing"),
        Field::amount("return", "On the underlying items. Only its total counts.").signed().optional("nothing"),
        Field::amount("withdrawn", "By the insurer, before tax. Only its total counts.").signed().optional("nothing"),
    ],
);

/// One row of the opening balances.
pub struct BalanceRow {
    pub cohort: String,
    pub best_estimate: f64,
    pub risk_adjustment: f64,
    pub csm: f64,
    pub loss_component: f64,
    pub mutualisation: f64,
    pub underlying_items: Option<f64>,
    pub deferred_acquisition_costs: f64,
    pub oci_reserve: f64,
}

/// An amount of the actuals: its column, its cohort and its value.
pub type ActualAmount = (&'static str, String, f64);

impl Reader<'_> {
    /// Reads balances, which must be of the valuation date.
    pub fn opening_balances(&mut self, source: &Source) -> Option<Vec<BalanceRow>> {
        let date = self.valuation_date;
        self.table("opening_balances", source, &BALANCES, |table| {
            table.filled()?;
            table.sound()?;
            if let Some(row) = table.rows().find(|row| row.date("closing_date") != Some(date)) {
                row.problem(
                    "closing_date",
                    format_args!("is not the valuation date, {date}; these are another closing's balances"),
                );
            }
            let mut seen = BTreeSet::new();
            for row in table.rows().filter(|row| !seen.insert(cohort(*row))) {
                row.problem("cohort", "is on an earlier row too, spelt another way");
            }
            let rows: Vec<BalanceRow> = table.rows().map(balance).collect();
            let total = |amount: fn(&BalanceRow) -> f64| rows.iter().map(amount).sum::<f64>();
            let carried = total(|row| row.mutualisation);
            if carried.abs() > (1e-9 * total(|row| row.best_estimate.abs())).max(1.0) {
                table.problem(format_args!(
                    "the column mutualisation adds up to {carried:.2}, not to 0; is a cohort missing?"
                ));
            }
            Some(rows)
        })
    }

    pub fn actuals(&mut self, source: &Source) -> Option<Vec<ActualAmount>> {
        self.table("actuals", source, &ACTUALS, |table| {
            let columns = || ACTUALS.fields[1..].iter().map(|field| field.name);
            if !columns().any(|name| table.has(name)) {
                table.problem("there is no column of premiums, benefits, expenses, return or withdrawn");
            }
            let amount = |row: CheckedRow, name| Some((name, cohort(row), row.optional(name)?));
            Some(table.rows().flat_map(|row| columns().filter_map(move |name| amount(row, name))).collect())
        })
    }
}

/// As in the policies, where a spreadsheet's `2022.0` is `2022`.
fn cohort(row: CheckedRow) -> String {
    let name = row.text("cohort").unwrap_or_default();
    formatted_year(name).map_or_else(|| name.to_owned(), |year| year.to_string())
}

fn balance(row: CheckedRow) -> BalanceRow {
    if row.number("csm") > 0.0 && row.number("loss_component") > 0.0 {
        row.problem("loss_component", "stands beside a CSM; a group has one or the other");
    }
    BalanceRow {
        cohort: cohort(row),
        best_estimate: row.number("best_estimate"),
        risk_adjustment: row.number("risk_adjustment"),
        csm: row.number("csm"),
        loss_component: row.number("loss_component"),
        mutualisation: row.number("mutualisation"),
        underlying_items: row.optional("underlying_items"),
        deferred_acquisition_costs: row.number("deferred_acquisition_costs"),
        oci_reserve: row.number("oci_reserve"),
    }
}
