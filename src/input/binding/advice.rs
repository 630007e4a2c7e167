//! What the user is told of the columns that are not read: a warning, and settings to paste.

use super::bound::{Advice, Guess, Likeness};
use super::missing::suits_a_constant;
use super::settings::ignored_names;
use crate::input::field::Need;
use crate::input::source::Source;
use crate::support::text::quoted;

/// The most columns that a warning names.
const MOST_NAMED: usize = 30;

/// The one warning of a file for its `unread` columns, if it has any.
pub fn unread_warning(unread: &[String], advice: &Advice) -> Option<String> {
    let names = unread.iter().take(MOST_NAMED).map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    let mut text = match unread.len() {
        0 => return None,
        1 => format!("the column {names} is not read"),
        count if count <= MOST_NAMED => format!("the columns {names} are not read"),
        count => format!("the columns {names} and {} more are not read", count - MOST_NAMED),
    };
    for guess in advice.guesses.iter().filter(|guess| unread.contains(&guess.header)).take(MOST_NAMED) {
        let (header, field) = (quoted(&guess.header), &guess.fields[0]);
        text += &match guess.likeness {
            Likeness::Slip => format!("; if {header} is {field}, add `columns: {{{field}: {header}}}`"),
            Likeness::Doubtful | Likeness::Outranked => format!("; {header} {}", remark(guess)),
        };
    }
    Some(text + "; map what matters with `columns`, and list the rest under `ignore`")
}

fn remark(guess: &Guess) -> String {
    match guess.likeness {
        Likeness::Outranked => format!("could be {}, which is taken from elsewhere", guess.fields[0]),
        Likeness::Slip | Likeness::Doubtful => format!("may be {}", guess.fields.join(" or ")),
    }
}

/// A text as YAML, on one line, whatever it holds.
fn yaml(text: &str) -> String {
    let mut written = String::from('"');
    for letter in text.chars() {
        match letter {
            '"' | '\\' => written.extend(['\\', letter]),
            '\0'..='\u{1f}' | '\u{7f}'..='\u{a0}' | '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}' => {
                written += &format!("\\u{:04x}", u32::from(letter));
            }
            _ => written.push(letter),
        }
    }
    written + "\""
}

/// A key with its lines. If all are comments, so is the key, which would otherwise be null.
fn section(name: &str, lines: &[String]) -> String {
    if lines.is_empty() {
        return String::new();
    }
    let mark = if lines.iter().all(|line| line.starts_with('#')) { "# " } else { "" };
    format!("{mark}{name}:\n  {}\n", lines.join("\n  "))
}

/// The `columns` and `ignore` of a file, with those that it has already, if it needs more. What is in doubt is written
/// as a comment, so that pasting the block never maps or silences a column that may matter.
pub fn settings_to_paste(
    input: &str,
    shown: &str,
    source: &Source,
    unread: &[String],
    advice: &Advice,
) -> Option<String> {
    if advice.is_withheld || unread.is_empty() && advice.missing.is_empty() {
        return None;
    }
    let our_name = |name: &str| {
        if name.chars().all(|letter| letter.is_ascii_lowercase() || letter == '_') {
            name.to_owned()
        } else {
            yaml(name)
        }
    };
    let mut columns: Vec<String> =
        source.columns.iter().map(|(ours, theirs)| format!("{}: {}", our_name(ours), yaml(theirs))).collect();
    let mut ignore: Vec<String> = ignored_names(source).iter().map(|name| format!("- {}", yaml(name))).collect();
    let mut mapped = Vec::new();
    for guess in &advice.guesses {
        let line = format!("{}: {}", guess.fields[0], yaml(&guess.header));
        match guess.likeness {
            Likeness::Slip => {
                columns.push(line);
                mapped.push(guess.fields[0].as_str());
            }
            Likeness::Doubtful => columns.push(format!("# {line}  # only if that is what it holds")),
            Likeness::Outranked => {}
        }
    }
    for field in advice.missing.iter().filter(|field| !mapped.contains(&field.name)) {
        let or_else = if suits_a_constant(field) { ", or give one value under `constants`" } else { "" };
        columns.push(format!("# {}: ...  # required: name your column{or_else}", field.name));
    }
    // A file with no euro reserve is rare, so any unread column may be that reserve.
    let lacks_reserve =
        advice.absent.iter().any(|field| field.name == "euro_reserve") && !mapped.contains(&"euro_reserve");
    for name in unread {
        let line = format!("- {}", yaml(name));
        match advice.guesses.iter().find(|guess| guess.header == *name) {
            None if lacks_reserve => {
                ignore.push(format!("# {line}  # unless it is euro_reserve, which no column gives"))
            }
            None => ignore.push(line),
            Some(guess) if guess.likeness == Likeness::Slip => {}
            Some(guess) if guess.likeness == Likeness::Outranked => ignore.push(format!("{line}  # {}", remark(guess))),
            Some(guess) => ignore.push(format!("# {line}  # {}: map it or ignore it", remark(guess))),
        }
    }

    let mut text = format!("# Settings for {}, to paste beside `file:` for {}\n", input.escape_debug(), yaml(shown));
    text += &section("columns", &columns);
    text += &section("ignore", &ignore);
    let mut defaults = Vec::new();
    for field in advice.absent.iter().filter(|field| !mapped.contains(&field.name)) {
        match field.need {
            Need::Default(value) => defaults.push(format!("#   {}: {value}\n", field.name)),
            Need::Optional(meaning) => defaults.push(format!("#   {}: {meaning}\n", field.name)),
            Need::Always | Need::Unless(_) => {
                defaults.extend(field.if_absent.map(|meaning| format!("#   {}: {meaning}\n", field.name)))
            }
        }
    }
    if !defaults.is_empty() {
        text += "# These fields take their default. Make sure that no ignored column holds one:\n";
        text += &defaults.concat();
    }
    Some(text)
}
