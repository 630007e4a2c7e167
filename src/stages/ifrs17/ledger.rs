//! The ledger: from each group's own steps to its closing balance. Pure arithmetic, in euros.
//!
//! A group's *margin* is its CSM less its loss component. One of the two is always nil.

use super::sharing::{Claim, Sharing};
use crate::math::share;

/// The steps of the analysis of change, in their order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Opening,
    ModelChange,
    NewBusiness,
    Interest,
    CashFlows,
    RiskRelease,
    TimeValue,
    Experience,
    ActualReturn,
    TechnicalAssumptions,
    FinancialAssumptions,
    Mutualisation,
    Release,
    Closing,
}

impl Step {
    pub fn name(self) -> &'static str {
        match self {
            Self::Opening => "opening",
            Self::ModelChange => "model_change",
            Self::NewBusiness => "new_business",
            Self::Interest => "interest",
            Self::CashFlows => "cash_flows",
            Self::RiskRelease => "risk_release",
            Self::TimeValue => "time_value",
            Self::Experience => "experience",
            Self::ActualReturn => "actual_return",
            Self::TechnicalAssumptions => "technical_assumptions",
            Self::FinancialAssumptions => "financial_assumptions",
            Self::Mutualisation => "mutualisation",
            Self::Release => "release",
            Self::Closing => "closing",
        }
    }
}

/// A group's liability, or a movement of it. The loss component is a part of the first two.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Amounts {
    pub best_estimate: f64,
    pub risk_adjustment: f64,
    pub csm: f64,
    pub loss_component: f64,
}

impl Amounts {
    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        terms.into_iter().fold(Self::default(), |sum, term| Self {
            best_estimate: sum.best_estimate + term.best_estimate,
            risk_adjustment: sum.risk_adjustment + term.risk_adjustment,
            csm: sum.csm + term.csm,
            loss_component: sum.loss_component + term.loss_component,
        })
    }

    pub fn with_margin(self, margin: f64) -> Self {
        Self { csm: margin.max(0.0), loss_component: loss(margin), ..self }
    }

    pub fn margin(self) -> f64 {
        self.csm - self.loss_component
    }

    pub fn liability(self) -> f64 {
        self.best_estimate + self.risk_adjustment + self.csm
    }
}

fn loss(margin: f64) -> f64 {
    (-margin).max(0.0)
}

/// What a group carries from one closing to the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Balance {
    pub amounts: Amounts,
    /// B68: the part of the best estimate that stands for other groups' flows. It sums to nil over groups.
    pub mutualisation: f64,
    pub underlying_items: f64,
    /// Costs on premiums that revenue has yet to recover (B125).
    pub acquisition_costs: f64,
    /// The finance result that was kept in other comprehensive income. Income is positive.
    pub oci_reserve: f64,
}

/// What one step does to a group, before anything is shared.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub step: Step,
    pub best_estimate: f64,
    pub risk_adjustment: f64,
    pub margin: f64,
    /// The part of `margin` that `by_cause` leaves with this group.
    pub caused: f64,
    /// The part of `best_estimate` that changes the B68 amount.
    pub mutualisation: f64,
}

impl Entry {
    pub fn nil(step: Step) -> Self {
        Self { step, best_estimate: 0.0, risk_adjustment: 0.0, margin: 0.0, caused: 0.0, mutualisation: 0.0 }
    }

    /// A remeasurement (paragraph 45): the margin takes what was `earned`, less the change in fulfilment cash flows.
    pub fn remeasure(step: Step, earned: f64, best_estimate: f64, risk_adjustment: f64) -> Self {
        Self { best_estimate, risk_adjustment, margin: earned - best_estimate - risk_adjustment, ..Self::nil(step) }
    }
}

/// Coverage units (B119).
#[derive(Clone, Debug, Default)]
pub struct Units {
    pub this_year: f64,
    pub later_years: Vec<f64>,
}

impl Units {
    pub fn later(&self) -> f64 {
        self.later_years.iter().sum()
    }

    /// The share of a balance that this year releases: everything, if no unit is left.
    pub fn release_ratio(&self) -> f64 {
        release_ratio(self.this_year, self.later())
    }
}

fn release_ratio(this_year: f64, later: f64) -> f64 {
    if later > 0.0 { this_year / (this_year + later) } else { 1.0 }
}

/// One group's period. All groups have the same steps.
#[derive(Clone, Debug, Default)]
pub struct Group {
    pub opening: Balance,
    pub entries: Vec<Entry>,
    pub closing_reserve: f64,
    /// Whether it has no euro money, and so shares nothing with the others (B67).
    pub stands_alone: bool,
    pub units: Units,
}

