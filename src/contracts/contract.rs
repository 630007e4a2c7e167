//! One row of the policies or pensions table.

use std::sync::Arc;

use crate::math::share;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sex {
    Male,
    Female,
}

impl Sex {
    pub fn other(self) -> Self {
        match self {
            Self::Male => Self::Female,
            Self::Female => Self::Male,
        }
    }
}

/// Whether a guaranteed rate holds after the fee (net) or before it (gross).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum GuaranteeBasis {
    #[default]
    Net,
    Gross,
}

impl GuaranteeBasis {
    /// g: a guaranteed rate, net of the fee.
    pub fn net(self, rate: f64, fee: f64) -> f64 {
        match self {
            Self::Net => rate,
            Self::Gross => (1.0 - fee) * (1.0 + rate) - 1.0,
        }
    }
}

/// The kinds of contract that a stress tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Savings,
    DeferredPension,
    Annuity,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Savings, Self::DeferredPension, Self::Annuity];

    pub fn name(self) -> &'static str {
        match self {
            Self::Savings => "savings",
            Self::DeferredPension => "deferred_pension",
            Self::Annuity => "annuity",
        }
    }
}

/// The money of one side of a contract, euro or unit-linked, for the whole row.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Account {
    pub reserve: f64,
    /// Paid at the start of each premium year, before its loading.
    pub premium: f64,
    /// Paid at the start of year 1 only, before its loading.
    pub top_up: f64,
}

impl Account {
    pub fn total(self) -> f64 {
        let Self { reserve, premium, top_up } = self;
        reserve + premium + top_up
    }
}

impl std::ops::AddAssign for Account {
    fn add_assign(&mut self, Self { reserve, premium, top_up }: Self) {
        self.reserve += reserve;
        self.premium += premium;
        self.top_up += top_up;
    }
}

/// What decides the rate credited to a euro reserve.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Terms {
    pub fee: f64,
    pub guaranteed_rate: f64,
    pub guarantee_basis: GuaranteeBasis,
    pub guarantee_years: Option<u16>,
    pub profit_share: f64,
    /// The competitor rate if absent.
    pub target_rate: Option<f64>,
    /// Added to the target, whichever it is.
    pub target_spread: f64,
    pub bonus_rate: f64,
}

/// The part of an annuity that goes on to a spouse once the member has died.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reversion {
    /// ρ, above 0.
    pub rate: f64,
    /// At the valuation date.
    pub spouse_age: u16,
    pub spouse_sex: Sex,
}

/// What an Article 83 pension adds to a euro savings contract.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pension {
    pub retirement_age: u16,
    pub premium_growth: f64,
    pub premium_drop: f64,
    pub technical_rate: f64,
    /// The technical rate if absent.
    pub annuity_guaranteed_rate: Option<f64>,
    pub annuity_fee: f64,
    pub annuity_commission: f64,
    /// Whether a death before retirement pays the reserve. If not, the fund keeps it.
    pub death_benefit: bool,
    pub reversion: Option<Reversion>,
    /// m.
    pub payments_per_year: u8,
    pub paid_in_advance: bool,
    /// c: the reserve is `1 + c` times the value of the payments.
    pub annuity_loading: f64,
    /// The share of the reserve that is taken as capital on retirement.
    pub lump_sum_share: f64,
}

impl Pension {
    /// f: the part of a year's payments that goes to those who are alive at its start, and not at its end.
    pub fn early_share(&self) -> f64 {
        let payments = f64::from(self.payments_per_year);
        (payments - 1.0) / (2.0 * payments) + f64::from(self.paid_in_advance) / payments
    }

    /// g once the annuity is in payment.
    pub fn annuity_guarantee(&self) -> f64 {
        self.technical_rate.max(self.annuity_guaranteed_rate.unwrap_or(self.technical_rate))
    }
}

/// A policy, a member or a model point. Years count from the valuation date.
#[derive(Clone, Debug, PartialEq)]
pub struct Contract {
    pub id: Box<str>,
    pub cohort: Arc<str>,
    pub count: f64,
    pub sex: Sex,
    pub age: u16,
    pub seniority: u16,
    pub euro: Account,
    pub unit: Account,
    pub premium_years: Option<u16>,
    pub premium_loading: f64,
    pub terms: Terms,
    /// The opening competitor rate if absent.
    pub last_credited_rate: Option<f64>,
    pub term: Option<u16>,
    pub lapse_table: Option<Arc<str>>,
    /// One of the named life tables, in place of the usual one.
    pub mortality_table: Option<Arc<str>>,
    pub unit_index: Arc<str>,
    pub unit_fee: f64,
    /// What the funds behind the units take each year, and the part of it that they give the insurer.
    pub unit_fund_cost: f64,
    pub unit_retrocession: f64,
    /// The assumptions' cost per policy if absent.
    pub cost_per_policy: Option<f64>,
    pub commission_on_premium: f64,
    pub commission_on_reserve: f64,
    /// The unit-linked account's share of the per-policy cost; its share of the money if absent.
    pub unit_cost_share: Option<f64>,
    pub pension: Option<Box<Pension>>,
}

impl Contract {
    pub fn kind(&self) -> Kind {
        match self.years_to_retirement() {
            None => Kind::Savings,
            Some(0) => Kind::Annuity,
            Some(_) => Kind::DeferredPension,
        }
    }

    /// The years left before a pension becomes an annuity; `None` for savings.
    pub fn years_to_retirement(&self) -> Option<u16> {
        self.pension.as_ref().map(|pension| pension.retirement_age.saturating_sub(self.age))
    }

    /// Only savings with euro money react to the credited rate.
    pub fn has_dynamic_lapse(&self) -> bool {
        self.pension.is_none() && self.euro.total() > 0.0
    }

    /// In euros and in units.
    pub fn reserve(&self) -> f64 {
        self.euro.reserve + self.unit.reserve
    }

    /// What would be paid if its holder died today.
    pub fn death_benefit(&self) -> f64 {
        let pays = self.pension.as_ref().is_none_or(|pension| pension.death_benefit && self.kind() != Kind::Annuity);
        if pays { self.reserve() } else { 0.0 }
    }

    pub fn unit_cost_share(&self) -> f64 {
        self.unit_cost_share.unwrap_or_else(|| share(self.unit.total(), self.euro.total() + self.unit.total()))
    }

    /// The factor from one yearly premium to the next.
    pub fn premium_drift(&self) -> f64 {
        self.pension.as_ref().map_or(1.0, |pension| (1.0 + pension.premium_growth) * (1.0 - pension.premium_drop))
    }
}
