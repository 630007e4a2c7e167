//! The names of a file's columns, and how a setting finds one.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// No name that we recognise is longer, in bytes.
pub const LONGEST_NAME: usize = 256;

/// The head of a column.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Header {
    /// Empty if the column has none.
    pub name: String,
    /// What a row of units under the names says of it.
    pub unit: String,
}

impl Header {
    /// Its name in settings and messages, if it stands at `place`.
    pub fn called(&self, place: usize) -> String {
        if self.name.is_empty() { format!("(unnamed column {})", place + 1) } else { self.name.clone() }
    }
}

/// A name with its accents apart from their letters. The search for a header asks this of thousands of plain cells.
fn decomposed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfkd().collect::<String>().into() }
}

/// A name without its case, accents, spaces and punctuation.
pub fn key(name: &str) -> String {
    let mut key = String::with_capacity(name.len());
    for letter in decomposed(name).chars().flat_map(char::to_lowercase) {
        match letter {
            '€' => key.push_str("euro"),
            letter if letter.is_alphanumeric() => key.push(letter),
            _ => {}
        }
    }
    key
}

/// A word of a name, or a sign such as `%`.
pub struct NamePart {
    /// In lower case, without accents.
    pub text: String,
    /// How many brackets come before it. The words between two brackets share it.
    pub group: usize,
    pub is_in_brackets: bool,
}

/// Splits a name at spaces, punctuation and inner capitals: `DuréeRestante (€)` gives `duree`, `restante` and `€`.
pub fn parts(name: &str) -> Vec<NamePart> {
    let mut parts: Vec<NamePart> = Vec::new();
    let (mut group, mut is_in_brackets, mut previous) = (0, false, ' ');
    for letter in decomposed(name).chars().filter(|letter| letter.is_ascii() || !is_combining_mark(*letter)) {
        let goes_on = previous.is_alphanumeric() && !(previous.is_lowercase() && letter.is_uppercase());
        if "([{)]}".contains(letter) {
            group += 1;
            is_in_brackets = "([{".contains(letter);
        } else if let Some(last) = parts.last_mut().filter(|_| goes_on && letter.is_alphanumeric()) {
            last.text.extend(letter.to_lowercase());
        } else if letter.is_alphanumeric() || "€$£¥%‰‱/".contains(letter) {
            parts.push(NamePart { text: letter.to_lowercase().collect(), group, is_in_brackets });
        }
        previous = letter;
    }
    parts
}

pub fn words(name: &str) -> Vec<String> {
    parts(name).into_iter().map(|part| part.text).collect()
}

/// A name less the marks of the Tripartite Template: `21_Quotation_currency_(A)` gives `Quotation_currency_`.
pub fn without_numbering(name: &str) -> &str {
    let Some((number, rest)) = name.split_once('_') else { return name };
    let digits = number.strip_suffix(['a', 'b', 'c']).unwrap_or(number);
    if !(1..=3).contains(&digits.len()) || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return name;
    }
    rest.strip_suffix("(A)").or_else(|| rest.strip_suffix("(B)")).unwrap_or(rest)
}

/// Whether a name is rather a number or a date, as in a row of data.
pub fn is_figure(name: &str) -> bool {
    name.contains(|letter: char| letter.is_ascii_digit())
        && name.chars().all(|letter| !letter.is_alphabetic() || letter == 'e' || letter == 'E')
}

/// The places of the columns that a setting names: as it is spelt, or else up to case and punctuation, or else up to
/// their numbering.
pub fn places_of<'h>(name: &str, headers: impl IntoIterator<Item = &'h Header>) -> Vec<usize> {
    let called: Vec<String> = headers.into_iter().enumerate().map(|(place, header)| header.called(place)).collect();
    let find = |is_it: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..called.len()).filter(|place| is_it(&called[*place])).collect()
    };
    let (mut places, plain) = (find(&|header| header == name), key(name));
    if places.is_empty() && !plain.is_empty() {
        places = find(&|header| key(header) == plain);
        if places.is_empty() {
            places = find(&|header| key(without_numbering(header)) == plain);
        }
    }
    places
}

/// The place of the first column that a setting names.
pub fn place_of<'h>(name: &str, headers: impl IntoIterator<Item = &'h Header>) -> Option<usize> {
    places_of(name, headers).first().copied()
}
