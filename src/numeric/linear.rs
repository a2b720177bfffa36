//! The few dense factorisations that the project needs, from faer.

pub use faer::Mat as Matrix;
use faer::linalg::solvers::SolveLstsq;

/// The `x` that minimises `|design · x − targets|`, column by column. `design` must have full column rank.
pub fn least_squares(design: &Matrix<f64>, targets: &Matrix<f64>) -> Matrix<f64> {
    design.qr().solve_lstsq(targets)
}
