//! `inputs.curve`: the opening curve, from a table, from EIOPA's workbook, or from liquid rates.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::extrapolation::{Extrapolation, LiquidQuotes, adjustment, alpha, ultimate_rate};
use super::parse::{reading_options, side_by_side};
use crate::input::{EiopaCurve, Reader, Source};
use crate::market::Curve;
use crate::market::liquid::LiquidCurve;
use crate::market::smith_wilson::{Instruments, SmithWilson};
use crate::support::journal::Journal;
use crate::support::setting;

/// The most instruments in a fit, whose cost grows as the cube of their number.
const MOST_INSTRUMENTS: usize = 400;
/// The last maturity that takes a spread, unless `spread_until` gives another.
const SPREAD_UNTIL: usize = 20;

/// A path, or a map with `file`, options for reading it, and how to make a curve of it.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[schemars(deny_unknown_fields, extend("type" = ["string", "object"]))]
pub struct CurveSource {
    #[serde(flatten)]
    pub source: Source,
    /// Says that the file is a monthly workbook of EIOPA, and which of its curves to read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eiopa: Option<EiopaCurve>,
    /// Extends the file's liquid rates to an ultimate forward rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub smith_wilson: Option<SmithWilsonSettings>,
    /// Does the same by the method that applies from 30 January 2027.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extrapolation: Option<Extrapolation>,
    /// Added to the zero rates, such as an illiquidity premium: 0.002 is 20 basis points. It applies to every stage.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spread: Option<f64>,
    /// The last maturity that takes the spread, in years; 20 if absent. Later forward rates are unchanged.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spread_until: Option<usize>,
}

/// The settings of the Smith-Wilson method.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SmithWilsonSettings {
    /// What the file holds.
    #[serde(default)]
    pub instruments: Quotes,
    /// The limit of forward rates, compounded yearly.
    #[serde(deserialize_with = "ultimate_rate")]
    pub ultimate_forward_rate: f64,
    /// Taken off each rate before the fit: 0.001 is 10 basis points. EIOPA's curves are already net of it.
    #[serde(default, deserialize_with = "adjustment")]
    pub credit_risk_adjustment: f64,
    /// Speed of convergence. If absent, the least from 0.05 that comes within 1 basis point of the limit in time.
    #[serde(default, deserialize_with = "alpha")]
    pub alpha: Option<f64>,
    /// Longer maturities are left out. If absent: that of EIOPA's workbook, or else the file's last maturity.
    #[serde(default, deserialize_with = "setting::years")]
    pub last_liquid_point: Option<f64>,
    /// Years allowed after the last liquid point. If absent: those of EIOPA's workbook, or else 40, or up to year 60 if later.
    #[serde(default, deserialize_with = "setting::years")]
    pub convergence_years: Option<f64>,
    /// Coupons a year on the fixed leg of par swaps; 1 if absent.
    #[serde(default, deserialize_with = "frequency")]
    pub coupon_frequency: Option<usize>,
}

/// What a Smith-Wilson curve starts from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Quotes {
    /// Zero-coupon rates or prices.
    #[default]
    ZeroRates,
    /// Par rates of swaps.
    ParSwaps,
    /// The vector of a fit already made, which needs its `alpha`.
    Qb,
}

setting::ranges! {
    spread: -0.05, 0.05, " (write 20 basis points as 0.002)";
    frequency: 1.0, 13.0, " coupons a year";
}

impl<'de> Deserialize<'de> for CurveSource {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Own {
            eiopa: Option<EiopaCurve>,
            smith_wilson: Option<SmithWilsonSettings>,
            extrapolation: Option<Extrapolation>,
            #[serde(default, deserialize_with = "spread")]
            spread: Option<f64>,
            #[serde(default, deserialize_with = "setting::years")]
            spread_until: Option<usize>,
        }

        let value = Value::deserialize(deserializer)?;
        if value.is_array() {
            return Err(serde::de::Error::custom("a curve is one file, and cannot be stacked from a list"));
        }
        let own_keys = ["eiopa", "smith_wilson", "extrapolation", "spread", "spread_until"];
        let (Own { eiopa, smith_wilson, extrapolation, spread, spread_until }, source) =
            side_by_side(value, &own_keys, reading_options())?;
        Ok(Self { source, eiopa, smith_wilson, extrapolation, spread, spread_until })
    }
}

