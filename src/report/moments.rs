//! Means over subjects, taken one recording at a time.

use super::sides::Side;
use crate::problem::Result;
use crate::statistics::distributions::t_95;
use crate::study::Cohort;

/// A running mean and variance, by Welford's method. NaN is left out.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    pub count: u32,
    mean: f64,
    squares: f64,
}

impl Moments {
    pub fn add(&mut self, value: f64) {
        if value.is_finite() {
            let step = value - self.mean;
            self.count += 1;
            self.mean += step / f64::from(self.count);
            self.squares += step * (value - self.mean);
        }
    }

    pub fn mean(&self) -> f64 {
        if self.count == 0 { f64::NAN } else { self.mean }
    }

    pub fn estimate(&self) -> Estimate {
        Estimate::of(self.mean(), self.squares, self.count.into())
    }
}

/// A mean, with how well it is known.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub mean: f64,
    /// The square of its standard error.
    variance: f64,
    degrees: f64,
}

impl Estimate {
    /// Of so many values, with this sum of squares about their mean.
    pub fn of(mean: f64, squares: f64, count: f64) -> Self {
        Self { mean, variance: squares / (count - 1.0) / count, degrees: count - 1.0 }
    }

    /// The weighted sum of independent ones, with Welch's degrees of freedom.
    pub fn sum(parts: impl Iterator<Item = (f64, Self)>) -> Self {
        let [mut mean, mut variance, mut spread] = [0.0; 3];
        for (weight, part) in parts.filter(|(weight, _)| *weight != 0.0) {
            let own = weight * weight * part.variance;
            [mean, variance, spread] = [mean + weight * part.mean, variance + own, spread + own * own / part.degrees];
        }
        Self { mean, variance, degrees: variance * variance / spread }
    }

    /// Half of its 95% interval.
    pub fn margin(&self) -> f64 {
        if self.degrees > 0.0 && self.variance.is_finite() {
            t_95(self.degrees) * self.variance.sqrt()
        } else {
            f64::NAN
        }
    }
}

/// Over a side's subjects, each of whom counts once however many recordings they have. `values` gives `length` numbers
/// for a recording.
pub(super) fn over_subjects(
    cohort: &Cohort,
    side: &Side,
    length: usize,
    values: impl Fn(usize) -> Result<Vec<f64>>,
) -> Result<Vec<Moments>> {
    let mut all = vec![Moments::default(); length];
    for &subject in &side.subjects {
        let mut own = vec![Moments::default(); length];
        for &recording in &cohort.subjects[subject].recordings[side.condition] {
            own.iter_mut().zip(values(recording)?).for_each(|(moments, value)| moments.add(value));
        }
        all.iter_mut().zip(own).for_each(|(moments, own)| moments.add(own.mean()));
    }
    Ok(all)
}
