//! Phase 1: premiums come in, and policies die, lapse or stay.

use super::Fund;
use super::cells::{Cell, CellYear, Cells, PotYear, UnitPot};
use super::flows::{AccountFlows, EuroDetail, Flows};
use crate::contracts::lapse::Corridor;
use crate::math::Lanes;
use crate::math::dispatch::vectorised;

/// A euro pot between two years.
#[derive(Clone, Copy)]
pub struct EuroPot {
    /// The reserve before last year's interest, which is added when the pot is next read.
    carried: Lanes,
    /// The shadow reserve, which earns only the guarantee.
    guaranteed: Lanes,
}

/// The state of all contracts, by cell and by pot.
pub struct Contracts {
    /// The share of each cell's policies that has not lapsed.
    pub unlapsed: Vec<Lanes>,
    /// Each cell's last credited rate.
    pub credited: Vec<Lanes>,
    /// S of each cell, this year.
    pub staying: Vec<Lanes>,
    /// The part of S that is paid out at the year end.
    pub due: Vec<Lanes>,
    pub euro_pots: Vec<EuroPot>,
    pub unit_pots: Vec<Lanes>,
}

impl Contracts {
    pub fn open(cells: &Cells) -> Self {
        let count = cells.cells.len();
        let euro_pot = |reserve: &f64| EuroPot { carried: (*reserve).into(), guaranteed: (*reserve).into() };
        Self {
            unlapsed: vec![Lanes::ONE; count],
            credited: cells.cells.iter().map(|cell| cell.last_credited_rate.into()).collect(),
            staying: vec![Lanes::ZERO; count],
            due: vec![Lanes::ZERO; count],
            euro_pots: cells.euro_pots.iter().map(euro_pot).collect(),
            unit_pots: cells.unit_pots.iter().map(|pot| pot.reserve.into()).collect(),
        }
    }
}

/// How the policies of a cell behave this year.
struct Behaviour {
    /// The share that had not lapsed at t-1, which scales the premiums.
    unlapsed: Lanes,
    /// `(1 - w)(1 - p)`: the share of the survivors' money that is not surrendered.
    loyal: Lanes,
}

/// One pot's base B, and how it splits.
struct Split {
    net_premium: Lanes,
    base: Lanes,
    died: Lanes,
    surrendered: Lanes,
    staying: Lanes,
}

/// w: the tabled rate plus the dynamic part, between 0 and 1, then stressed.
#[inline(always)]
fn total_lapse(cell: &Cell, year: &CellYear, corridor: Option<Corridor>, gap: Lanes) -> Lanes {
    let rate = match corridor {
        Some(corridor) if cell.dynamic_lapse => corridor.extra_lapses(gap) + year.total_lapse,
        _ => year.total_lapse.into(),
    };
    let rate = rate.clamp(0.0, 1.0);
    (rate * cell.lapse_stress).max(rate - cell.greatest_lapse_fall).min(1.0)
}

/// Takes in a pot's premiums, and splits its base once it has grown by `growth`.
#[inline(always)]
fn split(opening: Lanes, growth: Lanes, pot: &PotYear, behaviour: &Behaviour, flows: &mut AccountFlows) -> Split {
    let mut net_premium = Lanes::ZERO;
    if pot.premium != 0.0 {
        flows.premiums += behaviour.unlapsed * pot.premium;
        flows.loadings += behaviour.unlapsed * pot.loading;
        flows.start_commissions += behaviour.unlapsed * pot.premium_commission;
        net_premium = behaviour.unlapsed * (pot.premium - pot.loading);
    }
    let base = opening + net_premium;
    flows.base += base;
    flows.mid_commissions += base * pot.reserve_commission;
    let surviving = base * growth * pot.kept;
    let staying = surviving * behaviour.loyal;
    Split { net_premium, base, died: base * growth * pot.paid_on_death, surrendered: surviving - staying, staying }
}

