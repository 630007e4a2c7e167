//! What the unit in a header, `times` and `percent` do together to a column's numbers.

use super::bound::{Binding, Bound, Scale};
use super::currency::is_in_local_currency;
use super::names::{Header, key, place_of};
use super::units::{self, Unit};
use crate::input::field::{EXPOSURE_CURRENCY, Field, Kind};
use crate::input::shaping::settings::Multiplier;
use crate::input::source::{Percent, Source};
use crate::support::text::{near_miss, quoted};

/// What turns a unit into the field's, or `None` if it does not suit the field.
pub fn conversion(unit: Unit, field: &Field) -> Option<Scale> {
    let is_quantity = matches!(field.kind, Kind::Amount | Kind::Number);
    match unit {
        Unit::Plain => Some(Scale::AsWritten),
        Unit::Euros(_) if field.name == "count" => None,
        Unit::Euros(0) if is_quantity => Some(Scale::AsWritten),
        Unit::Euros(power) | Unit::Multiple(power) if is_quantity => Some(Scale::PowerOfTen(power)),
        // Whether 2.5 or 0.025 stands under `%` is for the cells or `percent` to say.
        Unit::Percent if matches!(field.kind, Kind::Rate | Kind::Number) => Some(Scale::AsWritten),
        Unit::Fraction(power) if field.kind == Kind::Rate => Some(Scale::PowerOfTen(power)),
        Unit::Years if matches!(field.kind, Kind::Whole | Kind::Tenor) => Some(Scale::AsWritten),
        Unit::Months if field.is_in_years() => Some(Scale::Months),
        _ => None,
    }
}

/// The units that a header gives to a field.
fn stated_units(header: &Header, bound: &Bound) -> Vec<Unit> {
    // Our own names hold no unit, even `index_usd`.
    let is_our_name = header.name == bound.name && header.name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let mut mentions = if is_our_name { Vec::new() } else { units::read(&header.name).mentions };
    mentions.extend(units::read_cell(&header.unit).mentions);
    let mut stated: Vec<Unit> = mentions.iter().filter(|found| found.is_certain).map(|found| found.unit).collect();
    if bound.field.is_in_years() && !stated.iter().any(|unit| unit.is_period()) {
        stated.extend(mentions.iter().map(|found| found.unit).rfind(|unit| unit.is_period()));
    }
    stated
}

fn factor(scale: Scale) -> f64 {
    match scale {
        Scale::AsWritten => 1.0,
        Scale::PowerOfTen(power) if power < 0 => 1.0 / 10_u64.pow(power.unsigned_abs()) as f64,
        Scale::PowerOfTen(power) => 10_u64.pow(power.unsigned_abs()) as f64,
        Scale::Months => 1.0 / 12.0,
    }
}

/// The settings that bear on the scale of a file's columns.
struct Scaling<'a> {
    source: &'a Source,
    headers: &'a [Header],
    /// The column that `exposure_currency` comes from, if it is given.
    exposure: Option<Bound>,
}

