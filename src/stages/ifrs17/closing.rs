//! What a closing is computed from: the accounting choices, the opening, and what happened in the period.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::analysis::Cash;
use super::cash::CohortYear;
use super::groups::Groups;
use super::ledger::Balance;
use super::settings::Ifrs17Settings;
use crate::loading::later::RealSteps;
use crate::projection::Position;
use crate::projection::ageing::Aged;

/// What happens in a period.
pub struct Events {
    pub with_new_business: Option<Position>,
    /// The position a year on, along scenario 0; `None` once the fund has wound up.
    pub expected: Option<Position>,
    /// By cohort.
    pub year: Vec<CohortYear>,
    pub actual: Vec<Cash>,
    /// The real contracts without what the return moved their reserves by, if it moved any.
    pub before_markets: Option<Position>,
    pub real: RealSteps,
    /// What the fund earned beyond its expected return and the repricing of its bonds.
    pub return_variance: f64,
    pub return_in_profit_or_loss: Option<f64>,
}

impl Events {
    /// `aged` is `start` a year on.
    pub fn as_expected(start: &Position, aged: Aged, attributable_share: f64) -> Self {
        let year = CohortYear::of_each(start, &aged, attributable_share);
        Self {
            with_new_business: None,
            expected: aged.position,
            actual: year.iter().map(|year| year.cash).collect(),
            year,
            before_markets: None,
            real: RealSteps::default(),
            return_variance: 0.0,
            return_in_profit_or_loss: None,
        }
    }
}

/// A group's balance at the previous closing.
#[derive(Clone, Copy)]
pub struct Carried {
    pub balance: Balance,
    /// If not, they are as valued now.
    pub knows_underlying_items: bool,
}

/// A closing, loaded and checked.
pub struct Closing {
    pub settings: Ifrs17Settings,
    /// As the settings make them, before any onerous sale is set apart.
    pub groups: Groups,
    /// Those of them that there were before the sales.
    pub stock: BTreeSet<Arc<str>>,
    /// The opening position, without new business.
    pub opening: Position,
    /// By group; `None` if the groups are recognised now.
    pub balances: Option<BTreeMap<String, Carried>>,
    pub first_period: Events,
}
