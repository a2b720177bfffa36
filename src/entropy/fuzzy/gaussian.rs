//! For vectors of two samples and n = 2 no sorting is needed: the membership is even, with a known cosine series, so the
//! sum over all pairs is Σ cₖ |Σᵢ exp(iωₖaᵢ)|².

use super::Membership;
use super::phasors::Phasors;
use super::series::TERMS_PER_ROW;
use crate::numeric::extent;
use crate::numeric::lanes::{Kernel, LANES, Lanes, dispatch};
use std::f64::consts::{PI, TAU};

/// The Gaussian and its transform are both dropped where they fall below exp(−this²), 1e-7.
const REACH: f64 = 4.0;
/// A spike would need more rows than this, and is better set aside by the sweep.
const MOST_ROWS: usize = 10;
const SUMMED_AT_ONCE: usize = 32;
/// With fewer, removing each vector's match with itself would lose digits.
const FEWEST_SAMPLES: usize = 100;

pub fn sums(signal: &[f64], length: usize, memberships: &[Membership]) -> Option<Vec<f64>> {
    let (2, &[Membership { r, n: 2.0 }], FEWEST_SAMPLES..) = (length, memberships, signal.len()) else { return None };
    let halves = || signal.iter().zip(&signal[1..]).map(|(before, after)| (after - before) / 2.0);
    let (low, high) = extent(halves());
    let period = high - low + REACH * r.sqrt();
    let rows = (2.0 * REACH / r.sqrt() * period / TAU / TERMS_PER_ROW as f64).ceil() as usize;
    (rows <= MOST_ROWS).then_some(())?;
    let powers = dispatch(Powers { values: halves().map(|value| (value - (low + high) / 2.0) as f32), period, rows });
    let weight =
        |term: usize| 2.0 * (PI * r).sqrt() / period * libm::exp(-r * (PI * (term as f64 + 0.5) / period).powi(2));
    let with_selves: f64 = powers.into_iter().enumerate().map(|(term, power)| weight(term) * power).sum();
    Some(vec![(with_selves - (signal.len() - 1) as f64) / 2.0])
}

/// |Σ exp(iωx)|² for each term.
struct Powers<I> {
    values: I,
    period: f64,
    rows: usize,
}

impl<I: ExactSizeIterator<Item = f32>> Kernel for Powers<I> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Vec<f64> {
        let (mut phasors, mut powers) = (Phasors::default(), Vec::new());
        phasors.start::<V>(self.values, self.period);
        for row in 0..self.rows {
            if row > 0 {
                phasors.advance::<V>();
            }
            let mut sums = [0.0; LANES];
            for some in phasors.rows.chunks(SUMMED_AT_ONCE) {
                let mut total = V::splat(0.0);
                for phasor in some {
                    total = total + V::load(phasor);
                }
                sums.iter_mut().zip(total.row()).for_each(|(sum, part)| *sum += f64::from(part));
            }
            powers.extend((0..TERMS_PER_ROW).map(|term| sums[term].powi(2) + sums[term + TERMS_PER_ROW].powi(2)));
        }
        powers
    }
}