impl Group {
    /// Its margin after new business, and what the other steps among the first `steps` add to it.
    pub fn claim(&self, steps: usize) -> Claim {
        let is_new = |entry: &&Entry| entry.step == Step::NewBusiness;
        let changes = || self.entries.iter().take(steps).filter(|entry| !is_new(entry));
        let at = |step: Step| changes().filter(move |entry| entry.step == step);
        Claim {
            start: self.opening.amounts.margin()
                + self.entries.iter().filter(is_new).map(|entry| entry.margin).sum::<f64>(),
            change: changes().map(|entry| entry.margin).sum(),
            caused: changes().map(|entry| entry.caused).sum(),
            expected: at(Step::Interest).chain(at(Step::TimeValue)).map(|entry| entry.margin - entry.caused).sum(),
            expired_guarantees: at(Step::TimeValue).map(|entry| entry.caused).sum(),
            stands_alone: self.stands_alone,
            is_ending: self.units.later() <= 0.0,
            reserve: self.closing_reserve,
            units: self.units.this_year,
        }
    }
}

/// Each group's margin once the first `steps` are shared.
pub fn shared_margins(groups: &[Group], sharing: &Sharing, steps: usize) -> Vec<f64> {
    sharing.margins(&groups.iter().map(|group| group.claim(steps)).collect::<Vec<_>>())
}

/// One group's analysis of change.
#[derive(Clone, Debug)]
pub struct Closed {
    /// From the opening to the closing, which is the sum of all the others.
    pub movements: Vec<(Step, Amounts)>,
    /// The closing B68 amount.
    pub mutualisation: f64,
    /// The part of its release that corrects the bow wave.
    pub bow_wave: f64,
}

impl Closed {
    pub fn at(&self, step: Step) -> Amounts {
        Amounts::sum(self.movements.iter().filter(|movement| movement.0 == step).map(|movement| movement.1))
    }
}

/// Shares the fund's margin among its groups, and releases each one's.
///
/// `bow_wave` is released first, as far as there is a CSM, and by each group in proportion to its own.
///
/// A loss is shown at the step that causes it: the sharing is redone after each. Until the
/// mutualisation step, the CSM column holds the rest of the group's own change.
pub fn close(groups: &[Group], sharing: &Sharing, bow_wave: f64) -> Vec<Closed> {
    let steps = groups.first().map_or(0, |group| group.entries.len());
    let margins: Vec<Vec<f64>> = (0..=steps).map(|steps| shared_margins(groups, sharing, steps)).collect();
    let total = |units: fn(&Units) -> f64| groups.iter().map(|group| units(&group.units)).sum::<f64>();
    let run_off = release_ratio(total(|units| units.this_year), total(Units::later));
    let fund_csm: f64 = margins[steps].iter().map(|margin| margin.max(0.0)).sum();
    let wave_share = share(bow_wave.clamp(0.0, fund_csm), fund_csm);
    let close_group = |(place, group): (usize, &Group)| {
        let (opening, claim) = (group.opening.amounts, group.claim(steps));
        let mut movements = vec![(Step::Opening, opening)];
        let mut loss_so_far = loss(claim.start);
        for (entry, after) in group.entries.iter().zip(&margins[1..]) {
            let loss_component = match entry.step {
                Step::NewBusiness => loss(claim.start) - opening.loss_component,
                _ => loss(after[place]) - std::mem::replace(&mut loss_so_far, loss(after[place])),
            };
            let Entry { best_estimate, risk_adjustment, margin, .. } = *entry;
            movements.push((
                entry.step,
                Amounts { best_estimate, risk_adjustment, csm: margin + loss_component, loss_component },
            ));
        }

        let margin = margins[steps][place];
        let received = margin - claim.start - claim.change;
        let carried = group.opening.mutualisation + group.entries.iter().map(|entry| entry.mutualisation).sum::<f64>();
        let mutualisation = if run_off < 1.0 { carried * (1.0 - run_off) - received } else { 0.0 };
        movements.push((
            Step::Mutualisation,
            Amounts { best_estimate: mutualisation - carried, csm: received, ..Amounts::default() },
        ));

        let ratio = group.units.release_ratio();
        let bow_wave = wave_share * margin.max(0.0);
        let released = Amounts::default().with_margin(bow_wave + (margin - bow_wave) * ratio);
        movements.push((
            Step::Release,
            Amounts { csm: -released.csm, loss_component: -released.loss_component, ..released },
        ));
        let closing =
            Amounts::sum(movements.iter().map(|movement| movement.1)).with_margin((margin - bow_wave) * (1.0 - ratio));
        movements.push((Step::Closing, closing));
        Closed { movements, mutualisation, bow_wave }
    };
    groups.iter().enumerate().map(close_group).collect()
}
