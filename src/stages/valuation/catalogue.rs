//! The tables of the stage `valuation`, and the columns that no other stage has.

use crate::assets::{AssetClass, Class};
use crate::output::spec::{columns, tables};
use crate::stages::shared;

tables! {
    stage "valuation", columns [COLUMNS, shared::columns::COLUMNS];
    VALUATION "valuation" "run"
        "valuation_date scenario_count market_value best_estimate standard_error adjusted_best_estimate
        adjusted_standard_error guaranteed discretionary certainty_equivalent options_time_value shareholders tax
        market_gain market_gain_standard_error max_leak max_imbalance duration euro_best_estimate unit_best_estimate"
    VALUATION_BY_SCENARIO "valuation_by_scenario" "scenario"
        "scenario weight market_value best_estimate guaranteed discretionary shareholders tax market_gain leak
        euro_best_estimate unit_best_estimate"
    VALUATION_BY_COHORT "valuation_by_cohort" "cohort"
        "cohort best_estimate guaranteed discretionary duration euro_best_estimate unit_best_estimate"
    VALUATION_BY_POLICY "valuation_by_policy" "row of the policies, then of the pensions, if by_policy is true"
        "policy_id contract_kind cohort opening_euro_reserve opening_unit_reserve best_estimate euro_best_estimate
        unit_best_estimate guaranteed discretionary"
    VALUE_OVER_RESERVE "value_over_reserve" "band of best estimate over reserve, if by_policy is true; the last row has the policies with no reserve"
        "ratio_above ratio_up_to policies costly_policies opening_reserve best_estimate"
    FUND_YEARS "fund_years" "scenario and year"
        "scenario year weight euro_reserve unit_reserve ppb capitalisation_reserve pre book_own_funds book_value
        euro_market_value cash financial_income book_yield net_result credited_rate competitor_rate lapse_rate
        market_return bonds_market_value equity_market_value property_market_value fund_market_value"
    CASH_FLOWS "cash_flows" "scenario, cohort and year"
        "scenario year weight premiums deaths surrenders maturities annuities final_payments expenses commissions
        euro_reserve unit_reserve start_outflow mid_outflow end_outflow start_discount mid_discount end_discount
        benefits social_levies fund_costs cohort_name scenario_block cohort"
    CASH_FLOW_GAPS "cash_flow_gaps" "year of the euro account on scenario 0, against the opening assets"
        "year asset_flows liability_flows gap cumulative_gap asset_duration liability_duration"
    ACCOUNTS "accounts" "year and account; the lines are means over scenarios and add up to net_result"
        "year account premiums investment_income deaths_charge surrenders_charge maturities_charge annuities_charge
        reserves_charge ppb_charge pre_charge expenses_charge commissions_charge capitalisation_tax_effect tax_charge
        net_result social_levies_charge fund_costs_charge"
    ACCOUNT_DETAILS "account_details" "year and account; the figures are means over scenarios, and roll the reserves forward"
        "year account opening_reserve premiums loadings deducted_fees guaranteed_interest profit_sharing unit_growth
        deaths surrenders maturities annuities mortality_result closing_reserve opening_policies closing_policies fees
        acquisition_expenses running_expenses commissions social_levies fund_costs"
}

/// The column of `fund_years` that holds a class's market value.
pub fn market_value_column(class: AssetClass) -> &'static str {
    match class {
        AssetClass::Bonds => "bonds_market_value",
        AssetClass::Holding(Class::Equity) => "equity_market_value",
        AssetClass::Holding(Class::Property) => "property_market_value",
        AssetClass::Holding(Class::Fund) => "fund_market_value",
        AssetClass::Cash => "cash",
    }
}

/// Every class but cash, in the order of their columns.
pub fn invested_classes() -> impl Iterator<Item = AssetClass> {
    std::iter::once(AssetClass::Bonds).chain(Class::ALL.map(AssetClass::Holding))
}

