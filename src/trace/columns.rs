//! The columns of a trace. Their formulas are those of docs/model.md, and each uses only the columns before it.

use super::given::{Given, GivenYear};
use crate::math::{Lanes, share};
use crate::output::spec::Unit::{self, Euros, Integer, Number, Rate};
use crate::projection::by_policy::PathYear;
use crate::projection::management::Crediting;
use crate::projection::rates::Rates;

/// A figure that is the same in every year.
pub struct Constant {
    pub name: &'static str,
    pub unit: Unit,
    pub meaning: &'static str,
    pub value: f64,
}

pub enum Rule {
    /// By year.
    Given(Vec<Option<f64>>),
    /// Last year's figure of another column.
    Carried {
        first: f64,
        from: &'static str,
    },
    Formula(&'static str),
    /// It has no meaning for this policy.
    Empty,
}

pub struct Column {
    pub name: &'static str,
    pub unit: Unit,
    pub meaning: &'static str,
    pub rule: Rule,
}

pub struct Section {
    pub title: &'static str,
    pub columns: Vec<Column>,
}

/// The columns of `valuation_by_policy`, each with the column of the trace that adds up to it.
pub const TOTALS: [(&str, &str); 5] = [
    ("best_estimate", "present_value"),
    ("euro_best_estimate", "euro_present_value"),
    ("unit_best_estimate", "unit_present_value"),
    ("guaranteed", "guaranteed_value"),
    ("discretionary", "discretionary_value"),
];

/// Each line is a column's name, its unit, its meaning and its rule.
macro_rules! section {
    ($title:literal $($name:literal $unit:ident $meaning:literal $rule:expr;)*) => {
        Section { title: $title, columns: vec![$(Column { name: $name, unit: $unit, meaning: $meaning, rule: $rule },)*] }
    };
}

use Rule::{Carried, Empty, Formula};

pub fn constants(given: &Given) -> Vec<Constant> {
    let (contract, assumptions) = (given.contract, &given.position.assumptions);
    let levy_rate = given.years[0].terms.map_or(0.0, |terms| terms.levy_rate(assumptions.social_levies));
    let mut constants = vec![
        (
            "exit_timing",
            Number,
            "θ: when in the year exits and running costs are paid, from 0 to 1",
            assumptions.exit_timing,
        ),
        ("premium_loading", Rate, "Share of each premium that the insurer keeps", contract.premium_loading),
        ("profit_share", Rate, "Share of the book yield that the contract promises", contract.terms.profit_share),
        ("bonus_rate", Rate, "Added to the guarantee under fixed crediting", contract.terms.bonus_rate),
        ("unit_fee", Rate, "Yearly fee on the units", contract.unit_fee),
        ("unit_fund_cost", Rate, "Yearly cost of the funds behind the units", contract.unit_fund_cost),
        ("unit_retrocession", Rate, "The part of it that goes to the insurer", contract.unit_retrocession),
        ("target_spread", Rate, "Added to the target", contract.terms.target_spread),
        ("levy_rate", Rate, "λ: share of the interest that the social levies take", levy_rate),
        ("expenses_on_benefits", Rate, "Expenses, as a share of benefits", assumptions.expenses.on_benefits),
        (
            "commission_on_premium",
            Rate,
            "Share of each premium paid to the distributor",
            contract.commission_on_premium,
        ),
        ("expenses_on_premium", Rate, "Expenses, as a share of each premium", assumptions.expenses.on_premium),
        ("expenses_on_reserve", Rate, "Yearly expenses, as a share of the base", assumptions.expenses.on_reserve),
        ("policy_count", Number, "Policies that the row stands for", contract.count),
        ("unit_cost_share", Rate, "The unit-linked account's share of the cost per policy", contract.unit_cost_share()),
    ];
    constants.extend(contract.terms.target_rate.map(|rate| ("own_target", Rate, "The row's target_rate", rate)));
    if let Some(corridor) = given.basis.reaction.map(|reaction| reaction.corridor) {
        constants.extend([
            ("alpha", Rate, "Rate gap at and below which dynamic lapses are lapse_max", corridor.alpha),
            ("beta", Rate, "Rate gap below which dynamic lapses start", corridor.beta),
            ("gamma", Rate, "Rate gap above which lapses start to fall", corridor.gamma),
            ("delta", Rate, "Rate gap at and above which dynamic lapses are lapse_min", corridor.delta),
            ("lapse_min", Rate, "Greatest fall in the lapse rate", corridor.min),
            ("lapse_max", Rate, "Greatest rise in the lapse rate", corridor.max),
        ]);
    }
    constants.into_iter().map(|(name, unit, meaning, value)| Constant { name, unit, meaning, value }).collect()
}

pub fn sections(given: &Given) -> Vec<Section> {
    let all = [exits, crediting, euro_account, unit_account, costs, fund_payments, shadow_reserve, present_values];
    all.iter().map(|section| section(given)).collect()
}

impl Given<'_> {
    fn each<T: Into<Option<f64>>>(&self, figure: impl Fn(&GivenYear) -> T) -> Rule {
        Rule::Given(self.years.iter().map(|year| figure(year).into()).collect())
    }

