//! Generations of multi-premium capital contracts, and when each euro of their capital is paid.

/// The contracts opened in one year, which share their terms and mature together.
#[derive(Clone, Debug)]
pub struct Generation {
    pub name: String,
    pub maturity_year: i32,
    pub guaranteed_rate: f64,
    pub profit_share: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Payment {
    Surrender,
    Maturity,
}

impl Payment {
    pub fn name(self) -> &'static str {
        match self {
            Self::Surrender => "surrender",
            Self::Maturity => "maturity",
        }
    }
}

/// Capital of one generation that is subscribed in one calendar year and paid in another.
#[derive(Clone, Copy, Debug)]
pub struct Tranche {
    /// Its place among the generations.
    pub generation: usize,
    pub subscribed: i32,
    pub paid: i32,
    pub payment: Payment,
    pub capital: f64,
    pub guaranteed_rate: f64,
}

/// Every subscription, cut into tranches by the surrenders so far.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub generations: Vec<Generation>,
    /// What is left for the maturities, oldest first.
    held: Vec<Tranche>,
    surrendered: Vec<Tranche>,
}

impl Schedule {
    /// From (generation, year, amount). A generation is as old as the year that names it, or else as its first subscription.
    pub fn new(generations: Vec<Generation>, subscriptions: &[(usize, i32, f64)]) -> Self {
        let first_year = |place: usize| subscriptions.iter().filter(|of| of.0 == place).map(|of| of.1).min();
        let ages: Vec<_> =
            generations.iter().enumerate().map(|(i, of)| of.name.parse().ok().or(first_year(i))).collect();
        let tranche = |&(generation, subscribed, capital): &(usize, i32, f64)| {
            let Generation { maturity_year: paid, guaranteed_rate, .. } = generations[generation];
            Tranche { generation, subscribed, paid, payment: Payment::Maturity, capital, guaranteed_rate }
        };
        let mut held: Vec<Tranche> = subscriptions.iter().map(tranche).collect();
        held.sort_by_key(|tranche| (tranche.subscribed, ages[tranche.generation], tranche.generation));
        Self { generations, held, surrendered: Vec::new() }
    }

    /// Takes capital from the oldest subscriptions that have not matured before `year`. Years must
    /// come in order. If there is not enough, the error is what there is.
    pub fn surrender(&mut self, year: i32, mut capital: f64, guaranteed_rate: Option<f64>) -> Result<(), f64> {
        let is_open = |tranche: &Tranche| (tranche.subscribed..=tranche.paid).contains(&year);
        let left =
            self.held.iter().filter(|tranche| is_open(tranche)).map(|tranche| tranche.capital).sum::<f64>() + 0.0;
        // Sums of amounts in cents are not exact in binary.
        let rounding = 1e-12 * left;
        if capital > left + rounding {
            return Err(left);
        }
        for tranche in self.held.iter_mut().filter(|tranche| is_open(tranche)) {
            if capital <= rounding {
                break;
            }
            let taken = if tranche.capital - capital <= rounding { tranche.capital } else { capital };
            let guaranteed_rate = guaranteed_rate.unwrap_or(tranche.guaranteed_rate);
            self.surrendered.push(Tranche {
                paid: year,
                payment: Payment::Surrender,
                capital: taken,
                guaranteed_rate,
                ..*tranche
            });
            tranche.capital -= taken;
            capital -= taken;
        }
        Ok(())
    }

    pub fn tranches(&self) -> Vec<Tranche> {
        self.surrendered.iter().chain(&self.held).filter(|tranche| tranche.capital > 0.0).copied().collect()
    }
}