impl Scaling<'_> {
    /// What the column's own header asks for. An error completes a sentence about the column.
    fn of_header(&self, bound: &mut Bound, header: &Header) -> Result<Scale, String> {
        let (name, field) = (bound.name.clone(), bound.field);
        let times = self.source.times.get(&name);
        let is_mapped = self.source.columns.contains_key(&name);
        let is_alias = field.aliases.iter().any(|alias| key(alias) == key(&header.name));
        let is_said_in_euros =
            self.exposure.as_ref().is_some_and(|tag| tag.place.is_none() || tag.place == bound.place);
        let mut scales = Vec::new();
        for unit in stated_units(header, bound) {
            let unit = match unit {
                Unit::OtherCurrency(power) if is_said_in_euros => Unit::Euros(power),
                unit => unit,
            };
            if unit == Unit::Percent && !bound.header.contains('%') {
                bound.header += " (%)";
            }
            scales.push(match (conversion(unit, &field), unit) {
                (Some(scale), _) => scale,
                (None, Unit::OtherCurrency(_)) => return Err("is not in euros; convert it in the file".into()),
                // The rate of the euro fund, beside that of the unit-linked account.
                (None, Unit::Euros(0)) if field.kind == Kind::Rate && (is_mapped || is_alias) => Scale::AsWritten,
                // A price in percent of the nominal.
                (None, Unit::Percent) if field.kind == Kind::Amount && matches!(times, Some(Multiplier::Column(_))) => {
                    Scale::PowerOfTen(-2)
                }
                (None, Unit::Months | Unit::OtherPeriod | Unit::LetterM) if times.is_some() => Scale::AsWritten,
                (None, Unit::LetterM) if field.kind != Kind::Amount && !field.is_in_years() => Scale::AsWritten,
                (None, Unit::LetterM) => {
                    return Err("has the unit M, which is unclear; write M€ or months in the header".into());
                }
                (None, Unit::OtherPeriod) if field.is_in_years() => {
                    return Err(format!(
                        "is not in years or months; give their length in years as `times: {{{name}: ...}}`"
                    ));
                }
                (None, _) => {
                    return Err(format!("has a unit that does not suit {name}, which is {}", expected(&field)));
                }
            });
        }
        scales.retain(|scale| *scale != Scale::AsWritten);
        scales.dedup();
        match scales[..] {
            [] => Ok(Scale::AsWritten),
            [scale] if !bound.header.contains('%') || field.kind != Kind::Rate => Ok(scale),
            _ => Err("has two units; keep one".into()),
        }
    }

    /// The scale that is left to apply beside `times`.
    fn beside_times(&self, bound: &mut Bound, scale: Scale) -> Result<Scale, String> {
        match self.source.times.get(&bound.name) {
            Some(Multiplier::Number(number)) if *number == 0.01 && bound.header.contains('%') => {
                if bound.percent == Some(true) {
                    return Err("is divided by 100 by both `percent` and `times`; remove `times`".into());
                }
                bound.percent = Some(false);
                Ok(scale)
            }
            Some(Multiplier::Number(number)) if scale != Scale::AsWritten => {
                if (number / factor(scale) - 1.0).abs() < 1e-15 {
                    return Ok(Scale::AsWritten);
                }
                Err(format!("is converted from the unit in its header, but `times` gives {number}; remove `times`"))
            }
            Some(Multiplier::Column(theirs)) => {
                let Some(place) = place_of(theirs, self.headers) else { return Ok(scale) };
                let header = &self.headers[place];
                let mut mentions = units::read(&header.name).mentions;
                mentions.extend(units::read_cell(&header.unit).mentions);
                mentions.dedup_by_key(|found| found.unit);
                let mut scale = scale;
                for found in mentions {
                    let more = match found.unit {
                        Unit::OtherCurrency(_) => {
                            return Err(format!("is multiplied by {}, which is not in euros", quoted(theirs)));
                        }
                        Unit::Euros(power) | Unit::Multiple(power) | Unit::Fraction(power) if power != 0 => power,
                        _ => continue,
                    };
                    scale = match scale {
                        Scale::AsWritten => Scale::PowerOfTen(more),
                        Scale::PowerOfTen(power) => Scale::PowerOfTen(power + more),
                        Scale::Months => return Err(format!("cannot take the unit of {}", quoted(theirs))),
                    };
                }
                Ok(scale)
            }
            _ => Ok(scale),
        }
    }

    fn is_named_by(&self, name: &str, bound: &Bound) -> bool {
        bound.name == name || bound.place.is_some() && bound.place == place_of(name, self.headers)
    }

    fn settle(&self, bound: &mut Bound) -> Result<(), String> {
        let scale = match bound.place {
            Some(place) => self.of_header(bound, &self.headers[place])?,
            None => Scale::AsWritten,
        };
        if bound.field.kind == Kind::Rate {
            bound.percent = match &self.source.percent {
                Some(Percent::Columns(names)) => Some(names.iter().any(|name| self.is_named_by(name, bound))),
                // `percent: true` is about the file's columns that have no unit of their own.
                Some(Percent::All(all)) => Some(*all && bound.place.is_some() && scale == Scale::AsWritten),
                None => (scale != Scale::AsWritten).then_some(false),
            };
            if bound.percent == Some(true) && scale != Scale::AsWritten {
                return Err("is converted from the unit in its header; take it out of `percent`".into());
            }
        }
        bound.scale = self.beside_times(bound, scale)?;
        Ok(())
    }
}

fn expected(field: &Field) -> &'static str {
    match field.kind {
        Kind::Rate => "a yearly rate or a share",
        Kind::Amount if field.name != "count" => "an amount in euros",
        _ if field.is_in_years() => "in years",
        _ => "a plain number",
    }
}

/// Sets the `scale` and the `percent` of every column of numbers.
pub fn settle(source: &Source, headers: &[Header], binding: &mut Binding) {
    let exposure = binding.columns.iter().find(|bound| bound.name == EXPOSURE_CURRENCY.name).cloned();
    let scaling = Scaling { source, headers, exposure };
    for bound in binding.columns.iter_mut().filter(|bound| bound.field.is_numeric()) {
        if let Err(cause) = scaling.settle(bound) {
            binding.problems.push(format!("column {} {cause}", bound.label()));
        }
        let is_unconverted = bound.field.kind == Kind::Amount && !source.times.contains_key(&bound.name);
        let is_instalment =
            ["mensuel", "monthly", "trimestriel", "quarterly"].iter().any(|word| key(&bound.header).contains(word));
        if is_unconverted && is_instalment {
            let (label, name) = (bound.label(), &bound.name);
            binding.warnings.push(format!(
                "column {label} is read as a year's amount; give the instalments in a year as `times: {{{name}: ...}}`"
            ));
        }
        if scaling.exposure.is_some() && is_unconverted && is_in_local_currency(&bound.header) {
            let label = bound.label();
            binding.warnings.push(format!("column {label} seems to be in each line's currency, but is read as euros"));
        }
    }
    let Some(Percent::Columns(names)) = &source.percent else { return };
    let rates: Vec<&Bound> = binding.columns.iter().filter(|bound| bound.field.kind == Kind::Rate).collect();
    for name in names.iter().filter(|name| !rates.iter().any(|bound| scaling.is_named_by(name, bound))) {
        let (hint, name) = (near_miss(name, rates.iter().map(|bound| &*bound.name)), quoted(name));
        binding.problems.push(format!("`percent` names {name}, which is no rate column of the file{hint}"));
    }
}
