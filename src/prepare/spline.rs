//! Spherical splines (Perrin et al. 1989), with MNE-Python's stiffness, terms and smoothing.

use crate::numeric::linear::{Matrix, solve};
use crate::recording::positions::{HEAD_RADIUS_METRES, Position, cosine};

const STIFFNESS: i32 = 4;
const TERMS: u32 = 50;
const SMOOTHING: f64 = 1e-5;

/// The weights of the `known` electrodes that give the potential at `wanted`.
pub fn weights(known: &[Position], wanted: Position) -> Vec<f64> {
    let count = known.len();
    let entry = |a: usize, _| known.get(a).map_or(1.0, |&position| kernel(cosine(position, wanted), STIFFNESS));
    solve(&system(known), &Matrix::from_fn(count + 1, 1, entry)).col_as_slice(0)[..count].to_vec()
}

/// For each of the `wanted` places, the weights of the `known` electrodes that give the current source density there,
/// per square metre.
pub(crate) fn laplacian(known: &[Position], wanted: &[Position]) -> Vec<Vec<f64>> {
    let count = known.len();
    let entry = |a: usize, b: usize| {
        let density = |&position| kernel(cosine(position, wanted[b]), STIFFNESS - 1) / HEAD_RADIUS_METRES.powi(2);
        known.get(a).map_or(0.0, density)
    };
    let solved = solve(&system(known), &Matrix::from_fn(count + 1, wanted.len(), entry));
    (0..wanted.len()).map(|column| solved.col_as_slice(column)[..count].to_vec()).collect()
}

/// The last row and column are those of the constant potential.
fn system(known: &[Position]) -> Matrix<f64> {
    Matrix::from_fn(known.len() + 1, known.len() + 1, |a, b| match (known.get(a), known.get(b)) {
        (Some(&first), Some(&second)) => kernel(cosine(first, second), STIFFNESS) + SMOOTHING * f64::from(a == b),
        (None, None) => 0.0,
        _ => 1.0,
    })
}

fn kernel(cosine: f64, order: i32) -> f64 {
    let (mut before, mut legendre, mut sum) = (1.0, cosine, 0.0);
    for degree in (1..=TERMS).map(f64::from) {
        sum += (2.0 * degree + 1.0) / (degree * (degree + 1.0)).powi(order) * legendre;
        (before, legendre) = (legendre, ((2.0 * degree + 1.0) * cosine * legendre - degree * before) / (degree + 1.0));
    }
    sum / (4.0 * std::f64::consts::PI)
}
