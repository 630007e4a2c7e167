//! The stage's settings with its files read, and checked against the fund.

use super::curves::Adjustment;
use super::settings::{GivenCurves, SolvencySettings, SurplusFunds};
use crate::assets::{Bond, Issuer, Ties};
use crate::input::Counterparty;
use crate::loading::extrapolation::fault_of_weights;
use crate::loading::{Loader, optional};
use crate::market::Curve;
use crate::projection::Position;
use crate::stages::shared::Setup;
use crate::support::error::{Result, refuse};
use crate::support::journal::{Concern, Journal};
use crate::support::text::{near_miss, quoted};

const UNION_CURRENCIES: [&str; 8] = ["EUR", "BGN", "CZK", "DKK", "HUF", "PLN", "RON", "SEK"];

/// All that the standard formula needs, beside a position.
#[derive(Clone)]
pub struct Solvency {
    pub settings: SolvencySettings,
    pub counterparties: Vec<Counterparty>,
    pub adjustment: Adjustment,
    /// After the rise and after the fall, if the user gives them.
    pub shocked_curves: Option<[Curve; 2]>,
}

impl Solvency {
    pub fn load(settings: &SolvencySettings, setup: &Setup, loader: &mut Loader) -> Result<Self> {
        let (position, journal) = (&setup.fund.position, loader.journal);
        check_figures(settings, position, journal)?;
        check_names(settings, position)?;
        let (counterparties, shocked_curves) = loader.read("solvency.", position.date, |reader| {
            let counterparties = optional(&settings.counterparties, |source| reader.counterparties(source));
            let curves = optional(&settings.curves, |GivenCurves { up, down }| {
                let up = up.read("stages.solvency.curves.up", reader, journal);
                let down = down.read("stages.solvency.curves.down", reader, journal);
                Some(Some([up?, down?]))
            });
            Some((counterparties?, curves?))
        })?;
        let adjustment = adjustment(settings, setup, loader)?;
        let loaded = Self { settings: settings.clone(), counterparties, adjustment, shocked_curves };
        loaded.warn_of_curves(position, journal);
        warn_of_gaps(settings, position, journal);
        Ok(loaded)
    }

    fn warn_of_curves(&self, position: &Position, journal: &Journal) {
        let extrapolated = self.settings.formula(position.date).interest.extrapolated.as_ref();
        match (&self.shocked_curves, extrapolated) {
            (Some([up, down]), _) => {
                let rate = position.market.curve.rate(10.0);
                if up.rate(10.0) <= rate || down.rate(10.0) > rate.max(0.0) {
                    journal.warn_of(Concern::Solvency, "at 10 years, stages.solvency.curves are not one above and one below the curve");
                }
            }
            (None, Some(figures)) if !matches!(self.adjustment, Adjustment::Liquid(_)) => journal.warn_of(Concern::Solvency, format!(
                "the rate shocks of 2027 start from liquid rates, so the curve's own stand in, with an ultimate forward \
                 rate of {}; for exact shocks, give inputs.curve.extrapolation with no spread, or stages.solvency.curves",
                figures.finished_curve.ultimate_forward_rate
            )),
            (None, _) => {}
        }
    }
}

fn check_figures(settings: &SolvencySettings, position: &Position, journal: &Journal) -> Result<()> {
    if settings.rules.is_some() && settings.parameters.is_some() {
        refuse!("stages.solvency.rules" => "`parameters` gives the figures too; keep only one of the two");
    }
    let (date, formula) = (position.date, settings.formula(position.date));
    let bound = formula.equity.greatest_symmetric_adjustment;
    if settings.symmetric_adjustment.abs() > bound {
        refuse!("stages.solvency.symmetric_adjustment" => "{} is not within ±{bound}", settings.symmetric_adjustment);
    }
    let Some(own) = &settings.parameters else { return Ok(()) };
    if let Some(curve) = own.interest.extrapolated.as_ref().map(|figures| &figures.finished_curve) {
        let is_late = curve.previous_maturity >= curve.first_smoothing_point;
        let late = is_late.then(|| "previous_maturity is not before the first smoothing point".to_owned());
        if let Some(cause) = fault_of_weights(&curve.weights, curve.first_smoothing_point).or(late) {
            refuse!("stages.solvency.parameters.interest.extrapolated.finished_curve" => "{cause}");
        }
    }
    if let Some(day) = own.in_force_until.filter(|day| date > *day) {
        journal.warn_of(
            Concern::Solvency,
            format!("the standard formula's figures are in force until {day}, before the valuation date"),
        );
    }
    if let Some(day) = own.in_force_from.filter(|day| date < *day) {
        journal.warn_of(
            Concern::Solvency,
            format!("the standard formula's figures are in force from {day}, after the valuation date"),
        );
    }
    Ok(())
}

/// The input, the identifier and the ties of every bond and holding.
fn lines(position: &Position) -> impl Iterator<Item = (&str, &str, &Ties)> {
    let bonds = position.assets.bonds.iter().map(|bond| ("bonds", bond.id.as_str(), &bond.ties));
    bonds.chain(position.assets.holdings.iter().map(|line| ("holdings", line.id.as_str(), &line.ties)))
}

