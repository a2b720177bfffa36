use crate::numeric::lanes::on_widest_lanes;
use crate::numeric::shannon_entropy;

/// So many patterns are numbered at a time, which keeps them in the nearest cache.
const BATCH: usize = 512;

/// Permutation entropy (Bandt and Pompe 2002), as a share of its greatest value. Of two equal samples the earlier is lower.
pub fn permutation_entropy(signal: &[f64], order: usize, delay: usize) -> Option<f64> {
    let places = places(signal, order, delay)?;
    let counts = match places[..] {
        [first, second, third] => on_widest_lanes(
            #[inline(always)]
            || counts_of_three(first, second, third),
        )
        .to_vec(),
        _ => on_widest_lanes(
            #[inline(always)]
            || counts(&places),
        ),
    };
    Some(shannon_entropy(&counts) / libm::log(counts.len() as f64) + 0.0)
}

/// As [`permutation_entropy`], with each pattern weighed by the variance of its samples (Fadlallah et al. 2013).
pub(crate) fn weighted_permutation_entropy(signal: &[f64], order: usize, delay: usize) -> Option<f64> {
    let places = places(signal, order, delay)?;
    // The squared differences of all pairs of samples are in proportion to their variance.
    let mut spreads = vec![0.0; places[0].len()];
    for (place, own) in places.iter().enumerate() {
        for later in &places[place + 1..] {
            for ((spread, own), later) in spreads.iter_mut().zip(*own).zip(*later) {
                *spread += (own - later) * (own - later);
            }
        }
    }
    let mut weights = vec![0.0; (1..=order).product()];
    on_widest_lanes(
        #[inline(always)]
        || each_pattern(&places, |start, code| weights[code] += spreads[start]),
    );
    weights.iter().find(|weight| **weight > 0.0)?;
    Some(shannon_entropy(&weights) / libm::log(weights.len() as f64) + 0.0)
}

/// Each has one sample of every pattern.
fn places(signal: &[f64], order: usize, delay: usize) -> Option<Vec<&[f64]>> {
    let starts = signal.len().checked_sub((order - 1) * delay).filter(|&starts| starts > 0)?;
    Some((0..order).map(|place| &signal[place * delay..][..starts]).collect())
}

/// Gives each pattern's start and its Lehmer code, which numbers the patterns without a gap.
#[inline(always)]
fn each_pattern(places: &[&[f64]], mut take: impl FnMut(usize, usize)) {
    let (order, starts) = (places.len(), places[0].len());
    for first in (0..starts).step_by(BATCH) {
        let mut codes = [0u64; BATCH];
        let codes = &mut codes[..BATCH.min(starts - first)];
        for (place, own) in places.iter().enumerate() {
            let weight: u64 = (1..(order - place) as u64).product();
            for later in &places[place + 1..] {
                for ((code, own), later) in codes.iter_mut().zip(&own[first..]).zip(&later[first..]) {
                    *code += if later < own { weight } else { 0 };
                }
            }
        }
        (first..).zip(codes).for_each(|(start, code)| take(start, *code as usize));
    }
}

#[inline(always)]
fn counts(places: &[&[f64]]) -> Vec<f64> {
    let mut counts = vec![0u32; (1..=places.len()).product()];
    each_pattern(places, |_, code| counts[code] += 1);
    counts.into_iter().map(f64::from).collect()
}

/// As [`counts`]. Five sums of comparisons fix all six, so no pattern needs a number.
#[inline(always)]
fn counts_of_three(first: &[f64], second: &[f64], third: &[f64]) -> [f64; 6] {
    let [mut falls, mut falls_later, mut starts_highest, mut ends_lowest, mut falls_twice] = [0u64; 5];
    for ((a, b), c) in first.iter().zip(second).zip(third) {
        falls += u64::from(b < a);
        falls_later += u64::from(c < b);
        starts_highest += u64::from((b < a) & (c < a));
        ends_lowest += u64::from((c < a) & (c < b));
        falls_twice += u64::from((b < a) & (c < b));
    }
    let rises_twice = first.len() as u64 + falls_twice - falls - falls_later;
    let (peak_ending_high, dip_ending_high) = (falls_later - ends_lowest, falls - starts_highest);
    let (peak_ending_low, dip_ending_low) = (ends_lowest - falls_twice, starts_highest - falls_twice);
    [rises_twice, peak_ending_high, dip_ending_high, peak_ending_low, dip_ending_low, falls_twice].map(|own| own as f64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use std::collections::BTreeMap;

    #[test]
    fn it_counts_the_patterns_that_a_stable_sort_finds() {
        let mut random = Random::seeded(2);
        for _ in 0..100 {
            let (order, delay) = (2 + random.below(5), 1 + random.below(3));
            let signal = Vec::from_iter((0..20 + random.below(1200)).map(|_| (2.0 * random.normal()).round() + 0.0));
            let mut seen: BTreeMap<Vec<usize>, f64> = BTreeMap::new();
            for window in signal.windows((order - 1) * delay + 1) {
                let mut pattern = Vec::from_iter(0..order);
                pattern.sort_by(|a, b| window[a * delay].total_cmp(&window[b * delay]));
                *seen.entry(pattern).or_default() += 1.0;
            }
            let most = libm::log((1..=order).product::<usize>() as f64);
            let plain = shannon_entropy(&Vec::from_iter(seen.into_values())) / most;
            assert!((permutation_entropy(&signal, order, delay).unwrap() - plain).abs() < 1e-12, "order {order}");
        }
    }
}
