//! Every output column, declared once. A name has the same type, unit and meaning in every table.

use crate::support::text::grouped;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Euros,
    /// A decimal: 0.025 is 2.5%.
    Rate,
    /// A pure number, such as a price per euro or an index.
    Number,
    Years,
    Integer,
    Text,
    Boolean,
    Date,
}

impl Unit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Euros => "euros",
            Self::Rate => "decimal",
            Self::Number => "number",
            Self::Years => "years",
            Self::Integer => "integer",
            Self::Text => "text",
            Self::Boolean => "boolean",
            Self::Date => "date",
        }
    }

    /// A figure as a person reads it.
    pub fn show(self, value: f64) -> String {
        match self {
            _ if value != 0.0 && value.abs() < 1e-6 => format!("{value:.1e}"),
            Self::Rate => format!("{}%", grouped(100.0 * value, 2)),
            Self::Integer => format!("{value:.0}"),
            Self::Boolean => if value == 0.0 { "no" } else { "yes" }.to_owned(),
            Self::Euros | Self::Number if value != 0.0 && value.abs() < 10.0 => grouped(value, 6),
            _ => grouped(value, 2),
        }
    }
}

#[derive(Debug)]
pub struct Column {
    /// A name that ends in `*` stands for a family, such as `zc_1`, `zc_2`...
    pub name: &'static str,
    pub unit: Unit,
    pub meaning: &'static str,
}

/// The declaration of a column.
///
/// # Panics
/// If it is not declared: names come from the code, never from a user.
pub fn column(name: &str) -> &'static Column {
    let in_family = |column: &&Column| column.name.strip_suffix('*').is_some_and(|stem| name.starts_with(stem));
    let declared = COLUMNS.iter().find(|column| column.name == name).or_else(|| COLUMNS.iter().find(in_family));
    declared.unwrap_or_else(|| panic!("the column {name} is not declared"))
}

macro_rules! columns {
    ($($name:literal $unit:ident $meaning:literal)*) => {
        pub const COLUMNS: &[Column] = &[$(Column { name: $name, unit: Unit::$unit, meaning: $meaning },)*];
    };
}

