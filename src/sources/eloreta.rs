//! Exact low-resolution electromagnetic tomography (Pascual-Marqui 2007) for free dipoles and white noise.
//!
//! It is the minimum-norm estimate R·Gᵀ·(G·R·Gᵀ + λ²)⁻¹ of a lead field G, whose prior R gives each dipole the weights
//! under which a lone dipole's estimate peaks at that dipole. Those are found by iteration.

use crate::numeric::dot;
use crate::numeric::linear::{Matrix, solve};
use std::array::from_fn;

/// λ², against the mean eigenvalue of G·R·Gᵀ: a signal three times the size of the noise.
const REGULARISATION: f64 = 1.0 / 9.0;
/// The weights have settled once they change by this share. Both limits are MNE's.
const TOLERANCE: f64 = 1e-6;
const MOST_ITERATIONS: usize = 20;

/// Over a dipole's three orientations.
type Symmetric = [[f64; 3]; 3];

/// The weights of the electrodes that give each current, laid out as the `field` is. That is in the average reference.
pub fn kernel(field: &Matrix<f64>) -> Matrix<f64> {
    let count = field.nrows();
    let identity: Symmetric = from_fn(|a| from_fn(|b| f64::from(a == b)));
    let (mut priors, mut earlier) = (vec![identity; field.ncols() / 3], Vec::new());
    for iteration in 0.. {
        let weighted = times_priors(field, &priors);
        let covariance = &weighted * field.transpose();
        // The average reference takes one dimension.
        let scale = (count - 1) as f64 / (0..count).map(|row| covariance[(row, row)]).sum::<f64>();
        priors.as_flattened_mut().as_flattened_mut().iter_mut().for_each(|weight| *weight *= scale);
        let regularised = |a: usize, b: usize| scale * covariance[(a, b)] + REGULARISATION * f64::from(a == b);
        let inverse = solve(&Matrix::from_fn(count, count, regularised), &Matrix::identity(count, count));
        if iteration == MOST_ITERATIONS || has_settled(&earlier, &priors) {
            return Matrix::from_fn(count, count, |a, b| scale * inverse[(a, b)]) * weighted;
        }
        let whitened = inverse * field;
        let prior = |dipole: usize| {
            let entry =
                |a: usize, b: usize| dot(field.col_as_slice(3 * dipole + a), whitened.col_as_slice(3 * dipole + b));
            inverse_root(from_fn(|a| from_fn(|b| entry(a, b))))
        };
        earlier = std::mem::replace(&mut priors, (0..field.ncols() / 3).map(prior).collect());
    }
    unreachable!("the last iteration returns")
}

fn times_priors(field: &Matrix<f64>, priors: &[Symmetric]) -> Matrix<f64> {
    let mut weighted = Matrix::zeros(field.nrows(), field.ncols());
    for (column, &[of_x, of_y, of_z]) in priors.as_flattened().iter().enumerate() {
        let [x, y, z] = from_fn(|axis| field.col_as_slice(column - column % 3 + axis));
        for (((value, x), y), z) in weighted.col_as_slice_mut(column).iter_mut().zip(x).zip(y).zip(z) {
            *value = of_x * x + of_y * y + of_z * z;
        }
    }
    weighted
}

fn has_settled(earlier: &[Symmetric], now: &[Symmetric]) -> bool {
    let [earlier, now] = [earlier, now].map(|own| own.as_flattened().as_flattened());
    let change: f64 = earlier.iter().zip(now).map(|(a, b)| (a - b) * (a - b)).sum();
    change < TOLERANCE * TOLERANCE * dot(earlier, earlier)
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