/// A euro pot's year, up to crediting. Returns S and the part of it that is due at t.
#[inline(always)]
fn euro_exits(
    state: &mut EuroPot,
    last_growth: Lanes,
    (pot, year): (&PotYear, &CellYear),
    behaviour: &Behaviour,
    theta: f64,
    (flows, detail): (&mut AccountFlows, &mut EuroDetail),
) -> (Lanes, Lanes) {
    let Split { net_premium, base, died, surrendered, staying } =
        split(state.carried * last_growth, Lanes::ONE, pot, behaviour, flows);
    let with_interest = 1.0 + theta * year.guarantee;
    flows.deaths += died * with_interest;
    flows.surrenders += surrendered * with_interest;
    flows.fees += (staying + (died + surrendered) * theta) * year.fee;
    detail.exits += died + surrendered;
    detail.surrendered += surrendered;
    detail.mortality_result += base * (1.0 - pot.kept - pot.paid_on_death);
    let due = staying * pot.paid_out;
    state.carried = staying - due;

    let shadow = state.guaranteed + net_premium;
    let shadow_staying = shadow * pot.kept * behaviour.loyal;
    let shadow_closing = shadow_staying * (1.0 + year.guarantee);
    detail.guaranteed_exits += (shadow * (pot.paid_on_death + pot.kept) - shadow_staying) * with_interest;
    detail.guaranteed_due += shadow_closing * pot.paid_out;
    state.guaranteed = shadow_closing * (1.0 - pot.paid_out);
    detail.guaranteed_reserve += state.guaranteed;
    (staying, due)
}

/// A unit-linked pot's whole year: it pays its fee, grows with its index, and loses its exits at t.
#[inline(always)]
fn unit_year(
    reserve: &mut Lanes,
    (pot, fund): (&PotYear, &UnitPot),
    index_growth: Lanes,
    behaviour: &Behaviour,
    flows: &mut AccountFlows,
) {
    let invested = 1.0 - fund.fee;
    let Split { base, died, surrendered, staying, .. } =
        split(*reserve, index_growth * invested, pot, behaviour, flows);
    flows.fees += base * fund.fee;
    flows.interest += base * invested * (index_growth - 1.0);
    flows.deaths += died;
    flows.surrenders += surrendered;
    flows.maturities += staying * pot.paid_out;
    *reserve = staying * (1.0 - pot.paid_out);
    flows.reserve += *reserve;
}

impl Fund<'_> {
    /// Fills each cohort's flows for year `t`, but for what crediting decides.
    pub(super) fn premiums_and_exits(&mut self, t: usize, index_growth: &[Lanes]) {
        let (cells, assumptions) = (&self.projection.cells, &self.projection.position.assumptions);
        let (year, state, competitor_rate) = (&cells.years[t - 1], &mut self.contracts, self.competitor_rate);
        let (corridor, theta, expenses) =
            (assumptions.dynamic_lapse.corridor(), assumptions.exit_timing, assumptions.expenses);
        let per_policy = expenses.per_policy * libm::pow(1.0 + expenses.inflation, (t - 1) as f64);
        let cohorts = cells.cohorts.iter().zip(&mut self.cohorts);
        vectorised(
            #[inline(always)]
            || {
                let mut euro_pots = state.euro_pots.iter_mut().zip(&year.euro_pots);
                let mut unit_pots = state.unit_pots.iter_mut().zip(year.unit_pots.iter().zip(&cells.unit_pots));
                for (members, cohort) in cohorts {
                    let Flows { mut euro, mut unit, mut detail, .. } = Flows::default();
                    for i in members.clone() {
                        let (cell, terms, credited) = (&cells.cells[i], &year.cells[i], state.credited[i]);
                        let lapse = total_lapse(cell, terms, corridor, credited - competitor_rate);
                        let loyal = (1.0 - lapse) * (1.0 - terms.partial_lapse);
                        let behaviour = Behaviour { unlapsed: state.unlapsed[i], loyal };
                        state.unlapsed[i] = behaviour.unlapsed * (1.0 - lapse);
                        euro.mid_expenses += behaviour.unlapsed * (terms.euro_policies * per_policy);
                        unit.mid_expenses += behaviour.unlapsed * (terms.unit_policies * per_policy);

                        let last_growth = if t == 1 { Lanes::ONE } else { 1.0 + credited };
                        let (mut staying, mut due) = (Lanes::ZERO, Lanes::ZERO);
                        for (money, pot) in euro_pots.by_ref().take(cell.euro_pots as usize) {
                            let flows = (&mut euro, &mut detail);
                            let of_pot = euro_exits(money, last_growth, (pot, terms), &behaviour, theta, flows);
                            (staying, due) = (staying + of_pot.0, due + of_pot.1);
                        }
                        (state.staying[i], state.due[i]) = (staying, due);
                        detail.staying += staying;
                        detail.set_aside += due * (1.0 + terms.guarantee);
                        for (reserve, pot) in unit_pots.by_ref().take(cell.unit_pots as usize) {
                            unit_year(reserve, pot, index_growth[pot.1.index], &behaviour, &mut unit);
                        }
                    }
                    *cohort = Flows { euro, unit, detail, ..Flows::default() };
                    for account in [&mut cohort.euro, &mut cohort.unit] {
                        account.start_expenses = account.premiums * expenses.on_premium;
                        account.mid_expenses += account.base * expenses.on_reserve;
                    }
                }
            },
        );
    }
}
