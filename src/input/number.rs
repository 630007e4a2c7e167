//! Numbers as people write them: `1 234,56`, `1,234.56`, `2,5 %`, `1 200 €`, `(148)`.

use super::source::Decimal;

/// A number split into its sign, digits and unit, before its decimal mark is known.
#[derive(Clone, Copy, Debug)]
pub struct Written<'a> {
    negative: bool,
    /// Digits, marks and spaces.
    digits: &'a str,
    exponent: Option<i32>,
    pub percent: bool,
    pub euros: bool,
}

/// What a number says of the file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    /// It has no point or comma.
    Absent,
    Certain(Decimal),
    /// Like `1.234`: this mark comes before either decimals or thousands.
    Doubtful(Decimal),
}

fn is_gap(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\'' | '’')
}

/// Removes one of `words` from the start or the end.
fn strip(text: &mut &str, words: &[&str]) -> bool {
    let rest = words.iter().find_map(|word| text.strip_suffix(word).or_else(|| text.strip_prefix(word)));
    rest.map(|rest| *text = rest.trim()).is_some()
}

impl<'a> Written<'a> {
    pub fn new(text: &'a str) -> Option<Self> {
        let mut written = Self { negative: false, digits: text, exponent: None, percent: false, euros: false };
        if !text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b',')) {
            written.take_affixes()?;
        }
        written.digits.bytes().any(|byte| byte.is_ascii_digit()).then_some(written)
    }

    fn take_affixes(&mut self) -> Option<()> {
        let (mut text, mut signs) = (self.digits, 0);
        // The unit stands inside or outside the sign: `-5 €`, `€-5`, `(5 €)`, `(5) €`.
        for _ in 0..2 {
            if !self.percent && !self.euros {
                self.percent = strip(&mut text, &["%"]);
                self.euros = !self.percent && strip(&mut text, &["€", "EUR", "eur", "euros", "euro"]);
            }
            if let Some(inner) = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')) {
                (text, self.negative, signs) = (inner.trim(), true, signs + 1);
            } else if strip(&mut text, &["-", "−", "–"]) {
                (self.negative, signs) = (true, signs + 1);
            } else if let Some(rest) = text.strip_prefix('+') {
                (text, signs) = (rest.trim(), signs + 1);
            }
        }
        if let Some((digits, exponent)) = text.split_once(['e', 'E']) {
            (text, self.exponent) = (digits, Some(exponent.parse().ok()?));
        }
        self.digits = text;
        (signs <= 1 && text.chars().all(|c| matches!(c, '0'..='9' | '.' | ',') || is_gap(c))).then_some(())
    }

    pub fn mark(&self) -> Mark {
        let bytes = self.digits.as_bytes();
        let Some(last) = bytes.iter().rposition(|byte| matches!(byte, b'.' | b',')) else { return Mark::Absent };
        let (this, other) =
            if bytes[last] == b'.' { (Decimal::Point, Decimal::Comma) } else { (Decimal::Comma, Decimal::Point) };
        let (before, after) = (&bytes[..last], &bytes[last + 1..]);
        let could_group = (1..=3).contains(&before.len()) && before[0] != b'0' && after.len() == 3;
        if before.contains(&bytes[last]) {
            Mark::Certain(other)
        } else if could_group && self.exponent.is_none() && !self.percent && before.iter().all(u8::is_ascii_digit) {
            Mark::Doubtful(this)
        } else {
            Mark::Certain(this)
        }
    }

    /// Its value, if its thousands are grouped by three. A percentage is scaled as text, so that
    /// `2,5 %` and `0.025` give the same bits.
    pub fn value(&self, decimal: Decimal, percent: bool) -> Option<f64> {
        let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = self.digits.split_once(mark).unwrap_or((self.digits, ""));
        let exponent = self.exponent.unwrap_or(0).saturating_sub(if percent || self.percent { 2 } else { 0 });
        let all_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        if !all_digits(fraction) {
            return None;
        }
        let is_grouped = !all_digits(whole);
        if is_grouped {
            for (place, group) in whole.split(|c| c == grouping || is_gap(c)).enumerate() {
                let leads = (1..=3).contains(&group.len()) && !group.starts_with('0');
                if !(if place == 0 { leads } else { group.len() == 3 }) || !all_digits(group) {
                    return None;
                }
            }
        }
        let digits = whole.bytes().filter(u8::is_ascii_digit).chain(fraction.bytes());
        let power = i64::from(exponent) - fraction.len() as i64;
        let size = if whole.len() + fraction.len() <= EXACT_DIGITS && (-(EXACT_DIGITS as i64)..=0).contains(&power) {
            // Both sides are exact, so the quotient is rounded once, as a parser would round it.
            digits.fold(0, |sum, digit| 10 * sum + u64::from(digit - b'0')) as f64 / 10_u64.pow(-power as u32) as f64
        } else {
            format!("{}e{power}", digits.map(char::from).collect::<String>()).parse().ok()?
        };
        Some(if self.negative { -size } else { size })
    }
}

/// A double holds every whole number of this many digits.
const EXACT_DIGITS: usize = 15;

