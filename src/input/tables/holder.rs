//! What policies and pensions share: the holder, the cohort, and the checks against the decrement tables.

use std::sync::Arc;

use chrono::{Datelike, NaiveDate};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lapses::{DEFAULT_TABLE, SENIORITY_NAMES, is_no_table};
use crate::contracts::mortality::{Mortality, Uncovered};
use crate::contracts::{Contract, Decrements, Sex};
use crate::input::field::{Choices, Decimals, Field};
use crate::input::number::Written;
use crate::input::source::Decimal;
use crate::input::table::{CheckedRow, CheckedTable};
use crate::support::journal::Journal;
use crate::support::setting::MOST_YEARS;
use crate::support::text::{counted, near_miss, quoted};

pub const SEXES: Choices =
    &[&["M", "H", "male", "man", "homme", "masculin", "1"], &["F", "female", "woman", "femme", "féminin", "2"]];

/// A yearly rate of interest. The range is narrow so that 0.25 meant as a percentage is caught.
pub const fn interest(name: &'static str, meaning: &'static str) -> Field {
    Field::rate(name, meaning).between(-0.05, 0.2)
}

/// A yearly charge on reserves, with a narrow range for the same reason.
pub const fn charge(name: &'static str, meaning: &'static str) -> Field {
    Field::rate(name, meaning).between(0.0, 0.09).default(0.0)
}

pub const COHORT: Field = Field::text("cohort", "Group under which results are reported.")
    .optional("valuation year less seniority")
    .aliases(&["cohorte"]);
pub const COUNT: Field = Field::amount("count", "Number of contracts that the row stands for.")
    .between(0.0, 1e9)
    .default(1.0)
    .aliases(&["Nb_Polices_Ouverture", "nb_contr", "nb_contrats", "nb_cnt", "nb_polices", "effectif"]);
pub const SEX: Field = Field::choice("sex", SEXES, "Sex of the holder.")
    .if_absent("one life table must serve both sexes")
    .aliases(&["sexe", "gender"]);
pub const AGE: Field =
    Field::whole("age", "Completed years at the valuation date.").decimals(Decimals::Dropped).unless("birth_date");
pub const BIRTH_DATE: Field = Field::date("birth_date", "Gives the age.").optional("see age").aliases(&[
    "date_naissance",
    "date_de_naissance",
    "date_of_birth",
]);
pub const SENIORITY: Field = Field::whole("seniority", "Completed years since the contract was issued.")
    .decimals(Decimals::Dropped)
    .optional("from issue_date, else 0")
    .aliases(SENIORITY_NAMES);
pub const ISSUE_DATE: Field = Field::date("issue_date", "Gives the seniority.").optional("see seniority").aliases(&[
    "date_effet",
    "date_d_effet",
    "date_souscription",
    "date_de_souscription",
]);
pub const PREMIUM_LOADING: Field = Field::rate("premium_loading", "Share of each premium that the insurer keeps.")
    .between(0.0, 0.45)
    .default(0.0)
    .aliases(&["Chargement sur prime", "chgt_prime"]);
pub const GUARANTEED_RATE: Field =
    interest("guaranteed_rate", "Least rate credited each year.").default(0.0).aliases(&["TMG"]);
pub const PROFIT_SHARE: Field =
    Field::rate("profit_share", "Share of the book yield that the contract promises.").default(0.0);
pub const TARGET_RATE: Field =
    interest("target_rate", "Rate that the insurer aims to credit.").optional("the competitor rate");
pub const TARGET_SPREAD: Field =
    Field::rate("target_spread", "Added to that target, or to the competitor rate.").between(-0.05, 0.05).default(0.0);
pub const COST_PER_POLICY: Field =
    Field::number("cost_per_policy", "Yearly cost of each of the row's policies, in euros.")
        .between(0.0, 1e6)
        .optional("assumptions.expenses.per_policy");
pub const MORTALITY_TABLE: Field =
    Field::text("mortality_table", "Name of one of inputs.mortality_tables.").optional("the usual table for its sex");
