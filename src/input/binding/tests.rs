use super::*;
use crate::input::field::{Field, Schema};
use crate::input::source::Source;

const CURVE: Schema =
    Schema::new("curve", &[Field::tenor("maturity", ""), Field::rate("rate", "")]).with_first_column("maturity");

fn bind(names: &[&str]) -> Binding {
    let headers: Vec<Header> = names.iter().map(|name| Header { name: (*name).into(), unit: String::new() }).collect();
    Matcher::new(&CURVE, &Source::default()).bind(&headers)
}

#[test]
fn a_first_column_of_no_known_name_is_read_unless_another_could_be_meant() {
    assert!(bind(&["", "rate"]).has("maturity"));
    assert_eq!(bind(&["Mois", "rate"]).columns[0].scale, Scale::Months);
    assert_eq!(bind(&["", "maturity", "rate"]).ignored, ["(unnamed column 1)"]);
    assert!(!bind(&["", "Terme", "rate"]).has("maturity"));
}

#[test]
fn a_unit_is_told_from_a_value() {
    for unit in ["k€", "%", "‰", "en milliers d'euros", "mois", "ans", "bps", "EUR", "€/an"] {
        assert!(is_unit(unit), "{unit}");
    }
    for value in ["M", "F", "1000", "1000 €", "0", "000", "12 mois", "Lyon", ""] {
        assert!(!is_unit(value), "{value}");
    }
}