    fn of_fund(&self, figure: impl Fn(&PathYear) -> Lanes) -> Rule {
        self.each(|year| figure(year.fund)[year.lane])
    }

    fn is_annuity(&self, year: &GivenYear) -> bool {
        self.contract.years_to_retirement().is_some_and(|years| year.t > years.into())
    }
}

fn exits(given: &Given) -> Section {
    let (contract, opening_rate) = (given.contract, given.position.opening_competitor_rate());
    let dynamic = "lapse_max * (beta - MIN(MAX(last_rate_gap, alpha), beta)) / (beta - alpha) \
        + lapse_min * (MIN(MAX(last_rate_gap, gamma), delta) - gamma) / (delta - gamma)";
    let reacts = given.basis.reaction.is_some() && contract.has_dynamic_lapse();
    let first_gap = contract.last_credited_rate.map_or(0.0, |credited| credited - opening_rate);
    section! { "Deaths and lapses"
        "age" Integer "The holder's age at the start of the year"
            given.each(|year| (usize::from(contract.age) + year.t - 1) as f64);
        "in_force" Number "Share of the row's policies in force at the start of the year"
            Carried { first: 1.0, from: "closing_in_force" };
        "death_rate" Rate "q: the table's rate, times its factor; with a reversion, that of the last of the two" given.each(|year| year.life.death_rate);
        "tabled_lapse_rate" Rate "Total lapses in the table, times their factor" given.each(|year| year.lapses.total);
        "last_rate_gap" Rate "Last year's credited rate less the competitor rate"
            if reacts { Carried { first: first_gap, from: "rate_gap" } } else { Empty };
        "dynamic_lapse_rate" Rate "The lapses that react to that gap" if reacts { Formula(dynamic) } else { given.each(|_| 0.0) };
        "lapse_rate" Rate "w: total lapses" Formula("MIN(MAX(tabled_lapse_rate + dynamic_lapse_rate, 0), 1)");
        "partial_lapse_rate" Rate "p: partial lapses" given.each(|year| year.lapses.partial);
        "loyal_share" Rate "Share of the survivors' money that is not surrendered"
            Formula("(1 - lapse_rate) * (1 - partial_lapse_rate)");
        "maturity_share" Rate "Share of the policies and reserves that matures at the year end"
            given.each(|year| if given.is_annuity(year) { 0.0 } else { year.life.paid_out });
        "closing_in_force" Number "Share of the policies in force at the year end"
            Formula("in_force * (1 - death_rate) * (1 - lapse_rate) * (1 - maturity_share)");
    }
}

