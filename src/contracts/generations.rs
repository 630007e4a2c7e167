//! Generations of multi-premium capital contracts, and when each euro of their capital is paid.

/// The earliest calendar year that a table may hold. A smaller number that names a generation is a code.
pub const FIRST_YEAR: i32 = 1900;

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
    /// Capital below this is nil: amounts in cents are not exact in binary, and what is left of one keeps its error.
    rounding: f64,
}

impl Schedule {
    /// From (generation, year, amount). A generation is as old as its first subscription, unless an earlier year names it.
    pub fn new(generations: Vec<Generation>, subscriptions: &[(usize, i32, f64)]) -> Self {
        let named_year = |of: &Generation| of.name.parse().ok().filter(|year| *year >= FIRST_YEAR);
        let mut opened: Vec<i32> = generations.iter().map(|of| named_year(of).unwrap_or(i32::MAX)).collect();
        for &(generation, year, _) in subscriptions {
            opened[generation] = opened[generation].min(year);
        }
        let tranche = |&(generation, subscribed, capital): &(usize, i32, f64)| {
            let Generation { maturity_year: paid, guaranteed_rate, .. } = generations[generation];
            Tranche { generation, subscribed, paid, payment: Payment::Maturity, capital, guaranteed_rate }
        };
        let mut held: Vec<Tranche> = subscriptions.iter().map(tranche).collect();
        held.sort_by_key(|tranche| (tranche.subscribed, opened[tranche.generation], tranche.generation));
        let rounding = 1e-14 * held.iter().map(|tranche| tranche.capital).sum::<f64>();
        Self { generations, held, surrendered: Vec::new(), rounding }
    }

    /// Takes capital from the oldest subscriptions that have not matured before `year`. Years must
    /// come in order. If there is not enough, the error is what there is.
    pub fn surrender(&mut self, year: i32, mut capital: f64, guaranteed_rate: Option<f64>) -> Result<(), f64> {
        let is_open = |tranche: &Tranche| tranche.capital > 0.0 && (tranche.subscribed..=tranche.paid).contains(&year);
        let left =
            self.held.iter().filter(|tranche| is_open(tranche)).map(|tranche| tranche.capital).sum::<f64>() + 0.0;
        let rounding = self.rounding;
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
