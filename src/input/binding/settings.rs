//! Refuses the settings that name a field or a column which is not there.

use super::bound::Binding;
use super::names::{Header, place_of, places_of};
use crate::input::field::Schema;
use crate::input::shaping::settings::{Ignore, Multiplier, Word};
use crate::input::source::Source;
use crate::support::text::{near_miss, quoted};

/// The names that `ignore` lists.
pub fn ignored_names(source: &Source) -> Vec<String> {
    match &source.ignore {
        Some(Ignore::Columns(names)) => names.iter().map(Word::text).collect(),
        _ => Vec::new(),
    }
}

pub fn ignores_all_others(source: &Source) -> bool {
    source.ignore == Some(Ignore::AllOthers(true))
}

/// The first `own` headers are the file's, and the rest are joined.
pub fn problems(schema: &Schema, source: &Source, headers: &[Header], own: usize, binding: &Binding) -> Vec<String> {
    let mut problems = of_fields(schema, source, headers, binding);
    let hint = |name: &str, headers: &[Header]| near_miss(name, headers.iter().map(|header| header.name.as_str()));
    for (ours, theirs) in &source.columns {
        if schema.field(ours).is_some() && place_of(theirs, headers).is_none() {
            let (hint, theirs) = (hint(theirs, headers), quoted(theirs));
            problems.push(format!("`columns` maps {ours} to {theirs}, which the file lacks{hint}"));
        }
    }
    for (setting, name) in source.named_columns() {
        let among = if setting == "join" { &headers[..own] } else { headers };
        let shown = quoted(&name);
        match places_of(&name, among).len() {
            0 => {
                let read_as = binding.columns.iter().find(|bound| bound.name == name && bound.place.is_some());
                let hint = match read_as {
                    Some(bound) => format!("; write the file's own name for it, {}", quoted(&bound.header)),
                    None => hint(&name, among),
                };
                problems.push(format!("`{setting}` names the column {shown}, which the file lacks{hint}"));
            }
            1 => {}
            _ => problems.push(format!("`{setting}` names {shown}, but several columns have that name; rename one")),
        }
    }
    for name in ignored_names(source).iter().filter(|name| place_of(name, headers).is_none()) {
        problems.push(format!("`ignore` names {}, which the file lacks{}", quoted(name), hint(name, headers)));
    }
    problems
}

/// The problems of the settings whose keys are our fields.
fn of_fields(schema: &Schema, source: &Source, headers: &[Header], binding: &Binding) -> Vec<String> {
    let mut named: Vec<(&str, &String)> = source.columns.keys().map(|ours| ("columns", ours)).collect();
    named.extend(source.constants.keys().map(|ours| ("constants", ours)));
    named.extend(source.values.keys().map(|ours| ("values", ours)));
    named.extend(source.times.keys().map(|ours| ("times", ours)));
    let mut problems = Vec::new();
    for (setting, ours) in named {
        let bound = binding.columns.iter().find(|bound| bound.name == *ours);
        let declared = schema.field(ours).filter(|(name, _)| name == ours || setting == "columns");
        let Some(field) = bound.map(|bound| bound.field).or(declared.map(|(_, field)| field)) else {
            let theirs =
                source.columns.get(ours).filter(|theirs| setting == "columns" && schema.field(theirs).is_some());
            let place = place_of(ours, headers);
            let hint = if let Some(theirs) = theirs {
                format!("; our name comes first: `{theirs}: {ours}`")
            } else if let Some(bound) = binding.columns.iter().find(|bound| place.is_some() && bound.place == place) {
                format!("; write our name for it, {}", bound.name)
            } else {
                near_miss(ours, schema.all_fields().map(|field| field.name))
            };
            let (ours, table) = (quoted(ours), schema.name);
            problems.push(format!("`{setting}` names {ours}, which is not a column of {table}{hint}"));
            continue;
        };
        let is_mapped = source.columns.contains_key(ours);
        if setting == "constants" && is_mapped {
            problems.push(format!("`constants` and `columns` both give {ours}; keep one"));
        } else if setting == "times" && !field.is_numeric() {
            problems.push(format!("`times` names {ours}, which is not a number"));
        } else if setting != "columns" && bound.is_none() && !is_mapped && !binding.lacks(&field) {
            problems.push(format!("`{setting}` names {ours}, which no column of the file gives"));
        } else if setting == "times" && matches!(source.times[ours], Multiplier::Number(number) if !number.is_normal())
        {
            problems.push(format!("`times` must multiply {ours} by a number other than 0"));
        }
    }
    problems
}
