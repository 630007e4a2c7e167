//! Dates as people write them, and the years between two dates.

use chrono::{Datelike, Days, NaiveDate};

use super::cell::FileCell;
use super::source::DateOrder;

const UNREAD: &str = "is not a date; write it as 2025-12-31 or 31/12/2025";

/// The three parts of a date, without the time of day that may follow.
fn parts(text: &str) -> Option<[&str; 3]> {
    let (day, time) = text.split_once(['T', ' ']).unwrap_or((text, ":"));
    let mut parts = day.split(['/', '-', '.']);
    let three = [parts.next()?, parts.next()?, parts.next()?];
    let is_number = |part: &&str| (1..=4).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
    (parts.next().is_none() && time.contains(':') && three.iter().all(is_number)).then_some(three)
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
        FileCell::Text(text) => match parts(text) {
            Some(parts) => from_parts(parts, order)?,
            None => from_number(text.replace(',', ".").parse().map_err(|_| UNREAD)?)?,
        },
        FileCell::Empty | FileCell::Percent(_) | FileCell::Broken(_) => return Err(UNREAD),
    };
    if (1850..=2300).contains(&date.year()) { Ok(date) } else { Err("is not a date from 1850 to 2300") }
}

fn from_parts(parts: [&str; 3], order: Option<DateOrder>) -> Result<NaiveDate, &'static str> {
    let [first, second, third] = parts.map(|part| part.parse::<u32>().unwrap_or(0));
    let (year, month, day) = match order {
        _ if parts[0].len() == 4 => (first, second, third),
        _ if parts[2].len() != 4 => return Err("does not give its century; write the year with four digits"),
        Some(DateOrder::DayFirst) => (third, second, first),
        Some(DateOrder::MonthFirst) => (third, first, second),
        None if first == second || first.max(second) > 12 => (third, first.min(second), first.max(second)),
        None => {
            return Err("is ambiguous, as the file has dates in both orders; \
                        mend them, or set `date_order` to day_first or month_first");
        }
    };
    NaiveDate::from_ymd_opt(year as i32, month, day).ok_or("is not a day of the calendar")
}

/// From `20251231`, or from Excel's count of days.
fn from_number(number: f64) -> Result<NaiveDate, &'static str> {
    let whole = number as u32;
    let date = match whole {
        1850..=2300 => return Err("looks like a year, not a date; write it as 2025-12-31"),
        // Smaller numbers are more likely ages or terms than days of the year 1900.
        366..=150_000 => {
            NaiveDate::from_ymd_opt(1899, 12, 30).and_then(|zero| zero.checked_add_days(Days::new(whole.into())))
        }
        18_500_101..=23_001_231 => NaiveDate::from_ymd_opt((whole / 10_000) as i32, whole / 100 % 100, whole % 100),
        _ => None,
    };
    date.ok_or(UNREAD)
}

/// The whole number of years nearest to the time between two dates.
pub fn nearest_years(from: NaiveDate, to: NaiveDate) -> f64 {
    ((to - from).num_days() as f64 / 365.25).round()
}
