//! The tables of the stage `allocation`, and the columns that no other stage has.

use crate::output::spec::{columns, tables};
use crate::stages::shared;

tables! {
    stage "allocation", columns [COLUMNS, shared::columns::COLUMNS];
    ALLOCATION "allocation" "run; its figures are null if no allocation is feasible"
        "risky_share annualised_yield feasible binding_constraint lowest_solvency_ratio lowest_own_funds_quantile
        lowest_mean_own_funds"
    ALLOCATION_FRONTIER "allocation_frontier" "risky share"
        "risky_share annualised_yield feasible lowest_solvency_ratio lowest_own_funds_quantile lowest_mean_own_funds"
    ALLOCATION_WEIGHTS "allocation_weights" "index, at the optimum"
        "index risky_share"
    ALLOCATION_YEARS "allocation_years" "year and quantile, at the optimum"
        "year quantile book_own_funds euro_reserve book_yield"
    ALLOCATION_MEANS "allocation_means" "year, at the optimum, as means over the scenarios"
        "year book_own_funds euro_reserve book_value euro_market_value financial_income book_yield credited_rate"
}

columns! {
    "annualised_yield" Rate "Tenth root of the mean compounded book yield over ten years, less 1"
    "feasible" Boolean "Whether every constraint is met"
    "binding_constraint" Text "solvency_ratio, own_funds_quantile, mean_own_funds or max_risky_share; null if none binds"
    "lowest_own_funds_quantile" Euros "The chosen quantile of book own funds, in the year where it is lowest"
    "lowest_mean_own_funds" Euros "Mean book own funds, in the year where they are lowest"
    "index" Text "Name of a total-return index"
    "quantile" Number "Share of the scenarios in which a figure is lower; each column is ranked apart"
}