/// The value of a few digits, with at most one decimal `mark` after the first.
#[inline(always)]
pub fn bare(text: &[u8], mark: Option<u8>) -> Option<f64> {
    const POWERS_OF_TEN: [f64; EXACT_DIGITS] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    if text.len() > EXACT_DIGITS || !text.first()?.is_ascii_digit() {
        return None;
    }
    let (mut digits, mut decimals) = (0_i64, None);
    for (place, byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
            _ if Some(*byte) == mark && decimals.is_none() => decimals = Some(text.len() - place - 1),
            _ => return None,
        }
    }
    // Both sides are exact, so the quotient is rounded once, as a parser would round it.
    Some(decimals.map_or(digits as f64, |decimals| digits as f64 / POWERS_OF_TEN[decimals]))
}

/// `number` times a power of ten, with the bits that the product has when it is typed.
pub fn shifted(number: f64, power: i32) -> f64 {
    format!("{number}e{power}").parse().unwrap_or(number)
}

/// A percentage as a decimal.
pub fn from_percent(percentage: f64) -> f64 {
    shifted(percentage, -2)
}

/// The decimal marks that some cells prove.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Evidence {
    pub point: bool,
    pub comma: bool,
}

impl Evidence {
    pub fn of<'a>(texts: impl Iterator<Item = &'a str>) -> Self {
        let mut evidence = Self::default();
        for text in texts {
            // Only a cell that could add to what is known is worth parsing.
            let new = |byte| byte == b'.' && !evidence.point || byte == b',' && !evidence.comma;
            if let Some(written) = Some(text).filter(|text| text.bytes().any(new)).and_then(Written::new)
                && let Mark::Certain(decimal) = written.mark()
                && written.value(decimal, false).is_some()
            {
                evidence.point |= decimal == Decimal::Point;
                evidence.comma |= decimal == Decimal::Comma;
            }
        }
        evidence
    }

    pub fn join(self, other: Self) -> Self {
        Self { point: self.point || other.point, comma: self.comma || other.comma }
    }

    /// The one mark that is proved; `otherwise` if there is none, and nothing if both are.
    pub fn verdict(self, otherwise: Option<Decimal>) -> Option<Decimal> {
        match (self.point, self.comma) {
            (true, false) => Some(Decimal::Point),
            (false, true) => Some(Decimal::Comma),
            (false, false) => otherwise,
            (true, true) => None,
        }
    }
}

/// How the numbers of one column are written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Notation {
    /// The mark that the pipeline sets. A cell that has the other one is refused.
    pub given: Option<Decimal>,
    /// The mark that other cells prove.
    pub proved: Option<Decimal>,
    /// The mark that the format implies. It settles `1.234` in a comma-separated file, but not `"1,234"`.
    pub usual: Option<Decimal>,
    /// Whether values stay below a thousand, so that no mark can group thousands.
    pub small: bool,
    pub percent: bool,
}

impl Notation {
    /// The value of a text of a few digits, with at most the decimal mark that is known. [`Self::read`] gives the same.
    #[inline(always)]
    pub fn bare(&self, text: &str) -> Option<f64> {
        let mark = self.given.or(self.proved).map(|decimal| if decimal == Decimal::Point { b'.' } else { b',' });
        bare(text.as_bytes(), mark)
    }

    pub fn read(&self, written: &Written) -> Result<f64, &'static str> {
        let decimal = match (self.given, written.mark()) {
            (Some(given), _) => {
                let unread = "is not a number with the decimal mark that `decimal` sets";
                return written.value(given, self.percent).ok_or(unread);
            }
            (None, Mark::Absent) => Decimal::Point,
            (None, Mark::Certain(decimal)) => decimal,
            (None, Mark::Doubtful(decimal)) if self.small => decimal,
            (None, Mark::Doubtful(decimal)) => self.proved.or(self.usual.filter(|usual| *usual == decimal)).ok_or(
                "is ambiguous: its mark could start decimals or group thousands; set `decimal: \".\"` or `decimal: \",\"`",
            )?,
        };
        written.value(decimal, self.percent).ok_or("is not a number")
    }
}

/// The years in `3M`, `10Y` or `2 ans`.
pub fn tenor(text: &str) -> Option<f64> {
    let (count, unit) = text.split_at(text.find(char::is_alphabetic)?);
    let count: f64 = count.trim().replace(',', ".").parse().ok()?;
    match unit.to_lowercase().as_str() {
        "y" | "a" | "an" | "ans" | "year" | "years" => Some(count),
        "m" | "mois" | "month" | "months" => Some(count / 12.0),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::random::Stream;

    #[test]
    fn every_way_to_read_a_number_gives_the_bits_of_the_standard_parser() {
        let (mut random, notation) =
            (Stream::new(3, 0), Notation { proved: Some(Decimal::Comma), ..Notation::default() });
        for _ in 0..20_000 {
            let [whole, fraction] = [1 + random.index(12), random.index(10)]
                .map(|length| (0..length).map(|_| char::from(b'0' + random.index(10) as u8)).collect::<String>());
            let (text, expected) =
                (format!("{whole},{fraction}"), format!("{whole}.{fraction}").parse::<f64>().unwrap());
            assert_eq!(notation.read(&Written::new(&text).unwrap()), Ok(expected), "{text}");
            assert_eq!(notation.bare(&text), (text.len() <= EXACT_DIGITS).then_some(expected), "{text}");
        }
    }
}
