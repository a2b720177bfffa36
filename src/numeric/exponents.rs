//! Powers and logarithms of two on [`Lanes`], with their constants made once, outside the loop that uses them.

use super::lanes::Lanes;
use std::f32::consts::{LN_2, LOG2_E, SQRT_2};

/// Adding this rounds to an integer and leaves it, biased as an exponent, in the low bits.
const ROUNDER: f32 = 12_582_912.0 + 127.0;

pub struct Exp2<V> {
    terms: [V; 6],
    rounder: V,
    least: V,
}

impl<V: Lanes> Exp2<V> {
    #[inline(always)]
    pub fn held() -> Self {
        let terms = V::all_held([1.326_473e-3, 9.671_513e-3, 5.550_734e-2, 0.240_222_42, LN_2 - 1.8e-7, 1.0]);
        Self { terms, rounder: V::held(ROUNDER), least: V::held(-100.0) }
    }

    /// 2 to the power of each lane, for lanes below 127, within 2e-7 relative; at least 2⁻¹⁰⁰.
    #[inline(always)]
    pub fn of(&self, power: V) -> V {
        self.of_bounded(power.max(self.least))
    }

    /// The same for lanes that are known to be above −100.
    #[inline(always)]
    pub(crate) fn of_bounded(&self, power: V) -> V {
        let rounded = power + self.rounder;
        let (x, [a, b, c, d, e, f]) = (power - (rounded - self.rounder), self.terms);
        // Estrin's scheme, whose chain of operations is shorter than Horner's.
        let square = x * x;
        (((a * x + b) * square + (c * x + d)) * square + (e * x + f)) * rounded.low_bits_as_exponent()
    }
}

pub struct Log2<V> {
    terms: [V; 9],
    others: [V; 4],
}

impl<V: Lanes> Log2<V> {
    #[inline(always)]
    pub fn held() -> Self {
        const TERMS: [f32; 9] = [
            0.122_490_34,
            -0.208_867_31,
            0.217_885_5,
            -0.238_782_73,
            0.287_624_8,
            -0.360_706_2,
            0.480_923_5,
            -0.721_347_4,
            LOG2_E,
        ];
        Self { terms: V::all_held(TERMS), others: V::all_held([SQRT_2, 127.0, ROUNDER, 1.0]) }
    }

    /// The base-2 logarithm of each lane, within 2e-7, for lanes from 2⁻¹⁰⁰ to 2¹⁰⁰.
    #[inline(always)]
    pub fn of(&self, value: V) -> V {
        let [root, bias, rounder, one] = self.others;
        let whole = (value * root).exponent() - bias;
        let excess = value * (rounder - whole).low_bits_as_exponent() - one;
        whole + excess * excess.polynomial(&self.terms)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::lanes::{Kernel, Portable, Row, dispatch};

    struct Powers(Row);

    impl Kernel for Powers {
        type Output = Row;
        #[inline(always)]
        fn run<V: Lanes>(self) -> Row {
            Exp2::held().of(V::load(&self.0)).row()
        }
    }

    #[test]
    fn powers_of_two_are_accurate_and_the_same_on_every_path() {
        for step in 0..2000 {
            let powers: Row = std::array::from_fn(|lane| -((step * 8 + lane) as f32) / 401.0);
            let values = dispatch(Powers(powers));
            assert_eq!(values, Powers(powers).run::<Portable>());
            for (value, power) in values.into_iter().zip(powers) {
                assert!((f64::from(value) / libm::exp2(power.into()) - 1.0).abs() < 2.5e-7, "2^{power} gave {value}");
            }
        }
    }
}
