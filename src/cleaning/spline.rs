//! Spherical splines (Perrin et al. 1989), with MNE-Python's stiffness, terms and smoothing.

use crate::numeric::linear::{Matrix, solve};
use crate::recording::positions::{Position, cosine};

const TERMS: u32 = 50;
const SMOOTHING: f64 = 1e-5;

/// The weights of the `known` electrodes that give the potential at `wanted`.
pub fn weights(known: &[Position], wanted: Position) -> Vec<f64> {
    let count = known.len();
    let system = Matrix::from_fn(count + 1, count + 1, |a, b| match (known.get(a), known.get(b)) {
        (Some(&first), Some(&second)) => kernel(cosine(first, second)) + SMOOTHING * f64::from(a == b),
        (None, None) => 0.0,
        _ => 1.0,
    });
    let target =
        Matrix::from_fn(count + 1, 1, |a, _| known.get(a).map_or(1.0, |&position| kernel(cosine(position, wanted))));
    solve(&system, &target).col_as_slice(0)[..count].to_vec()
}

fn kernel(cosine: f64) -> f64 {
    let (mut before, mut legendre, mut sum) = (1.0, cosine, 0.0);
    for degree in (1..=TERMS).map(f64::from) {
        sum += (2.0 * degree + 1.0) / (degree * (degree + 1.0)).powi(4) * legendre;
        (before, legendre) = (legendre, ((2.0 * degree + 1.0) * cosine * legendre - degree * before) / (degree + 1.0));
    }
    sum / (4.0 * std::f64::consts::PI)
}
