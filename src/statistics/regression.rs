//! Straight lines, and linear models compared by F.

use super::distributions::{Z_95, t_two_sided};
use super::{Effect, Test, compare};
use crate::numeric::{add_scaled, dot, is_flat};

/// Pearson's r as the statistic and the effect, with Fisher's interval.
pub fn correlation(x: &[f64], y: &[f64], kind: &'static str) -> Option<Test> {
    (x.len() >= 4 && !is_flat(x) && !is_flat(y)).then_some(())?;
    let (n, r) = (x.len() as f64, crate::numeric::correlation(x, y).clamp(-1.0, 1.0));
    let [low, high] = [-1.0, 1.0].map(|side| libm::tanh(libm::atanh(r) + side * Z_95 / (n - 3.0).sqrt()));
    let p = t_two_sided(r * ((n - 2.0) / (1.0 - r * r)).sqrt(), n - 2.0);
    Test::new(r, p, Some(Effect { kind, value: r, low, high }), format!("df = {}", n - 2.0))
}

/// Orthonormal columns that span a model: first those that are only adjusted for, then those that are tested.
pub struct Basis {
    pub columns: Vec<Vec<f64>>,
    pub adjusting: usize,
}

impl Basis {
    /// Columns that add nothing to the earlier ones are dropped.
    pub fn new(adjusting: &[Vec<f64>], tested: &[Vec<f64>]) -> Self {
        let mut basis = Self { columns: Vec::new(), adjusting: 0 };
        for (index, column) in adjusting.iter().chain(tested).enumerate() {
            let rest = basis.without(&basis.without(column, basis.columns.len()), basis.columns.len());
            let norm = dot(&rest, &rest).sqrt();
            if norm > 1e-9 * dot(column, column).sqrt() {
                basis.columns.push(rest.iter().map(|value| value / norm).collect());
                basis.adjusting += usize::from(index < adjusting.len());
            }
        }
        basis
    }

    /// What the first `count` columns leave of `values`.
    pub fn without(&self, values: &[f64], count: usize) -> Vec<f64> {
        let mut rest = values.to_vec();
        for column in &self.columns[..count] {
            let along = dot(column, &rest);
            add_scaled(&mut rest, -along, column);
        }
        rest
    }

    /// Of the F test on so many subjects.
    pub fn degrees(&self, subjects: usize) -> (f64, f64) {
        ((self.columns.len() - self.adjusting) as f64, subjects as f64 - self.columns.len() as f64)
    }

    /// Whether the tested columns explain more of `values` than the others do alone.
    pub fn test(&self, values: &[f64]) -> Option<Test> {
        let [reduced, full] =
            [self.adjusting, self.columns.len()].map(|count| self.without(values, count)).map(|rest| dot(&rest, &rest));
        let (df1, df2) = self.degrees(values.len());
        (df1 >= 1.0 && df2 >= 2.0 && full > 1e-24 * dot(values, values)).then_some(())?;
        compare::f_test((reduced - full).max(0.0) / df1 / (full / df2), df1, df2, super::Share::Partial.name())
    }
}