impl CurveSource {
    /// The curve, or `None` after telling the reader of a problem. `key` is where the pipeline has these settings.
    pub fn read(&self, key: &str, reader: &mut Reader, journal: &Journal) -> Option<Curve> {
        if let Some((inner, cause)) = self.conflict() {
            reader.blame(format_args!("{key}.{inner}"), cause);
            return None;
        }
        let curve = self.without_spread(key, reader, journal)?;
        let curve = curve.with_spread(self.spread.unwrap_or(0.0), self.spread_until.unwrap_or(SPREAD_UNTIL));
        if self.spread.is_some() && curve.maturities().any(|maturity| !curve.rate(maturity).is_finite()) {
            reader.blame(format_args!("{key}.spread"), "it takes a zero rate to -100% or below; check the curve");
            return None;
        }
        Some(curve)
    }

    /// The liquid rates that `method` extends.
    pub fn liquid(&self, key: &str, method: &Extrapolation, reader: &mut Reader) -> Option<LiquidCurve> {
        let quotes = match (method.instruments, &self.eiopa) {
            (LiquidQuotes::ParSwaps, _) => reader.par_swaps(&self.source, 1)?,
            (LiquidQuotes::ZeroRates, Some(choice)) => reader.eiopa_rates(&self.source, choice)?.rates,
            (LiquidQuotes::ZeroRates, None) => reader.curve(&self.source)?.knot_rates(),
        };
        let liquid = method.liquid(quotes);
        liquid.map_err(|(inner, cause)| reader.blame(format_args!("{key}.extrapolation.{inner}"), cause)).ok()
    }

    /// The same curve from EIOPA's sheet without the volatility adjustment, if this one is from the sheet with it.
    pub fn without_adjustment(&self) -> Option<Self> {
        let choice = self.eiopa.as_ref().filter(|choice| choice.volatility_adjustment)?;
        // The other sheet's vector needs another alpha, which no setting gives.
        let is_vector = self.smith_wilson.as_ref().is_some_and(|method| method.instruments == Quotes::Qb);
        let eiopa = Some(EiopaCurve { volatility_adjustment: false, ..choice.clone() });
        (!is_vector).then(|| Self { eiopa, ..self.clone() })
    }

    fn without_spread(&self, key: &str, reader: &mut Reader, journal: &Journal) -> Option<Curve> {
        if let Some(method) = &self.extrapolation {
            return self.liquid(key, method, reader).map(|liquid| liquid.curve());
        }
        let (source, eiopa) = (&self.source, self.eiopa.as_ref());
        let Some(mut method) = self.smith_wilson.clone() else {
            let Some(choice) = eiopa else { return reader.curve(source) };
            return reader.eiopa_rates(source, choice).map(|published| Curve::from_rates(published.rates));
        };
        let quotes = match (method.instruments, eiopa) {
            (Quotes::Qb, Some(choice)) => reader.eiopa_qb(source, choice)?,
            (Quotes::Qb, None) => reader.qb(source)?,
            (Quotes::ParSwaps, _) => reader.par_swaps(source, method.coupon_frequency.unwrap_or(1))?,
            (Quotes::ZeroRates, Some(choice)) => {
                let published = reader.eiopa_rates(source, choice)?;
                method.last_liquid_point = method.last_liquid_point.or(published.last_liquid_point);
                method.convergence_years = method.convergence_years.or(published.convergence_years);
                published.rates
            }
            (Quotes::ZeroRates, None) => reader.curve(source)?.knot_rates(),
        };
        let curve = method.curve(quotes, journal);
        curve.map_err(|cause| reader.blame(format_args!("{key}.smith_wilson"), cause)).ok()
    }

