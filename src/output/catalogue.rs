//! Every output table, declared once.

#[derive(Debug)]
pub struct Spec {
    pub name: &'static str,
    pub stage: &'static str,
    /// What one row stands for.
    pub grain: &'static str,
    /// Separated by spaces. Each is declared in [`super::columns`].
    columns: &'static str,
}

impl Spec {
    pub fn columns(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.columns.split_whitespace()
    }
}

macro_rules! tables {
    ($($constant:ident $name:literal $stage:literal $grain:literal $columns:literal)*) => {
        $(pub const $constant: &Spec = &Spec { name: $name, stage: $stage, grain: $grain, columns: $columns };)*
        pub const TABLES: &[&Spec] = &[$($constant,)*];
    };
}

tables! {
    SCENARIOS "scenarios" "scenarios" "scenario and year, from 0"
        "scenario year weight deflator zc_* index_*"
    CURVE "curve" "scenarios" "maturity of the opening curve"
        "maturity rate price"
    SCENARIO_PARAMETERS "scenario_parameters" "scenarios" "parameter of a generated set"
        "model parameter parameter_value fitted"
    CALIBRATION "calibration" "scenarios" "swaption"
        "expiry tenor convention market_volatility model_volatility normal_volatility_error market_price model_price"
    SCENARIO_TESTS "scenario_tests" "scenarios" "test"
        "test name year expected observed standard_error tolerance passed"

    VALUATION "valuation" "valuation" "run"
        "valuation_date scenario_count market_value best_estimate standard_error adjusted_best_estimate
        adjusted_standard_error guaranteed discretionary certainty_equivalent options_time_value shareholders tax
        market_gain market_gain_standard_error max_leak max_imbalance duration"
    VALUATION_BY_SCENARIO "valuation_by_scenario" "valuation" "scenario"
        "scenario weight market_value best_estimate guaranteed discretionary shareholders tax market_gain leak"
    VALUATION_BY_COHORT "valuation_by_cohort" "valuation" "cohort"
        "cohort best_estimate guaranteed discretionary duration"
    FUND_YEARS "fund_years" "valuation" "scenario and year"
        "scenario year weight euro_reserve unit_reserve ppb capitalisation_reserve pre book_own_funds book_value
        euro_market_value cash financial_income book_yield net_result credited_rate competitor_rate lapse_rate"
    CASH_FLOWS "cash_flows" "valuation" "scenario, cohort and year"
        "scenario year weight premiums deaths surrenders maturities annuities final_payments expenses commissions
        euro_reserve unit_reserve start_outflow mid_outflow end_outflow start_discount mid_discount end_discount
        scenario_block cohort"
    CASH_FLOW_GAPS "cash_flow_gaps" "valuation" "year of the euro account on scenario 0, against the opening assets"
        "year asset_flows liability_flows gap cumulative_gap asset_duration liability_duration"
    ACCOUNTS "accounts" "valuation" "year and account; the lines are means over scenarios and add up to net_result"
        "year account premiums investment_income deaths_charge surrenders_charge maturities_charge annuities_charge
        reserves_charge ppb_charge pre_charge expenses_charge commissions_charge capitalisation_tax_effect tax_charge
        net_result"

    FRPS "frps" "frps" "stress"
        "stress reinvestment_rate risky_return lowest_solvency_ratio first_breach_year add_on add_on_at_first_breach"
    FRPS_YEARS "frps_years" "frps" "stress and year"
        "stress year euro_reserve book_yield available_margin required_margin guarantee_fund solvency_ratio"
    ABACUS "abacus" "abacus" "cell of the grid; year is that of the shortfall which sets the add-on"
        "technical_rate own_funds_share profit_share risky_share add_on add_on_share_of_reserves
        add_on_share_of_own_funds worst_stress year lowest_solvency_ratio"
    ABACUS_SUMMARY "abacus_summary" "abacus" "stress, over the cells where it is the worst"
        "stress failing_cells least_cost mean_cost greatest_cost least_year mean_year greatest_year"
    ALLOCATION "allocation" "allocation" "run; its figures are null if no allocation is feasible"
        "risky_share annualised_yield feasible binding_constraint lowest_solvency_ratio lowest_own_funds_quantile
        lowest_mean_own_funds"
    ALLOCATION_FRONTIER "allocation_frontier" "allocation" "risky share"
        "risky_share annualised_yield feasible lowest_solvency_ratio lowest_own_funds_quantile lowest_mean_own_funds"
    ALLOCATION_WEIGHTS "allocation_weights" "allocation" "index, at the optimum"
        "index risky_share"
    ALLOCATION_YEARS "allocation_years" "allocation" "year and quantile, at the optimum"
        "year quantile book_own_funds euro_reserve book_yield"

    IFRS17 "ifrs17" "ifrs17" "period, for the whole fund; balances are those of its end"
        "period closing_date opening_underlying_items premiums benefits costs actual_return withdrawn underlying_items
        best_estimate risk_adjustment opening_csm csm_release csm loss_component revenue profit"
    IFRS17_MOVEMENTS "ifrs17_movements" "ifrs17" "period, cohort and step; closing is the sum of the other steps"
        "period cohort step best_estimate risk_adjustment csm loss_component"
    IFRS17_ALLOCATIONS "ifrs17_allocations" "ifrs17" "period, key and cohort, before release"
        "period key cohort weight csm loss_component"
    IFRS17_BALANCES "ifrs17_balances" "ifrs17" "cohort, at the last closing"
        "closing_date cohort best_estimate risk_adjustment csm loss_component mutualisation underlying_items
        deferred_acquisition_costs"
    IFRS17_INCOME "ifrs17_income" "ifrs17" "period, cohort and line; income is positive, and the lines add up to profit"
        "period cohort line amount"
    IFRS17_INCOME_ITEMS "ifrs17_income_items" "ifrs17" "item of a line of ifrs17_income (paragraph 106)"
        "period cohort line item amount"
    IFRS17_RECONCILIATIONS "ifrs17_reconciliations" "ifrs17" "period, cohort, paragraph, line and component; a liability is positive"
        "period cohort paragraph line component amount"
    IFRS17_CSM_RELEASE "ifrs17_csm_release" "ifrs17" "period, cohort and year after its closing (paragraph 109)"
        "period cohort year amount"

    SOLVENCY "solvency" "solvency" "run; best estimates are adjusted by the control variate"
        "market_value best_estimate discretionary net_asset_value basic_scr net_basic_scr provisions_absorption
        operational_risk tax_absorption scr risk_margin eligible_own_funds ratio"
    SOLVENCY_RISKS "solvency_risks" "solvency" "stress or aggregate; a stress has the fund's value under it"
        "risk part_of gross net market_value best_estimate guaranteed"
    SOLVENCY_CURVES "solvency_curves" "solvency" "maturity"
        "maturity rate rate_up rate_down"
    SOLVENCY_RUN_OFF "solvency_run_off" "solvency" "year of the risk margin, from 0"
        "year unhedgeable_scr capital_discount"
    SENSITIVITIES "sensitivities" "sensitivities" "sensitivity, after a first row named base; standard_error is that of the change"
        "name market_value best_estimate net_asset_value market_value_change best_estimate_change
        net_asset_value_change standard_error"

    GENERATIONS "generations" "generations" "run, on scenario 0"
        "capital benefits multiplier final_surplus shortfall shortfall_year shortfall_probability"
    GENERATION_FLOWS "generation_flows" "generations" "calendar year, generation and kind of payment"
        "calendar_year generation kind capital value"
    GENERATION_YEARS "generation_years" "generations" "calendar year; figures of assets start at the valuation date"
        "calendar_year served_rate subscriptions benefits reserve approximate_reserve financial_income book_yield
        book_value euro_market_value long_term_reserve surplus"
    GENERATION_RATES "generation_rates" "generations" "calendar year and generation"
        "calendar_year generation served_rate"
    GENERATION_GAPS "generation_gaps" "generations" "calendar year, against the opening assets"
        "calendar_year asset_flows liability_flows gap cumulative_gap asset_duration liability_duration"
    GENERATION_SCENARIOS "generation_scenarios" "generations" "scenario, unless the mode is match"
        "scenario weight final_surplus shortfall shortfall_year"
}
