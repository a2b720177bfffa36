//! The grid of Monge et al. (2015), whose points share much of their work.

use super::{Membership, all_pairs, mean_memberships};
use crate::numeric::exponents::Exp2;
use crate::numeric::finite;
use crate::numeric::lanes::{Aligned, Lanes};

pub const DIMENSIONS: [usize; 2] = [1, 2];
const TOLERANCES: [f64; 4] = [0.1, 0.15, 0.2, 0.25];
/// By r, then by n.
pub const MEMBERSHIPS: [Membership; 12] = {
    let (mut all, mut index) = ([Membership { r: 0.0, n: 0.0 }; 12], 0);
    while index < all.len() {
        all[index] = Membership { r: TOLERANCES[index / 3], n: (1 + index % 3) as f64 };
        index += 1;
    }
    all
};

/// The fuzzy entropy of a signal of SD 1 for each of the [`DIMENSIONS`] with each of the [`MEMBERSHIPS`].
pub fn entropies(signal: &[f64]) -> Vec<Option<f64>> {
    if signal.len() < 4 || !crate::numeric::all_finite(signal) {
        return DIMENSIONS.map(|m| super::fuzzy_entropies(signal, m, &MEMBERSHIPS)).concat();
    }
    // Both dimensions compare vectors of two samples, and the first has only the last vector more.
    let twos = mean_memberships(&signal[..signal.len() - 1], 2, &MEMBERSHIPS);
    let halves = Vec::from_iter(signal.windows(2).rev().map(|two| ((two[1] - two[0]) / 2.0) as f32));
    let pairs = |vectors: usize| vectors as f64 * (vectors as f64 - 1.0) / 2.0;
    let (fewer, all) = (pairs(halves.len() - 1), pairs(halves.len()));
    let with_last = twos.iter().zip(all_pairs::sums(vec![halves], 1, &MEMBERSHIPS));
    let first = with_last.map(|(mean, last)| all / (mean * fewer + last));
    let second = twos.iter().zip(mean_memberships(signal, 3, &MEMBERSHIPS)).map(|(shorter, longer)| shorter / longer);
    first.chain(second).map(|ratio| finite(libm::log(ratio))).collect()
}

/// As [`all_pairs::add_memberships`] of the [`MEMBERSHIPS`], from one exponential for each n: those of the four r are
/// the 30th, 20th, 15th and 12th powers of that of r = 3. Its error grows as much, so this suits only a small share of
/// the pairs.
#[inline(always)]
pub(super) fn add_memberships<V: Lanes>(distances: &[Aligned], sums: &mut [f64]) {
    // Past this, the 30th power would be subnormal, and slow.
    let (exp2, [factor, least]) = (Exp2::<V>::held(), V::all_held([-std::f32::consts::LOG2_E / 3.0, -4.0]));
    let mut bases = [Aligned::default(); all_pairs::BATCH];
    for distances in distances.chunks(bases.len()) {
        let bases = &mut bases[..distances.len()];
        macro_rules! add_all {
            ($place:expr, |$distance:ident| $power:expr) => {
                for (base, row) in bases.iter_mut().zip(distances) {
                    let $distance = V::load(row);
                    *base = exp2.of_bounded(($power * factor).max(least)).aligned();
                }
                add_powers::<V>(bases, &mut sums[$place..]);
            };
        }
        add_all!(0, |d| d);
        add_all!(1, |d| d * d);
        add_all!(2, |d| d * d * d);
    }
}

/// To every third of the `sums`.
#[inline(always)]
fn add_powers<V: Lanes>(bases: &[Aligned], sums: &mut [f64]) {
    let mut totals = [V::splat(0.0); 4];
    for base in bases {
        let first = V::load(base);
        let second = first * first;
        let fifth = second * second * first;
        let tenth = fifth * fifth;
        let twentieth = tenth * tenth;
        let powers = [twentieth * tenth, twentieth, tenth * fifth, tenth * second];
        for place in 0..4 {
            totals[place] = totals[place] + powers[place];
        }
    }
    for place in 0..4 {
        sums[3 * place] += totals[place].total();
    }
}
