//! The tables of the stage `solvency`, and the columns that no other stage has.

use crate::output::spec::{columns, tables};
use crate::stages::shared;

tables! {
    stage "solvency", columns [COLUMNS, shared::columns::COLUMNS];
    SOLVENCY "solvency" "run; best estimates are adjusted by the control variate"
        "market_value best_estimate discretionary net_asset_value basic_scr net_basic_scr provisions_absorption
        operational_risk tax_absorption scr risk_margin eligible_own_funds ratio"
    SOLVENCY_RISKS "solvency_risks" "stress or aggregate; a stress has the fund's value under it"
        "risk part_of gross net market_value best_estimate guaranteed"
    SOLVENCY_CURVES "solvency_curves" "maturity"
        "maturity rate rate_up rate_down"
    SOLVENCY_RUN_OFF "solvency_run_off" "year of the risk margin, from 0"
        "year unhedgeable_scr capital_discount"
}

columns! {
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
}
