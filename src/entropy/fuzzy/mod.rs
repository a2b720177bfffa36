//! Fuzzy entropy (Chen et al. 2007).
//!
//! Vectors of two or three samples go through [`sweep`] in O(N log N), which needs the membership function as a
//! [`series`] and the vectors' [`axes`] and [`ranks`]; [`gaussian`] is a shortcut for the commonest case. The rest, and
//! outliers, go through [`all_pairs`]. Both are tested against [`by_definition`].

mod all_pairs;
mod axes;
mod gaussian;
pub(crate) mod grid;
mod near;
mod phasors;
mod ranks;
mod series;
mod sweep;

use crate::numeric::{finite, mean};

/// Below this mean membership, the series' absolute error would show in the logarithm.
const LEAST_FOR_SERIES: f64 = 0.008;
/// Below this, single precision's floor would.
const LEAST_FOR_ALL_PAIRS: f64 = 1e-22;

/// exp(−dⁿ/r).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Membership {
    pub r: f64,
    pub n: f64,
}

impl Membership {
    pub fn at(self, distance: f64) -> f64 {
        libm::exp(-libm::pow(distance, self.n) / self.r)
    }
}

/// The fuzzy entropy of a signal that is already scaled to SD 1, since the membership function is not scale-free.
pub fn fuzzy_entropy(signal: &[f64], m: usize, membership: Membership) -> Option<f64> {
    fuzzy_entropies(signal, m, &[membership])[0]
}

/// As [`fuzzy_entropy`] for several memberships, which share the sorting and the sweeps.
pub fn fuzzy_entropies(signal: &[f64], m: usize, memberships: &[Membership]) -> Vec<Option<f64>> {
    let Some([shorter, longer]) = likenesses(signal, m, memberships) else { return vec![None; memberships.len()] };
    shorter.into_iter().zip(longer).map(|(shorter, longer)| finite(libm::log(shorter / longer))).collect()
}

/// Each membership's mean over the pairs of vectors of m samples, and of m + 1.
pub(crate) fn likenesses(signal: &[f64], m: usize, memberships: &[Membership]) -> Option<[Vec<f64>; 2]> {
    let of_length = |length: usize| mean_memberships(&signal[..signal.len() - m + length - 1], length, memberships);
    (signal.len() >= m + 2 && crate::numeric::all_finite(signal)).then(|| [m, m + 1].map(of_length))
}

/// φ over all pairs of the signal's vectors of `length` samples.
fn mean_memberships(signal: &[f64], length: usize, memberships: &[Membership]) -> Vec<f64> {
    if length == 1 {
        return vec![1.0; memberships.len()];
    }
    let count = (signal.len() + 1 - length) as f64;
    let pairs = count * (count - 1.0) / 2.0;
    let fast = gaussian::sums(signal, length, memberships).or_else(|| sweep::sums(signal, length, memberships));
    let mut sums = fast.unwrap_or_else(|| vec![0.0; memberships.len()]);
    let redone: Vec<usize> = (0..sums.len()).filter(|&index| sums[index] < LEAST_FOR_SERIES * pairs).collect();
    if !redone.is_empty() {
        let some: Vec<_> = redone.iter().map(|&index| memberships[index]).collect();
        for (index, sum) in redone.into_iter().zip(all_pairs::of_signal(signal, length, &some)) {
            sums[index] =
                if sum < LEAST_FOR_ALL_PAIRS * pairs { plain_sum(signal, length, memberships[index]) } else { sum };
        }
    }
    sums.into_iter().map(|sum| sum / pairs).collect()
}

/// The definition, in double precision and O(N²).
pub fn by_definition(signal: &[f64], m: usize, membership: Membership) -> Option<f64> {
    let count = signal.len().checked_sub(m)?;
    let [shorter, longer] = [m, m + 1].map(|length| plain_sum(&signal[..count + length - 1], length, membership));
    finite(libm::log(shorter / longer))
}

