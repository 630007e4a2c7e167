//! Savings contracts.

use chrono::NaiveDate;

use super::holder::{self, Holders, Names, charge, interest, years_left};
use super::identifier::{NUMBERED, identifier};
use super::lapses::DEFAULT_TABLE;
use super::{doubts, usual_names};
use crate::contracts::{Account, Contract, Decrements, GuaranteeBasis, Terms};
use crate::input::field::{Decimals, Field, Schema};
use crate::input::table::{CheckedRow, CheckedTable};
use crate::input::{Reader, Source};
use crate::support::setting::MOST_YEARS;
use crate::support::text::quoted;

pub const POLICIES: Schema = Schema::new(
    "policies",
    &[
        Field::identifier("policy_id", "Name of the policy or model point.")
            .if_absent(NUMBERED)
            .aliases(&["num_mp", "num_contrat"]),
        holder::COHORT,
        holder::COUNT,
        holder::SEX,
        holder::AGE,
        holder::BIRTH_DATE,
        holder::SENIORITY,
        holder::ISSUE_DATE,
        Field::amount("euro_reserve", "Reserve in the euro fund, for the whole row.")
            .unless("unit_reserve")
            .aliases(&["PM_ouverture_euro", "pm", "pm_euro"]),
        Field::amount("unit_reserve", "Unit-linked reserve.").default(0.0).aliases(&["PM_ouverture_UC", "pm_uc"]),
        Field::amount("euro_premium", "Yearly premium to the euro fund.")
            .default(0.0)
            .aliases(&["Prime_annuelle_euro", "prime"]),
        Field::amount("unit_premium", "Yearly unit-linked premium.").default(0.0).aliases(&["Prime_annuelle_UC"]),
        Field::whole("premium_years", "Years of premiums left.").optional("no end").aliases(&["Durée prime"]),
        Field::amount("euro_top_up", "Extra premium to the euro fund, in year 1.")
            .default(0.0)
            .aliases(&["Versement_libre_euro"]),
        Field::amount("unit_top_up", "Extra unit-linked premium, in year 1.")
            .default(0.0)
            .aliases(&["Versement_libre_UC"]),
        holder::PREMIUM_LOADING,
        charge("euro_fee", "Yearly fee on the euro reserve.").aliases(&["Taux_chgt_encours_€", "chgt_enc"]),
        charge("unit_fee", "Yearly fee on the unit-linked reserve.").aliases(&["Taux_chgt_encours_UC"]),
        charge("unit_fund_cost", "Yearly cost of the funds behind the units, on top of unit_fee."),
        charge("unit_retrocession", "The part of that cost that goes to the insurer, as a share of the units."),
        holder::GUARANTEED_RATE,
        Field::choice(
            "guarantee_basis",
            &[&["net", "nette"], &["gross", "brut", "brute"]],
            "Whether the guarantee holds after or before the fee.",
        )
        .optional("net")
        .aliases(&["tmg_type"]),
        Field::whole("guarantee_years", "Years left before the guaranteed rate falls to 0.").optional("no end"),
        holder::PROFIT_SHARE,
        holder::TARGET_RATE,
        holder::TARGET_SPREAD,
        interest("bonus_rate", "Rate added to the guarantee under fixed crediting.")
            .default(0.0)
            .aliases(&["Taux_PB_cible"]),
        holder::LAST_CREDITED_RATE,
        Field::whole("term", "Years to maturity.")
            .decimals(Decimals::Rounded)
            .between(1.0, MOST_YEARS as f64)
            .optional("from maturity_date, else none"),
        Field::date("maturity_date", "Gives the term; 31/12/9999 means none.")
            .optional("see term")
            .aliases(&["date_echeance", "date_terme"]),
        Field::text("lapse_table", "Name of its lapse table, or none.").optional(DEFAULT_TABLE),
        holder::MORTALITY_TABLE,
        Field::text("unit_index", "Index or investment fund that the unit-linked reserve follows.")
            .optional(DEFAULT_INDEX),
        holder::COMMISSION_ON_PREMIUM,
        holder::COMMISSION_ON_RESERVE,
        holder::COST_PER_POLICY,
        Field::rate("unit_cost_share", "Unit-linked account's share of the per-policy cost.")
            .optional("its share of the money"),
    ],
)
.with_usual_names(usual_names::CONTRACTS);

pub const DEFAULT_INDEX: &str = "equity";

