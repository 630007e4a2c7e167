//! Dates as people and their programs write them.

use super::*;
use crate::input::cell::FileCell;
use crate::input::date;

fn day(text: &str) -> Result<String, &'static str> {
    date::read(FileCell::Text(text), None).map(|date| date.to_string())
}

#[test]
fn a_date_may_name_its_month_and_be_followed_by_a_time() {
    let forms = "14DEC1965|14DEC1965:00:00:00|14-Dec-1965|14 déc. 1965|14 DÉCEMBRE 1965 à 9h30|December 14th, 1965|\
                 Dec 14 1965 12:00AM|mardi 14 décembre 1965|1965-Dec-14|14/12/1965 08:15|14/12/1965:08:15:00|\
                 1965-12-14T23:00:00+01:00|1965-12-13T23:00:00.000Z|19651214 00:00:00";
    for text in forms.split('|') {
        assert_eq!(day(text).as_deref(), Ok("1965-12-14"), "{text}");
    }
    for months in [
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC",
    ] {
        for (number, name) in (1..).zip(months.split(' ')) {
            assert_eq!(day(&format!("1er {name} 2020")), Ok(format!("2020-{number:02}-01")));
        }
    }
}

#[test]
fn a_date_is_never_guessed() {
    for text in ["14DEC65", "14-Dec-65", "14/12/65", "14 déc. 65 10:00"] {
        assert!(day(text).unwrap_err().contains("century"), "{text}");
    }
    for text in ["14 jui 1965", "déc. 1965", "31 avril 1965", "14 ma 1965", "14 mars avril 1965"] {
        assert!(day(text).is_err(), "{text}");
    }
}

#[test]
fn the_last_day_of_9999_is_a_date() {
    for text in ["31/12/9999", "9999-12-31 23:59:59", "31DEC9999", "99991231", "2958465"] {
        assert_eq!(day(text).as_deref(), Ok("9999-12-31"), "{text}");
    }
}

#[test]
fn a_date_in_the_pipeline_has_its_day_first() {
    assert_eq!(date::from_setting("01/02/2025"), NaiveDate::from_ymd_opt(2025, 2, 1));
    assert_eq!(date::from_setting("2025-12-31"), NaiveDate::from_ymd_opt(2025, 12, 31));
    for text in ["12/31/2025", "31/12/25", "46022"] {
        assert_eq!(date::from_setting(text), None);
    }
}