fn crediting(given: &Given) -> Section {
    let of_rates = |figure: fn(Rates) -> Option<Lanes>| given.each(|year| Some(figure(year.fund.rates)?[year.lane]));
    let (due, target, credited) = match given.position.management.crediting {
        _ if given.contract.euro.total() <= 0.0 => (Empty, Empty, Empty),
        Crediting::Target(_) => (
            Formula("MAX(guaranteed_rate, profit_share * book_yield - fee_rate)"),
            match given.contract.terms.target_rate {
                Some(_) => Formula("own_target + target_spread"),
                None => Formula("competitor_rate + target_spread"),
            },
            Formula("due_rate + gap_filled * MAX(target_rate - due_rate, 0) + beyond_target"),
        ),
        Crediting::Fixed {} => (Formula("guaranteed_rate"), Empty, Formula("due_rate + bonus_rate")),
        Crediting::Smoothed(_) => {
            (Formula("guaranteed_rate"), Formula("smoothed_return - fee_rate"), Formula("MAX(due_rate, target_rate)"))
        }
    };
    let gap = if matches!(credited, Empty) { Empty } else { Formula("credited_rate - competitor_rate") };
    section! { "Crediting"
        "guaranteed_rate" Rate "g: the guarantee, net of the fee" given.each(|year| year.terms.map(|terms| terms.guarantee));
        "fee_rate" Rate "The fee on the euro reserve" given.each(|year| year.terms.map(|terms| terms.fee));
        "book_yield" Rate "y: the fund's book yield" given.of_fund(|year| year.book_yield);
        "smoothed_return" Rate "The mean of the fund's last market returns, under smoothed crediting"
            of_rates(|rates| if let Rates::Smoothed { mean_return } = rates { Some(mean_return) } else { None });
        "competitor_rate" Rate "m: the competitor rate at the year end" given.of_fund(|year| year.competitor_rate);
        "due_rate" Rate "The rate that the contract promises" due;
        "target_rate" Rate "The rate that the insurer aims at" target;
        "gap_filled" Rate "Share of each gap to a target that the fund fills"
            of_rates(|rates| if let Rates::Target { reach, .. } = rates { Some(reach) } else { None });
        "beyond_target" Rate "What the fund credits to all, beyond their targets"
            of_rates(|rates| if let Rates::Target { beyond_target, .. } = rates { Some(beyond_target) } else { None });
        "credited_rate" Rate "The rate credited to the reserve that stays" credited;
        "rate_gap" Rate "The credited rate less the competitor rate" gap;
    }
}

fn euro_account(given: &Given) -> Section {
    let pays_on_death = given.contract.pension.as_ref().is_none_or(|pension| pension.death_benefit);
    section! { "Euro account"
        "opening_euro_reserve" Euros "At the start of the year"
            Carried { first: given.contract.euro.reserve, from: "euro_reserve" };
        "full_euro_premium" Euros "Premium and top-up, if every policy were in force" given.each(|year| year.euro_premium);
        "euro_premium" Euros "Premium and top-up received, before the loading" Formula("full_euro_premium * in_force");
        "euro_base" Euros "B: the opening reserve and the net premium"
            Formula("opening_euro_reserve + euro_premium * (1 - premium_loading)");
        "paid_on_death" Integer "1 if a death pays the reserve, and 0 if the fund keeps it"
            given.each(|year| f64::from(pays_on_death && !given.is_annuity(year)));
        "survivor_factor" Number "What survivors need for each euro that they held: 1, but for an annuity, where it is about 1/p(x)"
            given.each(|year| if given.is_annuity(year) { share(year.life.kept - year.life.paid_early, 1.0 - year.life.death_rate) } else { 1.0 });
        "early_instalments" Rate "Share of the base that an annuity pays early in the year, whoever dies"
            given.each(|year| year.life.paid_early);
        "kept_share" Number "Share of the base that the year's deaths leave"
            Formula("early_instalments + (1 - death_rate) * survivor_factor");
        "euro_survivors" Euros "The survivors' part of the base" Formula("euro_base * kept_share");
        "euro_deaths" Euros "Reserves paid on death, before their interest" Formula("euro_base * death_rate * paid_on_death");
        "euro_surrenders" Euros "Reserves surrendered, before their interest" Formula("euro_survivors * (1 - loyal_share)");
        "euro_exits" Euros "Deaths and surrenders with their guaranteed interest, paid during the year"
            Formula("(euro_deaths + euro_surrenders) * (1 + exit_timing * guaranteed_rate)");
        "staying" Euros "S: the reserve that stays until the year end" Formula("euro_survivors * loyal_share");
        "euro_fees" Euros "The insurer's fee, which the rates are net of"
            Formula("fee_rate * (staying + exit_timing * (euro_deaths + euro_surrenders))");
        "interest" Euros "Credited at the year end" Formula("staying * credited_rate");
        "social_levies" Euros "Taken from that interest" Formula("levy_rate * MAX(interest, 0)");
        "annuity_share" Rate "Share of the credited reserve that is paid as the year's annuity"
            given.each(|year| if given.is_annuity(year) { year.life.paid_out } else { 0.0 });
        "euro_maturity" Euros "Paid at the year end" Formula("(staying + interest - social_levies) * maturity_share");
        "annuity" Euros "Paid at the year end" Formula("(staying + interest - social_levies) * annuity_share");
        "euro_reserve" Euros "At the year end" Formula("(staying + interest - social_levies) * (1 - maturity_share - annuity_share)");
    }
}