pub const LAST_CREDITED_RATE: Field = interest("last_credited_rate", "Rate credited in the year before the valuation.")
    .optional("the opening competitor rate");
pub const COMMISSION_ON_PREMIUM: Field =
    Field::rate("commission_on_premium", "Share of each premium paid to the distributor.")
        .between(0.0, 0.45)
        .default(0.0);
pub const COMMISSION_ON_RESERVE: Field =
    charge("commission_on_reserve", "Yearly share of the reserve paid to the distributor.");

/// The names that a worker has met, so that a million rows share a few strings.
#[derive(Default)]
pub struct Names {
    texts: FxHashSet<Arc<str>>,
    years: FxHashMap<i32, Arc<str>>,
    /// Each lapse table's name, with its place in [`Holders::covered`] if it has one.
    lapse_tables: FxHashMap<Arc<str>, Option<usize>>,
}

impl Names {
    pub fn share(&mut self, name: &str) -> Arc<str> {
        self.texts.get(name).cloned().unwrap_or_else(|| {
            let shared: Arc<str> = name.into();
            self.texts.insert(shared.clone());
            shared
        })
    }
}

/// The rows of one file, with what they are checked against.
pub struct Holders<'a> {
    valuation_date: NaiveDate,
    decrements: Option<&'a Decrements>,
    has_dates: bool,
    /// For each lapse table, whether it covers a seniority and an age. That is slow to ask row by row.
    covered: Vec<(&'a str, Vec<bool>)>,
}

const SPAN: usize = MOST_YEARS + 1;

impl<'a> Holders<'a> {
    pub fn new(table: &CheckedTable, valuation_date: NaiveDate, decrements: Option<&'a Decrements>) -> Self {
        let tables = decrements.iter().flat_map(|decrements| &decrements.lapses).filter(|_| table.len() > SPAN * SPAN);
        let covered = tables.take(64).map(|(name, table)| {
            (name.as_str(), (0..SPAN * SPAN).map(|at| table.covers((at / SPAN) as u16, (at % SPAN) as u16)).collect())
        });
        let has_dates = table.has("birth_date") || table.has("issue_date");
        Self { valuation_date, decrements, has_dates, covered: covered.collect() }
    }

    /// The holder's sex, age and seniority.
    pub fn life(&self, row: CheckedRow) -> (Sex, u16, u16) {
        let sex = row.choice("sex", &[Sex::Male, Sex::Female]).unwrap_or(Sex::Male);
        let (age, seniority) = (self.years(row, "age", "birth_date"), self.years(row, "seniority", "issue_date"));
        let dates = if self.has_dates { row.date("birth_date").zip(row.date("issue_date")) } else { None };
        match dates {
            // A birth after the valuation date has its own message.
            Some((birth, _)) if birth > self.valuation_date => {}
            Some((birth, issue)) if issue < birth => {
                row.problem("issue_date", format_args!("is before the holder's birth, on {birth}"));
            }
            _ if seniority <= age => {}
            _ if row.whole("seniority").is_some() => {
                row.problem("seniority", format_args!("is above the holder's age, {age}"));
            }
            _ => row.problem("issue_date", format_args!("is before the birth of a holder aged {age}")),
        }
        (sex, age, seniority)
    }

    /// Completed years, as given or since a date. If both are given they may differ by a year of rounding.
    #[inline(always)]
    fn years(&self, row: CheckedRow, name: &str, since: &str) -> u16 {
        let given = row.whole(name);
        let Some(date) = self.has_dates.then(|| row.date(since)).flatten() else { return given.unwrap_or(0) };
        match self.valuation_date.years_since(date) {
            None => row.problem(since, format_args!("is after the valuation date, {}", self.valuation_date)),
            Some(years) if years as usize > MOST_YEARS => {
                row.problem(since, format_args!("is over {MOST_YEARS} years ago"))
            }
            Some(years) if given.is_some_and(|given| u32::from(given).abs_diff(years) > 1) => {
                row.problem(name, format_args!("disagrees with {since}, which gives {years} at the valuation date"));
            }
            Some(years) => return given.unwrap_or(years as u16),
        }
        given.unwrap_or(0)
    }