fn check_names(settings: &SolvencySettings, position: &Position) -> Result<()> {
    let indices = || position.market.index_names.iter().map(String::as_str);
    for name in settings.index_classes.keys() {
        if position.funds.contains_key(name) {
            refuse!("stages.solvency.index_classes.{name}" => "it is an investment fund, whose mix says what it holds");
        } else if !indices().any(|index| index == name) {
            refuse!("stages.solvency.index_classes.{name}" => "there is no such index{}", near_miss(name, indices()));
        }
    }
    let is_code = |currency: &str| currency.len() == 3 && currency.bytes().all(|letter| letter.is_ascii_uppercase());
    for (input, id, ties) in lines(position).filter(|_| settings.currency_risk.is_none()) {
        if let Some(currency) =
            ties.exposure_currency.as_deref().filter(|currency| !is_code(currency) || *currency == "NAN")
        {
            refuse!(
                "inputs.{input}, line {}, column exposure_currency: {} is not a code of three letters, such as USD; \
                 translate it under `values`",
                quoted(id),
                quoted(currency)
            );
        }
    }
    Ok(())
}

/// What the curve holds beyond basic rates, from the best source that there is.
fn adjustment(settings: &SolvencySettings, setup: &Setup, loader: &mut Loader) -> Result<Adjustment> {
    let (position, journal, given) = (&setup.fund.position, loader.journal, settings.volatility_adjustment);
    let Some(source) = &setup.settings.inputs.curve else { return Ok(Adjustment::Flat(given)) };
    let curve = &position.market.curve;
    if let Some(method) = &source.extrapolation {
        let liquid = loader.read("", position.date, |reader| source.liquid("inputs.curve", method, reader))?;
        let own = method.volatility_adjustment;
        // A spread, or the curve of an imported set, makes it a finished curve.
        if liquid.curve() != *curve {
            return Ok(Adjustment::Flat(if given == 0.0 { own } else { given }));
        }
        if given != 0.0 && given != own {
            refuse!("stages.solvency.volatility_adjustment" => "the curve holds {own}, as inputs.curve.extrapolation says; give it there alone");
        }
        return Ok(Adjustment::Liquid(liquid));
    }
    if let Some(other_sheet) = source.without_adjustment() {
        let [with, without] = loader.read("", position.date, |reader| {
            Some([source.read("inputs.curve", reader, journal)?, other_sheet.read("inputs.curve", reader, journal)?])
        })?;
        let published = with.rate(1.0) - without.rate(1.0);
        if given != 0.0 && (given - published).abs() > 5e-5 {
            journal.warn_of(Concern::Solvency, format!(
                "stages.solvency.volatility_adjustment is {given}, but EIOPA's workbook holds {published:.4}, which is used"
            ));
        }
        return Ok(Adjustment::Published(Curve::by_year(|at| curve.rate(at) - (with.rate(at) - without.rate(at)))));
    }
    match (source.eiopa.as_ref().map(|choice| choice.volatility_adjustment), given != 0.0) {
        (Some(true), false) => journal.warn_of(
            Concern::Solvency,
            "the curve is EIOPA's with the volatility adjustment, but stages.solvency.volatility_adjustment is 0; \
             give its amount, so that the rate shocks and the risk margin leave it out",
        ),
        (Some(false), true) => journal.warn_of(
            Concern::Solvency,
            "stages.solvency.volatility_adjustment is set, but the curve is EIOPA's without it; \
             the setting says what the curve holds, and adds nothing to it",
        ),
        _ => {}
    }
    Ok(Adjustment::Flat(given))
}

/// What counts as 0, or takes the dearest stress, for want of data.
fn warn_of_gaps(settings: &SolvencySettings, position: &Position, journal: &Journal) {
    let assets = &position.assets;
    if settings.default_risk.is_none() && settings.counterparties.is_none() {
        journal.warn_of(
            Concern::MissingRisk,
            "the default risk counts as 0; give stages.solvency.counterparties, or stages.solvency.default_risk",
        );
    }
    let missing = |risk: &str, input: &str, column: &str| {
        journal.warn_of(Concern::MissingRisk, format!(
            "the {risk} risk counts as 0 for the {input} that have no column {column}; add it, or give stages.solvency.{risk}_risk"
        ));
    };
    let corporate = assets.bonds.iter().filter(|bond| bond.issuer != Issuer::Sovereign);
    for (input, lacks_groups) in [
        ("bonds", corporate.clone().any(|bond| bond.ties.issuer_group.is_none())),
        ("holdings", assets.holdings.iter().any(|line| line.ties.issuer_group.is_none())),
    ] {
        if settings.concentration_risk.is_none() && lacks_groups {
            missing("concentration", input, "issuer_group");
        }
    }
    for (input, _, ties) in lines(position) {
        if settings.currency_risk.is_none() && ties.exposure_currency.is_none() {
            missing("currency", input, "exposure_currency");
        }
    }
    let is_foreign =
        |bond: &&Bond| bond.ties.exposure_currency.as_deref().is_some_and(|code| !UNION_CURRENCIES.contains(&code));
    if let Some(bond) = assets.bonds.iter().filter(|bond| bond.issuer == Issuer::Sovereign).find(is_foreign) {
        journal.warn_of(Concern::Solvency, format!(
            "the bond {} is sovereign, and so has no spread or concentration risk, but its currency is no member state's; \
             write other_sovereign or corporate as its issuer",
            quoted(&bond.id)
        ));
    }
    let is_infrastructure = |issuer| matches!(issuer, Issuer::Infrastructure | Issuer::InfrastructureCorporate);
    let unrated = corporate.filter(|bond| bond.credit_step.is_none() && !is_infrastructure(bond.issuer)).count();
    if unrated > 0 {
        journal.warn_of(
            Concern::Solvency,
            format!("{unrated} bonds have no rating and are not sovereign, so they take the unrated spread stress"),
        );
    }
    let years = settings.formula(position.date).surplus_funds_years;
    if settings.surplus_funds == SurplusFunds::Computed(true) && position.horizon() <= years {
        journal.warn_of(
            Concern::Solvency,
            format!("the surplus funds count as 0, since no benefit is projected after year {years}"),
        );
    }
}
