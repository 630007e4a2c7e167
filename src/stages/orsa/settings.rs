//! The settings of the stage `orsa`, and their checks against the fund.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::loading::new_business::NewBusiness;
use crate::projection::Position;
use crate::support::error::{Problems, Result};
use crate::support::named::Named;
use crate::support::setting;
use crate::support::text::{near_miss, quoted};

pub const KEY: &str = "stages.orsa";

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct OrsaSettings {
    /// The years of the plan. They must end before the horizon.
    #[serde(deserialize_with = "setting::years")]
    pub years: usize,
    /// What is sold at the start of each year, as a new cohort: a file of policies, or `{policies, pensions}`.
    pub new_business: Option<NewBusiness>,
    /// The yearly growth of those sales, from year 2.
    #[serde(deserialize_with = "setting::signed_share")]
    pub sales_growth: f64,
    /// What each index is expected to earn over the one-year rate, such as `{equity: 0.04}`.
    #[serde(deserialize_with = "setting::rate")]
    pub risk_premiums: BTreeMap<String, f64>,
    /// The share of a profit that is paid out; nobody makes a loss good. If absent: 1, or 0 if `management.results` is `retained`.
    #[serde(deserialize_with = "setting::share")]
    pub dividend_share: Option<f64>,
    /// Each path by name, with what happens in some of its years, counted from 1.
    pub paths: Named<BTreeMap<usize, PathYear>>,
    /// Whether to write each year's position under `positions/`, with a pipeline that runs `solvency` on it.
    pub write_positions: bool,
}

impl Default for OrsaSettings {
    fn default() -> Self {
        Self {
            years: 5,
            new_business: None,
            sales_growth: 0.0,
            risk_premiums: BTreeMap::new(),
            dividend_share: None,
            paths: Named(vec![("central".to_owned(), BTreeMap::new())]),
            write_positions: false,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct PathYear {
    /// The year's total return by index, in place of the expected one: -0.3 is a fall of 30%.
    #[serde(deserialize_with = "total_return")]
    pub returns: BTreeMap<String, f64>,
    /// Added to every zero rate at the year end. It stays in later years.
    #[serde(deserialize_with = "shift")]
    pub curve_shift: f64,
    /// Multiplies the year's lapse rates.
    #[serde(deserialize_with = "setting::multiplier")]
    pub lapse_factor: f64,
    /// Multiplies the year's sales.
    #[serde(deserialize_with = "setting::multiplier")]
    pub sales_factor: f64,
}

impl Default for PathYear {
    fn default() -> Self {
        Self { returns: BTreeMap::new(), curve_shift: 0.0, lapse_factor: 1.0, sales_factor: 1.0 }
    }
}

setting::ranges! {
    total_return: -0.99, 3.0, " (write a fall of 30% as -0.3)";
    shift: -0.1, 0.1, " (write 25 basis points as 0.0025)";
}

impl OrsaSettings {
    /// `start` is the opening position with the first sales.
    pub fn check(&self, start: &Position, mut problems: Problems) -> Result<()> {
        if self.years >= start.horizon() {
            let cause =
                format!("{} years, but the horizon is {}; the plan must end before it", self.years, start.horizon());
            problems.blame(format_args!("{KEY}.years"), cause);
        }
        if self.paths.0.is_empty() {
            problems.blame(format_args!("{KEY}.paths"), "there is no path; give one, such as `central: {}`");
        }
        check_indices(&format!("{KEY}.risk_premiums"), &self.risk_premiums, start, &mut problems);
        for (name, years) in &self.paths.0 {
            if name.trim().is_empty() || name.len() > 64 {
                problems.blame(
                    format_args!("{KEY}.paths"),
                    format_args!("the name {} must have 1 to 64 bytes", quoted(name)),
                );
            }
            for (year, events) in years {
                let key = format!("{KEY}.paths.{name}.{year}");
                if !(1..=self.years).contains(year) {
                    problems.blame(
                        &key,
                        format_args!("the plan has no year {year}; its `years` go from 1 to {}", self.years),
                    );
                }
                if events.sales_factor != 1.0 && self.new_business.is_none() {
                    problems.blame(format_args!("{key}.sales_factor"), "there is no new_business for it to multiply");
                }
                check_indices(&format!("{key}.returns"), &events.returns, start, &mut problems);
            }
        }
        if self.sales_growth != 0.0 && self.new_business.is_none() {
            problems.blame(format_args!("{KEY}.sales_growth"), "there is no new_business for it to multiply");
        }
        problems.settle()
    }
}

fn check_indices(key: &str, figures: &BTreeMap<String, f64>, start: &Position, problems: &mut Problems) {
    for name in figures.keys().filter(|name| start.market.index(name).is_none()) {
        let cause = match start.funds.contains_key(name) {
            true => {
                format!("{} is an investment fund, which earns what its parts do; name their indices", quoted(name))
            }
            false => {
                let hint = near_miss(name, start.market.index_names.iter().map(String::as_str));
                format!("the fund has no index {}{hint}", quoted(name))
            }
        };
        problems.blame(key, cause);
    }
}
