//! Which column of a file holds which field of a table.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::field::{Field, Kind, Need, Schema};
use super::source::{Percent, Source};
use crate::support::text::{near_miss, quoted};

/// A name without its case, accents, spaces and punctuation.
pub fn key(name: &str) -> String {
    let mut key = String::new();
    for letter in name.nfkd().flat_map(char::to_lowercase) {
        match letter {
            '€' => key.push_str("euro"),
            letter if letter.is_alphanumeric() => key.push(letter),
            _ => {}
        }
    }
    key
}

/// A header less a final unit that changes nothing, as in `PM (€)`.
fn without_unit(header: &str) -> &str {
    const UNITS: [&str; 10] = ["", "en", "euro", "eur", "euros", "eneuro", "eneuros", "ans", "annees", "years"];
    match header.rsplit_once(['(', '[']) {
        Some((name, unit)) if UNITS.contains(&key(unit).as_str()) => name,
        _ => ["en %", "en €", "€"].iter().find_map(|unit| header.strip_suffix(unit)).unwrap_or(header),
    }
}

/// The unit that a header gives its column, against the field's own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Scale {
    #[default]
    AsWritten,
    /// 3 for thousands of euros, -4 for basis points.
    PowerOfTen(i32),
    /// The field is in years.
    Months,
}

/// A column of the file that holds a field.
#[derive(Clone, Debug)]
pub struct Bound {
    /// Our name for it.
    pub name: String,
    pub field: Field,
    /// The file's name for it.
    pub header: String,
    /// Its place in the header, where the columns of a joined file follow the file's own. `None` for a constant.
    pub place: Option<usize>,
    /// What turns its numbers into the field's unit.
    pub scale: Scale,
    /// Whether its bare numbers are percentages; `None` if the pipeline does not say.
    pub percent: Option<bool>,
}

impl Bound {
    /// Its name in messages: the file's, then ours if it differs.
    pub fn label(&self) -> String {
        if self.header == self.name { self.name.clone() } else { format!("{} ({})", quoted(&self.header), self.name) }
    }
}

/// A header, matched to a table's fields.
#[derive(Clone, Debug, Default)]
pub struct Binding {
    /// In the order of the file.
    pub columns: Vec<Bound>,
    /// The columns that are neither read nor under `ignore`.
    pub ignored: Vec<String>,
    pub problems: Vec<String>,
    pub warnings: Vec<String>,
}

impl Binding {
    pub fn has(&self, name: &str) -> bool {
        self.columns.iter().any(|bound| bound.name == name)
    }
}

/// How sure it is that a header means a field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    Mapped,
    Named,
    Alias,
}

/// Recognises the headers of one table in one source.
pub struct Matcher<'a> {
    pub schema: &'a Schema,
    source: &'a Source,
    known: FxHashMap<String, (&'static Field, Claim)>,
    /// The columns that `join` adds after the file's own.
    pub joined: Vec<Header>,
}

/// The head of a column.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Header {
    /// Empty if the column has none.
    pub name: String,
    /// What a row of units under the names says of it.
    pub unit: String,
}

/// The place of the column that a setting names: as it is spelt, or else up to case and punctuation.
pub fn place_of<'h>(name: &str, headers: impl IntoIterator<Item = &'h Header> + Clone) -> Option<usize> {
    let spelt = headers.clone().into_iter().position(|header| header.name == name);
    spelt.or_else(|| headers.into_iter().position(|header| !header.name.is_empty() && key(&header.name) == key(name)))
}

/// Whether a cell under a column's name is a unit, such as `k€`, and not a value.
pub fn is_unit(text: &str) -> bool {
    ["%", "‰"].contains(&text)
        || ["euro", "eur", "keuro", "meuro", "ans", "years", "mois", "months"].contains(&&*key(text))
}

impl<'a> Matcher<'a> {
    pub fn new(schema: &'a Schema, source: &'a Source) -> Self {
        let mut known = FxHashMap::default();
        for field in schema.all_fields().filter(|field| !source.columns.contains_key(field.name)) {
            known.extend(field.aliases.iter().map(|alias| (key(alias), (field, Claim::Alias))));
            known.insert(key(field.name), (field, Claim::Named));
        }
        Self { schema, source, known, joined: Vec::new() }
    }

