//! Sixteen numbers, one per scenario, with the operators of one.
//!
//! Only addition, subtraction, multiplication, division and comparison are used, lane by lane.
//! They round alike in every instruction set, so the vector level cannot change a result.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Index, IndexMut, Mul, MulAssign, Neg, Sub, SubAssign};

/// How many scenarios advance together.
pub const LANES: usize = 16;

/// One quantity in sixteen scenarios.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);
    pub const ONE: Self = Self([1.0; LANES]);

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        // Written out, since the compiler turns this into vector instructions more surely than a loop.
        #[rustfmt::skip]
        let lanes = [
            value(0), value(1), value(2), value(3), value(4), value(5), value(6), value(7),
            value(8), value(9), value(10), value(11), value(12), value(13), value(14), value(15),
        ];
        Self(lanes)
    }

    /// Each number in all lanes.
    pub fn of_each(values: &[f64]) -> Vec<Self> {
        values.iter().map(|value| (*value).into()).collect()
    }

    #[inline(always)]
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::from_fn(|lane| function(self[lane]))
    }

    #[inline(always)]
    fn zip(self, other: impl Into<Self>, function: impl Fn(f64, f64) -> f64) -> Self {
        let other = other.into();
        Self::from_fn(|lane| function(self[lane], other[lane]))
    }

    #[inline(always)]
    pub fn max(self, other: impl Into<Self>) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    pub fn min(self, other: impl Into<Self>) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    #[inline(always)]
    pub fn clamp(self, low: f64, high: f64) -> Self {
        self.max(low).min(high)
    }

    /// `max(self, 0)`.
    #[inline(always)]
    pub fn positive(self) -> Self {
        self.max(0.0)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.map(f64::abs)
    }

    /// `self / whole`, where a share of nothing is 0.
    #[inline(always)]
    pub fn share_of(self, whole: Self) -> Self {
        (self / whole).zip(whole, |ratio, whole| if whole == 0.0 { 0.0 } else { ratio })
    }

    /// `then` in the lanes where `self` is above 0, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_positive(self, then: impl Into<Self>, otherwise: impl Into<Self>) -> Self {
        let (then, otherwise) = (then.into(), otherwise.into());
        Self::from_fn(|lane| if self[lane] > 0.0 { then[lane] } else { otherwise[lane] })
    }

    /// Whether any lane is above 0. Use it only to skip work that would change no lane.
    #[inline(always)]
    pub fn any_positive(self) -> bool {
        self.0.iter().any(|value| *value > 0.0)
    }

    pub fn exp(self) -> Self {
        self.map(libm::exp)
    }

    pub fn pow(self, exponent: f64) -> Self {
        self.map(|value| libm::pow(value, exponent))
    }

    /// The sum of all lanes, by halves, which vectors do faster than [`Self::total`].
    #[inline(always)]
    pub fn fold(self) -> f64 {
        // Without this barrier, the compiler narrows the vectors of the loop that made the lanes to fit the last sums.
        let lanes = std::hint::black_box(self);
        let half: [f64; 8] = std::array::from_fn(|lane| lanes[lane] + lanes[lane + 8]);
        let quarter: [f64; 4] = std::array::from_fn(|lane| half[lane] + half[lane + 4]);
        (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
    }

    /// The sum of the first `count` lanes, in their order.
    pub fn total(self, count: usize) -> f64 {
        self.0[..count].iter().sum()
    }
}

impl From<f64> for Lanes {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self([value; LANES])
    }
}

impl Index<usize> for Lanes {
    type Output = f64;

    #[inline(always)]
    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane]
    }
}

impl IndexMut<usize> for Lanes {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut f64 {
        &mut self.0[lane]
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $symbol:tt $(, $assign:ident, $assign_method:ident)?) => {
        impl<T: Into<Lanes>> $name<T> for Lanes {
            type Output = Lanes;

            #[inline(always)]
            fn $method(self, other: T) -> Lanes {
                self.zip(other, |a, b| a $symbol b)
            }
        }

        impl $name<Lanes> for f64 {
            type Output = Lanes;

            #[inline(always)]
            fn $method(self, other: Lanes) -> Lanes {
                Lanes::from(self) $symbol other
            }
        }

        $(impl<T: Into<Lanes>> $assign<T> for Lanes {
            #[inline(always)]
            fn $assign_method(&mut self, other: T) {
                *self = self.$method(other);
            }
        })?
    };
}

operator!(Add, add, +, AddAssign, add_assign);
operator!(Sub, sub, -, SubAssign, sub_assign);
operator!(Mul, mul, *, MulAssign, mul_assign);
operator!(Div, div, /);

impl Neg for Lanes {
    type Output = Lanes;

    #[inline(always)]
    fn neg(self) -> Lanes {
        0.0 - self
    }
}

impl Sum for Lanes {
    #[inline(always)]
    fn sum<I: Iterator<Item = Lanes>>(terms: I) -> Lanes {
        let mut sum = Lanes::ZERO;
        for term in terms {
            sum += term;
        }
        sum
    }
}
