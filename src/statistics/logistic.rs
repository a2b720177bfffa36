//! Logistic regression by Newton's method: plain, with a ridge, or with Firth's (1993) penalty where the groups separate.

use super::distributions::chi_squared_above;
use crate::numeric::linear::{Matrix, invert_positive};
use crate::numeric::{add_scaled, dot, mean, variance};

#[derive(Clone, Copy, PartialEq)]
pub enum Penalty {
    None,
    /// Half this times the sum of the squared slopes.
    Ridge(f64),
    Firth,
}

#[derive(Clone)]
pub struct Model {
    /// The intercept, then a slope for each predictor.
    pub coefficients: Vec<f64>,
    pub errors: Vec<f64>,
    pub log_likelihood: f64,
    /// The predictors separate the groups, so this is Firth's model.
    pub is_separated: bool,
}

fn chance(logit: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-logit))
}

impl Model {
    /// `None` if the predictors are collinear or either group is empty.
    pub fn fit(predictors: &[Vec<f64>], is_case: &[bool]) -> Option<Self> {
        Self::penalised(predictors, is_case, Penalty::None)
            .or_else(|| Self::penalised(predictors, is_case, Penalty::Firth))
    }

    /// `None` also if the likelihood has no maximum.
    pub fn penalised(predictors: &[Vec<f64>], is_case: &[bool], penalty: Penalty) -> Option<Self> {
        (is_case.contains(&true) && is_case.contains(&false)).then_some(())?;
        // On a common scale, so that one test of convergence suits every unit. A ridge's predictors come scaled.
        let scaling = |column: &Vec<f64>| {
            if matches!(penalty, Penalty::Ridge(_)) { (0.0, 1.0) } else { (mean(column), variance(column).sqrt()) }
        };
        let scalings: Vec<(f64, f64)> = predictors.iter().map(scaling).collect();
        let scaled = predictors
            .iter()
            .zip(&scalings)
            .map(|(column, (centre, scale))| column.iter().map(|value| (value - centre) / scale).collect());
        let columns: Vec<Vec<f64>> = [vec![1.0; is_case.len()]].into_iter().chain(scaled).collect();
        let (weights, state) = maximise(&columns, is_case, penalty)?;

        let size = columns.len();
        let back = Matrix::from_fn(size, size, |row, column| match (row, column.checked_sub(1).map(|k| scalings[k])) {
            (_, None) => f64::from(row == 0),
            (0, Some((centre, scale))) => -centre / scale,
            (_, Some((_, scale))) => f64::from(row == column) / scale,
        });
        let covariance = &back * &state.covariance * back.transpose();
        Some(Self {
            coefficients: (&back * crate::numeric::linear::column(&weights)).col_as_slice(0).to_vec(),
            errors: (0..size).map(|k| covariance[(k, k)].sqrt()).collect(),
            log_likelihood: state.log_likelihood,
            is_separated: penalty == Penalty::Firth,
        })
    }

    pub fn logit(&self, predictors: impl IntoIterator<Item = f64>) -> f64 {
        self.coefficients[0]
            + self.coefficients[1..].iter().zip(predictors).map(|(slope, value)| slope * value).sum::<f64>()
    }

    /// The likelihood-ratio p of this model against one with some of its predictors.
    pub fn p_against(&self, smaller: &Self) -> f64 {
        chi_squared_above(
            2.0 * (self.log_likelihood - smaller.log_likelihood),
            (self.coefficients.len() - smaller.coefficients.len()) as f64,
        )
    }

    pub fn nagelkerke(&self, null: &Self, subjects: usize) -> f64 {
        let gain =
            |log_likelihood: f64| 1.0 - libm::exp(2.0 * (null.log_likelihood - log_likelihood) / subjects as f64);
        gain(self.log_likelihood) / gain(0.0)
    }
}

struct State {
    log_likelihood: f64,
    objective: f64,
    covariance: Matrix<f64>,
    step: Vec<f64>,
}

