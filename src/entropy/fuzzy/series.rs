//! Membership functions as short Fourier series over the distances from 0 to some range.
//!
//! A sweep knows the sign of each difference, so the series need only hold on one side of zero, and the kink of n = 1 or
//! 3 there costs nothing. Its period is longer than the range, which leaves a gap where the fit is free.

use super::Membership;
use crate::numeric::lanes::{LANES, Row};
use crate::numeric::linear::{Matrix, least_squares};
use std::cell::RefCell;
use std::f64::consts::{PI, TAU};
use std::rc::Rc;

/// A row holds this many terms' cosines, then their sines.
pub const TERMS_PER_ROW: usize = LANES / 2;
const MAX_ROWS: usize = 24;
const TOLERANCE: f64 = 5e-7;
/// Keeps the coefficients small, or single-precision sums would lose what the fit gained.
const RIDGE: f64 = 1e-7;
/// Ranges are rounded up to powers of this, so that fits can be reused.
const RANGE_STEP: f64 = 1.06;
const MAX_CACHED: usize = 2000;

pub struct Series {
    /// Term k has k + ½ cycles in this distance.
    pub period: f64,
    /// For each membership, its coefficients by row.
    pub coefficients: Vec<Vec<Row>>,
}

type Cached = (i32, Vec<Membership>, Option<Rc<Series>>);

thread_local! {
    static CACHE: RefCell<Vec<Cached>> = const { RefCell::new(Vec::new()) };
}

/// The period for a range, and about how many terms it takes, both found by search. `None` unless n is 1, 2 or 3.
pub fn outline(range: f64, memberships: &[Membership]) -> Option<(f64, f64)> {
    let gap = |&Membership { r, n }: &Membership| match n {
        1.0 => Some((4.0 * r).max(0.35 * range)),
        2.0 => Some(3.15 * r.sqrt()),
        3.0 => Some(2.5 * libm::cbrt(r)),
        _ => None,
    };
    let period = range + memberships.iter().try_fold(0.0, |widest: f64, one| Some(widest.max(gap(one)?)))?;
    let terms = |&Membership { r, n }: &Membership| match n {
        1.0 => 8.0 + 0.2 * period / r,
        2.0 => 1.08 * period / r.sqrt() - 1.2,
        _ => 1.95 * period / libm::cbrt(r) - 2.2,
    };
    Some((period, memberships.iter().map(terms).fold(0.0, f64::max)))
}

impl Series {
    /// `None` where no short series is accurate.
    pub fn covering(range: f64, memberships: &[Membership]) -> Option<Rc<Self>> {
        let step = (libm::log(range.max(0.05)) / libm::log(RANGE_STEP)).ceil() as i32;
        CACHE.with_borrow_mut(|cache| {
            if let Some((.., series)) = cache.iter().find(|(known, those, _)| *known == step && those == memberships) {
                return series.clone();
            }
            let range = libm::pow(RANGE_STEP, step.into());
            let series = outline(range, memberships).and_then(|(period, terms)| {
                let fewest = (terms / TERMS_PER_ROW as f64).ceil() as usize;
                (fewest.max(1)..=MAX_ROWS).find_map(|rows| Self::fit(range, period, rows, memberships)).map(Rc::new)
            });
            cache.truncate(MAX_CACHED);
            cache.push((step, memberships.to_vec(), series.clone()));
            series
        })
    }

    pub fn rows(&self) -> usize {
        self.coefficients[0].len()
    }

    /// Least squares on every other Chebyshev point, checked on all of them.
    fn fit(range: f64, period: f64, rows: usize, memberships: &[Membership]) -> Option<Self> {
        let unknowns = rows * LANES;
        let fitted = 2 * unknowns + 16;
        let distances: Vec<f64> = (0..2 * fitted - 1)
            .map(|k| range * (0.5 - 0.5 * libm::cos(PI * k as f64 / (2 * fitted - 2) as f64)))
            .collect();
        let basis: Vec<Vec<f64>> = distances.iter().map(|distance| terms_at(distance / period, rows)).collect();
        let ridge = RIDGE * (fitted as f64).sqrt();
        let design = Matrix::from_fn(fitted + unknowns, unknowns, |row, column| match row.checked_sub(fitted) {
            None => basis[2 * row][column],
            Some(own) => ridge * f64::from(own == column),
        });
        let target =
            |row: usize, column: usize| if row < fitted { memberships[column].at(distances[2 * row]) } else { 0.0 };
        let solved = least_squares(&design, &Matrix::from_fn(fitted + unknowns, memberships.len(), target));
        let mut coefficients = Vec::new();
        for (index, membership) in memberships.iter().enumerate() {
            let own = solved.col_as_slice(index);
            let is_close = |(terms, &distance): (&Vec<f64>, &f64)| {
                (crate::numeric::dot(terms, own) - membership.at(distance)).abs() < TOLERANCE
            };
            basis.iter().zip(&distances).all(is_close).then_some(())?;
            coefficients.push(own.as_chunks::<LANES>().0.iter().map(|row| row.map(|value| value as f32)).collect());
        }
        Some(Self { period, coefficients })
    }
}

fn terms_at(cycles: f64, rows: usize) -> Vec<f64> {
    let mut terms = vec![0.0; rows * LANES];
    let ((mut sine, mut cosine), (step_sine, step_cosine)) = (libm::sincos(PI * cycles), libm::sincos(TAU * cycles));
    for term in 0..rows * TERMS_PER_ROW {
        let place = term / TERMS_PER_ROW * LANES + term % TERMS_PER_ROW;
        (terms[place], terms[place + TERMS_PER_ROW]) = (cosine, sine);
        (sine, cosine) = (sine * step_cosine + cosine * step_sine, cosine * step_cosine - sine * step_sine);
    }
    terms
}
