//! Matches the names of a header to a table's fields: by the settings first, then by the names that we know.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bound::{Binding, Bound, Guess, Likeness};
use super::currency::is_currency_column;
use super::names::{Header, LONGEST_NAME, is_figure, key, place_of, places_of, without_numbering};
use super::units::{self, Unit};
use super::{missing, scale, settings};
use crate::input::field::{CURRENCY, Field, Kind, Schema};
use crate::input::source::Source;
use crate::support::text::quoted;

/// How sure it is that a header means a field, the surest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Named,
    Alias,
    /// A name, once a numbering or a unit to convert is taken off.
    Derived,
    /// One of the usual names of a field, by its place among them.
    Usual(usize),
    /// It is refused, unless another column gives the field in euros.
    InOtherCurrency,
}

/// The field that a header names.
struct Claim {
    name: String,
    field: Field,
    rank: Rank,
}

impl Claim {
    fn is_usual(&self) -> bool {
        matches!(self.rank, Rank::Usual(_))
    }
}

/// Recognises the headers of one table in one source.
pub struct Matcher<'a> {
    pub schema: &'a Schema,
    source: &'a Source,
    known: FxHashMap<String, (&'static Field, Rank)>,
    /// The columns that `join` adds after the file's own.
    pub joined: Vec<Header>,
}

impl<'a> Matcher<'a> {
    pub fn new(schema: &'a Schema, source: &'a Source) -> Self {
        let mut known = FxHashMap::default();
        for field in schema.all_fields() {
            known.extend(
                schema.usual_names_of(field).zip(0..).map(|(name, place)| (key(name), (field, Rank::Usual(place)))),
            );
            known.extend(field.aliases.iter().map(|alias| (key(alias), (field, Rank::Alias))));
        }
        known.extend(schema.all_fields().map(|field| (key(field.name), (field, Rank::Named))));
        Self { schema, source, known, joined: Vec::new() }
    }

    fn look_up(&self, name: &str) -> Option<Claim> {
        match self.known.get(&key(name)) {
            // In `Encours (€)`, the sign is the unit, and does not name the euro fund.
            Some((_, Rank::Usual(_))) if name.contains('€') => None,
            Some((field, rank)) => Some(Claim { name: field.name.to_owned(), field: **field, rank: *rank }),
            None => (self.schema.family)(name).map(|(name, field)| Claim { name, field, rank: Rank::Named }),
        }
    }

    /// The field that a header names, whatever the settings say.
    fn claim(&self, header: &str) -> Option<Claim> {
        if header.is_empty() || header.len() > LONGEST_NAME {
            return None;
        }
        // Most cells of a row of data are figures, which have no unit to take off.
        if header.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            return self.look_up(header);
        }
        let derived = |claim: Claim| Claim { rank: claim.rank.max(Rank::Derived), ..claim };
        let unnumbered = without_numbering(header);
        let reading = units::read(unnumbered);
        let certain: Vec<Unit> =
            reading.mentions.iter().filter(|found| found.is_certain).map(|found| found.unit).collect();
        let changes_nothing = certain.iter().all(|unit| matches!(unit, Unit::Euros(0) | Unit::Years | Unit::Percent));

