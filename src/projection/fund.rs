//! The fund's state, which the yearly step carries from one year end to the next.

use super::bundle::{BUNDLE_SIZE, Bundle};
use super::flows::Flows;
use super::lapses::Remaining;
use super::management::Crediting;
use super::portfolio::Portfolio;
use super::prepared::Projection;
use super::rates::Rates;
use crate::math::Lanes;

/// The state of a bundle.
pub struct Money {
    /// By cell: U, times the bundle's volume.
    pub unlapsed: Vec<Lanes>,
    /// The reserves. From the exits until crediting, a euro purse holds S.
    pub euro_purses: Vec<Lanes>,
    pub unit_purses: Vec<Lanes>,
    /// From the exits until crediting: the part of S that falls due, for each euro purse that has one.
    pub due: Vec<Lanes>,
}

impl Money {
    fn open(bundle: &Bundle, volume: Lanes) -> Self {
        let scaled = |reserves: &[f64]| reserves.iter().map(|reserve| volume * *reserve).collect();
        Self {
            unlapsed: vec![volume; bundle.final_policies.len()],
            euro_purses: scaled(&bundle.euro_reserves),
            unit_purses: scaled(&bundle.unit_reserves),
            due: Vec::new(),
        }
    }
}

/// The fund at a year end, in sixteen scenarios. Amounts are in euros.
pub struct Fund<'a> {
    pub(super) projection: &'a Projection<'a>,
    /// By bundle.
    pub(super) money: Vec<Money>,
    /// Those of the year just closed. Each rate is worked out from them where it is needed, which costs a large book less
    /// than fetching it from memory.
    pub(super) rates: Rates,
    /// By accumulator: Z.
    pub(super) accumulated: Vec<Lanes>,
    /// Room for the sets of terms and the lapse classes of the bundle in hand.
    pub(super) dynamic_lapses: Vec<Lanes>,
    pub(super) remaining: Vec<Remaining>,
    pub portfolio: Portfolio<'a>,
    /// The flows of the year just closed, in the order of the book's cohorts.
    pub cohorts: Vec<Flows>,
    pub(super) cohort_shares: Vec<Lanes>,
    /// By vintage, newest first.
    pub ppb: Vec<Lanes>,
    pub capitalisation_reserve: Lanes,
    pub pre: Lanes,
    pub book_own_funds: Lanes,
    pub profit_sharing_debit: Lanes,
    pub tax_losses: Lanes,
    /// Newest first.
    pub past_returns: Vec<Lanes>,
    /// m(t).
    pub competitor_rate: Lanes,
}

impl<'a> Fund<'a> {
    pub(super) fn open(projection: &'a Projection<'a>) -> Self {
        let position = projection.position;
        let (sheet, cohorts) = (&position.balance_sheet, position.book.cohorts.len());
        let mut ppb = Lanes::of_each(&sheet.ppb);
        if let Crediting::Target(rules) = position.management.crediting {
            ppb.resize(rules.ppb_years, Lanes::ZERO);
        }
        let book = &projection.merged.linked;
        let bundles = book.bundles.iter().zip(&projection.merged.volumes);
        let most_cells = projection.merged.cell_count().min(BUNDLE_SIZE);
        Self {
            projection,
            money: bundles.map(|(linked, volume)| Money::open(&linked.bundle, Lanes::from(*volume))).collect(),
            // Year 1 does not read them: its lapses are known today.
            rates: Rates::Fixed,
            accumulated: vec![Lanes::ONE; book.accumulators.len()],
            dynamic_lapses: vec![Lanes::ZERO; most_cells],
            // Each cell may be a class, and year 1 has one more.
            remaining: vec![Remaining::default(); most_cells + 1],
            portfolio: Portfolio::open(&projection.assets),
            cohorts: vec![Flows::default(); cohorts],
            cohort_shares: Lanes::of_each(&projection.cohort_shares),
            ppb,
            capitalisation_reserve: sheet.capitalisation_reserve.into(),
            pre: sheet.pre.into(),
            book_own_funds: projection.book_own_funds.into(),
            profit_sharing_debit: sheet.profit_sharing_debit.into(),
            tax_losses: sheet.tax_losses.into(),
            past_returns: Lanes::of_each(&sheet.past_returns),
            competitor_rate: position.opening_competitor_rate().into(),
        }
    }

    pub fn total_ppb(&self) -> Lanes {
        self.ppb.iter().copied().sum()
    }
}
