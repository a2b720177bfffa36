//! How different two windows' dynamics are, and what it takes to judge that.

use crate::numeric::random::Random;
use crate::numeric::{demeaned, extent, mean, shannon_entropy};
use crate::signal::fft::{Complex64, RealFft, fast_length};
use crate::signal::long_fft::{LONG_FROM, multiply_bins};
use std::sync::LazyLock;

const INFORMATION_BINS: usize = 16;

#[derive(Clone, Copy)]
pub struct Embedding {
    pub symbols: usize,
    pub dimension: usize,
    pub delay: usize,
}

fn binned(signal: &[f64], symbols: usize, (low, high): (f64, f64)) -> Vec<u64> {
    // Adding this leaves the rounded integer in the low bits, which several values can do at once, unlike a cast.
    const ROUNDER: f64 = (1u64 << 52) as f64;
    let (symbols, last) = (symbols as f64, symbols as f64 - 1.0);
    let symbol = |value: &f64| {
        let place = symbols * (value - low) / (high - low);
        let place = if place > 0.0 { place } else { 0.0 };
        let place = if place < last { place } else { last };
        let rounded = place + ROUNDER;
        rounded.to_bits() - ROUNDER.to_bits() - u64::from(rounded - ROUNDER > place)
    };
    signal.iter().map(symbol).collect()
}

/// As [`extent`], in four strands that need not wait for each other.
fn extent_of(windows: [&[f64]; 2]) -> (f64, f64) {
    let (mut lows, mut highs) = ([f64::INFINITY; 4], [f64::NEG_INFINITY; 4]);
    let mut take = |values: &[f64]| {
        for ((low, high), &value) in lows.iter_mut().zip(&mut highs).zip(values) {
            (*low, *high) = (if value < *low { value } else { *low }, if value > *high { value } else { *high });
        }
    };
    for (fours, rest) in windows.map(<[f64]>::as_chunks::<4>) {
        fours.iter().for_each(|four| take(four));
        take(rest);
    }
    (extent(lows).0, extent(highs).1)
}

impl Embedding {
    /// Σ (Q−R)²/(Q+R) over the cells that the two windows' vectors occupy, over twice the number of vectors: 0 to 1.
    pub fn dissimilarity(self, first: &[f64], second: &[f64]) -> f64 {
        let count = first.len() - (self.dimension - 1) * self.delay;
        let (range, bits) = (extent_of([first, second]), self.symbols.next_power_of_two().ilog2());
        let mut cells = vec![0; 2 * count];
        for (cells, window) in cells.chunks_mut(count.max(1)).zip([first, second]) {
            let symbols = binned(window, self.symbols, range);
            for later in (0..self.dimension).map(|k| &symbols[k * self.delay..]) {
                let codes = cells.iter_mut().zip(later);
                // Wasm shifts 64 bits far faster than it multiplies them.
                match self.dimension as u32 * bits <= u64::BITS {
                    true => codes.for_each(|(cell, symbol)| *cell = *cell << bits | symbol),
                    false => codes.for_each(|(cell, symbol)| *cell = *cell * self.symbols as u64 + symbol),
                }
            }
        }
        // Each cell is counted at the first vector that lies in it.
        let (mut totals, mut differences) = (vec![0.0; 2 * count], vec![0.0; 2 * count]);
        for (vector, owner) in first_equals(&cells).enumerate() {
            totals[owner] += 1.0;
            differences[owner] += if vector < count { 1.0 } else { -1.0 };
        }
        for (difference, total) in differences.iter_mut().zip(totals) {
            *difference *= *difference / if total > 1.0 { total } else { 1.0 };
        }
        mean(&differences)
    }
}

/// For each value, the place of the first that equals it. The table is so sparse that a search seldom takes a second step,
/// which makes this several times as fast as sorting or a general map.
fn first_equals(values: &[u64]) -> impl Iterator<Item = usize> {
    const EMPTY: u32 = u32::MAX;
    let size = (6 * values.len()).next_power_of_two().max(2);
    let mut table = vec![EMPTY; size];
    (0..).zip(values).map(move |(place, &value)| {
        let mut slot = (value.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - size.ilog2())) as usize;
        loop {
            let owner = table[slot].min(place);
            if values[owner as usize] == value {
                table[slot] = owner;
                return owner as usize;
            }
            slot = (slot + 1) & (size - 1);
        }
    })
}

/// The first minimum of the mutual information between the signal and itself delayed (Fraser and Swinney 1986), or
/// `longest` if none comes before.
pub fn information_delay(runs: &[&[f64]], longest: usize) -> usize {
    let range = extent(runs.iter().copied().flatten().copied());
    let runs: Vec<Vec<u64>> = runs.iter().map(|run| binned(run, INFORMATION_BINS, range)).collect();
    let information = |delay: usize| {
        let (mut joint, mut earlier, mut later) =
            ([0.0; INFORMATION_BINS * INFORMATION_BINS], [0.0; INFORMATION_BINS], [0.0; INFORMATION_BINS]);
        for (&a, &b) in runs.iter().flat_map(|run| run.iter().zip(run.iter().skip(delay))) {
            joint[a as usize * INFORMATION_BINS + b as usize] += 1.0;
            earlier[a as usize] += 1.0;
            later[b as usize] += 1.0;
        }
        shannon_entropy(&earlier) + shannon_entropy(&later) - shannon_entropy(&joint)
    };
    let mut current = information(1);
    (1..longest).find(|delay| std::mem::replace(&mut current, information(delay + 1)) < current).unwrap_or(longest)
}

