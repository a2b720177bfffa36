//! Dispersion entropy (Rostaghi and Azami 2016).

use crate::numeric::shannon_entropy;
use statrs::distribution::{ContinuousCDF, Normal};

/// The borders of so many classes that are equally likely under the standard normal distribution.
pub fn borders(classes: usize) -> Vec<f64> {
    (1..classes).map(|class| Normal::standard().inverse_cdf(class as f64 / classes as f64)).collect()
}

/// In nats, of a signal that is already scaled to mean 0 and SD 1. A pattern is the classes of `m` samples.
pub fn dispersion_entropy(signal: &[f64], m: usize, delay: usize, borders: &[f64]) -> Option<f64> {
    let starts = signal.len().checked_sub((m - 1) * delay).filter(|&starts| starts > 0)?;
    let mut classes = vec![0u32; signal.len()];
    for border in borders {
        classes.iter_mut().zip(signal).for_each(|(class, sample)| *class += u32::from(sample >= border));
    }
    let base = borders.len() as u32 + 1;
    let mut patterns = classes[..starts].to_vec();
    for step in 1..m {
        patterns.iter_mut().zip(&classes[step * delay..]).for_each(|(code, class)| *code = *code * base + class);
    }
    let mut counts = vec![0u32; base.pow(m as u32) as usize];
    patterns.into_iter().for_each(|code| counts[code as usize] += 1);
    Some(shannon_entropy(&Vec::from_iter(counts.into_iter().map(f64::from))) + 0.0)
}
