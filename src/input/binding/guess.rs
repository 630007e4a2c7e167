//! Guesses which field a column may hold, when its name is none that we know.

use super::bound::{Guess, Likeness};
use super::names::{LONGEST_NAME, key, without_numbering, words};
use super::scale::conversion;
use super::units;
use crate::input::field::Field;

/// Words that too many names share to tell anything.
const COMMON_WORDS: &str = "date taux rate code num numero nom name type euro euros eur contrat contrats police polices \
                            policy valeur value montant amount annuel annuelle annee annees year years des les sur par \
                            the table total ouverture instrument libelle line ligne";
/// A name this long is not one letter away from another word by chance.
const DISTINCTIVE: usize = 7;
/// The most fields to offer for one column.
const MOST_OFFERED: usize = 3;

fn names(field: &Field) -> impl Iterator<Item = &'static str> {
    field.aliases.iter().copied().chain([field.name])
}

/// Whether a header is a name with one letter wrong. A digit or a last letter, as in `pm_n`, is meant.
fn is_slip(header: &str, name: &str) -> bool {
    let is_meant = header.contains(|letter: char| letter.is_ascii_digit())
        || header.contains("date") != name.contains("date")
        || header.chars().last() != name.chars().last() && header.strip_suffix('s') != Some(name);
    name.len() >= DISTINCTIVE && !is_meant && strsim::damerau_levenshtein(header, name) == 1
}

/// From 0, for nothing in common, to 1.
fn resemblance(header: &str, field: &Field) -> f64 {
    let plain = key(header);
    let mut telling = words(header);
    telling.retain(|word| word.len() >= 2 && !COMMON_WORDS.split(' ').any(|common| common == word));
    telling.retain(|word| word.len() >= 3 || ["pm", "uc", "pb", "id"].contains(&word.as_str()));
    let mut best: f64 = 0.0;
    for name in names(field) {
        let (ours, our_words) = (key(name), words(name));
        let spelling = strsim::normalized_damerau_levenshtein(&plain, &ours);
        if spelling >= 0.8 || ours.len() >= 6 && plain.contains(&ours) {
            best = best.max(spelling.max(0.8));
        }
        let is_ours =
            |word: &&String| our_words.iter().any(|our| our.trim_end_matches('s') == word.trim_end_matches('s'));
        let shared = telling.iter().filter(is_ours).count();
        best = best.max(0.75 * shared as f64 / telling.len().max(our_words.len()) as f64);
    }
    best
}

/// For each of the `unread` columns that resembles some of the `absent` fields, what it may be.
pub fn guesses(unread: &[String], absent: &[Field]) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for header in unread.iter().filter(|header| header.len() <= LONGEST_NAME && !header.starts_with("(unnamed")) {
        let reading = units::read(without_numbering(header));
        let mut alike: Vec<(f64, &Field)> =
            absent.iter().map(|field| (resemblance(&reading.stem, field), field)).collect();
        alike.retain(|(resemblance, _)| *resemblance > 0.0);
        alike.sort_by(|a, b| b.0.total_cmp(&a.0));
        let stem = key(&reading.stem);
        let is_misspelt = |field: &Field| {
            names(field).any(|name| is_slip(&stem, &key(name)))
                && reading.mentions.iter().all(|found| !found.is_certain || conversion(found.unit, field).is_some())
        };
        let slips: Vec<&Field> = absent.iter().filter(|field| is_misspelt(field)).collect();
        let (likeness, fields) = match slips[..] {
            [field] => (Likeness::Slip, vec![field.name.to_owned()]),
            _ if alike.is_empty() => continue,
            _ => {
                (Likeness::Doubtful, alike.iter().take(MOST_OFFERED).map(|(_, field)| field.name.to_owned()).collect())
            }
        };
        guesses.push(Guess { header: header.clone(), fields, likeness });
    }
    // Of two columns that are a slip away from one field, neither is sure.
    let slips: Vec<String> =
        guesses.iter().filter(|guess| guess.likeness == Likeness::Slip).map(|guess| guess.fields[0].clone()).collect();
    for guess in &mut guesses {
        if slips.iter().filter(|field| **field == guess.fields[0]).count() > 1 {
            guess.likeness = Likeness::Doubtful;
        }
    }
    guesses
}