/// A stationary signal with the same spectrum and random phases (Theiler et al. 1992), up to its mean and scale. It is
/// cut from a longer one, since a run's own length is seldom fast to transform.
pub fn surrogate(signal: &[f64], random: &mut Random) -> Vec<f64> {
    Surrogates::of(signal).draw(random)
}

/// Gives one [`surrogate`] after another.
pub(crate) struct Surrogates<'a> {
    signal: &'a [f64],
    /// Kept unless the signal is long.
    bins: Option<Vec<Complex64>>,
}

impl<'a> Surrogates<'a> {
    pub fn of(signal: &'a [f64]) -> Self {
        let length = fast_length(signal.len());
        Self { signal, bins: (length <= LONG_FROM).then(|| RealFft::new(length).forward(demeaned(signal)).to_vec()) }
    }

    pub fn draw(&self, random: &mut Random) -> Vec<f64> {
        const BITS: u32 = 10;
        static TURNS: LazyLock<Vec<Complex64>> = LazyLock::new(|| {
            let angle = |step: i32| libm::sincos(std::f64::consts::TAU * f64::from(step) / f64::from(1 << BITS));
            (0..1 << BITS).map(angle).map(|(sine, cosine)| Complex64::new(cosine, sine)).collect()
        });
        let (count, length, turns) = (self.signal.len(), fast_length(self.signal.len()), &TURNS[..]);
        let steps = Vec::from_iter((0..=length / 2).map(|_| random.bits(BITS) as u16));
        let mut copy = Vec::with_capacity(length);
        if let Some(bins) = &self.bins {
            let mut fft = RealFft::new(length);
            fft.bins
                .iter_mut()
                .zip(bins)
                .zip(steps)
                .for_each(|((own, bin), step)| *own = bin * turns[usize::from(step)]);
            copy.extend_from_slice(fft.inverse());
        } else {
            let centre = mean(self.signal);
            copy.extend(self.signal.iter().map(|value| value - centre));
            copy.resize(length, 0.0);
            multiply_bins(&mut copy, |bin| turns[usize::from(steps[bin])]);
        }
        copy.truncate(count);
        copy.iter_mut().for_each(|value| *value /= count as f64);
        copy
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn the_dissimilarity_is_that_of_counting_each_cell() {
        let mut random = Random::seeded(3);
        for case in 0..200 {
            let own = Embedding {
                symbols: 2 + random.below(63),
                dimension: 1 + random.below(10),
                delay: 1 + random.below(5),
            };
            // Whole numbers fall on the bins' edges, and a step of 100 leaves both windows flat.
            let (length, step) = (50 + random.below(300), [1e-9, 0.25, 1.0, 100.0][case % 4]);
            let windows = [(); 2].map(|()| Vec::from_iter((0..length).map(|_| (random.normal() / step).round())));
            let ((low, high), count) = (extent(windows.concat()), length - (own.dimension - 1) * own.delay);
            let symbol =
                |value: f64| ((own.symbols as f64 * (value - low) / (high - low)) as usize).min(own.symbols - 1);
            let mut counts = BTreeMap::<Vec<usize>, [f64; 2]>::new();
            for (side, start) in (0..2).flat_map(|side| (0..count).map(move |start| (side, start))) {
                let cell = (0..own.dimension).map(|k| symbol(windows[side][start + k * own.delay])).collect();
                counts.entry(cell).or_default()[side] += 1.0;
            }
            let wanted = counts.values().map(|[q, r]| (q - r) * (q - r) / (q + r)).sum::<f64>() / (2 * count) as f64;
            assert!((own.dissimilarity(&windows[0], &windows[1]) - wanted).abs() < 1e-13, "case {case}");
        }
    }

    #[test]
    fn a_surrogate_turns_each_bin_by_the_same_draws_whether_the_signal_is_short_or_long() {
        for count in [1000, LONG_FROM + 1] {
            let (signal, mut random) = (Random::seeded(1).normals(count), Random::seeded(2));
            let mut fft = RealFft::new(fast_length(count));
            for bin in fft.forward(demeaned(&signal)) {
                *bin *= Complex64::cis(std::f64::consts::TAU * random.below(1024) as f64 / 1024.0);
            }
            let copy = surrogate(&signal, &mut Random::seeded(2));
            assert_eq!(copy.len(), count);
            assert!(copy.iter().zip(fft.inverse()).all(|(got, wanted)| (got - wanted / count as f64).abs() < 1e-12));
        }
    }
}
