//! Matches cells against the words of `where` and `values`.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::settings::{Condition, Translation, Word};
use crate::input::cell::FileCell;
use crate::input::columns::{Cursor, of_cells};
use crate::input::field::Kind;

/// A text without its case and accents, letter by letter.
fn folded(text: &str) -> Vec<char> {
    if text.is_ascii() {
        return text.chars().map(|letter| letter.to_ascii_lowercase()).collect();
    }
    text.nfkd().filter(|letter| !is_combining_mark(*letter)).flat_map(char::to_lowercase).collect()
}

/// A word in which `?` is any letter and `*` any letters. A number matches a cell of the same value, such as `01` for 1.
struct Pattern {
    letters: Vec<char>,
    number: Option<f64>,
}

impl Pattern {
    fn new(text: &str, number: Option<f64>) -> Self {
        Self { letters: folded(text.trim()), number }
    }

    fn has_wildcard(&self) -> bool {
        self.letters.iter().any(|letter| matches!(letter, '?' | '*'))
    }

    fn matches(&self, text: &str, letters: &[char]) -> bool {
        // Beyond 15 digits, different identifiers may have one value.
        let same_value = |number| text.len() <= 15 && text.replace(',', ".").parse() == Ok(number);
        self.number.is_some_and(same_value) || self.spells(letters)
    }

    fn spells(&self, text: &[char]) -> bool {
        // After a mismatch, the last star takes one letter more.
        let (mut at, mut read, mut last_star) = (0, 0, None);
        while read < text.len() {
            match (self.letters.get(at), last_star) {
                (Some('*'), _) => (at, last_star) = (at + 1, Some((at + 1, read))),
                (Some(letter), _) if *letter == '?' || *letter == text[read] => (at, read) = (at + 1, read + 1),
                (_, Some((after, taken))) => (at, read, last_star) = (after, taken + 1, Some((after, taken + 1))),
                (_, None) => return false,
            }
        }
        self.letters[at..].iter().all(|letter| *letter == '*')
    }
}

/// Whether a name matches a pattern letter for letter, with its case and accents.
pub fn is_spelt_by(name: &str, pattern: &str) -> bool {
    Pattern { letters: pattern.chars().collect(), number: None }.spells(&name.chars().collect::<Vec<_>>())
}

/// For each cell, the place of the first pattern that it matches.
fn first_matches<'a>(cells: &'a Cursor, patterns: &'a [Pattern]) -> impl Iterator<Item = Option<usize>> + 'a {
    cells.cells().map(|cell| {
        let text = cell.text();
        let letters = folded(&text);
        // A sheet shows a date or a truth in the user's own language, and holds it in none.
        let shown = match cell {
            FileCell::Date(date) => Some(date.format("%d/%m/%Y").to_string()),
            FileCell::Text("TRUE" | "true") => Some("vrai".into()),
            FileCell::Text("FALSE" | "false") => Some("faux".into()),
            _ => None,
        };
        let is_shown = |pattern: &Pattern| shown.as_ref().is_some_and(|shown| pattern.spells(&folded(shown)));
        patterns.iter().position(|pattern| pattern.matches(&text, &letters) || is_shown(pattern))
    })
}

/// Whether each cell meets a condition.
pub fn meets(cells: &Cursor, condition: &Condition) -> Vec<bool> {
    let (words, wanted) = match condition {
        Condition::AnyOf(words) => (words, true),
        Condition::NoneOf { not } => (not, false),
    };
    let patterns: Vec<Pattern> = words.all().iter().map(|word| Pattern::new(&word.text(), word.number())).collect();
    first_matches(cells, &patterns).map(|found| found.is_some() == wanted).collect()
}

/// A word of the pipeline as a cell of a field. A rate there is a decimal, whatever the file's unit.
pub fn as_cell<'a>(word: &Word, text: &'a str, kind: Kind) -> FileCell<'a> {
    match (word.number(), kind) {
        (None, _) | (_, Kind::Text) => FileCell::trimmed(text),
        (Some(rate), Kind::Rate) => FileCell::Percent(rate),
        (Some(number), _) => FileCell::Number(number),
    }
}

/// The cells with their words replaced. The most precise pattern wins: none with a wildcard, then the longest.
pub fn translated(cells: &Cursor, translation: &Translation, kind: Kind) -> Cursor {
    let mut entries: Vec<(Pattern, &Word)> =
        translation.iter().map(|(theirs, ours)| (Pattern::new(theirs, theirs.parse().ok()), ours)).collect();
    let spelt = |pattern: &Pattern| pattern.letters.iter().filter(|letter| !matches!(letter, '?' | '*')).count();
    entries.sort_by_key(|(pattern, _)| (pattern.has_wildcard(), std::cmp::Reverse(spelt(pattern))));
    let (patterns, words): (Vec<Pattern>, Vec<&Word>) = entries.into_iter().unzip();
    let texts: Vec<String> = words.iter().map(|word| word.text()).collect();
    let replaced = cells.cells().zip(first_matches(cells, &patterns)).map(|(cell, found)| match (cell, found) {
        (FileCell::Broken(_), _) | (_, None) => cell,
        (_, Some(place)) => as_cell(words[place], &texts[place], kind),
    });
    Cursor::on(&of_cells("translated", replaced))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_or_a_truth_matches_as_a_french_sheet_shows_it() {
        let day = FileCell::Date(chrono::NaiveDate::from_ymd_opt(2024, 1, 5).unwrap());
        let cells = Cursor::on(&of_cells("made", [day, FileCell::Text("TRUE"), FileCell::Text("FALSE")].into_iter()));
        let condition = serde_json::from_value(serde_json::json!({"not": ["05/01/2024", "VRAI"]})).unwrap();
        assert_eq!(meets(&cells, &condition), [false, false, true]);
    }

    #[test]
    fn wildcards_case_accents_and_numbers() {
        for (pattern, number, text, matches) in [
            ("??1?", None, "FR11", true),
            ("??1?", None, "FR21", false),
            ("??1?", None, "FR111", false),
            ("*ab*c", None, "aabxabc", true),
            ("*ab*c", None, "aabxab", false),
            ("*", None, "", true),
            ("", None, "x", false),
            ("cloture", None, "CLÔTURÉ", true),
            ("1", Some(1.0), "01", true),
            ("1", Some(1.0), "1,0", true),
            ("1", None, "01", false),
        ] {
            assert_eq!(Pattern::new(pattern, number).matches(text, &folded(text)), matches, "{pattern} on {text}");
        }
    }
}
