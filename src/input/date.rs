//! Dates as people write them, and the years between two dates.

use chrono::{Datelike, Days, NaiveDate};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::cell::FileCell;
use super::source::DateOrder;

const UNREAD: &str = "is not a date; write it as 2025-12-31 or 31/12/2025";
const NO_CENTURY: &str = "does not give its century; write the year with four digits";
const NO_SUCH_DAY: &str = "is not a day of the calendar";

/// The year of the date that databases write for "no end", 31/12/9999.
const LAST_YEAR: i32 = 9999;
/// 31/12/9999 in Excel's count of days.
const LAST_SERIAL: u32 = 2_958_465;

/// In English and French, without accents. Three letters or more stand for the one month that starts with them.
const MONTHS: [[&str; 2]; 12] = [
    ["january", "janvier"],
    ["february", "fevrier"],
    ["march", "mars"],
    ["april", "avril"],
    ["may", "mai"],
    ["june", "juin"],
    ["july", "juillet"],
    ["august", "aout"],
    ["september", "septembre"],
    ["october", "octobre"],
    ["november", "novembre"],
    ["december", "decembre"],
];

/// Words that add nothing to a date: the endings of `1er` and `14th`, and the days of the week.
const FILLERS: [&str; 21] = [
    "er",
    "st",
    "nd",
    "rd",
    "th",
    "le",
    "of",
    "lundi",
    "mardi",
    "mercredi",
    "jeudi",
    "vendredi",
    "samedi",
    "dimanche",
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// A date, and the time of day after it, which may be empty.
fn split_time(text: &str) -> (&str, &str) {
    let starts_time = |rest: &str| {
        let after_hour = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let minutes = after_hour.strip_prefix([':', 'h']);
        (1..=2).contains(&(rest.len() - after_hour.len()))
            && minutes.is_some_and(|minutes| minutes.starts_with(|c: char| c.is_ascii_digit()))
    };
    for (place, _) in text.match_indices([' ', 'T', ':']) {
        if starts_time(&text[place + 1..]) {
            return (text[..place].trim_end_matches([' ', ',', 'à']), &text[place + 1..]);
        }
    }
    (text, "")
}

/// Whether a time is 22:00 or 23:00 in UTC, which is how a French midnight is exported.
fn is_french_midnight(time: &str) -> bool {
    let in_utc = ["Z", "UTC", "+00:00", "+0000", "+00"].iter().find_map(|zone| time.strip_suffix(zone));
    let minutes = in_utc.and_then(|time| time.strip_prefix("22:").or(time.strip_prefix("23:")));
    minutes.is_some_and(|minutes| minutes.chars().all(|c| matches!(c, '0' | ':' | '.' | ' ')))
}

/// The three numbers of a date, without the time of day that may follow.
fn parts(text: &str) -> Option<[&str; 3]> {
    let mut parts = split_time(text).0.split(['/', '-', '.']);
    let three = [parts.next()?, parts.next()?, parts.next()?];
    let is_number = |part: &&str| (1..=4).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
    (parts.next().is_none() && three.iter().all(is_number)).then_some(three)
}

/// The orders that some dates prove, and whether any date needs one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Orders {
    pub day_first: bool,
    pub month_first: bool,
    pub needed: bool,
}

impl Orders {
    pub fn of<'a>(texts: impl Iterator<Item = &'a str>) -> Self {
        let mut orders = Self::default();
        for [first, second, _] in texts.filter_map(parts).filter(|parts| parts[2].len() == 4) {
            match [first, second].map(|part| part.parse::<u32>().unwrap_or(0)) {
                [13..=31, 1..=12] => orders.day_first = true,
                [1..=12, 13..=31] => orders.month_first = true,
                [first, second] => orders.needed |= first != second,
            }
        }
        orders
    }
}

/// Reads a date. Without an `order`, one that depends on it is refused.
pub fn read(cell: FileCell, order: Option<DateOrder>) -> Result<NaiveDate, &'static str> {
    let date = match cell {
        FileCell::Date(date) => date,
        FileCell::Number(number) => from_number(number)?,
        FileCell::Text(text) => from_text(text, order)?,
        FileCell::Empty | FileCell::Percent(_) | FileCell::Broken(_) => return Err(UNREAD),
    };
    // Some systems write "no end" as 2999 or 3000, and Oracle's as 4712.
    if matches!(date.year(), 1850..=2300 | 2999 | 3000 | 4712 | LAST_YEAR) {
        Ok(date)
    } else {
        Err("is not a date from 1850 to 2300")
    }
}

