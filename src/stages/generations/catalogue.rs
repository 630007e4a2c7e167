//! The tables of the stage `generations`, and the columns that no other stage has.

use crate::output::spec::{columns, tables};
use crate::stages::shared;

tables! {
    stage "generations", columns [COLUMNS, shared::columns::COLUMNS];
    GENERATIONS "generations" "run, on scenario 0"
        "capital benefits multiplier final_surplus shortfall shortfall_year shortfall_probability"
    GENERATION_FLOWS "generation_flows" "calendar year, generation and kind of payment"
        "calendar_year generation kind capital value"
    GENERATION_SURRENDERS "generation_surrenders" "calendar year of surrender, generation and year of subscription"
        "calendar_year generation subscription_year capital value"
    GENERATION_VALUES "generation_values" "calendar year and generation with capital outstanding at its end"
        "calendar_year generation capital accrued_value"
    GENERATION_YEARS "generation_years" "calendar year; figures of assets start at the valuation date"
        "calendar_year served_rate subscriptions benefits reserve approximate_reserve financial_income book_yield
        book_value euro_market_value long_term_reserve surplus"
    GENERATION_RATES "generation_rates" "calendar year and generation"
        "calendar_year generation served_rate"
    GENERATION_GAPS "generation_gaps" "calendar year, against the opening assets"
        "calendar_year asset_flows liability_flows gap cumulative_gap asset_duration liability_duration"
    GENERATION_FUNDING "generation_funding" "calendar year, from the valuation date to the last payment"
        "calendar_year opening_cash subscriptions coupons redemptions holdings_income cash_interest sales benefits
        asset_expenses reinvestment closing_cash"
    GENERATION_SCENARIOS "generation_scenarios" "scenario, unless the mode is match"
        "scenario weight final_surplus shortfall shortfall_year"
}

columns! {
    "calendar_year" Integer "Calendar year"
    "generation" Text "Name of the generation, as in the inputs"
    "kind" Text "surrender or maturity"
    "capital" Euros "Capital as it was subscribed, without interest"
    "value" Euros "That capital with its interest, as it is paid"
    "subscription_year" Integer "Calendar year in which that capital was subscribed"
    "accrued_value" Euros "A generation's outstanding capital with its interest, at the year end"
    "served_rate" Rate "The year's rate, as a mean over the capital that earns it"
    "subscriptions" Euros "Capital subscribed in the year"
    "reserve" Euros "Mathematical reserve: the accrued value of the capital outstanding at the year end"
    "approximate_reserve" Euros "The reserve by the customary recursion, with all flows at mid-year"
    "long_term_reserve" Euros "Profit sharing held back for later guarantees, at the year end"
    "surplus" Euros "Market value less the mathematical and long-term reserves"
    "opening_cash" Euros "Cash at the start of the year; negative if the fund borrows"
    "coupons" Euros "Coupons received, on opening bonds and on those bought since"
    "redemptions" Euros "Principal received from the bonds that mature"
    "holdings_income" Euros "Dividends and rents received"
    "cash_interest" Euros "Interest on cash and on the flows of mid-year; negative where it is paid"
    "sales" Euros "Bonds and holdings sold at the year end, at market value; in the last year, all that is left"
    "asset_expenses" Euros "Expenses on the euro fund's assets, paid at the year end"
    "reinvestment" Euros "Bonds and holdings bought at the year end"
    "closing_cash" Euros "Opening cash plus the year's receipts less its payments; in the last year, the final surplus"
    "multiplier" Number "What every profit share is multiplied by: 1, unless the mode is exhaust"
    "final_surplus" Euros "What is left after the last payment"
    "shortfall" Euros "What is missing after the last payment"
    "shortfall_year" Integer "Calendar year in which the assets run out, if the fund ends short"
    "shortfall_probability" Rate "Share of the scenarios that end short"
}