    pub fn cohort(&self, row: CheckedRow, seniority: u16, names: &mut Names) -> Arc<str> {
        let year = match row.text("cohort").map(|cohort| formatted_year(cohort).ok_or(cohort)) {
            Some(Err(name)) => return names.share(name),
            Some(Ok(year)) => year,
            None => self.valuation_date.year() - i32::from(seniority),
        };
        names.years.entry(year).or_insert_with(|| year.to_string().into()).clone()
    }

    /// The row's lapse table, or `default`. Where no table is defined, the default one means no lapses.
    pub fn lapse_table(
        &self,
        row: CheckedRow,
        default: Option<&str>,
        seniority: u16,
        age: u16,
        names: &mut Names,
    ) -> Option<Arc<str>> {
        let name = row.text("lapse_table").or(default).filter(|name| !is_no_table(name))?;
        let Some(Decrements { lapses, .. }) = self.decrements else { return Some(names.share(name)) };
        let (shared, place) = match names.lapse_tables.get_key_value(name) {
            Some((shared, place)) => (shared.clone(), *place),
            None => {
                let (shared, place) = (names.share(name), self.covered.iter().position(|(known, _)| *known == name));
                names.lapse_tables.insert(shared.clone(), place);
                (shared, place)
            }
        };
        let is_covered = match place.map(|place| &self.covered[place]) {
            Some((_, covered)) => Some(covered[usize::from(seniority) * SPAN + usize::from(age)]),
            None => lapses.get(name).map(|table| table.covers(seniority, age)),
        };
        match is_covered {
            Some(true) => {}
            None if lapses.is_empty() && name == DEFAULT_TABLE => return None,
            None => {
                let hint = match near_miss(name, lapses.keys().map(String::as_str)) {
                    hint if hint.is_empty() => "; define it among the lapses, or write none".into(),
                    hint => hint,
                };
                row.problem(
                    "lapse_table",
                    format_args!("asks for the lapse table {}, which nothing defines{hint}", quoted(name)),
                );
            }
            Some(false) => row.problem(
                "seniority",
                format_args!("at age {age} comes before the first step of lapse table {}; start it at 0", quoted(name)),
            ),
        }
        Some(shared)
    }

    /// The holder's death rates from the valuation date on. A life that the table lacks is a problem.
    pub fn death_rates(&self, row: CheckedRow, contract: &Contract) -> Option<&'a [f64]> {
        let decrements = self.decrements?;
        let input = || match contract.mortality_table.as_deref() {
            Some(name) => format!("mortality_tables.{name}"),
            None => if contract.pension.is_some() { "annuity_mortality" } else { "mortality" }.to_owned(),
        };
        let names = decrements.named_mortality.keys().map(String::as_str);
        if let Some(name) =
            contract.mortality_table.as_deref().filter(|name| !decrements.named_mortality.contains_key(*name))
        {
            row.problem(
                "mortality_table",
                format_args!("is not among inputs.mortality_tables{}", near_miss(name, names)),
            );
            return None;
        }
        let rates = decrements.death_rates(contract, self.valuation_date.year());
        let report = |cause: Uncovered| match cause {
            Uncovered::Table => row.problem(age_column(row), format_args!("has no death rate; set inputs.{}", input())),
            cause => row.problem(age_column(row), format_args!("has no death rate in inputs.{}: {cause}", input())),
        };
        rates.map_err(report).ok()
    }

    /// The spouse's, from the start of the annuity; none without a reversion.
    pub fn spouse_death_rates(&self, row: CheckedRow, contract: &Contract) -> Option<&'a [f64]> {
        let column = if row.whole("spouse_age").is_some() { "spouse_age" } else { age_column(row) };
        let when = if contract.years_to_retirement() == Some(0) { "" } else { " at the member's retirement" };
        let report = |cause: Uncovered| {
            row.problem(
                column,
                format_args!("leaves the spouse with no death rate in inputs.annuity_mortality{when}: {cause}"),
            );
        };
        self.decrements?.spouse_death_rates(contract, self.valuation_date.year()).map_err(report).ok()
    }
}

