//! How different two windows' dynamics are, and what it takes to judge that.

use crate::numeric::random::Random;
use crate::numeric::{demeaned, extent, shannon_entropy};
use crate::signal::fft::{Complex64, RealFft, fast_length};
use std::sync::LazyLock;

const INFORMATION_BINS: usize = 16;

#[derive(Clone, Copy)]
pub struct Embedding {
    pub symbols: usize,
    pub dimension: usize,
    pub delay: usize,
}

fn binned(signal: &[f64], symbols: usize, (low, high): (f64, f64)) -> Vec<u64> {
    signal
        .iter()
        .map(|value| ((symbols as f64 * (value - low) / (high - low)) as u64).min(symbols as u64 - 1))
        .collect()
}

impl Embedding {
    /// Σ (Q−R)²/(Q+R) over the cells that the two windows' vectors occupy, over twice the number of vectors: 0 to 1.
    pub fn dissimilarity(self, first: &[f64], second: &[f64]) -> f64 {
        let count = first.len() - (self.dimension - 1) * self.delay;
        let range = extent(first.iter().chain(second).copied());
        // Each vector's cell, then a bit for its window.
        let mut cells = Vec::with_capacity(2 * count);
        for (window, symbols) in (0..).zip([first, second].map(|window| binned(window, self.symbols, range))) {
            let cell = |start: usize| {
                (0..self.dimension).fold(0, |cell, k| cell * self.symbols as u64 + symbols[start + k * self.delay])
            };
            cells.extend((0..count).map(|start| cell(start) << 1 | window));
        }
        cells.sort_unstable();
        let term = |cell: &[u64]| {
            (cell.len() as f64 - 2.0 * cell.iter().map(|code| code & 1).sum::<u64>() as f64).powi(2) / cell.len() as f64
        };
        cells.chunk_by(|a, b| a >> 1 == b >> 1).map(term).sum::<f64>() / (2 * count) as f64
    }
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
    static TURNS: LazyLock<Vec<Complex64>> = LazyLock::new(|| {
        let angles = (0..1024).map(|step| libm::sincos(std::f64::consts::TAU * f64::from(step) / 1024.0));
        angles.map(|(sine, cosine)| Complex64::new(cosine, sine)).collect()
    });
    let mut fft = RealFft::new(fast_length(signal.len()));
    fft.forward(demeaned(signal)).iter_mut().for_each(|bin| *bin *= TURNS[random.below(TURNS.len())]);
    fft.inverse()[..signal.len()].iter().map(|value| value / signal.len() as f64).collect()
}
