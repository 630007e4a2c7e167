//! The tables of the stage `scenarios`, and the columns that no other stage has.

use crate::output::spec::{columns, tables};
use crate::stages::shared;

tables! {
    stage "scenarios", columns [COLUMNS, shared::columns::COLUMNS];
    SCENARIOS "scenarios" "scenario and year, from 0"
        "scenario year weight deflator zc_* index_*"
    CURVE "curve" "maturity of the opening curve"
        "maturity rate price"
    SCENARIO_PARAMETERS "scenario_parameters" "parameter of a generated set"
        "model parameter parameter_value fitted"
    CALIBRATION "calibration" "swaption"
        "expiry tenor convention market_volatility model_volatility normal_volatility_error market_price model_price"
    SCENARIO_TESTS "scenario_tests" "test"
        "test name year expected observed standard_error tolerance passed"
}

columns! {
    "deflator" Number "Today's value of 1 euro paid at the end of the year, in this scenario"
    "zc_*" Number "Price at the end of the year of 1 euro paid this many years later"
    "index_*" Number "Total-return index, 1 at the valuation date"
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
    "expected" Number "What a sound set gives on average"
    "observed" Number "What this set gives"
    "tolerance" Number "The greatest gap between the two that passes"
    "passed" Boolean "Whether the test passed; null where it has no verdict"
    "tests_passed" Integer "Number of scenario tests that passed"
    "tests_failed" Integer "Number of scenario tests that failed"
}
