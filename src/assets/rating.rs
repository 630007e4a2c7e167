//! Credit ratings.

use unicode_normalization::UnicodeNormalization;

/// What a rating may be, for messages.
pub const SPELLINGS: &str = "AAA to D (with + or -), Aaa to C, a step from 0 to 6, NR or unrated";

/// The credit quality step of a rating, which is none if unrated. The outer `None` means that it is no rating.
pub fn credit_step(rating: &str) -> Option<Option<u8>> {
    let rating = rating.to_uppercase();
    if let Ok(step) = rating.parse::<f64>() {
        return (0..=6).find(|known| f64::from(*known) == step).map(Some);
    }
    let grade = rating.strip_suffix(['+', '-', '−', '1', '2', '3']).unwrap_or(&rating);
    match grade.trim_end() {
        "AAA" => Some(Some(0)),
        "AA" => Some(Some(1)),
        "A" => Some(Some(2)),
        "BBB" | "BAA" => Some(Some(3)),
        "BB" | "BA" => Some(Some(4)),
        "B" => Some(Some(5)),
        "CCC" | "CAA" | "CC" | "CA" | "C" | "D" => Some(Some(6)),
        _ => {
            let letters: String = rating.nfkd().filter(|letter| letter.is_alphanumeric()).collect();
            ["NR", "UNRATED", "NOTRATED", "NONNOTE"].contains(&letters.as_str()).then_some(None)
        }
    }
}
