//! Checks of what the t and F tests assume.

use super::Test;
use super::distributions::{chi_squared_above, normal_above};
use crate::numeric::{is_flat, mean, sample_variance};

/// Lilliefors' test of normality. Below 0.1 its p is Dallal and Wilkinson's (1986); above, it comes from a polynomial in
/// Stephens' (1974) modified statistic.
pub fn lilliefors(values: &[f64]) -> Option<Test> {
    (values.len() >= 5 && !is_flat(values)).then_some(())?;
    let (n, centre, deviation) = (values.len() as f64, mean(values), sample_variance(values).sqrt());
    let mut shares: Vec<f64> = values.iter().map(|value| normal_above((centre - value) / deviation)).collect();
    shares.sort_by(f64::total_cmp);
    let distance = shares
        .iter()
        .enumerate()
        .map(|(k, share)| (share - k as f64 / n).max((k + 1) as f64 / n - share))
        .fold(0.0, f64::max);

    let (d, size) = (distance * libm::pow((n / 100.0).max(1.0), 0.49), n.min(100.0));
    let tail = libm::exp(
        -7.01256 * d * d * (size + 2.78019) + 2.99587 * d * (size + 2.78019).sqrt() - 0.122119
            + 0.974598 / size.sqrt()
            + 1.67997 / size,
    );
    let modified = distance * (n.sqrt() - 0.01 + 0.85 / n.sqrt());
    let terms = match modified {
        ..=0.302 => [0.0, 0.0, 0.0, 0.0, 1.0],
        ..=0.5 => [81.218052, -138.55152, 80.709644, -19.828315, 2.76773],
        ..=0.9 => [-32.355711, 94.029866, -97.490286, 40.662806, -4.901232],
        _ => [2.423045, -12.234627, 23.186922, -19.558097, 6.198765],
    };
    let p = if tail <= 0.1 { tail } else { terms.iter().fold(0.0, |sum, term| sum * modified + term) };
    Test::new(distance, p, None, "approximate")
}

/// Bartlett's test of equal variances.
pub fn bartlett(groups: &[Vec<f64>]) -> Option<Test> {
    (groups.len() >= 2 && groups.iter().all(|group| !is_flat(group))).then_some(())?;
    let parts: Vec<(f64, f64)> =
        groups.iter().map(|group| (group.len() as f64 - 1.0, sample_variance(group))).collect();
    let sum = |term: fn(f64, f64) -> f64| parts.iter().map(|&(df, variance)| term(df, variance)).sum::<f64>();
    let (total, df) = (sum(|df, _| df), groups.len() as f64 - 1.0);
    let gap =
        total * libm::log(sum(|df, variance| df * variance) / total) - sum(|df, variance| df * libm::log(variance));
    let statistic = gap / (1.0 + (sum(|df, _| 1.0 / df) - 1.0 / total) / (3.0 * df));
    Test::new(statistic, chi_squared_above(statistic, df), None, format!("df = {df}"))
}