columns! {
    // Keys.
    "scenario" Integer "Scenario number, from 1; 0 is the certainty equivalent of the opening curve"
    "scenario_block" Integer "Partition of scenarios: 0 holds scenario 0, and each later one 128 scenarios"
    "weight" Number "Weight of the row among its peers: a scenario's in a mean (1/N; 0 for scenario 0 unless it is alone), or a cohort's in an allocation key"
    "year" Integer "Years since the valuation date, or since the closing of the row's period; the year t runs from t-1 to t"
    "cohort" Text "Group of contracts, as named in the inputs"
    "account" Text "euro, unit_linked or total"
    "valuation_date" Date "Date of the opening position"

    // Scenarios.
    "deflator" Number "Today's value of 1 euro paid at the end of the year, in this scenario"
    "zc_*" Number "Price at the end of the year of 1 euro paid this many years later"
    "index_*" Number "Total-return index, 1 at the valuation date"
    "maturity" Integer "Years to a payment"
    "rate" Rate "Zero-coupon rate, compounded yearly"
    "price" Number "Today's price of 1 euro paid at the maturity"
    "model" Text "hull_white, g2, bootstrap or the name of an index"
    "parameter" Text "Name of the model's parameter"
    "parameter_value" Number "Its value"
    "fitted" Boolean "Whether it was fitted to the market, and not given"
    "expiry" Years "Time to the swaption's expiry"
    "tenor" Integer "Years of its swap"
    "convention" Text "How its volatility is quoted: normal or lognormal"
    "market_volatility" Rate "The quoted volatility"
    "model_volatility" Rate "The volatility of the model's exact price, in the same convention"
    "normal_volatility_error" Number "Model less market, in normal volatility; as a headline, the root mean square over swaptions"
    "market_price" Number "Price of the quoted volatility, per euro of notional"
    "model_price" Number "The model's exact price, per euro of notional"
    "test" Text "deflator, index, zero_coupon, yearly_return, swaption or correlation"
    "name" Text "What the row is about: the subject of a scenario test, or a sensitivity"
    "expected" Number "What a sound set gives on average"
    "observed" Number "What this set gives"
    "tolerance" Number "The greatest gap between the two that passes"
    "passed" Boolean "Whether the test passed; null where it has no verdict"
    "tests_passed" Integer "Number of scenario tests that passed"
    "tests_failed" Integer "Number of scenario tests that failed"

    // Present values.
    "scenario_count" Integer "Number of scenarios, without scenario 0"
    "market_value" Euros "Opening market value of all assets, unit-linked ones included"
    "best_estimate" Euros "Present value of benefits, expenses and commissions, less premiums"
    "standard_error" Number "Monte Carlo standard error of the row's estimate, in its unit; an antithetic pair is one draw"
    "adjusted_best_estimate" Euros "Best estimate with the market gain as a control variate"
    "adjusted_standard_error" Euros "Standard error of the adjusted best estimate"
    "guaranteed" Euros "Best estimate if euro reserves earned only their guarantee"
    "discretionary" Euros "Best estimate less its guaranteed part"
    "certainty_equivalent" Euros "Best estimate in scenario 0"
    "options_time_value" Euros "Best estimate less the certainty equivalent"
    "shareholders" Euros "Present value of what shareholders receive, less what they pay in"
    "tax" Euros "Present value of corporate tax"
    "market_gain" Euros "Present value of what assets earn beyond the deflator; 0 on average if scenarios are risk-neutral"
    "market_gain_standard_error" Euros "Standard error of the mean market gain"
    "leak" Euros "market_value + market_gain - best_estimate - shareholders - tax; only rounding"
    "max_leak" Euros "Greatest absolute leak over the scenarios"
    "max_imbalance" Number "Greatest gap between book assets and liabilities over scenarios and years, as a share of the fund"
    "duration" Years "Mean date of benefits and costs, weighted by their present values"

    // The fund at a year end.
    "euro_reserve" Euros "Euro reserves at the year end, after maturities and annuities"
    "unit_reserve" Euros "Unit-linked reserves at the year end, after maturities"
    "ppb" Euros "Profit-sharing reserve at the year end"
    "capitalisation_reserve" Euros "Capitalisation reserve at the year end"
    "pre" Euros "Provision for unrealised losses on holdings at the year end"
    "book_own_funds" Euros "Book own funds at the year end"
    "book_value" Euros "Book value of the euro fund's assets at the year end, with cash"
    "euro_market_value" Euros "Market value of the euro fund's assets at the year end, with cash"
    "cash" Euros "The euro fund's cash at the year end; negative if it borrows"
    "financial_income" Euros "The euro fund's book income and realised gains, net of impairment, asset expenses and the capitalisation reserve"
    "book_yield" Rate "Financial income over the year's mean book value"
    "net_result" Euros "The year's result after tax"
    "credited_rate" Rate "Mean rate credited to the euro reserves that stay, net of fees"
    "competitor_rate" Rate "The rate that policyholders compare theirs with, at the year end"
    "lapse_rate" Rate "Euro surrenders, total and partial, over opening reserves plus net premiums"

    // Cash flows.
    "premiums" Euros "Premiums and top-ups received at the start of the year, before their loading"
    "deaths" Euros "Death benefits paid in the year"
    "surrenders" Euros "Total and partial surrenders paid in the year"
    "maturities" Euros "Reserves paid at the end of their term"
    "annuities" Euros "Annuities paid at the year end"
    "final_payments" Euros "Reserves, PPB and gains paid at the horizon, and profit sharing paid when no reserve is left"
    "expenses" Euros "Expenses paid in the year, asset expenses included"
    "commissions" Euros "Commissions paid in the year"
    "start_outflow" Euros "Net payments at the start of the year: costs on premiums less premiums"
    "mid_outflow" Euros "Payments during the year: euro deaths and surrenders, and running costs"
    "end_outflow" Euros "Payments at the year end: all other benefits, and asset expenses"
    "start_discount" Number "Discount factor of start_outflow"
    "mid_discount" Number "Discount factor of mid_outflow"
    "end_discount" Number "Discount factor of end_outflow"

    // Lines of the profit and loss account: income is positive and a charge negative.
    "investment_income" Euros "Financial income of the euro fund, and growth of unit-linked assets"
    "deaths_charge" Euros "Death benefits, as a negative line of the accounts"
    "surrenders_charge" Euros "Surrenders, as a negative line of the accounts"
    "maturities_charge" Euros "Maturities, and profit sharing paid when no reserve is left, as a negative line of the accounts"
    "annuities_charge" Euros "Annuities, as a negative line of the accounts"
    "reserves_charge" Euros "Opening less closing reserves"
    "ppb_charge" Euros "Opening less closing PPB"
    "pre_charge" Euros "Opening less closing PRE"
    "expenses_charge" Euros "Expenses on contracts, as a negative line of the accounts"
    "commissions_charge" Euros "Commissions, as a negative line of the accounts"
    "capitalisation_tax_effect" Euros "The tax on bond gains that the capitalisation reserve absorbs, which it does not keep"
    "tax_charge" Euros "Corporate tax, as a negative line; the unit-linked account bears it on its margin, up to the whole"

    // Pension funds.
    "stress" Text "central, rates_down, returns_down or mortality_down"
    "reinvestment_rate" Rate "The flat rate of new bonds and cash in this stress"
    "risky_return" Rate "What holdings and unit-linked funds earn in this stress"
    "available_margin" Euros "Book own funds and capitalisation reserve, with any admitted debt and gains"
    "required_margin" Euros "The minimum solvency margin"
    "guarantee_fund" Euros "A third of the required margin, and at least the legal minimum"
    "solvency_ratio" Rate "Available over required margin"
    "lowest_solvency_ratio" Rate "The lowest solvency ratio over the ten years, and over stresses unless the row is one"
    "first_breach_year" Integer "First year in which the available margin is under the required margin or the guarantee fund"
    "add_on" Euros "The greatest of each year's shortfall divided by its number"
    "add_on_at_first_breach" Euros "The first shortfall divided by the number of its year"
    "technical_rate" Rate "Technical rate given to every pension; null if each keeps its own"
    "own_funds_share" Rate "Opening book own funds over reserves"
    "profit_share" Rate "Contractual profit share given to every contract; null if each keeps its own"
    "risky_share" Rate "Share of the opening book value in holdings, or in those on the row's index"
    "add_on_share_of_reserves" Rate "Add-on over opening reserves: the cost"
    "add_on_share_of_own_funds" Rate "Add-on over opening book own funds"
    "worst_stress" Text "The stress with the greatest add-on; null if all pass"
    "cell_count" Integer "Number of cells of the abacus"
    "failing_cells" Integer "Number of cells with an add-on"
    "least_cost" Rate "Least add-on over reserves"
    "mean_cost" Rate "Mean add-on over reserves"
    "greatest_cost" Rate "Greatest add-on over reserves"
    "least_year" Integer "Earliest year that sets an add-on"
    "mean_year" Years "Mean year that sets an add-on"
    "greatest_year" Integer "Latest year that sets an add-on"
    "annualised_yield" Rate "Tenth root of the mean compounded book yield over ten years, less 1"
    "feasible" Boolean "Whether every constraint is met"
    "binding_constraint" Text "solvency_ratio, own_funds_quantile, mean_own_funds or max_risky_share; null if none binds"
    "lowest_own_funds_quantile" Euros "The chosen quantile of book own funds, in the year where it is lowest"
    "lowest_mean_own_funds" Euros "Mean book own funds, in the year where they are lowest"
    "index" Text "Name of a total-return index"
    "quantile" Number "Share of the scenarios in which a figure is lower; each column is ranked apart"

    // IFRS 17.
    "period" Integer "Reporting year, from 1"
    "closing_date" Date "Last day of the period"
    "step" Text "Step of the analysis of change"
    "key" Text "What shares the fund's CSM among groups"
    "line" Text "Line of the statement"
    "item" Text "Part of the line"
    "paragraph" Integer "Paragraph of IFRS 17: 100 or 101"
    "component" Text "Column of the reconciliation"
    "amount" Euros "Amount of the row"
    "risk_adjustment" Euros "Risk adjustment for non-financial risk"
    "csm" Euros "Contractual service margin"
    "opening_csm" Euros "Contractual service margin at the start of the period"
    "csm_release" Euros "Contractual service margin recognised in revenue"
    "loss_component" Euros "The part of the fulfilment cash flows that was recognised as a loss"
    "mutualisation" Euros "The part of the best estimate that stands for other groups' flows (B68); nil over all groups"
    "underlying_items" Euros "Fair value of the underlying items at the closing"
    "opening_underlying_items" Euros "Fair value of the underlying items at the start of the period"
    "deferred_acquisition_costs" Euros "Costs on premiums that revenue has yet to recover"
    "benefits" Euros "All benefits paid in the period"
    "costs" Euros "Expenses and commissions paid in the period"
    "actual_return" Euros "Return on the underlying items at fair value"
    "withdrawn" Euros "What the insurer took from the underlying items, before tax"
    "revenue" Euros "Insurance revenue"
    "profit" Euros "Insurance service result, finance result and return on the underlying items, before tax"

    // Cash-flow gaps.
    "asset_flows" Euros "Expected coupons, redemptions and income of the opening assets, with nothing reinvested"
    "liability_flows" Euros "Benefits and costs, less premiums or subscriptions"
    "gap" Euros "Asset flows less liability flows"
    "cumulative_gap" Euros "Sum of the gaps so far, without interest or opening cash"
    "asset_duration" Years "Macaulay duration of the opening bonds' flows that are left at the start of the year"
    "liability_duration" Years "Macaulay duration of the benefits and costs that are left at the start of the year"

    // Generations.
    "calendar_year" Integer "Calendar year"
    "generation" Text "Name of the generation, as in the inputs"
    "kind" Text "surrender or maturity"
    "capital" Euros "Capital as it was subscribed, without interest"
    "value" Euros "That capital with its interest, as it is paid"
    "served_rate" Rate "The year's rate, as a mean over the capital that earns it"
    "subscriptions" Euros "Capital subscribed in the year"
    "reserve" Euros "Mathematical reserve: the accrued value of the capital outstanding at the year end"
    "approximate_reserve" Euros "The reserve by the customary recursion, with all flows at mid-year"
    "long_term_reserve" Euros "Profit sharing held back for later guarantees, at the year end"
    "surplus" Euros "Market value less the mathematical and long-term reserves"
    "multiplier" Number "What every profit share is multiplied by: 1, unless the mode is exhaust"
    "final_surplus" Euros "What is left after the last payment"
    "shortfall" Euros "What is missing after the last payment"
    "shortfall_year" Integer "Calendar year in which the assets run out, if the fund ends short"
    "shortfall_probability" Rate "Share of the scenarios that end short"

    // Solvency II and sensitivities.
    "net_asset_value" Euros "Market value less best estimate"
    "basic_scr" Euros "Basic solvency capital requirement, with discretionary benefits at their base value"
    "net_basic_scr" Euros "The same, as discretionary benefits react"
    "provisions_absorption" Euros "Loss absorbed by technical provisions, as a negative amount"
    "operational_risk" Euros "Requirement for operational risk"
    "tax_absorption" Euros "Loss absorbed by deferred taxes, as a negative amount"
    "scr" Euros "Solvency capital requirement"
    "risk_margin" Euros "Cost of the capital that the run-off needs"
    "eligible_own_funds" Euros "Net asset value less the risk margin and any deferred tax liability"
    "ratio" Rate "Eligible own funds over the solvency capital requirement"
    "risk" Text "Name of a stress, or of an aggregate of them"
    "part_of" Text "The risk that it is aggregated into"
    "gross" Euros "Fall in net asset value with discretionary benefits at their base value, at least 0"
    "net" Euros "Fall in net asset value as discretionary benefits react, at least 0"
    "rate_up" Rate "Zero-coupon rate under interest_up"
    "rate_down" Rate "Zero-coupon rate under interest_down"
    "unhedgeable_scr" Euros "Net life and operational requirement that is left at the year end"
    "capital_discount" Number "Discount factor of its cost, a year later, without volatility adjustment"
    "market_value_change" Euros "Market value less that of the base"
    "best_estimate_change" Euros "Best estimate less that of the base"
    "net_asset_value_change" Euros "Net asset value less that of the base"
    "worst_change" Euros "The greatest fall in net asset value among the sensitivities, as a negative amount"
}
