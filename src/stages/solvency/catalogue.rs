//! The tables of the stage `solvency`, and the columns that no other stage has.

use crate::output::spec::{columns, tables};
use crate::stages::shared;

tables! {
    stage "solvency", columns [COLUMNS, shared::columns::COLUMNS];
    SOLVENCY "solvency" "run; best estimates are adjusted by the control variate"
        "market_value best_estimate discretionary net_asset_value basic_scr net_basic_scr provisions_absorption
        operational_risk tax_absorption scr risk_margin eligible_own_funds ratio rules unit_best_estimate deferred_tax
        surplus_funds subordinated_debt foreseeable_dividends unrestricted_tier_1 restricted_tier_1 tier_2 tier_3
        capital_at_risk linear_mcr mcr mcr_own_funds mcr_ratio"
    SOLVENCY_RISKS "solvency_risks" "stress or aggregate; a stress has the fund's value under it"
        "risk part_of gross net market_value best_estimate guaranteed"
    SOLVENCY_BRIDGE "solvency_bridge" "step from the best estimate of a valuation to that of solvency; contract_boundary is their difference"
        "step best_estimate"
    SOLVENCY_CURVES "solvency_curves" "maturity"
        "maturity rate rate_up rate_down"
    SOLVENCY_RUN_OFF "solvency_run_off" "year of the risk margin, from 0"
        "year unhedgeable_scr capital_discount capital_weight"
    SOLVENCY_CONCENTRATION "solvency_concentration" "name of the concentration risk, the greatest loss first"
        "issuer_group name_kind credit_step exposure exposure_threshold concentration_loss"
    SOLVENCY_TEMPLATES "solvency_templates" "cell of a reporting template"
        "template row column label amount"
}

/// The capital requirement, its market and life modules, and the minimum.
pub const TEMPLATES: [&str; 4] = ["S.25.01", "S.26.01", "S.26.03", "S.28.01"];

columns! {
    "basic_scr" Euros "Basic solvency capital requirement, with discretionary benefits at their base value"
    "net_basic_scr" Euros "The same, as discretionary benefits react"
    "provisions_absorption" Euros "Loss absorbed by technical provisions, as a negative amount"
    "operational_risk" Euros "Requirement for operational risk"
    "tax_absorption" Euros "Loss absorbed by deferred taxes, as a negative amount"
    "scr" Euros "Solvency capital requirement"
    "risk_margin" Euros "Cost of the capital that the run-off needs"
    "eligible_own_funds" Euros "Own funds that cover the solvency capital requirement, within the limits of their tiers"
    "ratio" Rate "Eligible own funds over the solvency capital requirement"
    "rules" Integer "2015 or 2027; null if the pipeline gives its own parameters"
    "deferred_tax" Euros "Net deferred tax liability; a recognised asset is negative"
    "surplus_funds" Euros "The part of the PPB that counts as own funds. The best estimate still holds it"
    "subordinated_debt" Euros "Subordinated debt of all tiers, as given"
    "foreseeable_dividends" Euros "Dividends to come, which are taken from own funds"
    "unrestricted_tier_1" Euros "Net asset value and surplus funds, less the risk margin, deferred tax liability, debt and dividends"
    "restricted_tier_1" Euros "Subordinated debt that counts in tier 1"
    "tier_2" Euros "Own funds of tier 2 that count towards the solvency capital requirement"
    "tier_3" Euros "The same for tier 3, which has any deferred tax asset"
    "capital_at_risk" Euros "Sum over policies of what a death today would pay beyond the policy's best estimate"
    "linear_mcr" Euros "Minimum capital requirement before its floors and its cap"
    "mcr" Euros "Minimum capital requirement"
    "mcr_own_funds" Euros "Own funds that cover the minimum capital requirement"
    "mcr_ratio" Rate "Those own funds over the minimum capital requirement"
    "risk" Text "Name of a stress, or of an aggregate of them"
    "part_of" Text "The risk that it is aggregated into"
    "gross" Euros "Fall in net asset value with discretionary benefits at their base value, at least 0"
    "net" Euros "Fall in net asset value as discretionary benefits react, at least 0"
    "rate_up" Rate "Zero-coupon rate under interest_up"
    "rate_down" Rate "Zero-coupon rate under interest_down"
    "unhedgeable_scr" Euros "Net life and operational requirement that is left at the year end"
    "capital_discount" Number "Discount factor of its cost, a year later, without volatility adjustment"
    "capital_weight" Number "Weight of the year's cost in the risk margin"
    "issuer_group" Text "Group of issuers, or building, as named in the inputs"
    "name_kind" Text "ordinary, covered, other_sovereign or building"
    "credit_step" Integer "Mean credit quality step of its lines by value, rounded up"
    "exposure" Euros "Market value of its lines"
    "exposure_threshold" Euros "The exposure that costs nothing"
    "concentration_loss" Euros "The share of the excess that is lost; the requirement is the root of the sum of squares"
    "template" Text "S.25.01, S.26.01, S.26.03 or S.28.01"
    "row" Text "Code of the cell's row, such as R0010"
    "column" Text "Code of the cell's column, such as C0030"
    "label" Text "What the cell holds, in our words"
}
