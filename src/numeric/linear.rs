//! The few dense factorisations that the project needs, from faer.

pub use faer::Mat as Matrix;
use faer::Side;
use faer::linalg::solvers::{DenseSolveCore, Solve, SolveLstsq};

/// The `x` that minimises `|design · x − targets|`, column by column. `design` must have full column rank.
pub fn least_squares(design: &Matrix<f64>, targets: &Matrix<f64>) -> Matrix<f64> {
    design.qr().solve_lstsq(targets)
}

/// The `x` with `square · x = targets`.
pub fn solve(square: &Matrix<f64>, targets: &Matrix<f64>) -> Matrix<f64> {
    square.partial_piv_lu().solve(targets)
}

pub fn column(values: &[f64]) -> Matrix<f64> {
    Matrix::from_fn(values.len(), 1, |row, _| values[row])
}

/// The inverse and the logarithm of the determinant; `None` unless the matrix is clearly positive definite.
pub fn invert_positive(matrix: &Matrix<f64>) -> Option<(Matrix<f64>, f64)> {
    let factored = matrix.llt(Side::Lower).ok()?;
    let pivots: Vec<f64> = (0..matrix.nrows()).map(|k| factored.L()[(k, k)].powi(2)).collect();
    let is_clear = pivots.iter().enumerate().all(|(k, &pivot)| pivot > 1e-12 * matrix[(k, k)]);
    is_clear.then(|| (factored.inverse(), pivots.into_iter().map(libm::log).sum()))
}

/// A symmetric matrix's eigenvalues from the largest, each with its vector, whose largest entry is positive.
pub fn eigenpairs(symmetric: &Matrix<f64>) -> Vec<(f64, Vec<f64>)> {
    let Ok(eigen) = symmetric.self_adjoint_eigen(Side::Lower) else { return Vec::new() };
    let pair = |k: usize| {
        let vector: Vec<f64> = eigen.U().col(k).iter().copied().collect();
        let sign = vector[super::argmax(vector.iter().map(|value| value.abs()))].signum();
        (eigen.S()[k], vector.into_iter().map(|value| value * sign).collect())
    };
    (0..symmetric.nrows()).rev().map(pair).collect()
}

/// The rows of the inverse of a positive definite matrix's Cholesky factor, each up to its diagonal.
pub(crate) fn whitening(matrix: &Matrix<f64>) -> Option<Vec<Vec<f64>>> {
    let count = matrix.nrows();
    let inverse = solve(&matrix.llt(Side::Lower).ok()?.L().to_owned(), &Matrix::identity(count, count));
    Some((0..count).map(|row| (0..=row).map(|column| inverse[(row, column)]).collect()).collect())
}
