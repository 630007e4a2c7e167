//! The fund at the start of its first period: its groups, their balances, and the period's sales.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::closing::{Carried, Closing};
use super::groups::Groups;
use super::ledger::{Amounts, Balance};
use super::risk::Risk;
use super::sales::{Appraised, CENT, Sale};
use super::settings::KEY;
use super::sharing::shares_among;
use super::valuations::{State, Valuations};
use crate::projection::Position;
use crate::stages::shared::Context;
use crate::support::error::{Result, refuse};
use crate::support::journal::Concern;
use crate::support::text::{grouped, quoted};

/// The fund and its balances at a closing date.
pub struct Opening {
    pub state: State,
    pub risk_adjustments: Vec<f64>,
    pub balances: Vec<Balance>,
    /// Whether the groups are recognised at this date.
    pub is_first: bool,
    /// The sales of the period that starts, if it has any.
    pub sales: Option<Sales>,
}

pub struct Sales {
    /// The fund with them.
    pub joint: State,
    pub by_group: Vec<Sale>,
}

/// Values the fund without and with its sales, and settles the groups. A new cohort stays apart if it is onerous, or if
/// the group that it would join is (paragraph 16).
pub fn open(closing: &Closing, context: Context) -> Result<(Groups, Opening)> {
    let appraise = |position| -> Result<Appraised> {
        let valued = context.value(position)?;
        Ok(Appraised { risk: Risk::of(position, &valued, &closing.settings, context)?, position, valued })
    };
    let before = appraise(&closing.opening)?;
    let joint = closing.first_period.with_new_business.as_ref().map(appraise).transpose()?;
    let sales = joint.as_ref().map(|joint| Sale::of_each(&before, joint)).unwrap_or_default();

    let (cohorts, in_force) = (&closing.opening.book.cohorts, closing.opening.book.by_cohort(|_| 1.0));
    let (older, new): (Vec<usize>, Vec<usize>) =
        (0..sales.len()).filter(|i| sales[*i].sold > 0.0).partition(|i| in_force[*i] > 0.0);
    let open_with = |apart: &[usize]| -> Result<(Groups, Opening)> {
        let apart: Vec<Arc<str>> = apart.iter().map(|i| cohorts[*i].clone()).collect();
        let groups = closing.groups.with_apart(&apart, &closing.stock)?;
        let valuations = Valuations { groups: &groups, method: &closing.settings, context };
        let (risk_adjustments, state) =
            (before.risk.by_group(&groups), valuations.measured(before.position, before.valued.clone()));
        let balances = match &closing.balances {
            Some(carried) => carried_over(carried, &groups, &state),
            None => valuations.recognise(&closing.opening, &state, &risk_adjustments)?,
        };
        let is_first = closing.balances.is_none();
        Ok((groups, Opening { state, risk_adjustments, balances, is_first, sales: None }))
    };
    let (mut apart, profitable): (Vec<usize>, Vec<usize>) = new.into_iter().partition(|i| sales[*i].is_onerous());
    let (mut groups, mut opening) = open_with(&apart)?;
    let has_loss = |i: &usize| opening.balances[groups.of_cohort(*i)].amounts.loss_component > CENT;
    let would_hide_loss: Vec<usize> = profitable.into_iter().filter(has_loss).collect();
    if !would_hide_loss.is_empty() {
        apart.extend(would_hide_loss);
        (groups, opening) = open_with(&apart)?;
    }

    for i in older {
        let (cohort, margin, group) =
            (quoted(&cohorts[i]), sales[i].margin(), opening.balances[groups.of_cohort(i)].amounts);
        if margin < -CENT && group.csm > CENT {
            let loss = grouped(-margin, 2);
            refuse!("{KEY}.new_business" => "the sales in the cohort {cohort} make a loss of {loss}, which its group's CSM would hide; give them a cohort of their own");
        }
        if margin > CENT && group.loss_component > CENT {
            context.journal.warn_of(Concern::HiddenLoss, format!(
                "{KEY}.new_business: the sales in the cohort {cohort} have a margin of {}, which reverses its group's loss; \
                give them a cohort of their own",
                grouped(margin, 2)
            ));
        }
    }
    let valuations = Valuations { groups: &groups, method: &closing.settings, context };
    opening.sales = joint.map(|joint| Sales {
        joint: valuations.measured(joint.position, joint.valued),
        by_group: Sale::by_group(&sales, &groups),
    });
    Ok((groups, opening))
}

fn carried_over(carried: &BTreeMap<String, Carried>, groups: &Groups, state: &State) -> Vec<Balance> {
    let balance = |(place, name): (usize, &Arc<str>)| match carried.get(&**name) {
        None => Balance::default(),
        Some(Carried { balance, knows_underlying_items: true }) => *balance,
        Some(Carried { balance, .. }) => {
            Balance { underlying_items: state.measures[place].underlying_items, ..*balance }
        }
    };
    groups.names.iter().enumerate().map(balance).collect()
}

impl Valuations<'_> {
    /// The balances of groups that are recognised now. One with no euro money has its own margin (B67). The others
    /// share theirs: a surplus by value in force, and a deficit by reserves.
    fn recognise(&self, position: &Position, state: &State, risks: &[f64]) -> Result<Vec<Balance>> {
        let own: Vec<f64> =
            state.measures.iter().zip(risks).map(|(of, risk)| of.underlying_items - of.best_estimate - risk).collect();
        let money = self.groups.euro_money(&position.book);
        let sharing: Vec<bool> = money.iter().map(|euros| *euros > 0.0).collect();
        let surplus: f64 = own.iter().zip(&sharing).filter(|(_, shares)| **shares).map(|(own, _)| own).sum();
        let reserves: Vec<f64> = state.measures.iter().map(|of| of.reserve).collect();
        let are_several = sharing.iter().filter(|shares| **shares).count() > 1;
        let weights = if surplus > 0.0 && are_several { self.values_in_force(state)? } else { reserves.clone() };
        let shares = shares_among(&sharing, &[&weights, &reserves, &money]);
        let balance = |i: usize| {
            let amounts = Amounts {
                best_estimate: state.measures[i].best_estimate,
                risk_adjustment: risks[i],
                ..Amounts::default()
            };
            let margin = if sharing[i] { surplus * shares[i] } else { own[i] };
            Balance {
                amounts: amounts.with_margin(margin),
                underlying_items: state.measures[i].underlying_items,
                ..Balance::default()
            }
        };
        Ok((0..own.len()).map(balance).collect())
    }
}
