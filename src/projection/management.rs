//! The `management` section of a pipeline.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::assets::rules::{Accounting, Investment};
use crate::support::setting;

/// What the insurer decides each year.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Management {
    /// How the credited rate is set: one of `target`, `fixed` and `smoothed`.
    pub crediting: Crediting,
    /// How assets are bought and sold at each year end.
    pub investment: Investment,
    /// The accounting rules for assets.
    pub accounting: Accounting,
    /// `distributed`: each net result is paid to, or called from, shareholders. `retained`: it joins own funds.
    pub results: Results,
    /// Policyholders' share of the unrealised gains on holdings that are left at the horizon.
    #[serde(deserialize_with = "setting::share")]
    pub terminal_gains_share: f64,
}

impl Default for Management {
    fn default() -> Self {
        Self {
            crediting: Crediting::Target(Target::default()),
            investment: Investment::default(),
            accounting: Accounting::default(),
            results: Results::Distributed,
            terminal_gains_share: 0.85,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Results {
    Distributed,
    Retained,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Crediting {
    /// Aim at a target rate, within the legal profit sharing, using the PPB.
    Target(Target),
    /// Credit the guarantee plus each row's `bonus_rate`. The PPB stands still.
    Fixed {},
    /// Credit the mean of the last market returns, with the PPB as a bonus fund.
    Smoothed(Smoothed),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Target {
    /// Policyholders' least share of financial income (Code des assurances A.132-11).
    #[serde(deserialize_with = "setting::share")]
    pub financial_share: f64,
    /// Their least share of a positive technical result (A.132-11).
    #[serde(deserialize_with = "setting::share")]
    pub technical_share: f64,
    /// Years within which the PPB must be credited (A.132-16): 8, or 15 for an FRPS; 0 for no PPB.
    #[serde(deserialize_with = "setting::years_from_zero")]
    pub ppb_years: usize,
    /// Share of the opening PPB that one year may use to reach the target.
    #[serde(deserialize_with = "setting::share")]
    pub ppb_release_limit: f64,
    /// Share of unrealised equity gains that one year may realise to reach the target.
    #[serde(deserialize_with = "setting::share")]
    pub gains_limit: f64,
    /// Share of its margin that the insurer gives up to reach the target.
    #[serde(deserialize_with = "setting::share")]
    pub margin_limit: f64,
    /// Whether a debit of the legal account lowers later profit sharing. If not, an opening debit counts in year 1 alone.
    pub carry_debit: bool,
}

impl Default for Target {
    fn default() -> Self {
        Self {
            financial_share: 0.85,
            technical_share: 0.9,
            ppb_years: 8,
            ppb_release_limit: 1.0,
            gains_limit: 0.0,
            margin_limit: 0.0,
            carry_debit: true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Smoothed {
    /// How many yearly returns are averaged.
    #[serde(deserialize_with = "setting::years")]
    pub window: usize,
}

impl Default for Smoothed {
    fn default() -> Self {
        Self { window: 3 }
    }
}