/// A date in the pipeline: `2025-12-31`, or with the day first, as in `31/12/2025`.
pub fn from_setting(text: &str) -> Option<NaiveDate> {
    let is_bare_number = text.parse::<f64>().is_ok();
    from_text(text.trim(), Some(DateOrder::DayFirst)).ok().filter(|_| !is_bare_number)
}

fn from_text(text: &str, order: Option<DateOrder>) -> Result<NaiveDate, &'static str> {
    let (day, time) = split_time(text);
    let date = if let Some(parts) = parts(day) {
        from_parts(parts, order)?
    } else if let Ok(number) = day.replace(',', ".").parse() {
        from_number(number)?
    } else {
        from_words(day)?
    };
    if is_french_midnight(time) && date.year() != LAST_YEAR { date.succ_opt().ok_or(UNREAD) } else { Ok(date) }
}

/// From a date that names its month: `14 déc. 1965`, `December 14, 1965` or `14DEC1965`.
fn from_words(text: &str) -> Result<NaiveDate, &'static str> {
    let plain: String = text.to_lowercase().nfd().filter(|c| !is_combining_mark(*c)).collect();
    let words: Vec<&str> =
        plain.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty() && !FILLERS.contains(word)).collect();
    let numbers: Vec<&str> = plain.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect();
    let (&[name], &[first, second]) = (words.as_slice(), numbers.as_slice()) else { return Err(UNREAD) };
    let month = month(name).ok_or(UNREAD)?;
    let (day, year) = match (first.len(), second.len()) {
        (1..=2, 4) => (first, second),
        (4, 1..=2) => (second, first),
        (1..=2, 1..=2) => return Err(NO_CENTURY),
        _ => return Err(UNREAD),
    };
    NaiveDate::from_ymd_opt(year.parse().unwrap_or(0), month, day.parse().unwrap_or(0)).ok_or(NO_SUCH_DAY)
}

/// The month's number, from 1. `jui` has none, as it starts both juin and juillet.
fn month(word: &str) -> Option<u32> {
    let mut fitting = (1..).zip(MONTHS).filter(|(_, names)| names.iter().any(|name| name.starts_with(word)));
    let (number, _) = fitting.next()?;
    (word.len() >= 3 && fitting.next().is_none()).then_some(number)
}

fn from_parts(parts: [&str; 3], order: Option<DateOrder>) -> Result<NaiveDate, &'static str> {
    let [first, second, third] = parts.map(|part| part.parse::<u32>().unwrap_or(0));
    let (year, month, day) = match order {
        _ if parts[0].len() == 4 => (first, second, third),
        _ if parts[2].len() != 4 => return Err(NO_CENTURY),
        Some(DateOrder::DayFirst) => (third, second, first),
        Some(DateOrder::MonthFirst) => (third, first, second),
        None if first == second || first.max(second) > 12 => (third, first.min(second), first.max(second)),
        None => {
            return Err("is ambiguous, as the file has dates in both orders; \
                        mend them, or set `date_order` to day_first or month_first");
        }
    };
    NaiveDate::from_ymd_opt(year as i32, month, day).ok_or(NO_SUCH_DAY)
}

/// From `20251231`, or from Excel's count of days.
fn from_number(number: f64) -> Result<NaiveDate, &'static str> {
    let whole = number as u32;
    let date = match whole {
        1850..=2300 => return Err("looks like a year, not a date; write it as 2025-12-31"),
        // Smaller numbers are more likely ages or terms than days of the year 1900.
        366..=150_000 | LAST_SERIAL => {
            NaiveDate::from_ymd_opt(1899, 12, 30).and_then(|zero| zero.checked_add_days(Days::new(whole.into())))
        }
        18_500_101..=23_001_231 | 99_991_231 => {
            NaiveDate::from_ymd_opt((whole / 10_000) as i32, whole / 100 % 100, whole % 100)
        }
        _ => None,
    };
    date.ok_or(UNREAD)
}

/// The date that a bare count of days stands for in a workbook that counts from 1 January 1904.
/// `None` for a number that is not taken as such a count, such as a year or `20251231`.
pub fn from_1904_serial(number: f64) -> Option<NaiveDate> {
    match number as u32 {
        1850..=2300 => None,
        days @ (366..=150_000 | 2_957_003) => {
            NaiveDate::from_ymd_opt(1904, 1, 1)?.checked_add_days(Days::new(days.into()))
        }
        _ => None,
    }
}

/// The whole number of years nearest to the time between two dates.
pub fn nearest_years(from: NaiveDate, to: NaiveDate) -> f64 {
    ((to - from).num_days() as f64 / 365.25).round()
}
