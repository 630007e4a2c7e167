//! The list of stages. It is all that the pipeline knows of them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::output::spec::Spec;
use crate::stages::shared::Stage;
use crate::stages::{
    abacus, allocation, frps, generations, ifrs17, movements, orsa, scenarios, sensitivities, solvency, valuation,
};

/// Each line is a stage's key under `stages`, which is also its folder, and the type of its settings.
macro_rules! stages {
    ($($(#[$description:meta])* $name:ident: $settings:ident,)*) => {
        #[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields, default)]
        pub struct Stages {
            $($(#[$description])* pub $name: Option<$name::$settings>,)*
        }

        impl Stages {
            /// Those that the pipeline asks for, by name, in the order in which they run.
            pub fn asked(&self) -> Vec<(&'static str, &dyn Stage)> {
                let all = [$(self.$name.as_ref().map(|stage| (stringify!($name), stage as &dyn Stage)),)*];
                all.into_iter().flatten().collect()
            }
        }

        /// Every table that a run may write.
        pub fn catalogue() -> Vec<&'static Spec> {
            [scenarios::catalogue::TABLES, $($name::catalogue::TABLES,)*].concat()
        }
    };
}

stages! {
    /// The best estimate, with every cash flow.
    valuation: ValuationSettings,
    /// An IFRS 17 closing, by cohort.
    ifrs17: Ifrs17Settings,
    /// The regulatory stress tests of a pension fund.
    frps: FrpsSettings,
    /// Those tests over a grid. It needs `frps`.
    abacus: AbacusSettings,
    /// The risky share that yields most and passes those tests. It needs `frps`.
    allocation: AllocationSettings,
    /// The Solvency II standard formula.
    solvency: SolvencySettings,
    /// The solvency ratio over the business plan. It needs `solvency`.
    orsa: OrsaSettings,
    /// What each named change does to the best estimate and to net asset value.
    sensitivities: Sensitivities,
    /// Why the best estimate and net asset value moved since an earlier run.
    movements: MovementsSettings,
    /// The schedule of a fund of multi-premium contracts, and the rates that it can serve.
    generations: GenerationsSettings,
}

/// The stage that no pipeline asks for: it runs first, wherever there is a market.
pub const SCENARIOS: (&str, &dyn Stage) = ("scenarios", &scenarios::ScenarioTables);
