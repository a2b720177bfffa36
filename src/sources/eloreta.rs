//! Exact low-resolution electromagnetic tomography (Pascual-Marqui 2007) for free dipoles and white noise.
//!
//! It is the minimum-norm estimate R·Gᵀ·(G·R·Gᵀ + λ²)⁻¹ of a lead field G, whose prior R gives each dipole the weights
//! under which a lone dipole's estimate peaks at that dipole. Those are found by iteration.

use crate::numeric::linear::{Matrix, invert_positive, whitening};
use crate::numeric::rows::{lower_dots, lower_place, mixed};
use crate::numeric::{add_scaled, dot};
use std::array::from_fn;

/// λ², against the mean eigenvalue of G·R·Gᵀ: a signal three times the size of the noise.
const REGULARISATION: f64 = 1.0 / 9.0;
/// The weights have settled once they change by this share.
const TOLERANCE: f64 = 1e-5;
const MOST_ITERATIONS: usize = 30;
/// A plain iteration goes half of the way or more, so a longer step gets there sooner. The first ones are too far for that.
const STEP: f64 = 1.33;
const PLAIN_ITERATIONS: usize = 2;

/// Over a dipole's three orientations.
type Symmetric = [[f64; 3]; 3];

/// Each electrode's weight in each current, laid out as the `field` is: for each electrode, three values for each dipole.
/// That must be in the average reference. `None` if it cannot tell a dipole's orientations apart.
pub fn kernel(field: &[Vec<f64>]) -> Option<Vec<Vec<f64>>> {
    let count = field.len();
    let gains = dipoles_products(field);
    // From each dipole's products, its weights. They are scaled so that the eigenvalues of G·R·Gᵀ have a mean of 1, but for
    // the one that the average reference takes.
    let priors_for = |products: &[Symmetric]| {
        let mut priors = Vec::from_iter(products.iter().copied().map(inverse_root));
        let scale = (count - 1) as f64 / dot(entries(&priors), entries(&gains));
        priors.as_flattened_mut().as_flattened_mut().iter_mut().for_each(|weight| *weight *= scale);
        priors
    };
    let (mut priors, mut is_settled, mut iterations) = (priors_for(&gains), false, 0);
    loop {
        let weighted = Vec::from_iter(field.iter().map(|row| times_priors(row, &priors)));
        let covariance = lower_dots(&weighted, field);
        let regularised = |a: usize, b: usize| covariance[lower_place(a, b)] + REGULARISATION * f64::from(a == b);
        let regularised = Matrix::from_fn(count, count, regularised);
        if is_settled || iterations == MOST_ITERATIONS {
            let (inverse, _) = invert_positive(&regularised)?;
            return Some(mixed(&weighted, &Vec::from_iter((0..count).map(|row| inverse.col_as_slice(row).to_vec()))));
        }
        let whitener = whitening(&regularised)?;
        let mut change = entries(&priors_for(&dipoles_products(&mixed(field, &whitener)))).to_vec();
        add_scaled(&mut change, -1.0, entries(&priors));
        is_settled = dot(&change, &change) < TOLERANCE * TOLERANCE * dot(entries(&priors), entries(&priors));
        let step = if iterations < PLAIN_ITERATIONS { 1.0 } else { STEP };
        add_scaled(priors.as_flattened_mut().as_flattened_mut(), step, &change);
        iterations += 1;
    }
}

fn entries(all: &[Symmetric]) -> &[f64] {
    all.as_flattened().as_flattened()
}

fn times_priors(row: &[f64], priors: &[Symmetric]) -> Vec<f64> {
    let weighted = |([x, y, z], [a, b, c]): (&[f64; 3], &Symmetric)| {
        [a[0] * x + a[1] * y + a[2] * z, b[0] * x + b[1] * y + b[2] * z, c[0] * x + c[1] * y + c[2] * z]
    };
    Vec::from_iter(row.as_chunks().0.iter().zip(priors).map(weighted)).into_flattened()
}

/// For each dipole, the dot products of its three columns.
fn dipoles_products(rows: &[Vec<f64>]) -> Vec<Symmetric> {
    let mut sums = vec![[0.0; 6]; rows[0].len() / 3];
    for row in rows {
        for ([xx, xy, xz, yy, yz, zz], [x, y, z]) in sums.iter_mut().zip(row.as_chunks().0) {
            (*xx, *xy, *xz) = (*xx + x * x, *xy + x * y, *xz + x * z);
            (*yy, *yz, *zz) = (*yy + y * y, *yz + y * z, *zz + z * z);
        }
    }
    sums.into_iter().map(|[xx, xy, xz, yy, yz, zz]| [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]).collect()
}

/// Of a positive definite matrix, from its eigenvalues alone by the Cayley–Hamilton theorem.
fn inverse_root(matrix: Symmetric) -> Symmetric {
    let [a, b, c] = eigenvalues(matrix).map(f64::sqrt);
    let (sum, pairs, product) = (a + b + c, a * b + b * c + a * c, a * b * c);
    let entry = |row: usize, column: usize| {
        let (own, one) = (matrix[row][column], f64::from(row == column));
        let square = dot(&matrix[row], &matrix[column]);
        let root = ((sum * sum - pairs) * own - square + sum * product * one) / (sum * pairs - product);
        (own - sum * root + pairs * one) / product
    };
    from_fn(|row| from_fn(|column| entry(row, column)))
}

/// By the trigonometric solution of the cubic.
fn eigenvalues([[xx, xy, xz], [_, yy, yz], [.., zz]]: Symmetric) -> [f64; 3] {
    let mean = (xx + yy + zz) / 3.0;
    let [xx, yy, zz] = [xx - mean, yy - mean, zz - mean];
    let spread = ((xx * xx + yy * yy + zz * zz + 2.0 * (xy * xy + xz * xz + yz * yz)) / 6.0).sqrt();
    let determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
    let cosine = if spread > 0.0 { determinant / (2.0 * spread * spread * spread) } else { 0.0 };
    let angle = libm::acos(cosine.clamp(-1.0, 1.0));
    from_fn(|turn| mean + 2.0 * spread * libm::cos((angle + std::f64::consts::TAU * turn as f64) / 3.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn an_inverse_root_twice_undoes_its_matrix() {
        let mut random = Random::seeded(1);
        let product = |a: Symmetric, b: Symmetric| from_fn(|row| from_fn(|column| dot(&a[row], &b[column])));
        for spread in [0.0, 1e-9, 1.0, 30.0] {
            let factor: Symmetric = from_fn(|a| from_fn(|b| f64::from(a == b) + spread * random.normal()));
            let matrix = product(factor, factor);
            let undone: Symmetric = product(product(inverse_root(matrix), inverse_root(matrix)), matrix);
            for (index, value) in undone.as_flattened().iter().enumerate() {
                assert!((value - f64::from(index % 4 == 0)).abs() < 1e-9, "{spread}: {undone:?}");
            }
        }
    }
}
