//! The table of the stage `movements`.

use crate::output::spec::tables;
use crate::stages::shared;

tables! {
    stage "movements", columns [shared::columns::COLUMNS];
    MOVEMENTS "movements" "step; opening and closing are balances, and the steps between them are changes"
        "step market_value best_estimate net_asset_value standard_error"
}