fn plain_sum(signal: &[f64], length: usize, membership: Membership) -> f64 {
    let vectors: Vec<(&[f64], f64)> = signal.windows(length).map(|vector| (vector, mean(vector))).collect();
    let mut sum = 0.0;
    for (index, (a, a_mean)) in vectors.iter().enumerate() {
        for (b, b_mean) in &vectors[..index] {
            sum +=
                membership.at(a.iter().zip(*b).map(|(a, b)| ((a - a_mean) - (b - b_mean)).abs()).fold(0.0, f64::max));
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{random::Random, standardised};

    /// Noise of any colour, perhaps coarsely quantised, perhaps with spikes.
    fn awkward_signal(random: &mut Random) -> Vec<f64> {
        let length = [5, 17, 100, 333, 848, 1700][random.below(6)] + random.below(9);
        let (memory, step) = ([0.0, 0.6, 0.95, -0.9][random.below(4)], [1e-9, 0.1, 1.0, 3.0][random.below(4)]);
        let mut value = 0.0;
        let mut signal: Vec<f64> = (0..length)
            .map(|_| {
                value = memory * value + random.normal();
                (value / step).round() * step
            })
            .collect();
        for _ in 0..random.below(3) {
            signal[random.below(length)] += [8.0, 50.0, 5000.0][random.below(3)];
        }
        standardised(&signal).unwrap_or_else(|| awkward_signal(random))
    }

    #[test]
    fn every_fast_path_agrees_with_the_definition() {
        let mut random = Random::seeded(7);
        for case in 0..150 {
            let (signal, m) = (awkward_signal(&mut random), [1, 2, 2, 2, 3][random.below(5)]);
            let mut pick = || Membership {
                r: [0.01, 0.1, 0.2, 0.25, 2.0][random.below(5)],
                n: [1.0, 2.0, 2.0, 3.0, 3.0, 1.5, 5.0][random.below(7)],
            };
            let memberships: Vec<_> = (0..1 + case % 3 / 2).map(|_| pick()).collect();
            for (fast, membership) in fuzzy_entropies(&signal, m, &memberships).into_iter().zip(memberships) {
                let plain = by_definition(&signal, m, membership);
                let agree = fast.zip(plain).map_or(fast == plain, |(fast, plain)| (fast - plain).abs() < 1e-5);
                assert!(agree, "case {case}: N={} m={m} {membership:?} gave {fast:?}, not {plain:?}", signal.len());
            }
        }
    }

    #[test]
    fn the_grid_agrees_with_the_definition() {
        let mut random = Random::seeded(8);
        for case in 0..12 {
            let signal = awkward_signal(&mut random);
            let signal = &signal[..signal.len().min(4 + 50 * case)];
            let points = grid::DIMENSIONS.into_iter().flat_map(|m| grid::MEMBERSHIPS.map(|membership| (m, membership)));
            for (fast, (m, membership)) in grid::entropies(signal).into_iter().zip(points) {
                let plain = by_definition(signal, m, membership);
                let agree = fast.zip(plain).map_or(fast == plain, |(fast, plain)| (fast - plain).abs() < 1e-5);
                assert!(agree, "case {case}: m={m} {membership:?} gave {fast:?}, not {plain:?}");
            }
        }
    }

    #[test]
    fn the_papers_parameters_take_the_sweep() {
        let signal = Random::seeded(1).normals(848);
        for (length, n) in [(2, 1.0), (3, 1.0), (3, 2.0), (3, 3.0)] {
            let membership = Membership { r: 0.2, n };
            let swept = sweep::sums(&signal, length, &[membership]).unwrap()[0];
            assert!((swept / plain_sum(&signal, length, membership) - 1.0).abs() < 3e-6, "length {length}, n={n}");
        }
    }

    #[test]
    fn too_few_samples_or_a_nan_have_no_value() {
        let membership = Membership { r: 0.2, n: 2.0 };
        assert_eq!(fuzzy_entropy(&[1.0, -1.0, 0.0], 2, membership), None);
        assert_eq!(fuzzy_entropy(&[1.0, -1.0, 0.0, f64::NAN, 1.0, 0.5], 2, membership), None);
    }
}
