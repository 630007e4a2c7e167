//! The formulas of a trace: names, numbers, `+ - * /`, brackets, `MIN` and `MAX`. They are written by us, never by a user.

use std::iter::Peekable;

/// The names, numbers and signs of a formula.
fn tokens(formula: &str) -> impl Iterator<Item = &str> {
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let mut rest = formula;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let length = rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()).max(1);
        let token;
        (token, rest) = rest.split_at_checked(length)?;
        Some(token)
    })
}

fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_lowercase())
}

/// The formula as a spreadsheet takes it, given the cell of each name.
pub fn with_cells(formula: &str, cell: impl Fn(&str) -> String) -> String {
    tokens(formula).map(|token| if is_name(token) { cell(token) } else { token.to_owned() }).collect()
}

/// # Panics
/// If the formula is malformed.
pub fn evaluate(formula: &str, value: &dyn Fn(&str) -> f64) -> f64 {
    let mut reader = Reader { tokens: tokens(formula).peekable(), value };
    let result = reader.sum();
    assert_eq!(reader.tokens.next(), None, "in {formula}");
    result
}

struct Reader<'a, Tokens: Iterator> {
    tokens: Peekable<Tokens>,
    value: &'a dyn Fn(&str) -> f64,
}

impl<'t, Tokens: Iterator<Item = &'t str>> Reader<'_, Tokens> {
    fn sum(&mut self) -> f64 {
        let mut sum = self.product();
        while let Some(sign) = self.tokens.next_if(|token| matches!(*token, "+" | "-")) {
            sum += if sign == "+" { self.product() } else { -self.product() };
        }
        sum
    }

    fn product(&mut self) -> f64 {
        let mut product = self.factor();
        while let Some(sign) = self.tokens.next_if(|token| matches!(*token, "*" | "/")) {
            product = if sign == "*" { product * self.factor() } else { product / self.factor() };
        }
        product
    }

    /// A sum, and the sign that must follow it.
    fn sum_until(&mut self, sign: &str) -> f64 {
        let sum = self.sum();
        assert_eq!(self.tokens.next(), Some(sign));
        sum
    }

    fn factor(&mut self) -> f64 {
        match self.tokens.next().expect("a formula ends with a value") {
            "(" => self.sum_until(")"),
            function @ ("MIN" | "MAX") => {
                assert_eq!(self.tokens.next(), Some("("));
                let (first, second) = (self.sum_until(","), self.sum_until(")"));
                if function == "MIN" { first.min(second) } else { first.max(second) }
            }
            name if is_name(name) => (self.value)(name),
            number => number.parse().expect("what is no name is a whole number"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_bind_as_in_a_spreadsheet() {
        let value = |name: &str| if name == "rate" { 0.5 } else { 8.0 };
        assert_eq!(evaluate("base - 2 - 1 + base / 4 / 2 * 3", &value), 8.0);
        assert_eq!(evaluate("MIN(MAX(rate - 1, 0), 1) + base * (1 + rate)", &value), 12.0);
        assert_eq!(with_cells("MAX(a_b - 1, 0)", |name| format!("[{name}]")), "MAX([a_b]-1,0)");
    }
}
