//! Recognises a column that gives each row's currency.

use super::names::{key, without_numbering, words};

/// Words that make `Market value in local currency` or `Currency rate` a column of figures.
const OF_FIGURES: &str = "in en amount montant mt value valeur valuation price prix rate taux cours change fx risk \
                          risque scr hedge hedged hedging couverture weight poids %";
/// What may come before `devise`. `Nominal devise` is an amount, where `Nominal currency` is not.
const OF_CODES: &str = "code cod cd iso lib libelle id";

/// `Devise de cotation`, `CodeDevise`, `Issue ccy`, `21_Quotation_currency_(A)` and their like.
pub fn is_currency_column(header: &str) -> bool {
    let header = without_numbering(header);
    let words = words(header);
    let is_among = |list: &str, word: &str| list.split(' ').any(|listed| listed == word);
    let Some(first) = words.iter().position(|word| !is_among(OF_CODES, word)) else { return false };
    let is_french = |word: &str| word.starts_with("devise") || word.starts_with("monnaie");
    let is_english = |word: &str| word.contains("currency") || word.ends_with("ccy") || word == "crncy";
    let leads = is_french(&words[first]) || is_english(&words[first]);
    if leads && words.get(first + 1).is_some_and(|next| is_among("de du d des of", next)) {
        return true;
    }
    let is_short = words.len() == first + 1 && is_among("dev cur curr", &words[first]);
    let is_named = leads || is_short || words.iter().any(|word| is_english(word));
    is_named && !words.iter().any(|word| is_among(OF_FIGURES, word))
}

/// Whether an amount is said to be in each line's own currency.
pub fn is_in_local_currency(header: &str) -> bool {
    let plain = key(header);
    let marks =
        ["quotationcurrency", "localcurrency", "localccy", "devisedecotation", "devisecotation", "deviselocale"];
    marks.iter().any(|mark| plain.contains(mark)) || plain.ends_with("endevise")
}
