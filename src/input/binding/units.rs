//! Finds the units in a column's name, as in `PM (k€)`, `Durée en mois` or `fee_bps`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::names::{LONGEST_NAME, NamePart, parts};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// Says nothing of the scale, as `par an` or `nombre`.
    Plain,
    /// Each power is of ten: 3 for `k€`.
    Euros(i32),
    OtherCurrency(i32),
    /// `milliers`, of euros or of contracts.
    Multiple(i32),
    Percent,
    /// -3 for per mille, -4 for basis points.
    Fraction(i32),
    Years,
    Months,
    /// Days, weeks or quarters.
    OtherPeriod,
    /// Millions, months or men.
    LetterM,
}

impl Unit {
    pub fn is_period(self) -> bool {
        matches!(self, Self::Years | Self::Months | Self::OtherPeriod)
    }
}

/// A unit in a name.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub unit: Unit,
    /// False for a word that may belong to the name, as in `euro_fee` or `PM du mois`.
    pub is_certain: bool,
}

/// A column's name, taken apart.
#[derive(Default)]
pub struct Reading {
    pub mentions: Vec<Mention>,
    /// The name less its certain units.
    pub stem: String,
    /// The stem less its last word, if that may be a unit.
    pub short_stem: Option<(String, Unit)>,
}

/// Where a spelling counts as a unit.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Anywhere,
    /// For certain in brackets or after `en`, and perhaps elsewhere.
    Likely,
    /// Only in brackets or after `en`.
    SetApart,
}

/// Spellings in lower case, without spaces or accents.
const SPELLINGS: [(Unit, Standing, &str); 18] = [
    (Unit::Percent, Standing::Anywhere, "% pourcent pourcents"),
    (Unit::Percent, Standing::SetApart, "pct percent percentage pourcentage"),
    (Unit::Fraction(-3), Standing::Anywhere, "‰ pourmille permille permil permill pour1000 per1000 perthousand 0/00"),
    (Unit::Fraction(-4), Standing::Anywhere, "‱ bp bps pdb basispoint basispoints pointdebase pointsdebase ptsdebase"),
    (Unit::Fraction(-4), Standing::Anywhere, "pour10000 per10000"),
    (Unit::Fraction(-5), Standing::Anywhere, "pour100000 per100000"),
    // Elsewhere, PB is the participation aux bénéfices.
    (Unit::Fraction(-4), Standing::SetApart, "pb pbs"),
    (Unit::Multiple(3), Standing::SetApart, "k ke 000 000s 1000"),
    (Unit::Euros(-2), Standing::SetApart, "centime centimes cents cts"),
    (Unit::Years, Standing::Likely, "ans annees years yrs"),
    (Unit::Months, Standing::Likely, "mois months mths"),
    (Unit::Months, Standing::SetApart, "month mth mo"),
    (Unit::OtherPeriod, Standing::Likely, "jours days semaines weeks trimestres quarters semestres"),
    (Unit::OtherPeriod, Standing::SetApart, "j jour day semaine week trimestre quarter semestre"),
    (Unit::LetterM, Standing::SetApart, "m"),
    (Unit::Plain, Standing::SetApart, "an annee year yr pa annum annuel annuelle"),
    (Unit::Plain, Standing::SetApart, "nombre nb unites units decimal"),
    (Unit::Plain, Standing::SetApart, "jj/mm/aaaa dd/mm/yyyy aaaammjj yyyymmdd"),
];

/// What multiplies a currency, by power of ten: the words that may stand alone, then those that may not.
const MULTIPLES: [(i32, &str, &str); 3] = [
    (3, "millier milliers thousand thousands x1000", "k kilo 000 000s 1000"),
    (6, "million millions mio", "m mn mm mln"),
    (9, "milliard milliards billion billions", "md mds mrd bn"),
];
const EUROS: &str = "€ eur euro euros";
const OTHER_CURRENCIES: &str = "$ £ ¥ us$ $us usd gbp chf jpy cad aud nzd sek nok dkk pln czk huf cny hkd sgd xpf xof \
                                xaf mad tnd dzd inr brl mxn zar krw dirhams \
                                dollar dollars sterling yen yens francs";
/// Words that announce a unit.
const LEADS: &str = "en in par per /";
/// The most words in a unit: `en milliers d'euros` has three after its lead.
const MOST_WORDS: usize = 5;

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

fn money(text: &str, power: i32) -> Option<Unit> {
    if is_among(EUROS, text) {
        Some(Unit::Euros(power))
    } else {
        is_among(OTHER_CURRENCIES, text).then_some(Unit::OtherCurrency(power))
    }
}

