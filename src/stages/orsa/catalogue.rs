//! The tables of the stage `orsa`, and the columns that no other stage has.

use crate::output::spec::{columns, tables};
use crate::stages::{shared, solvency};

tables! {
    stage "orsa", columns [COLUMNS, solvency::catalogue::COLUMNS, shared::columns::COLUMNS];
    ORSA "orsa" "path and year, from 0; the flows are those of the year that ends"
        "path year date market_value best_estimate discretionary net_asset_value basic_scr net_basic_scr
        provisions_absorption operational_risk tax_absorption scr risk_margin eligible_own_funds ratio rules
        unit_best_estimate deferred_tax surplus_funds subordinated_debt foreseeable_dividends unrestricted_tier_1
        restricted_tier_1 tier_2 tier_3 capital_at_risk linear_mcr mcr mcr_own_funds mcr_ratio
        net_result dividend credited_rate ppb euro_reserve unit_reserve book_own_funds premiums benefits"
    ORSA_RISKS "orsa_risks" "path, year and stress or aggregate"
        "path year risk part_of gross net market_value best_estimate guaranteed"
}

columns! {
    "path" Text "Name of a path of the business plan"
    "date" Date "Last day of the year"
    "dividend" Euros "What is paid to shareholders at the year end"
    "lowest_ratio" Rate "The lowest solvency ratio over all paths and years"
}