    /// The field that the pipeline calls `ours`.
    fn field(&self, ours: &str) -> Option<(String, Field)> {
        let declared = self.schema.all_fields().find(|field| field.name == ours);
        declared.map(|field| (ours.to_owned(), *field)).or_else(|| (self.schema.family)(ours))
    }

    /// The fields that a header may hold. A mapping can give one column to several.
    fn claims(&self, header: &str) -> Vec<(String, Field, Claim)> {
        if header.is_empty() || header.len() > 256 {
            return Vec::new();
        }
        let plain = key(header);
        let mapped = self.source.columns.iter().filter(|(_, theirs)| key(theirs) == plain);
        let mut claims: Vec<_> =
            mapped.filter_map(|(ours, _)| self.field(ours)).map(|(name, field)| (name, field, Claim::Mapped)).collect();
        if claims.is_empty() {
            claims.extend(match self.known.get(&plain).or_else(|| self.known.get(&key(without_unit(header)))) {
                Some((field, claim)) => Some((field.name.to_owned(), **field, *claim)),
                None => (self.schema.family)(header).map(|(name, field)| (name, field, Claim::Named)),
            });
        }
        claims
    }

    /// How much a row looks like the header: the declared fields that it names, then all that it names.
    pub fn score(&self, headers: &[String]) -> (usize, usize) {
        let mut names: Vec<String> =
            headers.iter().flat_map(|header| self.claims(header)).map(|claim| claim.0).collect();
        names.sort_unstable();
        names.dedup();
        let declared = self.schema.all_fields().filter(|field| names.iter().any(|name| name == field.name)).count();
        (declared, if declared == 0 { 0 } else { names.len() })
    }

    /// Matches a file's own columns, and those that are joined to them, to the table's fields.
    pub fn bind(&self, own: &[Header]) -> Binding {
        let headers: &[String] = &own.iter().chain(&self.joined).map(|header| header.name.clone()).collect::<Vec<_>>();
        let mut binding = Binding::default();
        let mut claims = Vec::new();
        for (place, header) in headers.iter().enumerate() {
            for (name, field, claim) in self.claims(header) {
                // Of two headers that differ only in case or punctuation, a mapping means the one it spells.
                let is_spelt = self.source.columns.get(&name) == Some(header);
                claims.push((
                    (claim, !is_spelt),
                    Bound {
                        name,
                        field,
                        header: header.clone(),
                        place: Some(place),
                        scale: Scale::AsWritten,
                        percent: None,
                    },
                ));
            }
        }
        claims.sort_by(|a, b| (&a.1.name, a.0).cmp(&(&b.1.name, b.0)));
        for rivals in claims.chunk_by(|a, b| a.1.name == b.1.name) {
            let (best, bound) = &rivals[0];
            if let Some((next, rival)) = rivals.get(1) {
                let (one, other, name) = (quoted(&bound.header), quoted(&rival.header), &bound.name);
                let both = format!("columns {one} and {other} could both be {name}");
                if next == best {
                    binding.problems.push(format!("{both}; remove one, or choose with `columns: {{{name}: ...}}`"));
                } else if best.0 != Claim::Mapped {
                    binding.warnings.push(format!("{both}; {one} is read"));
                }
            }
            binding.columns.push(bound.clone());
        }
        binding.columns.sort_by_key(|bound| bound.place);
        let is_bound = |place: &usize| binding.columns.binary_search_by_key(&Some(*place), |bound| bound.place).is_ok();
        let unused = (0..headers.len()).filter(|place| !is_bound(place) && !headers[*place].is_empty());
        binding.ignored = unused.map(|place| headers[place].clone()).collect();
        self.check_mapping(headers, &mut binding);
        self.check_absent(headers, &mut binding);
        self.mark_percentages(&mut binding);
        binding
    }

