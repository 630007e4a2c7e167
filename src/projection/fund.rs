//! The fund's state, which the yearly step carries from one year end to the next.

use super::cells::{BUNDLE_SIZE, Bundle};
use super::flows::Flows;
use super::management::Crediting;
use super::portfolio::Portfolio;
use super::prepared::Projection;
use crate::math::Lanes;

/// The state of a bundle.
pub struct Money {
    /// By cell: the share of its policies that has not lapsed.
    pub unlapsed: Vec<Lanes>,
    /// By cell: its last credited rate.
    pub credited: Vec<Lanes>,
    /// The reserves. From the exits until crediting, a euro pot holds S.
    pub euro_pots: Vec<Lanes>,
    pub unit_pots: Vec<Lanes>,
}

impl Money {
    fn open(bundle: &Bundle) -> Self {
        Self {
            unlapsed: vec![Lanes::ONE; bundle.rows.len()],
            credited: Lanes::of_each(&bundle.last_credited_rates),
            euro_pots: Lanes::of_each(&bundle.euro_reserves),
            unit_pots: Lanes::of_each(&bundle.unit_reserves),
        }
    }
}

/// The fund at a year end, in eight scenarios. Amounts are in euros.
pub struct Fund<'a> {
    pub(super) projection: &'a Projection<'a>,
    /// By bundle.
    pub(super) money: Vec<Money>,
    /// Room for a figure of each cell of the bundle in hand.
    pub(super) loyal: Vec<Lanes>,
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
        Self {
            projection,
            money: projection.bundles.iter().map(|bundle| Money::open(bundle)).collect(),
            loyal: vec![Lanes::ZERO; projection.cell_count().min(BUNDLE_SIZE)],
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