fn unit_account(given: &Given) -> Section {
    section! { "Unit-linked account"
        "opening_unit_reserve" Euros "At the start of the year"
            Carried { first: given.contract.unit.reserve, from: "unit_reserve" };
        "full_unit_premium" Euros "Premium and top-up, if every policy were in force" given.each(|year| year.unit_premium);
        "unit_premium" Euros "Premium and top-up received, before the loading" Formula("full_unit_premium * in_force");
        "unit_base" Euros "The opening reserve and the net premium"
            Formula("opening_unit_reserve + unit_premium * (1 - premium_loading)");
        "unit_fees" Euros "The insurer's fee and retrocession, taken at the start of the year"
            Formula("unit_base * (unit_fee + unit_retrocession)");
        "fund_costs" Euros "What the funds' managers keep" Formula("unit_base * (unit_fund_cost - unit_retrocession)");
        "index_return" Rate "The return of the index that the units follow"
            given.each(|year| year.index_growth.map(|growth| growth - 1.0));
        "unit_value" Euros "The units at the year end, before exits" Formula("(unit_base - unit_fees - fund_costs) * (1 + index_return)");
        "unit_deaths" Euros "Paid at the year end" Formula("unit_value * death_rate");
        "unit_surrenders" Euros "Paid at the year end" Formula("unit_value * (1 - death_rate) * (1 - loyal_share)");
        "unit_maturity" Euros "Paid at the year end" Formula("unit_value * (1 - death_rate) * loyal_share * maturity_share");
        "unit_reserve" Euros "At the year end" Formula("unit_value * (1 - death_rate) * loyal_share * (1 - maturity_share)");
    }
}

fn costs(given: &Given) -> Section {
    let (contract, expenses) = (given.contract, given.position.assumptions.expenses);
    let commission = |year: &GivenYear| match &contract.pension {
        Some(pension) if given.is_annuity(year) => pension.annuity_commission,
        _ => contract.commission_on_reserve,
    };
    section! { "Costs"
        "cost_per_policy" Euros "The yearly cost of a policy, inflated"
            given.each(|year| given.position.cost_per_policy(contract) * expenses.inflated(year.t));
        "policy_costs" Euros "That of the policies in force" Formula("cost_per_policy * policy_count * in_force");
        "commission_rate" Rate "The commission on the base" given.each(commission);
        "euro_premium_costs" Euros "Expenses and commission on the premium, paid at the start of the year"
            Formula("euro_premium * (expenses_on_premium + commission_on_premium)");
        "unit_premium_costs" Euros "The same for the unit-linked account"
            Formula("unit_premium * (expenses_on_premium + commission_on_premium)");
        "euro_benefit_costs" Euros "Expenses on the exits, and on what falls due at the guaranteed rate"
            Formula("expenses_on_benefits * (euro_exits + staying * (1 + guaranteed_rate) * (maturity_share + annuity_share))");
        "unit_benefit_costs" Euros "Expenses on the part of the unit-linked base that leaves"
            Formula("expenses_on_benefits * unit_base * (1 - (1 - death_rate) * loyal_share * (1 - maturity_share))");
        "euro_running_costs" Euros "Those, and the expenses and commission on the base and per policy, paid during the year"
            Formula("euro_benefit_costs + euro_base * (expenses_on_reserve + commission_rate) + policy_costs * (1 - unit_cost_share)");
        "unit_running_costs" Euros "The same for the unit-linked account"
            Formula("unit_benefit_costs + unit_base * (expenses_on_reserve + commission_rate) + policy_costs * unit_cost_share");
    }
}