    fn check_mapping(&self, headers: &[String], binding: &mut Binding) {
        for (ours, theirs) in &self.source.columns {
            match self.field(ours) {
                None => {
                    let hint = if self.field(theirs).is_some() {
                        format!("; our name comes first: `{theirs}: {ours}`")
                    } else {
                        near_miss(ours, self.schema.all_fields().map(|field| field.name))
                    };
                    let (ours, table) = (quoted(ours), self.schema.name);
                    binding.problems.push(format!("`columns` names {ours}, which is not a column of {table}{hint}"));
                }
                Some((name, _)) if !binding.has(&name) => {
                    let (hint, theirs) = (near_miss(theirs, headers.iter().map(String::as_str)), quoted(theirs));
                    binding.problems.push(format!("`columns` maps {ours} to {theirs}, which the file lacks{hint}"));
                }
                Some(_) => {}
            }
        }
        let scaled = |word: &str| ["keuro", "meuro", "keur", "meur", "milliers", "millions"].contains(&&*key(word));
        for bound in binding.columns.iter().filter(|bound| bound.field.kind == Kind::Amount) {
            if bound.header.split([' ', '_', '(', '[']).any(scaled) {
                let label = bound.label();
                binding
                    .warnings
                    .push(format!("column {label} seems to be in thousands or millions, but is read in euros"));
            }
        }
    }

    /// Refuses a missing field, and warns of an optional one that seems to be there under another name.
    fn check_absent(&self, headers: &[String], binding: &mut Binding) {
        let mut missing = Vec::new();
        for field in self.schema.all_fields().filter(|field| !self.source.columns.contains_key(field.name)) {
            let name = field.name;
            if binding.has(name) {
                continue;
            }
            let mapping = resembling(field, &binding.ignored)
                .map(|header| format!("if {0} is {name}, add `columns: {{{name}: {0}}}`", quoted(header)));
            match (field.need, mapping) {
                (Need::Always, mapping) => missing.push((name.to_owned(), mapping)),
                (Need::Unless(other), mapping) if !binding.has(other) => {
                    missing.push((format!("{name} (or {other})"), mapping));
                }
                (_, Some(mapping)) => binding.warnings.push(format!("a column is ignored: {mapping}")),
                (_, None) => {}
            }
        }
        if !missing.is_empty() {
            let (names, mappings): (Vec<_>, Vec<_>) = missing.into_iter().unzip();
            let mut advice: Vec<String> = mappings.into_iter().flatten().collect();
            if advice.is_empty() {
                let ours = names[0].split(' ').next().unwrap_or_default();
                advice.push(format!("name yours with `columns: {{{ours}: ...}}`, or set `header_row` or `separator`"));
            }
            let found: Vec<_> =
                headers.iter().filter(|name| !name.is_empty()).take(12).map(|name| quoted(name)).collect();
            let more = if headers.len() > 12 { "..." } else { "" };
            let (names, found, advice) = (names.join(", "), found.join(", "), advice.join("; "));
            binding.problems.push(format!("no column for {names} in the header ({found}{more}); {advice}"));
        }
    }

    fn mark_percentages(&self, binding: &mut Binding) {
        let Some(percent) = &self.source.percent else { return };
        let mut rates: Vec<_> = binding.columns.iter_mut().filter(|bound| bound.field.kind == Kind::Rate).collect();
        for bound in rates.iter_mut() {
            bound.percent = Some(*percent == Percent::All(true));
        }
        let Percent::Columns(names) = percent else { return };
        for name in names {
            match rates.iter_mut().find(|bound| bound.name == *name || key(&bound.header) == key(name)) {
                Some(bound) => bound.percent = Some(true),
                None => {
                    let (hint, name) = (near_miss(name, rates.iter().map(|bound| &*bound.name)), quoted(name));
                    binding.problems.push(format!("`percent` names {name}, which is no rate column of the file{hint}"));
                }
            }
        }
    }
}

/// The header that is a slip away from one of a field's names, or that adds a little to one.
fn resembling<'h>(field: &Field, headers: &'h [String]) -> Option<&'h str> {
    let names: Vec<String> = field.aliases.iter().chain([&field.name]).map(|name| key(name)).collect();
    let likeness = |header: &str| {
        let header = key(header);
        let to_name = |name: &String| {
            let extends = name.len() >= 6 && header.starts_with(name.as_str()) && header.len() <= name.len() + 6;
            strsim::normalized_damerau_levenshtein(&header, name).max(if extends { 0.8 } else { 0.0 })
        };
        names.iter().map(to_name).fold(0.0, f64::max)
    };
    let scored = headers.iter().filter(|header| header.len() <= 256).map(|header| (likeness(header), header.as_str()));
    scored.filter(|(likeness, _)| *likeness >= 0.8).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, header)| header)
}