/// Refuses a file with no column of sexes, unless they make no difference.
pub fn check_sexes(table: &CheckedTable, decrements: Option<&Decrements>, usual: fn(&Decrements) -> &Mortality) {
    let Some(decrements) = decrements else { return };
    let of_row = |row: CheckedRow| {
        row.text("mortality_table").map_or(Some(usual(decrements)), |name| decrements.named_mortality.get(name))
    };
    let mut by_sex = decrements.named_mortality.values().chain([usual(decrements)]).collect::<Vec<_>>();
    by_sex.retain(|tables| tables.male != tables.female);
    let needs_sex =
        |row: &CheckedRow| of_row(*row).is_some_and(|own| by_sex.iter().any(|other| std::ptr::eq(own, *other)));
    if by_sex.is_empty() || table.first_rows().all(|row| row.has("sex")) {
        return;
    }
    if let Some(first) = table.rows().filter(|row| !row.has("sex")).find(needs_sex) {
        first.problem(
            "sex",
            "is missing, and men and women have different life tables; \
             name your column with `columns: {sex: ...}`, or give one table for both",
        );
    }
}

/// A cell such as `NA` reads as empty, which would move its row to another cohort unseen.
pub fn warn_of_empty_cohorts(table: &CheckedTable, journal: &Journal) {
    let empty = table.empty_cells("cohort");
    if empty > 0 && table.sound().is_some() {
        let rows = counted(empty, "row");
        journal.warn(format!(
            "{}: the cohort is empty, NA or NULL in {rows}; it is taken as the valuation year less seniority",
            table.shown
        ));
    }
}

/// A year that an export wrote as an amount, such as `2022.0` or `2 022`. It names the same cohort as `2022`.
pub fn formatted_year(name: &str) -> Option<i32> {
    if name.len() <= 4 || !name.starts_with(['1', '2']) || !name.ends_with(|last: char| last.is_ascii_digit()) {
        return None;
    }
    let written = Written::new(name).filter(|_| !name.contains(['e', 'E']))?;
    let readings = [Decimal::Point, Decimal::Comma].into_iter().filter_map(|decimal| written.value(decimal, false));
    readings.filter(|year| year.fract() == 0.0).map(|year| year as i32).find(|year| (1900..=2200).contains(year))
}

/// The column that gave the holder's age.
pub fn age_column(row: CheckedRow) -> &'static str {
    if row.whole("age").is_some() { "age" } else { "birth_date" }
}

/// Systems write a date of this year or a later one, such as 31/12/9999, where there is no end.
const NEVER: i32 = 2199;

/// Whole years to maturity, as given in `name` or nearest to `maturity_date`, and at least 1. None if there is no end.
#[inline(always)]
pub fn years_left(row: CheckedRow, name: &str, valuation_date: NaiveDate) -> Option<u16> {
    let given = row.optional(name).map(|years| years.round().max(1.0) as u16);
    let Some(date) = row.date("maturity_date") else { return given };
    let years = crate::input::date::nearest_years(valuation_date, date).max(1.0);
    if date.year() >= NEVER && years > MOST_YEARS as f64 {
        return given;
    }
    if date < valuation_date {
        row.problem("maturity_date", format_args!("is before the valuation date, {valuation_date}"));
    } else if years > MOST_YEARS as f64 {
        row.problem("maturity_date", format_args!("is more than {MOST_YEARS} years away"));
    } else if given.is_some_and(|given| (f64::from(given) - years).abs() > 1.0) {
        row.problem(name, format_args!("disagrees with maturity_date, which gives {years} from the valuation date"));
    }
    given.or(Some(years.min(MOST_YEARS as f64) as u16))
}