fn fund_payments(given: &Given) -> Section {
    let unshared =
        |figure: fn(&PathYear) -> Lanes| given.each(|year| figure(year.fund)[year.lane] * year.unshared_part);
    section! { "Its part of the fund's payments"
        "asset_expense_rate" Rate "The fund's asset expenses over its euro base. The last year that has a base also bears those of later years"
            given.of_fund(|year| year.on_base.asset_expenses);
        "other_asset_expenses" Euros "Its part of the asset expenses, if the fund has no euro money"
            unshared(|year| year.unshared.asset_expenses);
        "asset_expenses" Euros "Paid at the year end" Formula("euro_base * asset_expense_rate + other_asset_expenses");
        "paid_out_rate" Rate "The same for the profit sharing that no reserve is left to receive"
            given.of_fund(|year| year.on_base.profit_sharing);
        "other_paid_out" Euros "Its part of that, if the fund has no euro money" unshared(|year| year.unshared.profit_sharing);
        "wind_up" Integer "1 in the year of the horizon, when all reserves are paid"
            given.each(|year| f64::from(year.t == given.position.horizon()));
        "final_bonus_rate" Rate "At the horizon: the PPB and the policyholders' gains, over the euro reserves"
            given.of_fund(|year| year.final_bonus);
        "final_payments" Euros "Profit sharing paid out, and the euro reserve with its bonus at the horizon"
            Formula("euro_base * paid_out_rate + other_paid_out + wind_up * euro_reserve * (1 + final_bonus_rate)");
    }
}

fn shadow_reserve(given: &Given) -> Section {
    section! { "The euro account at its guarantee alone"
        "opening_shadow_reserve" Euros "At the start of the year"
            Carried { first: given.contract.euro.reserve, from: "shadow_reserve" };
        "shadow_base" Euros "With the net premium" Formula("opening_shadow_reserve + euro_premium * (1 - premium_loading)");
        "shadow_survivors" Euros "The survivors' part" Formula("shadow_base * kept_share");
        "shadow_exits" Euros "Deaths and surrenders, paid during the year"
            Formula("(shadow_base * death_rate * paid_on_death + shadow_survivors * (1 - loyal_share)) \
                * (1 + exit_timing * guaranteed_rate)");
        "shadow_levies" Euros "The social levies on its interest"
            Formula("shadow_survivors * loyal_share * levy_rate * MAX(guaranteed_rate, 0)");
        "shadow_credited" Euros "What stays, with its guaranteed interest and less those"
            Formula("shadow_survivors * loyal_share * (1 + guaranteed_rate) - shadow_levies");
        "shadow_reserve" Euros "At the year end" Formula("shadow_credited * (1 - maturity_share - annuity_share)");
        "shadow_due" Euros "Paid at the year end" Formula("shadow_levies + shadow_credited - shadow_reserve * (1 - wind_up)");
    }
}

fn present_values(given: &Given) -> Section {
    section! { "Present values"
        "start_discount" Number "Discount factor at the start of the year" given.of_fund(|year| year.discounts.start);
        "mid_discount" Number "Discount factor of the payments made during the year" given.of_fund(|year| year.discounts.mid);
        "end_discount" Number "Discount factor at the year end" given.of_fund(|year| year.discounts.end);
        "euro_present_value" Euros "Of the euro account's benefits and costs, less its premium"
            Formula("start_discount * (euro_premium_costs - euro_premium) + mid_discount * (euro_exits + euro_running_costs) \
                + end_discount * (euro_maturity + annuity + social_levies + asset_expenses + final_payments)");
        "unit_present_value" Euros "The same for the unit-linked account"
            Formula("start_discount * (unit_premium_costs + fund_costs - unit_premium) + mid_discount * unit_running_costs \
                + end_discount * (unit_deaths + unit_surrenders + unit_maturity + wind_up * unit_reserve)");
        "present_value" Euros "Of both accounts" Formula("euro_present_value + unit_present_value");
        "discretionary_value" Euros "Of the euro benefits beyond those at the guarantee alone"
            Formula("mid_discount * (euro_exits - shadow_exits) \
                + end_discount * (euro_maturity + annuity + social_levies + final_payments - shadow_due)");
        "guaranteed_value" Euros "The rest of the present value" Formula("present_value - discretionary_value");
    }
}
