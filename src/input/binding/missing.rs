//! Refuses a file that lacks a required field, with the advice that can help.

use super::bound::{Binding, Likeness};
use super::guess::guesses;
use super::names::{Header, is_figure};
use crate::input::field::{Field, Kind, Need, Schema};
use crate::input::source::Source;
use crate::support::text::quoted;

/// The most names of a header that a message shows.
const MOST_SHOWN: usize = 12;

/// Whether one value may well hold for a whole file, as a class does.
pub fn suits_a_constant(field: &Field) -> bool {
    matches!(field.kind, Kind::Choice(_)) && field.name != "sex"
}

/// Notes the fields that nothing gives, and which of the `spare` columns may hold them.
pub fn check(schema: &Schema, source: &Source, headers: &[Header], spare: &[String], binding: &mut Binding) {
    let is_given = |name: &str| binding.has(name) || source.columns.contains_key(name);
    let (mut missing, mut absent) = (Vec::new(), Vec::new());
    for field in schema.fields.iter().filter(|field| !is_given(field.name)) {
        match field.need {
            _ if field.if_absent.is_some() => absent.push(*field),
            // Units do not stand in for the euro reserve, as a date of birth does for an age: it is then nil.
            Need::Unless(other) if is_given(other) && field.name == "euro_reserve" => absent.push(field.if_absent("0")),
            Need::Unless(other) if is_given(other) => {}
            Need::Optional(meaning) if meaning.strip_prefix("see ").is_some_and(is_given) => {}
            Need::Always | Need::Unless(_) => missing.push(*field),
            Need::Optional(_) | Need::Default(_) => absent.push(*field),
        }
    }
    let mut unknown = spare.to_vec();
    unknown.retain(|name| !binding.advice.guesses.iter().any(|guess| guess.header == *name));
    binding.advice.guesses.extend(guesses(&unknown, &[missing.as_slice(), &absent].concat()));
    binding.advice.absent = absent;
    binding.advice.missing = missing;
    if binding.advice.missing.is_empty() {
        return;
    }

    let names: Vec<&str> = headers.iter().map(|header| header.name.as_str()).filter(|name| !name.is_empty()).collect();
    let advice = match doubt_about_header(source, &names, spare, binding) {
        Some(advice) => {
            binding.advice.is_withheld = true;
            advice
        }
        None => how_to_give(source, spare, binding),
    };
    let wanted = |field: &Field| match field.need {
        Need::Unless(other) => format!("{} (or {other})", field.name),
        _ => field.name.to_owned(),
    };
    let wanted = binding.advice.missing.iter().map(wanted).collect::<Vec<_>>().join(", ");
    let found = names.iter().take(MOST_SHOWN).map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    let more = if names.len() > MOST_SHOWN { "..." } else { "" };
    binding.problems.push(format!("no column for {wanted} in the header ({found}{more}); {advice}"));
}

/// The advice for a header that is a row of data, or that was not split into its names.
fn doubt_about_header(source: &Source, names: &[&str], spare: &[String], binding: &Binding) -> Option<String> {
    let figures = spare.iter().filter(|name| is_figure(name)).count();
    let knows_a_name = binding.columns.iter().any(|bound| bound.place.is_some() && bound.name == bound.field.name);
    if source.header.is_empty() && figures > 0 && 3 * figures >= names.len() && !knows_a_name {
        return Some(
            "these look like data: if the file has no header, name each of its columns in order with `header: [...]`"
                .into(),
        );
    }
    let [only] = names else { return None };
    let separator = only.chars().find(|letter| ",;\t|:~^!".contains(*letter))?;
    Some(format!("if {separator:?} stands between its names, set `separator` to it"))
}

fn how_to_give(source: &Source, spare: &[String], binding: &Binding) -> String {
    let mut advice = Vec::new();
    for field in &binding.advice.missing {
        let name = field.name;
        let likely = binding.advice.guesses.iter().find(|guess| guess.fields[0] == name);
        if let Some(guess) = likely.filter(|guess| guess.likeness == Likeness::Slip) {
            advice.push(format!("if {0} is {name}, add `columns: {{{name}: {0}}}`", quoted(&guess.header)));
        } else if suits_a_constant(field) {
            advice.push(format!("if all rows have one {name}, give it with `constants: {{{name}: ...}}`"));
        }
    }
    let name = binding.advice.missing[0].name;
    if !source.header.is_empty() {
        advice.push("give our names in `header`".into());
    } else if !spare.is_empty() {
        advice.push(format!("name yours with `columns: {{{name}: ...}}`"));
    } else if advice.is_empty() {
        advice.push("add what is missing to the file, or take it from another with `join`".into());
    }
    advice.join("; ")
}
