//! Tests of ranks, choosing between exact and asymptotic p as SciPy does.

use super::distributions::{Z_95, chi_squared_above, normal_above};
use super::{Effect, Test, compare, roc};
use crate::numeric::{mean, ranks, variance};

const EXACT_GROUP: usize = 8;
const EXACT_PAIRS: usize = 50;
const EXACT_TIED_PAIRS: usize = 13;

fn has_ties(ranks: &[f64]) -> bool {
    let count = ranks.len() as f64;
    variance(ranks) < (count * count - 1.0) / 12.0 - 0.25 / count
}

/// The statistic is the first sample's U.
pub fn mann_whitney(a: &[f64], b: &[f64]) -> Option<Test> {
    (a.len() >= 2 && b.len() >= 2).then_some(())?;
    let (n, m, ranks) = (a.len() as f64, b.len() as f64, ranks(&[a, b].concat()));
    let spread = (n * m * variance(&ranks) / (n + m - 1.0)).sqrt();
    (spread > 0.0).then_some(())?;
    let u = ranks[..a.len()].iter().sum::<f64>() - n * (n + 1.0) / 2.0;
    let area = roc::area(a, b);
    let [value, low, high] = [area.value, area.low, area.high].map(|area| 2.0 * area - 1.0);
    let effect = Some(Effect { kind: "rank-biserial r", value, low, high });
    match a.len().min(b.len()) <= EXACT_GROUP && !has_ties(&ranks) {
        true => Test::new(
            u,
            2.0 * u_at_most(u.min(n * m - u) as usize, a.len().min(b.len()), a.len().max(b.len())),
            effect,
            "exact",
        ),
        false => Test::new(u, 2.0 * normal_above(((u - n * m / 2.0).abs() - 0.5) / spread), effect, "asymptotic"),
    }
}

/// U's generating function is the Gaussian binomial coefficient, built here a factor at a time.
fn u_at_most(u: usize, fewer: usize, more: usize) -> f64 {
    let (mut ways, mut total) = (vec![0.0; u + 1], 1.0);
    ways[0] = 1.0;
    for k in 1..=fewer {
        (more + k..=u).rev().for_each(|sum| ways[sum] -= ways[sum - more - k]);
        (k..=u).for_each(|sum| ways[sum] += ways[sum - k]);
        total *= (more + k) as f64 / k as f64;
    }
    ways.iter().sum::<f64>() / total
}

/// Zero differences are left out. The statistic is the smaller sum of ranks.
pub fn wilcoxon(differences: &[f64]) -> Option<Test> {
    let signed: Vec<f64> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    (signed.len() >= 2).then_some(())?;
    let ranks = ranks(&signed.iter().map(|difference| difference.abs()).collect::<Vec<_>>());
    let (total, spread) = (ranks.iter().sum::<f64>(), crate::numeric::dot(&ranks, &ranks).sqrt() / 2.0);
    let above: f64 = ranks.iter().zip(&signed).filter(|(_, difference)| **difference > 0.0).map(|(rank, _)| rank).sum();
    let (smaller, r) = (above.min(total - above), 2.0 * above / total - 1.0);
    let effect = Some(Effect::around("rank-biserial r", r, Z_95 * 2.0 * spread / total).within(-1.0, 1.0));
    let is_plain = signed.len() == differences.len() && !has_ties(&ranks);
    if differences.len() > if is_plain { EXACT_PAIRS } else { EXACT_TIED_PAIRS } {
        return Test::new(smaller, 2.0 * normal_above((total / 2.0 - smaller) / spread), effect, "asymptotic");
    }
    // Doubled ranks are whole even with ties.
    let mut ways = vec![0.0; (2.0 * smaller) as usize + 1];
    ways[0] = libm::exp2(-(ranks.len() as f64));
    for step in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        (step..ways.len()).rev().for_each(|sum| ways[sum] += ways[sum - step]);
    }
    Test::new(smaller, 2.0 * ways.iter().sum::<f64>(), effect, "exact")
}

pub fn kruskal_wallis(groups: &[Vec<f64>]) -> Option<Test> {
    let all = ranks(&groups.concat());
    let mut rest = all.iter().copied();
    let ranked: Vec<Vec<f64>> = groups.iter().map(|group| rest.by_ref().take(group.len()).collect()).collect();
    let effect = compare::anova(&ranked)?.effect.map(|effect| Effect { kind: super::Share::OfRanks.name(), ..effect });
    let between: f64 = ranked.iter().map(|group| group.len() as f64 * (mean(group) - mean(&all)).powi(2)).sum();
    let (h, df) = (between / crate::numeric::sample_variance(&all), (groups.len() - 1) as f64);
    Test::new(h, chi_squared_above(h, df), effect, format!("df = {df}"))
}
