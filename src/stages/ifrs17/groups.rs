//! The groups of contracts, and their figures that need no scenario.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::settings::{Ifrs17Settings, KEY};
use super::sharing::shares;
use crate::contracts::Book;
use crate::contracts::shock::Segment;
use crate::input::is_spelt_by;
use crate::projection::Position;
use crate::support::error::{Problems, Result, refuse};
use crate::support::text::{near_miss, quoted};

/// The one group of a fund that takes the exemption from annual cohorts.
const WHOLE_FUND: &str = "all";

/// By group, the names or patterns of its cohorts. There is none where each cohort is a group.
pub type Rules = BTreeMap<String, Vec<String>>;

/// Every position of a closing lists the same cohorts, whether or not it has contracts in them.
#[derive(Clone, Debug)]
pub struct Groups {
    /// In rising order.
    pub names: Vec<Arc<str>>,
    pub rules: Rules,
    cohorts: Vec<Arc<str>>,
    /// The place of each cohort's group.
    of_cohort: Vec<usize>,
}

pub fn rules(settings: &Ifrs17Settings) -> Rules {
    if settings.groups.is_empty() && !settings.annual_cohorts {
        return Rules::from([(WHOLE_FUND.to_owned(), vec!["*".to_owned()])]);
    }
    settings.groups.iter().map(|(name, cohorts)| (name.clone(), cohorts.texts())).collect()
}

/// The groups that claim a cohort. One that bears its name and lists it alone keeps it apart from any pattern.
fn claims<'a>(rules: &'a Rules, cohort: &'a str) -> Vec<&'a str> {
    let is_apart = rules.is_empty() || rules.get(cohort).is_some_and(|listed| *listed == [cohort]);
    let claims = |listed: &[String]| listed.iter().any(|word| word == cohort || !is_apart && is_spelt_by(cohort, word));
    let named = rules.iter().filter(|(_, listed)| claims(listed)).map(|(name, _)| name.as_str());
    if rules.is_empty() { vec![cohort] } else { named.collect() }
}

impl Groups {
    /// `carried` are groups that stay although they may have no cohort.
    pub fn new(cohorts: &[Arc<str>], rules: Rules, carried: BTreeSet<Arc<str>>) -> Result<Self> {
        let (mut owners, mut problems) = (Vec::<Arc<str>>::new(), Problems::default());
        for cohort in cohorts {
            let fault = match claims(&rules, cohort)[..] {
                [owner] => {
                    owners.push(owner.into());
                    continue;
                }
                [] => "is in no group; add it to one".to_owned(),
                [one, other, ..] => format!("is in two groups, {} and {}", quoted(one), quoted(other)),
            };
            problems.blame(format_args!("{KEY}.groups"), format_args!("the cohort {} {fault}", quoted(cohort)));
        }
        problems.settle()?;
        let names = Vec::from_iter(carried.into_iter().chain(owners.iter().cloned()).collect::<BTreeSet<_>>());
        let of_cohort = owners.iter().map(|owner| names.partition_point(|name| name < owner)).collect();
        Ok(Self { names, rules, cohorts: cohorts.to_vec(), of_cohort })
    }

    /// The same groups, but for some new cohorts that are each a group of their own, now and at later closings.
    pub fn with_apart(&self, cohorts: &[Arc<str>], stock: &BTreeSet<Arc<str>>) -> Result<Self> {
        let mut rules = self.rules.clone();
        let has_company = |cohort: &&Arc<str>| {
            let group = self.of_cohort[self.cohorts.partition_point(|known| known < *cohort)];
            stock.contains(&self.names[group]) || self.of_cohort.iter().filter(|other| **other == group).count() > 1
        };
        for cohort in cohorts.iter().filter(|_| !self.rules.is_empty()).filter(has_company) {
            for listed in rules.values_mut() {
                listed.retain(|word| **word != **cohort);
            }
            rules.retain(|_, listed| !listed.is_empty());
            if rules.insert(cohort.to_string(), vec![cohort.to_string()]).is_some() {
                refuse!("{KEY}.groups" => "the new cohort {} must be a group of its own, since it or its group is onerous, but a group has that name; rename one", quoted(cohort));
            }
        }
        Self::new(&self.cohorts, rules, stock.clone())
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn place(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| **known == *name)
    }

    pub fn of_cohort(&self, cohort: usize) -> usize {
        self.of_cohort[cohort]
    }

    /// The places of the cohorts that a name stands for: a cohort's, or else a group's.
    pub fn cohorts_named(&self, name: &str) -> Option<Vec<usize>> {
        if let Some(cohort) = self.cohorts.iter().position(|cohort| **cohort == *name) {
            return Some(vec![cohort]);
        }
        let group = self.place(name)?;
        Some((0..self.cohorts.len()).filter(|cohort| self.of_cohort[*cohort] == group).collect::<Vec<_>>())
            .filter(|found| !found.is_empty())
    }

    /// Why `name` has no place.
    pub fn unknown(&self, name: &str) -> String {
        format!("the fund has no group {}{}", quoted(name), near_miss(name, self.names.iter().map(|name| &**name)))
    }

    /// Adds up a figure of each cohort by group.
    pub fn gather(&self, by_cohort: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.count()];
        for (group, figure) in self.of_cohort.iter().zip(by_cohort) {
            sums[*group] += figure;
        }
        sums
    }

    pub fn segments(&self, book: &Book, group: usize) -> Vec<Segment> {
        let is_in_group = |cohort: &str| book.cohort_index(cohort).is_some_and(|place| self.of_cohort[place] == group);
        book.segments().into_iter().filter(|(cohort, _)| is_in_group(cohort)).collect()
    }

    pub fn reserves(&self, book: &Book) -> Vec<f64> {
        self.gather(book.totals_by_cohort(|of| of.euro.reserve + of.unit.reserve))
    }

    /// Reserves, a year's premiums and top-ups.
    pub fn money(&self, book: &Book) -> Vec<f64> {
        self.gather(book.totals_by_cohort(|of| of.euro.total() + of.unit.total()))
    }

    /// The same in the euro fund alone.
    pub fn euro_money(&self, book: &Book) -> Vec<f64> {
        self.gather(book.totals_by_cohort(|of| of.euro.total()))
    }

    /// Each group has its own units, and the euro fund's underlying items by its euro reserve.
    pub fn underlying_items(&self, position: &Position) -> Vec<f64> {
        let book = &position.book;
        let (euros, units) =
            (self.gather(book.totals_by_cohort(|of| of.euro.reserve)), book.totals_by_cohort(|of| of.unit.reserve));
        let (shares, of_euro_fund) =
            (shares(&[&euros, &self.euro_money(book), &self.money(book)]), euro_underlying_items(position));
        self.gather(units).iter().zip(shares).map(|(units, share)| units + share * of_euro_fund).collect()
    }
}

/// The share `(euro reserves + PPB + PRE)/book value` of the assets, at market value, so that shareholders'
/// capital never becomes CSM. A fund with no assets is taken to hold cash.
pub fn euro_underlying_items(position: &Position) -> f64 {
    let (sheet, book_value) = (&position.balance_sheet, position.assets.book_values().total());
    let standing = if book_value > 0.0 { position.assets.market_values().total() / book_value } else { 1.0 };
    (position.euro_reserve() + sheet.total_ppb() + sheet.pre) * standing
}

pub fn underlying_items(position: &Position) -> f64 {
    euro_underlying_items(position) + position.unit_reserve()
}
