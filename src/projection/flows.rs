//! What contracts pay and receive in one year. All figures are in euros.

use crate::math::Lanes;

/// Declares a struct of amounts that add up field by field.
macro_rules! amounts {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $field:ident: $kind:ty,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default)]
        pub struct $name {
            $($(#[$doc])* pub $field: $kind,)*
        }

        impl std::ops::AddAssign for $name {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                $(self.$field += other.$field;)*
            }
        }
    };
}

amounts! {
    /// One account, euro or unit-linked.
    AccountFlows {
        /// Not an amount: the policies in force at t-1 whose costs it pays.
        policies: Lanes,
        /// Premiums and top-ups at t-1, before their loading.
        premiums: Lanes,
        loadings: Lanes,
        /// Expenses on premiums, paid at t-1.
        start_expenses: Lanes,
        start_commissions: Lanes,
        /// Expenses on reserves, on benefits and per policy, paid at t-1+θ.
        mid_expenses: Lanes,
        mid_commissions: Lanes,
        /// B: the opening reserve plus net premiums.
        base: Lanes,
        fees: Lanes,
        /// What the managers of the funds behind the units keep, paid out of the units at t-1.
        fund_costs: Lanes,
        /// Paid at t, on the interest credited to euro savings.
        social_levies: Lanes,
        /// Paid at t-1+θ by the euro account and at t by the unit-linked one, like surrenders.
        deaths: Lanes,
        surrenders: Lanes,
        /// Paid at t, like annuities.
        maturities: Lanes,
        annuities: Lanes,
        /// What the year adds to the reserves: credited interest, or the growth of the units.
        interest: Lanes,
        /// At t, after maturities and annuities.
        reserve: Lanes,
    }
}

amounts! {
    /// What only the euro account has.
    EuroDetail {
        /// X: deaths and surrenders, before their part-year interest.
        exits: Lanes,
        /// The surrenders among them.
        surrendered: Lanes,
        /// S: the reserves that stay until t.
        staying: Lanes,
        /// What falls due at t, at the guaranteed rate.
        set_aside: Lanes,
        /// Reserves that deaths release to the fund.
        mortality_result: Lanes,
        /// The same, from the death rates rather than as `B - X - S`. It lets the roll of the reserves check itself.
        released: Lanes,
        /// ΣgS: the guaranteed part of the interest that is credited at t.
        guaranteed_on_staying: Lanes,
        /// Exits and payments at t of a shadow reserve that earns only the guarantee. At the horizon, it is all paid.
        guaranteed_exits: Lanes,
        guaranteed_due: Lanes,
        /// What guarantees add to the contractual share of the yield.
        guarantee_cost: Lanes,
    }
}

amounts! {
    /// One cohort, or the whole fund.
    Flows {
        euro: AccountFlows,
        unit: AccountFlows,
        detail: EuroDetail,
        /// Its share of the asset expenses, paid at t.
        asset_expenses: Lanes,
        /// Its share of the profit sharing that no reserve is left to receive, paid at t.
        paid_out_extra: Lanes,
        /// At the horizon: its reserves, and its share of the PPB and of the unrealised gains.
        terminal_payout: Lanes,
    }
}

impl AccountFlows {
    #[inline(always)]
    pub fn expenses(&self) -> Lanes {
        self.start_expenses + self.mid_expenses
    }

    #[inline(always)]
    pub fn commissions(&self) -> Lanes {
        self.start_commissions + self.mid_commissions
    }

    /// Costs on premiums, and fund costs, at t-1.
    #[inline(always)]
    pub fn start_costs(&self) -> Lanes {
        self.start_expenses + self.start_commissions + self.fund_costs
    }

    /// Those less premiums.
    #[inline(always)]
    pub fn start_outflow(&self) -> Lanes {
        self.start_costs() - self.premiums
    }

    /// What is put to work in units at t-1.
    #[inline(always)]
    pub fn invested(&self) -> Lanes {
        self.base - self.fees - self.fund_costs
    }

    /// Running expenses and commissions, at t-1+θ.
    #[inline(always)]
    pub fn mid_costs(&self) -> Lanes {
        self.mid_expenses + self.mid_commissions
    }

    /// Loadings and fees less costs.
    #[inline(always)]
    pub fn margin(&self) -> Lanes {
        self.loadings + self.fees - self.expenses() - self.commissions()
    }
}

impl Flows {
    /// A figure added up over both accounts.
    #[inline(always)]
    pub fn both(&self, figure: impl Fn(&AccountFlows) -> Lanes) -> Lanes {
        figure(&self.euro) + figure(&self.unit)
    }

    /// θgX: the guaranteed interest paid with the euro exits.
    #[inline(always)]
    pub fn exit_interest(&self) -> Lanes {
        self.euro.deaths + self.euro.surrenders - self.detail.exits
    }

    /// Costs less premiums, at t-1.
    #[inline(always)]
    pub fn start_outflow(&self) -> Lanes {
        self.euro.start_outflow() + self.unit.start_outflow()
    }

    /// Euro exits and running costs, at t-1+θ.
    #[inline(always)]
    pub fn mid_outflow(&self) -> Lanes {
        self.euro.deaths + self.euro.surrenders + (self.euro.mid_costs() + self.unit.mid_costs())
    }

    /// Unit-linked exits, maturities, annuities, levies, asset expenses and final payments, at t.
    #[inline(always)]
    pub fn end_outflow(&self) -> Lanes {
        let due = self.both(|account| account.maturities + account.annuities) + self.euro.social_levies;
        self.unit.deaths + self.unit.surrenders + due + self.asset_expenses + self.paid_out_extra + self.terminal_payout
    }

    /// All that policyholders receive in the year, or that is paid for them, whatever its date.
    pub fn benefits(&self) -> Lanes {
        let on_contracts =
            self.both(|account| account.deaths + account.surrenders + account.maturities + account.annuities);
        on_contracts + self.euro.social_levies + self.paid_out_extra + self.terminal_payout
    }

    /// The euro fund's net cash at t-1. Unit-linked premiums buy units, and units pay their fee and fund costs.
    #[inline(always)]
    pub fn start_cash(&self) -> Lanes {
        self.unit.fees + self.unit.fund_costs - self.start_outflow() - (self.unit.premiums - self.unit.loadings)
    }
}
