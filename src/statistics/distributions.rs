//! Tail areas and their inverses. Each is NaN where its arguments make no sense.

use statrs::function::{beta::checked_beta_reg, gamma::checked_gamma_ur};

/// The normal quantile that leaves 2.5% above it.
pub const Z_95: f64 = 1.959_963_984_540_054;

pub fn normal_above(z: f64) -> f64 {
    libm::erfc(z / std::f64::consts::SQRT_2) / 2.0
}

#[allow(deprecated)]
pub use crate::compat::f_above;

/// The chance of an F above this one.
pub fn f_survival(f: f64, df1: f64, df2: f64) -> f64 {
    beta(df2 / 2.0, df1 / 2.0, df2 / (df2 + df1 * f))
}

pub fn t_two_sided(t: f64, df: f64) -> f64 {
    f_survival(t * t, 1.0, df)
}

pub fn chi_squared_above(value: f64, df: f64) -> f64 {
    if value <= 0.0 { 1.0 } else { checked_gamma_ur(df / 2.0, value / 2.0).unwrap_or(f64::NAN) }
}

fn beta(a: f64, b: f64, x: f64) -> f64 {
    if (a + b + x).is_finite() { checked_beta_reg(a, b, x).unwrap_or(f64::NAN) } else { f64::NAN }
}

/// Where a falling function of the positive numbers comes down to `level`; zero if it starts below.
fn crossing(level: f64, falling: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    while falling(high) > level && high < 1e9 {
        (low, high) = (high, 2.0 * high);
    }
    for _ in 0..40 {
        let middle = (low + high) / 2.0;
        *(if falling(middle) > level { &mut low } else { &mut high }) = middle;
    }
    low
}

/// The normal deviate that leaves `share` above it, for a share up to a half.
pub fn normal_quantile(share: f64) -> f64 {
    crossing(share.max(f64::MIN_POSITIVE), normal_above)
}

pub fn f_critical(p: f64, df1: f64, df2: f64) -> f64 {
    crossing(p, |f| f_survival(f, df1, df2))
}

/// The t quantile that leaves 2.5% above it.
pub fn t_95(df: f64) -> f64 {
    f_critical(super::ALPHA, 1.0, df).sqrt()
}

/// The share of variance that an F explains, with the interval from the noncentral distribution (Steiger 2004).
pub fn explained_share(kind: &'static str, f: f64, df1: f64, df2: f64) -> super::Effect {
    let share = df1 * f / (df1 * f + df2);
    let below = |noncentrality: f64| {
        let (centre, spread) = (noncentrality / 2.0, 7.0 * (noncentrality / 2.0).sqrt() + 8.0);
        // A wide Poisson mixture is smooth enough to sample.
        let stride = (spread / 30.0).ceil();
        let term = |k: f64| {
            libm::exp(k * libm::log(centre) - centre - libm::lgamma(k + 1.0)) * beta(df1 / 2.0 + k, df2 / 2.0, share)
        };
        let places = (0..).map(|step| (centre - spread).max(0.0).floor() + f64::from(step) * stride);
        places.take_while(|&k| k <= centre + spread).map(term).sum::<f64>() * stride
    };
    let [low, high] = [0.975, 0.025]
        .map(|level| crossing(level, below))
        .map(|noncentrality| noncentrality / (noncentrality + df1 + df2 + 1.0));
    super::Effect { kind, value: share, low, high }
}
