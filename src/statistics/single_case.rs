//! One person against a small sample of controls: the t of Crawford and Howell (1998), and its regression form
//! (Crawford and Garthwaite 2006).

use super::distributions::{normal_above, normal_quantile, t_95, t_two_sided};
use crate::numeric::{demeaned, dot, mean};
use serde::{Deserialize, Serialize};

pub const FEWEST_CONTROLS: usize = 5;
/// Box–Cox powers: none first, so that it wins a tie.
const POWERS: [f64; 5] = [1.0, 0.5, 0.0, -1.0, 2.0];
/// The gain in log-likelihood for each site that makes a transform worth its while.
const WORTHWHILE: f64 = 0.5;

/// The controls at one site, after the transform.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Norm {
    pub n: usize,
    /// Values are divided by this before the power is taken.
    pub unit: f64,
    pub mean: f64,
    /// About the mean, or about the line.
    pub sd: f64,
    pub age: Option<Trend>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trend {
    pub mean: f64,
    pub sum_of_squares: f64,
    pub slope: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Score {
    pub t: f64,
    /// Two-sided.
    pub p: f64,
    /// The share of the controls' population that lies lower, from 0 to 100.
    pub percentile: f64,
    /// The normal deviate with that percentile.
    pub z: f64,
    /// The value to expect, between the 95% limits for one new person; in the measure's own unit.
    pub expected: [f64; 3],
}

fn transformed(value: f64, power: f64) -> f64 {
    match power {
        1.0 => value - 1.0,
        _ if value <= 0.0 => f64::NAN,
        0.0 => libm::log(value),
        _ => (libm::pow(value, power) - 1.0) / power,
    }
}

fn restored(value: f64, power: f64) -> f64 {
    match power {
        1.0 => value + 1.0,
        0.0 => libm::exp(value),
        _ => libm::pow((power * value + 1.0).max(0.0), 1.0 / power),
    }
}

/// The power that makes a measure most nearly normal. One for all its sites, which so few controls can settle.
pub fn best_power(sites: &[Vec<f64>], ages: Option<&[f64]>) -> f64 {
    if sites.iter().flatten().any(|&value| value <= 0.0) {
        return 1.0;
    }
    // In units of their geometric mean, the likelihood of the values depends on their spread alone.
    let likelihood = |power: f64| {
        let each = sites
            .iter()
            .filter_map(|values| Norm::fit(values, ages, power))
            .map(|norm| -(norm.n as f64) * libm::log(norm.sd));
        each.sum::<f64>() - if power == 1.0 { 0.0 } else { WORTHWHILE * sites.len() as f64 }
    };
    POWERS[crate::numeric::argmax(POWERS.map(likelihood))]
}

impl Norm {
    /// Controls without a value, or without an age where there are ages, are left out.
    pub fn fit(values: &[f64], ages: Option<&[f64]>, power: f64) -> Option<Self> {
        let known = (0..values.len()).map(|index| (values[index], ages.map_or(0.0, |ages| ages[index])));
        let (values, years): (Vec<f64>, Vec<f64>) = known.filter(|(value, age)| (value + age).is_finite()).unzip();
        let geometric = libm::exp(mean(&values.iter().map(|&value| libm::log(value)).collect::<Vec<_>>()));
        let unit = if geometric.is_normal() {
            geometric
        } else {
            mean(&values.iter().map(|value| value.abs()).collect::<Vec<_>>())
        };
        let values: Vec<f64> = values.iter().map(|value| transformed(value / unit, power)).collect();
        let (x, y) = (demeaned(&years), demeaned(&values));
        let age =
            ages.map(|_| Trend { mean: mean(&years), sum_of_squares: dot(&x, &x), slope: dot(&x, &y) / dot(&x, &x) });
        let residual: f64 =
            x.iter().zip(&y).map(|(x, y)| (y - age.as_ref().map_or(0.0, |trend| trend.slope * x)).powi(2)).sum();
        let mut norm = Self { n: values.len(), unit, mean: mean(&values), sd: 0.0, age };
        norm.sd = (residual / norm.degrees()).sqrt();
        (norm.n >= FEWEST_CONTROLS && norm.sd.is_normal()).then_some(norm)
    }

    fn degrees(&self) -> f64 {
        self.n as f64 - if self.age.is_some() { 2.0 } else { 1.0 }
    }

    /// `age` matters only to a norm that has ages.
    pub fn score(&self, value: f64, age: f64, power: f64) -> Option<Score> {
        let (shift, leverage) = self.age.as_ref().map_or((0.0, 0.0), |trend| {
            (trend.slope * (age - trend.mean), (age - trend.mean).powi(2) / trend.sum_of_squares)
        });
        let (centre, error) = (self.mean + shift, self.sd * (1.0 + 1.0 / self.n as f64 + leverage).sqrt());
        let t = crate::numeric::finite((transformed(value / self.unit, power) - centre) / error)?;
        let (p, margin) = (crate::numeric::finite(t_two_sided(t, self.degrees()))?, t_95(self.degrees()) * error);
        let z = t.signum() * normal_quantile(p / 2.0);
        let expected = [-margin, 0.0, margin].map(|step| restored(centre + step, power) * self.unit);
        Some(Score { t, p, percentile: 100.0 * normal_above(-z), z, expected })
    }
}
