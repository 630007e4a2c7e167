//! The tables of the stage `frps`, and the columns that no other stage has.

use crate::output::spec::{columns, tables};
use crate::stages::shared;

tables! {
    stage "frps", columns [COLUMNS, shared::columns::COLUMNS];
    FRPS "frps" "stress"
        "stress reinvestment_rate risky_return lowest_solvency_ratio first_breach_year add_on add_on_at_first_breach
        opening_available_margin opening_required_margin opening_guarantee_fund opening_solvency_ratio"
    FRPS_YEARS "frps_years" "stress and year"
        "stress year euro_reserve book_yield available_margin required_margin guarantee_fund solvency_ratio
        financial_income credited_rate"
}

columns! {
    "reinvestment_rate" Rate "The flat rate of new bonds and cash in this stress"
    "risky_return" Rate "What holdings and unit-linked funds earn in this stress"
    "available_margin" Euros "Book own funds and capitalisation reserve, with any admitted debt and gains"
    "required_margin" Euros "The minimum solvency margin"
    "guarantee_fund" Euros "A third of the required margin, and at least the legal minimum"
    "solvency_ratio" Rate "Available over required margin"
    "first_breach_year" Integer "First year in which the available margin is under the required margin or the guarantee fund"
    "opening_available_margin" Euros "The available margin at the valuation date"
    "opening_required_margin" Euros "The required margin at the valuation date"
    "opening_guarantee_fund" Euros "The guarantee fund at the valuation date"
    "opening_solvency_ratio" Rate "Available over required margin at the valuation date"
}