/// Every spelling of a unit, with its words run together. It is built once, since the search for a header reads many rows.
static UNITS: LazyLock<FxHashMap<String, (Unit, Standing)>> = LazyLock::new(|| {
    let mut units = FxHashMap::default();
    let mut add = |spelling: String, unit: Unit, standing: Standing| {
        units.entry(spelling).or_insert((unit, standing));
    };
    for (unit, standing, spellings) in SPELLINGS {
        for spelling in spellings.split(' ') {
            add(spelling.into(), unit, standing);
        }
    }
    let currencies = |power: i32| {
        EUROS.split(' ').chain(OTHER_CURRENCIES.split(' ')).filter_map(move |name| Some((name, money(name, power)?)))
    };
    for (name, unit) in currencies(0) {
        add(name.into(), unit, if unit == Unit::Euros(0) { Standing::Likely } else { Standing::Anywhere });
    }
    for (power, alone, attached) in MULTIPLES {
        for multiple in alone.split(' ') {
            add(multiple.into(), Unit::Multiple(power), Standing::Anywhere);
        }
        for multiple in alone.split(' ').chain(attached.split(' ')) {
            let links: &[&str] = if is_among(alone, multiple) { &["", "d", "de", "of"] } else { &[""] };
            for (name, unit) in currencies(power) {
                for link in links {
                    add(format!("{multiple}{link}{name}"), unit, Standing::Anywhere);
                    add(format!("{link}{name}{multiple}"), unit, Standing::Anywhere);
                }
            }
        }
    }
    units
});

/// The longest unit that starts at `start`, and the place after it.
fn mention_at(parts: &[NamePart], start: usize) -> Option<(Mention, usize)> {
    let group = parts[start].group;
    let word = |place: usize| parts.get(place).filter(|part| part.group == group).map_or("", |part| &part.text);
    let back = |steps: usize| start.checked_sub(steps).map_or("", word);
    let is_small_number = |text: &str| text.len() <= 3 && text.parse::<u16>().is_ok();
    for end in (start + 1..=start + MOST_WORDS).rev().filter(|end| !word(end - 1).is_empty()) {
        let Some(&(unit, standing)) = UNITS.get(&(start..end).map(word).collect::<String>()) else { continue };
        // In `PM € M-1` and `PM euro k€`, the letter belongs to what follows it.
        if is_among("k m", word(end - 1)) && (is_small_number(word(end)) || money(word(end), 0).is_some()) {
            continue;
        }
        // `Taux 10 ans`, `Fonds 100% euro` and `Âge fin de mois` name no unit.
        let is_counted = is_small_number(back(1)) && (unit.is_period() || unit == Unit::Percent);
        let is_a_day = is_among("fin debut du au", back(1)) || is_among("fin debut", back(2)) && back(1) == "de";
        if is_counted || unit.is_period() && is_a_day {
            continue;
        }
        let fills_brackets = parts[start].is_in_brackets && back(1).is_empty() && is_among(" / par per", word(end));
        let is_led = is_among(LEADS, back(1)) && (back(1) != "/" || unit.is_period() || unit == Unit::Plain);
        let is_certain = standing == Standing::Anywhere || fills_brackets || is_led;
        if is_certain || standing == Standing::Likely {
            return Some((Mention { unit, is_certain }, end));
        }
    }
    None
}

/// Takes a column's name apart.
pub fn read(name: &str) -> Reading {
    let mut reading = Reading::default();
    if name.len() > LONGEST_NAME {
        return reading;
    }
    // Capitals in `Taux servi (PB)` are those of the participation aux bénéfices.
    let parts = parts(&name.replace("(PB)", " PB "));
    let (mut kept, mut place): (Vec<&str>, usize) = (Vec::new(), 0);
    let mut last_word = None;
    while place < parts.len() {
        let found = mention_at(&parts, place);
        reading.mentions.extend(found.map(|(mention, _)| mention));
        if let Some((Mention { is_certain: true, .. }, end)) = found {
            kept.pop_if(|word| is_among(LEADS, word));
            place = end;
        } else {
            last_word = found.map(|(mention, _)| mention.unit);
            kept.push(&parts[place].text);
            place += 1;
        }
    }
    reading.stem = kept.join("_");
    kept.pop();
    reading.short_stem = last_word.map(|unit| (kept.join("_"), unit));
    reading
}

/// Whether a title says that amounts are not in plain euros, as `Montants en k€` does.
pub fn names_another_unit_of_money(title: &str) -> bool {
    let is_other = |unit| matches!(unit, Unit::OtherCurrency(_) | Unit::Multiple(_) | Unit::Euros(..=-1 | 1..));
    read(title).mentions.iter().any(|found| found.is_certain && is_other(found.unit))
}

/// Takes apart a cell of a row of units.
pub fn read_cell(text: &str) -> Reading {
    read(&format!("({text})"))
}

/// Whether a cell under a column's name is a unit, such as `k€`, and not a value.
pub fn is_unit(text: &str) -> bool {
    let reading = read_cell(text);
    // A lone letter or number is more likely to be a sex or an amount.
    let is_value = text.len() == 1 && text != "%" && text != "$"
        || text.trim_start().starts_with(|first: char| ('1'..='9').contains(&first))
        || text.parse::<f64>().is_ok();
    !is_value && !reading.mentions.is_empty() && reading.stem.is_empty()
}
