//! Article 83 pensions, before and after retirement.

use super::holder::{self, Holders, Names, age_column, charge, interest};
use super::identifier::{NUMBERED, identifier};
use super::policies::DEFAULT_INDEX;
use super::{doubts, frequency, usual_names};
use crate::contracts::annuity::Annuity;
use crate::contracts::{Account, Contract, Decrements, GuaranteeBasis, Pension, Reversion, Sex, Terms};
use crate::input::field::{Decimals, Field, Schema};
use crate::input::table::{CheckedRow, CheckedTable};
use crate::input::{Reader, Source};
use crate::support::text::grouped;

pub const PENSIONS: Schema = Schema::new(
    "pensions",
    &[
        Field::identifier("member_id", "Name of the member or model point.").if_absent(NUMBERED).aliases(&[
            "num_mp",
            "num_contrat",
            "num_adherent",
        ]),
        holder::COHORT,
        holder::COUNT,
        holder::SEX,
        holder::AGE,
        holder::BIRTH_DATE,
        holder::SENIORITY,
        holder::ISSUE_DATE,
        Field::whole("retirement_age", "Age from which the annuity is paid.")
            .decimals(Decimals::Dropped)
            .aliases(&["age_retraite", "age_liquidation"]),
        Field::amount("reserve", "Reserve, for the whole row.").unless("annuity").aliases(&["PM_ouverture_euro", "pm"]),
        Field::amount("annuity", "Yearly annuity in payment, for the whole row. It gives the reserve.")
            .optional("see reserve")
            .aliases(&["rente", "rente_annuelle"]),
        Field::amount("annual_premium", "Yearly premium until retirement.").default(0.0).aliases(&[
            "Prime_annuelle_euro",
            "prime",
            "cotisation",
        ]),
        Field::rate("premium_growth", "Yearly growth of the premium.").between(-0.45, 0.45).default(0.0),
        Field::rate("premium_drop", "Yearly share of premiums that stop.").default(0.0),
        holder::PREMIUM_LOADING,
        charge("fee", "Yearly fee on the reserve.").aliases(&["Taux_chgt_encours_€", "chgt_enc"]),
        holder::GUARANTEED_RATE,
        interest("technical_rate", "Rate at which the annuity is discounted.")
            .default(0.0)
            .aliases(&["taux_technique"]),
        interest("annuity_guaranteed_rate", "Least rate credited once in payment.").optional("technical_rate"),
        charge("annuity_fee", "Yearly fee once in payment.").optional("fee"),
        charge("annuity_commission", "Yearly commission once in payment.").optional("commission_on_reserve"),
        holder::PROFIT_SHARE,
        holder::TARGET_RATE,
        holder::TARGET_SPREAD,
        holder::LAST_CREDITED_RATE,
        holder::COMMISSION_ON_PREMIUM,
        holder::COMMISSION_ON_RESERVE,
        Field::choice(
            "death_benefit",
            &[&["reserve", "pm"], &["none", "aucun", "aucune"]],
            "What a death before retirement pays.",
        )
        .optional("reserve"),
        Field::text("lapse_table", "Name of its table of transfers before retirement.").optional("none"),
        holder::MORTALITY_TABLE,
        holder::COST_PER_POLICY,
        Field::rate("reversion_rate", "Share of the annuity that goes on to the spouse.").default(0.0),
        Field::whole("spouse_age", "The spouse's completed years at the valuation date.")
            .decimals(Decimals::Dropped)
            .optional("age"),
        Field::choice("spouse_sex", holder::SEXES, "Sex of the spouse.").optional("the other sex"),
        frequency::field("payments_per_year", "Instalments of the annuity in a year."),
        Field::choice(
            "paid_in_advance",
            &[
                &["false", "no", "non", "faux", "0", "N", "arrears", "échu", "terme échu", "à terme échu"],
                &[
                    "true",
                    "yes",
                    "oui",
                    "vrai",
                    "1",
                    "Y",
                    "O",
                    "advance",
                    "avance",
                    "d'avance",
                    "à échoir",
                    "terme à échoir",
                ],
            ],
            "Whether each instalment is paid at the start of its period.",
        )
        .optional("false"),
        Field::rate("annuity_loading", "Added to the value of the payments in the reserve, as a share of it.")
            .between(0.0, 0.2)
            .default(0.0),
        Field::rate("lump_sum_share", "Share of the reserve that is taken as capital on retirement.").default(0.0),
    ],
)
.with_usual_names(usual_names::CONTRACTS);

/// How far a reserve may be from the value of its annuity, as a share of the reserve.
const RESERVE_TOLERANCE: f64 = 0.005;

impl Reader<'_> {
    /// Reads pensions. Without `decrements`, rows are not checked against those tables and annuities give no reserve.
    pub fn pensions(&mut self, source: &Source, decrements: Option<&Decrements>) -> Option<Vec<Contract>> {
        let (valuation_date, journal) = (self.valuation_date, self.journal);
        self.table("pensions", source, &PENSIONS, |table| {
            table.filled()?;
            doubts::warn_of_empty_files(table, journal);
            doubts::warn_of_amounts_per_contract(table, &["annuity", "annual_premium"], journal);
            holder::check_sexes(table, decrements, |decrements| &decrements.annuity_mortality);
            holder::warn_of_empty_cohorts(table, journal);
            let holders = Holders::new(table, valuation_date, decrements);
            Some(table.records(|names, row| member(table, row, &holders, names)))
        })
    }
}