const PREMIUMS: [&str; 4] = ["euro_premium", "unit_premium", "euro_top_up", "unit_top_up"];

impl Reader<'_> {
    /// Reads savings contracts. Without `decrements`, rows are not checked against those tables.
    pub fn policies(&mut self, source: &Source, decrements: Option<&Decrements>) -> Option<Vec<Contract>> {
        let (valuation_date, journal) = (self.valuation_date, self.journal);
        self.table("policies", source, &POLICIES, |table| {
            table.filled()?;
            doubts::warn_of_empty_files(table, journal);
            doubts::warn_of_amounts_per_contract(table, &PREMIUMS, journal);
            holder::check_sexes(table, decrements, |decrements| &decrements.mortality);
            let decrements = decrements.filter(|decrements| has_lapse_table(table, decrements));
            holder::warn_of_empty_cohorts(table, journal);
            let holders = Holders::new(table, valuation_date, decrements);
            Some(table.records(|names, row| policy(table, row, &holders, names, valuation_date)))
        })
    }
}

/// Says once, and not on every row, that a file without `lapse_table` has no table to fall back on.
fn has_lapse_table(table: &CheckedTable, Decrements { lapses, .. }: &Decrements) -> bool {
    let has_one = table.has("lapse_table") || lapses.is_empty() || lapses.contains_key(DEFAULT_TABLE);
    if !has_one {
        let names: Vec<String> = lapses.keys().take(12).map(|name| quoted(name)).collect();
        table.problem(format_args!(
            "there is no column lapse_table, and none of the lapse tables ({}) is named {DEFAULT_TABLE}; \
             map yours with `columns: {{lapse_table: ...}}`, or name one table {DEFAULT_TABLE}",
            names.join(", ")
        ));
    }
    has_one
}

fn policy(
    table: &CheckedTable,
    row: CheckedRow,
    holders: &Holders,
    names: &mut Names,
    valuation_date: NaiveDate,
) -> Contract {
    let (sex, age, seniority) = holders.life(row);
    let contract = Contract {
        id: (&*identifier(table, row, "policy_id")).into(),
        cohort: holders.cohort(row, seniority, names),
        count: row.number("count"),
        sex,
        age,
        seniority,
        euro: Account {
            reserve: row.number("euro_reserve"),
            premium: row.number("euro_premium"),
            top_up: row.number("euro_top_up"),
        },
        unit: Account {
            reserve: row.number("unit_reserve"),
            premium: row.number("unit_premium"),
            top_up: row.number("unit_top_up"),
        },
        premium_years: row.whole("premium_years"),
        premium_loading: row.number("premium_loading"),
        terms: Terms {
            fee: row.number("euro_fee"),
            guaranteed_rate: row.number("guaranteed_rate"),
            guarantee_basis: row
                .choice("guarantee_basis", &[GuaranteeBasis::Net, GuaranteeBasis::Gross])
                .unwrap_or_default(),
            guarantee_years: row.whole("guarantee_years"),
            profit_share: row.number("profit_share"),
            target_rate: row.optional("target_rate"),
            target_spread: row.number("target_spread"),
            bonus_rate: row.number("bonus_rate"),
        },
        last_credited_rate: row.optional("last_credited_rate"),
        term: years_left(row, "term", valuation_date),
        lapse_table: holders.lapse_table(row, Some(DEFAULT_TABLE), seniority, age, names),
        unit_index: names.share(row.text("unit_index").unwrap_or(DEFAULT_INDEX)),
        unit_fee: row.number("unit_fee"),
        unit_fund_cost: row.number("unit_fund_cost"),
        unit_retrocession: row.number("unit_retrocession"),
        mortality_table: row.text("mortality_table").map(|name| names.share(name)),
        cost_per_policy: row.optional("cost_per_policy"),
        commission_on_premium: row.number("commission_on_premium"),
        commission_on_reserve: row.number("commission_on_reserve"),
        unit_cost_share: row.optional("unit_cost_share"),
        pension: None,
    };
    if contract.unit.reserve == 0.0 && row.optional("euro_reserve").is_none() && row.has("euro_reserve") {
        row.problem("euro_reserve", "is empty, but a value is required where there is no unit-linked reserve");
    }
    if contract.unit_retrocession > contract.unit_fund_cost {
        row.problem(
            "unit_retrocession",
            "is above unit_fund_cost, of which it is a part; both are yearly shares of the units",
        );
    }
    holders.death_rates(row, &contract);
    contract
}