fn maximise(columns: &[Vec<f64>], is_case: &[bool], penalty: Penalty) -> Option<(Vec<f64>, State)> {
    // Separated groups show as steps that never shrink.
    let (iterations, tolerance) = match penalty {
        Penalty::None => (30, 1e-9),
        Penalty::Ridge(_) => (50, 1e-6),
        Penalty::Firth => (1000, 1e-8),
    };
    let mut weights = vec![0.0; columns.len()];
    let mut state = evaluate(columns, is_case, penalty, &weights)?;
    for _ in 0..iterations {
        let longest = state.step.iter().fold(0.0_f64, |longest, step| longest.max(step.abs()));
        if longest < tolerance {
            return Some((weights, state));
        }
        let first = if penalty == Penalty::Firth { (2.0 / longest).min(1.0) } else { 1.0 };
        (weights, state) = (0..20).find_map(|halvings| {
            let mut tried = weights.clone();
            add_scaled(&mut tried, first * libm::exp2(-f64::from(halvings)), &state.step);
            evaluate(columns, is_case, penalty, &tried)
                .filter(|next| next.objective >= state.objective - 1e-12)
                .map(|next| (tried, next))
        })?;
    }
    (penalty != Penalty::None).then_some((weights, state))
}

fn evaluate(columns: &[Vec<f64>], is_case: &[bool], penalty: Penalty, weights: &[f64]) -> Option<State> {
    let (size, mut logits) = (columns.len(), vec![0.0; is_case.len()]);
    columns.iter().zip(weights).for_each(|(column, &weight)| add_scaled(&mut logits, weight, column));
    let signs = is_case.iter().map(|&is_case| if is_case { 1.0 } else { -1.0 });
    // The chance of the wrong answer, which keeps its digits when it is tiny.
    let wrong: Vec<f64> = logits.iter().zip(signs.clone()).map(|(logit, sign)| chance(-sign * logit)).collect();
    let spreads: Vec<f64> = wrong.iter().map(|wrong| wrong * (1.0 - wrong)).collect();
    let ridge = |k: usize| if let (Penalty::Ridge(strength), 1..) = (penalty, k) { strength } else { 0.0 };
    let weighted: Vec<Vec<f64>> = columns
        .iter()
        .map(|column| column.iter().zip(&spreads).map(|(value, spread)| value * spread).collect())
        .collect();
    let information = Matrix::from_fn(size, size, |a, b| {
        if a >= b { dot(&weighted[a], &columns[b]) + ridge(a) * f64::from(a == b) } else { 0.0 }
    });
    let (covariance, log_determinant) = invert_positive(&information)?;

    let log_likelihood: f64 = wrong.iter().map(|wrong| libm::log1p(-wrong)).sum();
    let mut objective = log_likelihood - (0..size).map(|k| ridge(k) * weights[k] * weights[k] / 2.0).sum::<f64>();
    let mut residuals: Vec<f64> = wrong.iter().zip(signs).map(|(wrong, sign)| wrong * sign).collect();
    if penalty == Penalty::Firth {
        objective += log_determinant / 2.0;
        for (subject, residual) in residuals.iter_mut().enumerate() {
            let leverage: f64 = (0..size * size)
                .map(|k| weighted[k / size][subject] * covariance[(k / size, k % size)] * columns[k % size][subject])
                .sum();
            *residual += leverage * (0.5 - chance(logits[subject]));
        }
    }
    let gradient: Vec<f64> = (0..size).map(|k| dot(&columns[k], &residuals) - ridge(k) * weights[k]).collect();
    let step = (0..size).map(|k| dot(covariance.col_as_slice(k), &gradient)).collect();
    objective.is_finite().then_some(State { log_likelihood, objective, covariance, step })
}

/// What to add to the intercept of a case–control sample for a population with this prevalence.
pub fn prevalence_shift(prevalence: f64, cases: usize, controls: usize) -> f64 {
    libm::log(prevalence / (1.0 - prevalence)) - libm::log(cases as f64 / controls as f64)
}
