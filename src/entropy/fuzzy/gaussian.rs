//! For vectors of two samples and n = 2 no sorting is needed: the membership is even, with a known cosine series, so the
//! sum over all pairs is Σ cₖ |Σᵢ exp(iωₖaᵢ)|².

use super::Membership;
use super::phasors::{HalfTurn, times};
use crate::numeric::lanes::{Aligned, Kernel, LANES, Lanes, dispatch};
use std::f64::consts::{PI, TAU};

/// The Gaussian and its transform are both dropped where they fall below exp(−this²), 1e-7.
const REACH: f64 = 4.0;
/// A spike would need more terms than this, and is better set aside by the sweep.
const MOST_TERMS: usize = 40;
const SUMMED_AT_ONCE: usize = 32;
/// With fewer, removing each vector's match with itself would lose digits.
const FEWEST_SAMPLES: usize = 100;

pub fn sums(signal: &[f64], length: usize, memberships: &[Membership]) -> Option<Vec<f64>> {
    let (2, &[Membership { r, n: 2.0 }], FEWEST_SAMPLES..) = (length, memberships, signal.len()) else { return None };
    let values: Vec<f32> =
        signal.iter().zip(&signal[1..]).map(|(before, after)| (after - before) as f32 / 2.0).collect();
    let (low, high) = dispatch(Extent(&values));
    let period = f64::from(high - low) + REACH * r.sqrt();
    let terms = (2.0 * REACH / r.sqrt() * period / TAU).ceil() as usize;
    (terms <= MOST_TERMS).then_some(())?;
    let values = values.into_iter().map(|value| value - (low + high) / 2.0).collect();
    let powers = dispatch(Powers { values, period, terms });
    let weight =
        |term: usize| 2.0 * (PI * r).sqrt() / period * libm::exp(-r * (PI * (term as f64 + 0.5) / period).powi(2));
    let with_selves: f64 = powers.into_iter().enumerate().map(|(term, power)| weight(term) * power).sum();
    Some(vec![(with_selves - (signal.len() - 1) as f64) / 2.0])
}

/// The least and the greatest of eight or more values.
struct Extent<'a>(&'a [f32]);

impl Kernel for Extent<'_> {
    type Output = (f32, f32);

    #[inline(always)]
    fn run<V: Lanes>(self) -> (f32, f32) {
        let [mut lows, mut highs] = [V::at(self.0, self.0.len() - LANES); 2];
        for row in self.0.as_chunks().0 {
            (lows, highs) = (lows.min(V::load(row)), highs.max(V::load(row)));
        }
        (lows.row().into_iter().fold(f32::MAX, f32::min), highs.row().into_iter().fold(f32::MIN, f32::max))
    }
}

/// |Σ exp(iωx)|² for each term.
struct Powers {
    values: Vec<f32>,
    period: f64,
    terms: usize,
}

impl Kernel for Powers {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Lanes>(mut self) -> Vec<f64> {
        // A zero's phasor is 1 in every term.
        let padding = self.values.len().next_multiple_of(LANES) - self.values.len();
        self.values.resize(self.values.len() + padding, 0.0);
        let (half_turn, mut sums) = (HalfTurn::<V>::held(self.period), vec![(-(padding as f64), 0.0); self.terms]);
        let mut phasors = [[Aligned::default(); 4]; SUMMED_AT_ONCE];
        for rows in self.values.as_chunks::<LANES>().0.chunks(SUMMED_AT_ONCE) {
            for (phasor, row) in phasors.iter_mut().zip(rows) {
                let first = half_turn.at(V::load(row));
                let step = times(first, first);
                *phasor = [first.0.aligned(), first.1.aligned(), step.0.aligned(), step.1.aligned()];
            }
            for sum in &mut sums {
                let mut total = (V::splat(0.0), V::splat(0.0));
                for [real, imaginary, cosine, sine] in &mut phasors[..rows.len()] {
                    let own = (V::load(real), V::load(imaginary));
                    let next = times(own, (V::load(cosine), V::load(sine)));
                    (*real, *imaginary, total) =
                        (next.0.aligned(), next.1.aligned(), (total.0 + own.0, total.1 + own.1));
                }
                *sum = (sum.0 + total.0.total(), sum.1 + total.1.total());
            }
        }
        sums.into_iter().map(|(real, imaginary)| real * real + imaginary * imaginary).collect()
    }
}
