use crate::numeric::shannon_entropy;

/// Permutation entropy (Bandt and Pompe 2002), as a share of its greatest value. Of two equal samples the earlier is lower.
pub fn permutation_entropy(signal: &[f64], order: usize, delay: usize) -> Option<f64> {
    let patterns: usize = (1..=order).product();
    let mut counts = vec![0.0; patterns];
    let starts = signal.len().checked_sub((order - 1) * delay).filter(|&starts| starts > 0)?;
    for start in 0..starts {
        let sample = |k: usize| signal[start + k * delay];
        // The Lehmer code numbers the patterns without a gap.
        let code = (0..order)
            .fold(0, |code, k| code * (order - k) + (k + 1..order).filter(|&later| sample(later) < sample(k)).count());
        counts[code] += 1.0;
    }
    Some(shannon_entropy(&counts) / libm::log(patterns as f64) + 0.0)
}
