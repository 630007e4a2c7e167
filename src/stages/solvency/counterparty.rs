//! The risk that counterparties default (Articles 189 to 202).

use std::collections::BTreeMap;

use crate::input::{Claim, Counterparty, name_key};
use crate::math::share;
use crate::stages::shared::risks::market::DefaultRisk;

/// A name of type 1. Its probability of default is the mean of its rows', by their losses.
#[derive(Clone, Copy)]
struct Name {
    loss: f64,
    probability: f64,
}

fn names(counterparties: &[Counterparty], figures: &DefaultRisk) -> Vec<Name> {
    let mut sums = BTreeMap::<String, (f64, f64)>::new();
    for Counterparty { name, exposure, claim } in counterparties {
        let probability = match *claim {
            Claim::Rated { credit_step } => figures.probabilities[usize::from(credit_step)],
            Claim::Unrated { default_probability } => default_probability.unwrap_or(figures.unrated_probability),
            Claim::TypeTwo { .. } => continue,
        };
        let (loss, expected_loss) = sums.entry(name_key(name)).or_default();
        *loss += exposure;
        *expected_loss += exposure * probability;
    }
    sums.into_values().map(|(loss, expected_loss)| Name { loss, probability: share(expected_loss, loss) }).collect()
}

/// D1: a multiple of the standard deviation of the losses, or all of them where that is large.
pub fn type_1(counterparties: &[Counterparty], figures: &DefaultRisk) -> f64 {
    let (names, mut variance) = (names(counterparties, figures), 0.0);
    for &Name { loss, probability: p } in &names {
        for &Name { loss: other, probability: q } in &names {
            variance += share(p * (1.0 - p) * q * (1.0 - q), 1.25 * (p + q) - p * q) * loss * other;
        }
        variance += 1.5 * p * (1.0 - p) / (2.5 - p) * loss * loss;
    }
    let (deviation, total) = (f64::sqrt(variance), names.iter().map(|name| name.loss).sum::<f64>());
    let band = figures.multiples.0.iter().find(|[up_to, _]| deviation <= up_to * total);
    band.map_or(total, |[_, multiple]| multiple * deviation)
}

/// D2.
pub fn type_2(counterparties: &[Counterparty], figures: &DefaultRisk) -> f64 {
    let lost = |claim: Claim| match claim {
        Claim::TypeTwo { is_overdue: true } => figures.overdue,
        Claim::TypeTwo { is_overdue: false } => figures.other_type_2,
        Claim::Rated { .. } | Claim::Unrated { .. } => 0.0,
    };
    counterparties.iter().map(|row| lost(row.claim) * row.exposure).sum()
}
