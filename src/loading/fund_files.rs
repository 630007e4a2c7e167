//! Reads the files of a fund at one date: the opening position's, or those that replace some of them later.

use chrono::NaiveDate;

use super::loader::{Loader, optional};
use super::scenarios::{MarketData, ScenarioSettings};
use super::settings::Inputs;
use crate::assets::Holding;
use crate::contracts::lapse::LapseTable;
use crate::contracts::{Assumptions, Contract, Decrements};
use crate::input::{BondLines, Reader};
use crate::market::Curve;
use crate::support::error::{Result, refuse};

/// What to read, and what stands in for the files that are not given.
pub struct Request<'a> {
    /// Tells these inputs from the pipeline's own, such as `ifrs17.closing.`.
    pub prefix: &'a str,
    pub date: NaiveDate,
    pub inputs: &'a Inputs,
    pub assumptions: &'a Assumptions,
    pub scenarios: Option<&'a ScenarioSettings>,
    /// Whether the curve that a set of scenarios starts from replaces that of `inputs`.
    pub takes_curve_of_set: bool,
    pub known_decrements: Decrements,
    pub known_curve: Option<&'a Curve>,
    /// The flat rate that prices bonds where there is no curve at all.
    pub flat_rate: f64,
}

/// The content of a fund's files. What has no file is empty.
pub struct FundFiles {
    pub decrements: Decrements,
    pub contracts: Vec<Contract>,
    pub market_data: MarketData,
    /// The curve of `inputs`.
    pub given_curve: Option<Curve>,
    /// Whether `curve` comes from these files.
    pub has_own_curve: bool,
    /// The curve that holds at the date.
    pub curve: Curve,
    pub bonds: BondLines,
    pub holdings: Vec<Holding>,
}

impl Loader<'_> {
    pub(super) fn fund_files(&mut self, request: Request) -> Result<FundFiles> {
        let (inputs, laws, journal) = (request.inputs, lapse_laws(request.assumptions)?, self.journal);
        // Every file is read before any failure is returned, so that their problems are reported together.
        self.read(request.prefix, request.date, |reader| {
            let decrements = read_decrements(reader, inputs, laws, request.known_decrements);
            let contracts = read_contracts(reader, inputs, decrements.as_ref());
            let given_curve = optional(&inputs.curve, |source| source.read("inputs.curve", reader, journal).map(Some));
            let given = given_curve.as_ref().and_then(Option::as_ref);
            let market_data =
                optional(&request.scenarios, |scenarios| scenarios.read(reader, given.or(request.known_curve)));
            let of_set = market_data.as_ref().and_then(|data| data.curve.as_ref());
            let own_curve = of_set.filter(|_| request.takes_curve_of_set).or(given);
            let curve = own_curve.or(request.known_curve).cloned().unwrap_or_else(|| Curve::flat(request.flat_rate));
            let bonds = optional(&inputs.bonds, |source| {
                reader.bonds(source, &curve, request.assumptions.break_even_inflation)
            });
            let holdings = optional(&inputs.holdings, |source| reader.holdings(source));
            Some(FundFiles {
                has_own_curve: own_curve.is_some(),
                decrements: decrements?,
                contracts: contracts?,
                market_data: market_data?,
                given_curve: given_curve?,
                curve,
                bonds: bonds?,
                holdings: holdings?,
            })
        })
    }
}

fn lapse_laws(assumptions: &Assumptions) -> Result<Vec<(String, LapseTable)>> {
    let mut tables = Vec::new();
    for (name, law) in &assumptions.lapse_laws {
        let Some(table) = law.table() else { refuse!("assumptions.lapse_laws.{name}" => "no law has these two rates") };
        tables.push((name.clone(), table));
    }
    Ok(tables)
}

/// The tables that `inputs` and `laws` give, over those of `known`.
fn read_decrements(
    reader: &mut Reader,
    inputs: &Inputs,
    laws: Vec<(String, LapseTable)>,
    mut known: Decrements,
) -> Option<Decrements> {
    let mut life_table =
        |name, source: &Option<_>, known| source.as_ref().map_or(Some(known), |source| reader.mortality(name, source));
    let mortality = life_table("mortality", &inputs.mortality, known.mortality);
    let annuity_mortality = life_table("annuity_mortality", &inputs.annuity_mortality, known.annuity_mortality);
    let read_named = |(name, source): (&String, _)| {
        Some((name.clone(), reader.mortality(&format!("mortality_tables.{name}"), source)?))
    };
    let named: Vec<Option<_>> = inputs.mortality_tables.iter().map(read_named).collect();
    let mut lapses = optional(&inputs.lapses, |source| reader.lapses(source))?;
    for (name, table) in laws {
        if lapses.insert(name.clone(), table).is_some() {
            reader.blame(format_args!("assumptions.lapse_laws.{name}"), "inputs.lapses defines this table too");
        }
    }
    known.lapses.extend(lapses);
    known.named_mortality.extend(named.into_iter().collect::<Option<Vec<_>>>()?);
    Some(Decrements {
        named_mortality: known.named_mortality,
        mortality: mortality?,
        annuity_mortality: annuity_mortality?,
        lapses: known.lapses,
    })
}

pub fn read_contracts(reader: &mut Reader, inputs: &Inputs, decrements: Option<&Decrements>) -> Option<Vec<Contract>> {
    let policies = optional(&inputs.policies, |source| reader.policies(source, decrements));
    let pensions = optional(&inputs.pensions, |source| reader.pensions(source, decrements));
    let mut contracts = policies?;
    contracts.extend(pensions?);
    Some(contracts)
}