fn member(table: &CheckedTable, row: CheckedRow, holders: &Holders, names: &mut Names) -> Contract {
    let (sex, age, seniority) = holders.life(row);
    let (fee, commission_on_reserve) = (row.number("fee"), row.number("commission_on_reserve"));
    let retirement_age = row.whole("retirement_age").unwrap_or(0);
    let has_annuity = age >= retirement_age || row.number("lump_sum_share") < 1.0;
    let pension = Pension {
        retirement_age,
        premium_growth: row.number("premium_growth"),
        premium_drop: row.number("premium_drop"),
        technical_rate: row.number("technical_rate"),
        annuity_guaranteed_rate: row.optional("annuity_guaranteed_rate"),
        annuity_fee: row.optional("annuity_fee").unwrap_or(fee),
        annuity_commission: row.optional("annuity_commission").unwrap_or(commission_on_reserve),
        death_benefit: row.choice("death_benefit", &[true, false]).unwrap_or(true),
        reversion: (row.number("reversion_rate") > 0.0 && has_annuity).then(|| Reversion {
            rate: row.number("reversion_rate"),
            spouse_age: row.whole("spouse_age").unwrap_or(age),
            spouse_sex: row.choice("spouse_sex", &[Sex::Male, Sex::Female]).unwrap_or(sex.other()),
        }),
        payments_per_year: frequency::read(row, "payments_per_year").unwrap_or(1),
        paid_in_advance: row.choice("paid_in_advance", &[false, true]).unwrap_or(false),
        annuity_loading: row.number("annuity_loading"),
        lump_sum_share: row.number("lump_sum_share"),
    };
    let mut contract = Contract {
        id: (&*identifier(table, row, "member_id")).into(),
        cohort: holders.cohort(row, seniority, names),
        count: row.number("count"),
        sex,
        age,
        seniority,
        euro: Account { reserve: row.number("reserve"), premium: row.number("annual_premium"), top_up: 0.0 },
        unit: Account::default(),
        premium_years: None,
        premium_loading: row.number("premium_loading"),
        terms: Terms {
            fee,
            guaranteed_rate: row.number("guaranteed_rate"),
            profit_share: row.number("profit_share"),
            target_rate: row.optional("target_rate"),
            target_spread: row.number("target_spread"),
            guarantee_basis: GuaranteeBasis::Net,
            guarantee_years: None,
            bonus_rate: 0.0,
        },
        last_credited_rate: row.optional("last_credited_rate"),
        term: None,
        lapse_table: holders.lapse_table(row, None, seniority, age, names),
        unit_index: names.share(DEFAULT_INDEX),
        unit_fee: 0.0,
        unit_fund_cost: 0.0,
        unit_retrocession: 0.0,
        mortality_table: row.text("mortality_table").map(|name| names.share(name)),
        cost_per_policy: row.optional("cost_per_policy"),
        commission_on_premium: row.number("commission_on_premium"),
        commission_on_reserve,
        unit_cost_share: None,
        pension: Some(Box::new(pension)),
    };
    let death_rates = holders.death_rates(row, &contract);
    if age < pension.retirement_age && row.optional("reserve").is_none() {
        row.problem("annuity", "is not yet in payment, so it does not give the reserve; fill in reserve");
    }
    let Some((rates, spouse_rates)) = death_rates.zip(holders.spouse_death_rates(row, &contract)) else {
        return contract;
    };
    let in_payment =
        (age >= pension.retirement_age).then(|| Annuity::new(&pension, rates, spouse_rates).opening_reserve());
    let is_worthless = in_payment.map_or(rates[0] >= 1.0, |value| value == 0.0);
    // A closing keeps the members of the table's last age, with no reserve, for their last year of costs.
    if is_worthless
        && contract.euro.reserve + row.number("annuity") + contract.euro.premium * f64::from(in_payment.is_none()) > 0.0
    {
        row.problem(age_column(row), "is at the end of the mortality table, where an annuity is worth nothing");
    } else if let Some(value) = in_payment {
        contract.euro.reserve = reserve_in_payment(row, value);
    }
    contract
}

/// The reserve as given, or else the value of the annuity, of which 1 a year is worth `unit_value`. Where both are given they
/// must agree.
fn reserve_in_payment(row: CheckedRow, unit_value: f64) -> f64 {
    let Some(annuity) = row.optional("annuity") else { return row.number("reserve") };
    let value = annuity * unit_value;
    let reserve = row.optional("reserve").unwrap_or(value);
    if (reserve - value).abs() > RESERVE_TOLERANCE * reserve {
        let value = grouped(value, 2);
        row.problem("reserve", format_args!("is over 0.5% from the value of the annuity, {value}; check the table, technical_rate, the reversion, the instalments and the loading, or give only one"));
    }
    reserve
}
