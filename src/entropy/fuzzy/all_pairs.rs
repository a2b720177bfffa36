//! Sums of memberships pair by pair, eight at a time.

use super::Membership;
use crate::numeric::exponents::{Exp2, Log2};
use crate::numeric::lanes::{Aligned, Kernel, LANES, Lanes, dispatch};
use crate::numeric::mean;

/// A distance at which every membership is nothing.
pub const FAR: f32 = 1e9;
/// How many rows of distances are summed in single precision.
pub const BATCH: usize = 128;

pub fn of_signal(signal: &[f64], length: usize, memberships: &[Membership]) -> Vec<f64> {
    let means: Vec<f64> = signal.windows(length).map(mean).collect();
    let column = |k: usize| signal[k..].iter().zip(&means).map(|(value, mean)| (value - mean) as f32).collect();
    // The two coordinates of a mean-removed pair differ only in sign.
    let columns = (0..if length == 2 { 1 } else { length }).map(column).collect();
    sums(columns, means.len(), memberships)
}

/// Over the pairs that include one of the first `leading` vectors. `columns` has one coordinate of every vector in each.
pub fn sums(mut columns: Vec<Vec<f32>>, leading: usize, memberships: &[Membership]) -> Vec<f64> {
    columns.iter_mut().for_each(|column| column.extend([FAR; LANES]));
    dispatch(AllPairs { columns: &columns, leading, memberships })
}

struct AllPairs<'a> {
    columns: &'a [Vec<f32>],
    leading: usize,
    memberships: &'a [Membership],
}

impl Kernel for AllPairs<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Vec<f64> {
        let mut sums = vec![0.0; self.memberships.len()];
        let mut buffer = [Aligned::default(); BATCH];
        let count = self.columns[0].len() - LANES;
        for vector in 0..self.leading {
            for first in (vector + 1..count).step_by(BATCH * LANES) {
                let distances = &mut buffer[..(count - first).div_ceil(LANES).min(BATCH)];
                distances.fill(Aligned::default());
                for column in self.columns {
                    let own = V::splat(column[vector]);
                    for (distance, others) in distances.iter_mut().zip(column[first..].as_chunks().0) {
                        *distance = V::load(distance).max((V::load(others) - own).abs()).aligned();
                    }
                }
                add_memberships::<V>(distances, self.memberships, &mut sums);
            }
        }
        sums
    }
}

// In wasm, copies of it would only give the browser more to compile.
#[cfg_attr(target_arch = "wasm32", inline(never))]
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub fn add_memberships<V: Lanes>(distances: &[Aligned], memberships: &[Membership], sums: &mut [f64]) {
    let exp2 = Exp2::<V>::held();
    for (membership, sum) in memberships.iter().zip(sums) {
        let factor = V::splat((-std::f64::consts::LOG2_E / membership.r) as f32);
        let mut total = V::splat(0.0);
        macro_rules! add_all {
            (|$distance:ident| $power:expr) => {
                for row in distances {
                    let $distance = V::load(row);
                    total = total + exp2.of($power * factor);
                }
            };
        }
        match membership.n {
            1.0 => add_all!(|d| d),
            2.0 => add_all!(|d| d * d),
            3.0 => add_all!(|d| d * d * d),
            n => {
                let (log2, [n, zero, least, most]) = (Log2::held(), V::all_held([n as f32, 0.0, 1e-30, 60.0]));
                add_all!(|d| exp2.of((log2.of(d.max(least)) * n).min(most)).where_below(zero, d));
            }
        }
        *sum += total.total();
    }
}