    /// A setting that the others would leave without effect, and why.
    fn conflict(&self) -> Option<(&'static str, &'static str)> {
        if self.eiopa.is_some() && self.source.sheet.is_some() {
            return Some(("sheet", "with `eiopa`, `volatility_adjustment` chooses the sheet"));
        }
        if self.spread_until.is_some() && self.spread.is_none() {
            return Some(("spread_until", "it needs a `spread`"));
        }
        match (&self.extrapolation, &self.eiopa) {
            (Some(_), _) if self.smith_wilson.is_some() => {
                return Some(("extrapolation", "`smith_wilson` is another method; give only one"));
            }
            (Some(method), Some(_)) if method.instruments == LiquidQuotes::ParSwaps => {
                return Some(("extrapolation.instruments", "EIOPA's workbooks hold no swaps; choose zero_rates"));
            }
            (Some(_), Some(choice)) if choice.volatility_adjustment => {
                let cause = "`extrapolation` starts from basic rates; give the adjustment's amount under it instead";
                return Some(("eiopa.volatility_adjustment", cause));
            }
            _ => {}
        }
        let method = self.smith_wilson.as_ref()?;
        let shapes_a_fit =
            method.credit_risk_adjustment != 0.0 || method.last_liquid_point.or(method.convergence_years).is_some();
        match method.instruments {
            Quotes::ParSwaps if self.eiopa.is_some() => {
                Some(("smith_wilson.instruments", "EIOPA's workbooks hold no swaps; choose zero_rates or qb"))
            }
            Quotes::ZeroRates | Quotes::Qb if method.coupon_frequency.is_some() => {
                Some(("smith_wilson.coupon_frequency", "only `instruments: par_swaps` have coupons"))
            }
            Quotes::Qb if shapes_a_fit => {
                Some(("smith_wilson", "a Qb vector is already fitted; give only ultimate_forward_rate and alpha"))
            }
            _ => None,
        }
    }
}

impl SmithWilsonSettings {
    fn curve(&self, quotes: Vec<(f64, f64)>, journal: &Journal) -> Result<Curve, String> {
        let fitted = match (self.instruments, self.alpha) {
            (Quotes::Qb, Some(alpha)) => SmithWilson::from_qb(&quotes, self.ultimate_forward_rate, alpha),
            (Quotes::Qb, None) => return Err("a Qb vector needs the `alpha` that it was fitted with".into()),
            _ => self.fit(quotes)?,
        };
        journal.note(format!("Smith-Wilson curve with alpha {:.6}", fitted.alpha));
        fitted.curve().map_err(|maturity| {
            format!("the price at {maturity} years is not positive; check the rates, or raise alpha")
        })
    }

    fn fit(&self, mut quotes: Vec<(f64, f64)>) -> Result<SmithWilson, String> {
        quotes.retain(|(maturity, _)| self.last_liquid_point.is_none_or(|last| *maturity <= last));
        quotes.iter_mut().for_each(|(_, rate)| *rate -= self.credit_risk_adjustment);
        let Some(&(longest, _)) = quotes.last() else { return Err("no maturity is within last_liquid_point".into()) };
        if quotes.len() > MOST_INSTRUMENTS {
            return Err(format!("{} maturities are more than the limit of {MOST_INSTRUMENTS}", quotes.len()));
        }
        let instruments = if self.instruments == Quotes::ParSwaps {
            let frequency = self.coupon_frequency.unwrap_or(1);
            let swap = |(maturity, rate): &(f64, f64)| ((maturity * frequency as f64).round() as usize, *rate);
            Instruments::par_swaps(&quotes.iter().map(swap).collect::<Vec<_>>(), frequency)
        } else {
            Instruments::zero_coupons(&quotes)
        };
        let liquid = self.last_liquid_point.unwrap_or(longest);
        let point = liquid + self.convergence_years.unwrap_or((60.0 - liquid).max(40.0));
        let fitted = SmithWilson::fit(&instruments, self.ultimate_forward_rate, self.alpha.unwrap_or(1.0))
            .ok_or("no curve prices all these instruments; leave out maturities that are only days apart")?;
        if self.alpha.is_some() {
            return Ok(fitted);
        }
        SmithWilson::converging(&instruments, self.ultimate_forward_rate, point).ok_or_else(|| {
            format!("no alpha up to 1 converges by year {point}; raise convergence_years, or give alpha")
        })
    }
}