columns! {
    "cohort_name" Text "The cohort again, inside the file, where no reader takes 007 for a number; join on it"
    "scenario_block" Integer "Partition of scenarios: 0 holds scenario 0, and each later one 128 scenarios"
    "policy_id" Text "Identifier of the policy, or of the pension's member"
    "contract_kind" Text "savings, deferred_pension or annuity"
    "opening_euro_reserve" Euros "Euro reserve at the valuation date"
    "opening_unit_reserve" Euros "Unit-linked reserve at the valuation date"
    "ratio_above" Rate "The band's policies have a best estimate over reserve above this; null for the lowest"
    "ratio_up_to" Rate "The band's policies have a best estimate over reserve up to this; null for the highest"
    "policies" Number "Policies, with each row counted as many times as its count"
    "costly_policies" Number "Policies whose best estimate is above their reserve"
    "account" Text "euro, unit_linked or total"
    "valuation_date" Date "Date of the opening position"
    "scenario_count" Integer "Number of scenarios, without scenario 0"
    "adjusted_best_estimate" Euros "Best estimate with the market gain as a control variate"
    "adjusted_standard_error" Euros "Standard error of the adjusted best estimate"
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
    "capitalisation_reserve" Euros "Capitalisation reserve at the year end"
    "pre" Euros "Provision for unrealised losses on holdings at the year end"
    "cash" Euros "The euro fund's cash at the year end; negative if it borrows"
    "competitor_rate" Rate "The rate that policyholders compare theirs with, at the year end"
    "lapse_rate" Rate "Euro surrenders, total and partial, over opening reserves plus net premiums"
    "deaths" Euros "Death benefits paid in the year"
    "surrenders" Euros "Total and partial surrenders paid in the year"
    "maturities" Euros "Reserves paid at the end of their term, and the lump sums of pensions"
    "annuities" Euros "Annuities paid at the year end"
    "final_payments" Euros "Reserves, PPB and gains paid at the horizon, and profit sharing paid when no reserve is left"
    "expenses" Euros "Expenses paid in the year, asset expenses included"
    "commissions" Euros "Commissions paid in the year"
    "start_outflow" Euros "Net payments at the start of the year: costs on premiums and fund costs, less premiums"
    "mid_outflow" Euros "Payments during the year: euro deaths and surrenders, and running costs"
    "end_outflow" Euros "Payments at the year end: all other benefits, and asset expenses"
    "start_discount" Number "Discount factor of start_outflow"
    "mid_discount" Number "Discount factor of mid_outflow"
    "end_discount" Number "Discount factor of end_outflow"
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
    "euro_best_estimate" Euros "The euro account's benefits and costs, asset expenses included, less its premiums, as a present value"
    "market_return" Rate "The year's return on the euro fund's market value, before asset expenses"
    "bonds_market_value" Euros "Market value of the euro fund's bonds at the year end"
    "equity_market_value" Euros "Market value of the euro fund's equity at the year end"
    "property_market_value" Euros "Market value of the euro fund's property at the year end"
    "fund_market_value" Euros "Market value of the euro fund's investment funds at the year end"
    "social_levies" Euros "Levies on the interest credited to euro savings, taken from their reserves at the year end"
    "fund_costs" Euros "What the managers of the funds behind the units keep, taken from the units at the start of the year"
    "social_levies_charge" Euros "Social levies, as a negative line of the accounts"
    "fund_costs_charge" Euros "Fund costs, as a negative line of the accounts"
    "loadings" Euros "What the insurer keeps of the year's premiums and top-ups"
    "fees" Euros "The year's fees on reserves, with the retrocessions on units"
    "deducted_fees" Euros "The fees that are taken out of reserves: the unit-linked ones, since euro rates are net of fees"
    "guaranteed_interest" Euros "Interest at the net guaranteed rate, on the euro reserves that stay and on those that leave in the year"
    "profit_sharing" Euros "What is credited to euro reserves beyond their guaranteed interest"
    "unit_growth" Euros "What the units gain or lose with their index"
    "mortality_result" Euros "Pension reserves that deaths release to the fund; negative if annuitants outlive their table"
    "opening_policies" Number "Policies in force at the start of the year; one with both accounts is split as its cost is"
    "closing_policies" Number "Policies in force at the year end, after maturities; one with both accounts is split as its cost is"
    "acquisition_expenses" Euros "Expenses on premiums and top-ups"
    "running_expenses" Euros "Expenses on reserves, on benefits and per policy, without asset expenses"
}
