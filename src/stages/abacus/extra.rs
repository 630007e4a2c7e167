//! The search for the least own funds to add for every FRPS test to pass.

use crate::projection::Position;
use crate::stages::frps::{Test, Tester};
use crate::support::error::Result;

/// The first amount tried, over the deepest shortfall. The answer is often that shortfall itself, which passes or
/// fails by a rounding error; halving an interval that ends at 1.5 times it never lands there.
const FIRST_TRY: f64 = 1.5;
/// The search gives up after doubling that amount so many times, at about 1,500 times the shortfall.
const MOST_DOUBLINGS: usize = 10;
/// The interval that holds the answer is halved so many times, to under a millionth of its length.
const HALVINGS: usize = 20;

#[derive(Clone, Copy)]
pub enum Extra {
    /// In euros, at the valuation date. It passes every test.
    Enough(f64),
    /// The fund loses what is added, as when its assets cost more than they are worth.
    NoAmount,
}

impl Extra {
    pub fn amount(self) -> Option<f64> {
        match self {
            Self::Enough(amount) => Some(amount),
            Self::NoAmount => None,
        }
    }
}

/// `tests` are those of `position` as it stands. Own funds above an amount that passes are taken to pass too.
pub fn search(position: &Position, tests: &[Test], tester: &Tester) -> Result<Extra> {
    let shortfall = deepest_shortfall(tests);
    if shortfall <= 0.0 {
        return Ok(Extra::Enough(0.0));
    }
    let passes = |amount: f64| tester.test(&with_more(position, amount)).map(|tests| deepest_shortfall(&tests) <= 0.0);
    // Under a euro, the amount could vanish in the rounding of a large fund.
    let (mut failing, mut passing, mut doublings) = (0.0, FIRST_TRY * shortfall.max(1.0), 0);
    while !passes(passing)? {
        if doublings == MOST_DOUBLINGS {
            return Ok(Extra::NoAmount);
        }
        (failing, passing, doublings) = (passing, 2.0 * passing, doublings + 1);
    }
    for _ in 0..HALVINGS {
        let middle = 0.5 * (failing + passing);
        if passes(middle)? {
            passing = middle;
        } else {
            failing = middle;
        }
    }
    Ok(Extra::Enough(passing))
}

fn deepest_shortfall(tests: &[Test]) -> f64 {
    tests.iter().map(Test::deepest_shortfall).fold(0.0, f64::max)
}

/// The money is invested like the fund's assets, as on the axis `own_funds_share`, or kept in cash if it has none.
fn with_more(base: &Position, amount: f64) -> Position {
    let (mut position, book_value) = (base.clone(), base.assets.book_values().total());
    if book_value > 0.0 {
        position.assets = base.assets.scaled(1.0 + amount / book_value);
    } else {
        position.assets.cash += amount;
    }
    position
}
