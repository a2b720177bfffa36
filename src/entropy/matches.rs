//! Sample entropy (Richman and Moorman 2000) and approximate entropy (Pincus 1991), which count matching templates.
//!
//! The samples within tolerance of one sample are a range of the sorted signal, so as a set of times they are the
//! difference of two running bit sets. A template's matches are the intersection of its samples' sets, 64 at a time.
//! Sample entropy needs only their total, which [`sweep`] finds sooner for the usual m.

use super::sweep;
use crate::numeric::{all_finite, finite};

/// A tile covers this many words of 64 times.
const TILE_WORDS: usize = 16;

/// Both lengths use N − m templates, and no template matches itself. `None` without a match.
pub fn sample_entropy(signal: &[f64], m: usize, tolerance: f64) -> Option<f64> {
    let [shorter, longer] = matching_pairs(signal, m, tolerance)?;
    finite(libm::log(shorter / longer))
}

/// In proportion to the pairs of templates that match over m samples, and over m + 1.
pub(crate) fn matching_pairs(signal: &[f64], m: usize, tolerance: f64) -> Option<[f64; 2]> {
    let templates = usable_length(signal, m)? - m;
    let is_near = |difference: f64| difference < tolerance;
    let swept = match m {
        _ if signal.len() > sweep::MOST_SAMPLES => None,
        1 => Some(sweep::matching_pairs::<1> as fn(&[usize], &[(usize, usize)]) -> [u64; 2]),
        2 => Some(sweep::matching_pairs::<2> as _),
        3 => Some(sweep::matching_pairs::<3> as _),
        _ => None,
    };
    Some(match swept {
        Some(pairs) => {
            let (order, spans) = ranked(signal, is_near);
            pairs(&order, &spans).map(|pairs| pairs as f64)
        }
        None => {
            match_counts(signal, m, templates, is_near).map(|all| all.iter().map(|&own| f64::from(own) - 1.0).sum())
        }
    })
}

/// Every template of each length is used, and matches itself.
pub fn approximate_entropy(signal: &[f64], m: usize, tolerance: f64) -> Option<f64> {
    let templates = usable_length(signal, m)? - m + 1;
    let [shorter, longer] = match_counts(signal, m, templates, |difference| difference <= tolerance);
    let phi = |counts: &[u32]| {
        // Sixteen counts multiply without overflow, which saves as many logarithms.
        let logs = counts.chunks(16).map(|counts| libm::log(counts.iter().map(|&count| f64::from(count)).product()));
        logs.sum::<f64>() / counts.len() as f64 - libm::log(counts.len() as f64)
    };
    finite(phi(&shorter) - phi(&longer[..templates - 1]))
}

fn usable_length(signal: &[f64], m: usize) -> Option<usize> {
    (m > 0 && signal.len() >= m + 2 && all_finite(signal)).then_some(signal.len())
}

/// The times by rising value, and for each time the range of places in that order whose values are near its own.
fn ranked(signal: &[f64], is_near: impl Fn(f64) -> bool) -> (Vec<usize>, Vec<(usize, usize)>) {
    let order = sorted_times(signal);
    let sorted: Vec<f64> = order.iter().map(|&time| signal[time]).collect();
    // One more than the samples: the last template of length m has no next sample, which then matches nothing.
    let mut spans = vec![(0, 0); signal.len() + 1];
    let (mut from, mut to) = (0, 0);
    for (place, &time) in order.iter().enumerate() {
        while from < place && !is_near(sorted[place] - sorted[from]) {
            from += 1;
        }
        while to < sorted.len() && (to <= place || is_near(sorted[to] - sorted[place])) {
            to += 1;
        }
        spans[time] = (from, to);
    }
    (order, spans)
}

