//! Joins bundles that were merged apart, so that they share their sets of terms and their accumulators.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::contracts::terms::TermSet;
use crate::projection::bundle::{Accumulator, Bundle, Growth, Instalment, Place, Pot};

/// A bundle, with the places that its accumulators have in the whole book.
pub struct LinkedBundle {
    pub bundle: Arc<Bundle>,
    /// Its place among the book's cohorts.
    pub cohort: usize,
    pub pots: Vec<Pot>,
}

#[derive(Default)]
pub struct LinkedBook {
    pub bundles: Vec<LinkedBundle>,
    pub sets: Vec<TermSet>,
    pub accumulators: Vec<Accumulator>,
}

impl LinkedBook {
    /// From bundles and the places of their cohorts.
    pub fn new(bundles: &[(Arc<Bundle>, usize)]) -> Self {
        let mut book = Self::default();
        let mut set_places: FxHashMap<TermSet, Place> = FxHashMap::default();
        let mut accumulator_places: FxHashMap<Accumulator<&[Instalment]>, Place> = FxHashMap::default();
        for (bundle, cohort) in bundles {
            let mut sets = Vec::with_capacity(bundle.sets.len());
            for set in &bundle.sets {
                sets.push(*set_places.entry(*set).or_insert_with(|| {
                    book.sets.push(*set);
                    book.sets.len() as Place - 1
                }));
            }
            let mut accumulators = Vec::with_capacity(bundle.accumulators.len());
            for Accumulator { growth, instalments } in &bundle.accumulators {
                let growth = match *growth {
                    Growth::Credited(set) => Growth::Credited(sets[set as usize]),
                    units => units,
                };
                accumulators.push(*accumulator_places.entry(Accumulator { growth, instalments }).or_insert_with(
                    || {
                        book.accumulators.push(Accumulator { growth, instalments: instalments.clone() });
                        book.accumulators.len() as Place - 1
                    },
                ));
            }
            let pots =
                bundle.pots.iter().map(|pot| Pot { accumulator: accumulators[pot.accumulator as usize], ..*pot });
            book.bundles.push(LinkedBundle { bundle: bundle.clone(), cohort: *cohort, pots: pots.collect() });
        }
        book
    }
}
