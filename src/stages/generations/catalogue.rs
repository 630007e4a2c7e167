//! The tables of the stage `generations`, and the columns that no other stage has.

use crate::output::spec::{columns, tables};
use crate::stages::shared;

tables! {
    stage "generations", columns [COLUMNS, shared::columns::COLUMNS];
    GENERATIONS "generations" "run, on scenario 0"
        "capital benefits multiplier final_surplus shortfall shortfall_year shortfall_probability"
    GENERATION_FLOWS "generation_flows" "calendar year, generation and kind of payment"
        "calendar_year generation kind capital value"
    GENERATION_YEARS "generation_years" "calendar year; figures of assets start at the valuation date"
        "calendar_year served_rate subscriptions benefits reserve approximate_reserve financial_income book_yield
        book_value euro_market_value long_term_reserve surplus"
    GENERATION_RATES "generation_rates" "calendar year and generation"
        "calendar_year generation served_rate"
    GENERATION_GAPS "generation_gaps" "calendar year, against the opening assets"
        "calendar_year asset_flows liability_flows gap cumulative_gap asset_duration liability_duration"
    GENERATION_SCENARIOS "generation_scenarios" "scenario, unless the mode is match"
        "scenario weight final_surplus shortfall shortfall_year"
}

columns! {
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
}