/// For each of the first `templates`, how many of them it matches over m samples, and over m + 1.
fn match_counts(signal: &[f64], m: usize, templates: usize, is_near: impl Fn(f64) -> bool) -> [Vec<u32>; 2] {
    let (order, spans) = ranked(signal, is_near);
    // Bit b of word w is time start + w + b·TILE_WORDS, so the next time is the next word; m more words carry that on.
    let width = TILE_WORDS + m;
    let mut running = vec![0u64; (signal.len() + 1) * width];
    let mut counts = [vec![0; templates], vec![0; templates]];
    for start in (0..templates).step_by(64 * TILE_WORDS) {
        for (place, &time) in order.iter().enumerate() {
            running.copy_within(place * width..(place + 1) * width, (place + 1) * width);
            if let Some(offset) = time.checked_sub(start) {
                for word in (offset % TILE_WORDS..width.min(offset + 1)).step_by(TILE_WORDS) {
                    running[(place + 1) * width + word] |=
                        1u64.checked_shl(((offset - word) / TILE_WORDS) as u32).unwrap_or(0);
                }
            }
        }
        let bits = |word: usize| (templates - start).saturating_sub(word).div_ceil(TILE_WORDS).min(64);
        let is_template: [u64; TILE_WORDS] = std::array::from_fn(|word| ((1u128 << bits(word)) - 1) as u64);
        for template in 0..templates {
            let mut matches = is_template;
            for (step, &(from, to)) in spans[template..=template + m].iter().enumerate() {
                let [from, to] = [from, to].map(|place| &running[place * width + step..][..TILE_WORDS]);
                (0..TILE_WORDS).for_each(|word| matches[word] &= from[word] ^ to[word]);
                if step + 1 >= m {
                    counts[step + 1 - m][template] += matches.iter().map(|word| word.count_ones()).sum::<u32>();
                }
            }
        }
    }
    counts
}

/// Times by rising value.
fn sorted_times(signal: &[f64]) -> Vec<usize> {
    // Plain integers sort fastest: a value's leading bits, then its time. Values that share those bits are put right after.
    let time_bits = signal.len().next_power_of_two() as u64 - 1;
    let key = |(time, value): (usize, &f64)| {
        let bits = value.to_bits();
        (if bits >> 63 == 1 { !bits } else { bits | 1 << 63 }) & !time_bits | time as u64
    };
    let mut keys: Vec<u64> = signal.iter().enumerate().map(key).collect();
    keys.sort_unstable();
    let mut times: Vec<usize> = keys.into_iter().map(|key| (key & time_bits) as usize).collect();
    if !times.is_sorted_by(|&a, &b| signal[a] <= signal[b]) {
        times.sort_by(|&a, &b| signal[a].total_cmp(&signal[b]));
    }
    times
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn a_cosine_has_the_known_sample_entropy() {
        let cosine: Vec<f64> = (0..100).map(|step| libm::cos(f64::from(step) * 30.0 / 99.0)).collect();
        assert!((sample_entropy(&cosine, 2, 0.2).unwrap() - 0.276_723_058_7).abs() < 1e-10);
    }

    #[test]
    fn no_match_is_missing_not_infinite() {
        assert_eq!(sample_entropy(&[0.0, 1.0, 3.0, 7.0, 15.0, 31.0], 2, 0.2), None);
    }

    #[test]
    fn the_sweep_counts_what_the_bit_sets_count_up_to_its_longest() {
        let mut random = Random::seeded(4);
        let lengths = Vec::from_iter((0..90).map(|_| 5 + random.below(700)).chain([40_000, sweep::MOST_SAMPLES]));
        for (case, length) in lengths.into_iter().enumerate() {
            let (m, tolerance) = (1 + case % 3, if length > 1000 { 9.0 } else { [0.25, 0.6, 9.0][random.below(3)] });
            let signal = Vec::from_iter((0..length).map(|_| (random.normal() * 8.0).round() / 4.0));
            let counts = match_counts(&signal, m, length - m, |difference| difference < tolerance);
            let [shorter, longer] = counts.map(|all| all.iter().map(|&own| f64::from(own) - 1.0).sum::<f64>());
            assert_eq!(sample_entropy(&signal, m, tolerance), finite(libm::log(shorter / longer)), "N={length} m={m}");
        }
    }

    #[test]
    fn the_bit_sets_count_what_a_double_loop_counts() {
        let mut random = Random::seeded(3);
        for length in [12, 65, 1023, 1026, 1027, 2100] {
            let m = 1 + random.below(4);
            let signal: Vec<f64> = (0..length).map(|_| (random.normal() * 4.0).round() / 4.0).collect();
            let templates = length - m + random.below(2);
            let counts = match_counts(&signal, m, templates, |difference| difference <= 0.5);
            for (counts, size) in counts.iter().zip([m, m + 1]) {
                let all: Vec<&[f64]> = signal.windows(size).take(templates).collect();
                let plain = |a: &&[f64]| {
                    all.iter().filter(|b| a.iter().zip(**b).all(|(a, b)| (a - b).abs() <= 0.5)).count() as u32
                };
                assert_eq!(counts[..all.len()], all.iter().map(plain).collect::<Vec<_>>(), "N={length} m={m}");
            }
        }
    }
}