        let mut claim = self.look_up(header);
        if claim.is_none() && (!certain.is_empty() || unnumbered != header) {
            let found = self.look_up(&reading.stem).filter(|claim| claim.field.is_numeric() || changes_nothing);
            claim = if changes_nothing && unnumbered == header { found } else { found.map(derived) };
        }
        if claim.is_none()
            && let Some((stem, unit)) = &reading.short_stem
        {
            let is_of_euro_fund = |field: &Field| *unit == Unit::Euros(0) && field.kind == Kind::Rate;
            let suits =
                |claim: &Claim| scale::conversion(*unit, &claim.field).is_some() || is_of_euro_fund(&claim.field);
            claim = self.look_up(stem).filter(suits).map(derived);
        }
        if certain.iter().any(|unit| matches!(unit, Unit::OtherCurrency(_))) {
            claim = claim.map(|claim| Claim { rank: Rank::InOtherCurrency, ..claim });
        }
        let currency = || Claim { name: CURRENCY.name.to_owned(), field: CURRENCY, rank: Rank::Derived };
        claim.or_else(|| is_currency_column(header).then(currency))
    }

    /// How much a row looks like the header: the declared fields and the settings' columns that it names, then all
    /// that it names.
    pub fn score(&self, row: &[String]) -> (usize, usize) {
        let mut named: Vec<String> = self.source.named_columns().into_iter().map(|(_, name)| name).collect();
        named.extend(self.source.columns.values().cloned().chain(settings::ignored_names(self.source)));
        let named: FxHashSet<String> = named.iter().map(|name| key(name)).filter(|name| !name.is_empty()).collect();
        let (mut declared, mut others) = (FxHashSet::default(), FxHashSet::default());
        for cell in row.iter().filter(|cell| !cell.is_empty() && cell.len() <= LONGEST_NAME) {
            if !named.is_empty() && (named.contains(&key(cell)) || named.contains(&key(without_numbering(cell)))) {
                declared.insert(key(cell));
            } else if let Some(claim) = self.claim(cell) {
                // A title may well speak of a currency.
                let is_loose = claim.name == CURRENCY.name && claim.rank == Rank::Derived;
                let is_declared = !is_loose && self.schema.all_fields().any(|field| field.name == claim.name);
                if is_declared { &mut declared } else { &mut others }.insert(claim.name);
            }
        }
        let is_corner = |cell: &String| !is_figure(cell) && self.claim(cell).is_none();
        let heads_a_grid = self.schema.first_column.is_some() && others.len() > 1 && row.first().is_some_and(is_corner);
        match declared.len() {
            0 if heads_a_grid => (1, others.len() + 1),
            0 => (0, 0),
            count => (count, count + others.len()),
        }
    }

    /// Matches a file's own columns, and those that are joined to them, to the table's fields.
    pub fn bind(&self, own: &[Header]) -> Binding {
        let headers = &[own, &self.joined].concat();
        let places = |names: Vec<String>| -> FxHashSet<usize> {
            names.iter().flat_map(|name| places_of(name, headers)).collect()
        };
        let ignored = places(settings::ignored_names(self.source));
        let shaping = places(self.source.named_columns().into_iter().map(|(_, name)| name).collect());

        let mut binding = Binding::default();
        self.bind_settings(headers, &mut binding);
        let (mapped, free): (Vec<usize>, Vec<usize>) =
            (0..headers.len()).filter(|place| !ignored.contains(place)).partition(|place| binding.reads(*place));
        self.bind_names(headers, &free, &mut binding);
        self.share_mapped(headers, &mapped, &mut binding);
        let mut spare = free;
        spare.retain(|place| !binding.reads(*place) && !shaping.contains(place));
        self.bind_first_column(headers, &mut spare, &mut binding);
        binding.columns.sort_by_key(|bound| bound.place.unwrap_or(usize::MAX));

        let problems = settings::problems(self.schema, self.source, headers, own.len(), &binding);
        binding.advice.is_withheld = !problems.is_empty() || !binding.problems.is_empty();
        binding.problems.extend(problems);
        let spare: Vec<String> = spare.into_iter().map(|place| headers[place].called(place)).collect();
        missing::check(self.schema, self.source, headers, &spare, &mut binding);
        scale::settle(self.source, headers, &mut binding);
        if !settings::ignores_all_others(self.source) {
            binding.ignored = spare;
        }
        binding
    }

    /// Binds what `columns` and `constants` give.
    fn bind_settings(&self, headers: &[Header], binding: &mut Binding) {
        for (ours, theirs) in &self.source.columns {
            let (Some((name, field)), Some(place)) = (self.schema.field(ours), place_of(theirs, headers)) else {
                continue;
            };
            if let [one, other, ..] = places_of(theirs, headers)[..] {
                binding.problems.push(ambiguity(&name, &headers[one].name, &headers[other].name));
            }
            if binding.has(&name) {
                binding.problems.push(format!("`columns` gives {name} twice; keep one"));
            } else {
                binding.columns.push(Bound::new(name, field, headers[place].called(place), Some(place)));
            }
        }
        for ours in self.source.constants.keys() {
            if let Some((name, field)) = self.schema.field(ours).filter(|(name, _)| name == ours && !binding.has(name))
            {
                binding.columns.push(Bound::new(name.clone(), field, name, None));
            }
        }
    }

    /// Binds the `free` columns whose names we know, to the fields that no setting gives.
    fn bind_names(&self, headers: &[Header], free: &[usize], binding: &mut Binding) {
        let mut claims: Vec<(Claim, usize)> =
            free.iter().filter_map(|place| Some((self.claim(&headers[*place].name)?, *place))).collect();
        // A date under a usual name may not be the one that the years beside it count from.
        let mut sure: Vec<Field> = binding.columns.iter().map(|bound| bound.field).collect();
        sure.extend(claims.iter().filter(|(claim, _)| !claim.is_usual()).map(|(claim, _)| claim.field));
        let is_spare = |field: &Field| sure.iter().any(|other| field.stands_for(other) || other.stands_for(field));
        claims.retain(|(claim, _)| !(claim.is_usual() && is_spare(&claim.field)));
        claims.sort_by(|(a, _), (b, _)| (&a.name, a.rank).cmp(&(&b.name, b.rank)));
        for rivals in claims.chunk_by(|(a, _), (b, _)| a.name == b.name) {
            let (best, best_place) = &rivals[0];
            let is_set = binding.has(&best.name) || self.source.columns.contains_key(&best.name);
            for (order, (claim, place)) in rivals.iter().enumerate() {
                let header = headers[*place].name.clone();
                if !is_set && order == 0 {
                    binding.columns.push(Bound::new(claim.name.clone(), claim.field, header, Some(*place)));
                } else if !is_set && claim.name == CURRENCY.name {
                    // Every column of currencies is checked.
                    binding.columns.push(Bound::new(format!("currency_{}", order + 1), CURRENCY, header, Some(*place)));
                } else if !is_set && order == 1 && claim.rank == best.rank {
                    binding.problems.push(ambiguity(&claim.name, &headers[*best_place].name, &header));
                } else {
                    let guess = Guess { header, fields: vec![claim.name.clone()], likeness: Likeness::Outranked };
                    binding.advice.guesses.push(guess);
                }
            }
        }
    }

    /// A column that is mapped to one field also gives the field whose very name it has, if the table needs it:
    /// `{retirement_age: age}`. If the table can do without, only the user knows what was meant.
    fn share_mapped(&self, headers: &[Header], mapped: &[usize], binding: &mut Binding) {
        for place in mapped {
            let header = &headers[*place].name;
            let is_own_name = |claim: &Claim| key(&units::read(header).stem) == key(claim.field.name);
            let Some(Claim { name, field, .. }) = self.claim(header).filter(is_own_name) else { continue };
            if binding.has(&name) || self.source.columns.contains_key(&name) || name == CURRENCY.name {
                continue;
            }
            if binding.lacks(&field) {
                binding.columns.push(Bound::new(name, field, header.clone(), Some(*place)));
            } else if !field.is_required() && self.schema.fields.iter().any(|ours| ours.name == name) {
                let header = quoted(header);
                binding.warnings.push(format!(
                    "column {header} is mapped to another field, and is not read as {name}; if it is both, add \
                     `columns: {{{name}: {header}}}`, and otherwise `ignore: [{header}]`"
                ));
            }
        }
    }

    /// Reads a first column of no known name as the table says, unless another named column could be that field.
    fn bind_first_column(&self, headers: &[Header], spare: &mut Vec<usize>, binding: &mut Binding) {
        let Some((name, field)) = self.schema.first_column.and_then(|name| self.schema.field(name)) else { return };
        let [0, others @ ..] = &spare[..] else { return };
        let is_unknown =
            |place: &usize| !headers[*place].name.is_empty() && self.claim(&headers[*place].name).is_none();
        let is_corner = !is_figure(&headers[0].name) && self.claim(&headers[0].name).is_none();
        let is_given = binding.has(&name) || self.source.columns.contains_key(&name);
        if is_corner && !is_given && !binding.columns.is_empty() && !others.iter().any(is_unknown) {
            binding.columns.push(Bound::new(name, field, headers[0].called(0), Some(0)));
            spare.remove(0);
        }
    }
}

fn ambiguity(name: &str, one: &str, other: &str) -> String {
    let advice = if one == other { "rename one".into() } else { format!("choose with `columns: {{{name}: ...}}`") };
    format!("columns {} and {} could both be {name}; {advice}", quoted(one), quoted(other))
}
