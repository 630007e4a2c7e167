//! The tables of the stage `sensitivities`, and the columns that no other stage has.

use crate::output::spec::{columns, tables};
use crate::stages::shared;

tables! {
    stage "sensitivities", columns [COLUMNS, shared::columns::COLUMNS];
    SENSITIVITIES "sensitivities" "sensitivity, after a first row named base; standard_error is that of the change"
        "name market_value best_estimate net_asset_value market_value_change best_estimate_change
        net_asset_value_change standard_error"
}

columns! {
    "market_value_change" Euros "Market value less that of the base"
    "worst_change" Euros "The greatest fall in net asset value among the sensitivities, as a negative amount"
}
