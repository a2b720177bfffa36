use super::common::{IN_BANDS, M, N, R, SURROGATES, TIME_COURSE};
use super::{Definition, Family, Output, per_epoch};
use crate::entropy::fuzzy::{Membership, fuzzy_entropy, grid};
use crate::settings::Settings;
use crate::values::{AxisName, Coordinates, Point};

pub const FUZZY_ENTROPY: Definition = Definition {
    kind: "fuzzy_entropy",
    title: "Fuzzy entropy",
    family: Family::Complexity,
    formula: "With the epoch scaled to SD 1, φ(k) is the mean of exp(−dⁿ/r) over all pairs among the first N−m vectors of k \
              samples, each less its own mean, where d is the Chebyshev distance. The value is ln φ(m) − ln φ(m+1).",
    source: "Chen et al. 2007",
    peers: "Equals EntropyHub's FuzzEn(z, m, r=(r, n)) of the scaled epoch; EntropyHub itself does not scale, so volts give \
            it zero. NeuroKit2's default is n = 1.",
    parameters: &[M, R, N, IN_BANDS, SURROGATES, TIME_COURSE],
    build: |settings, context| {
        let (m, membership) = (settings.whole("m"), membership(settings));
        per_epoch::single(settings, context, move |epoch| fuzzy_entropy(epoch, m, membership))
    },
};

pub const GRID: Definition = Definition {
    kind: "fuzzy_entropy_grid",
    title: "Fuzzy entropy grid",
    family: Family::Grid,
    formula: "Fuzzy entropy at the 24 combinations of m = 1, 2; r = 0.1, 0.15, 0.2, 0.25; and n = 1, 2, 3.",
    source: "Monge et al. 2015",
    peers: "Each value equals fuzzy_entropy with the same parameters. The tables name them as in fuzzy_entropy_grid_m2_r0.2_n3.",
    parameters: &[IN_BANDS, TIME_COURSE],
    build: |settings, context| {
        let output =
            |(m, Membership { r, n })| Output::named(format!("_m{m}_r{r}_n{n}"), format!("m={m}, r={r}, n={n}"));
        per_epoch::measure(settings, context, grid_points().map(output).collect(), grid::entropies)
    },
};

/// In the order of the grid's outputs.
pub fn grid_points() -> impl Iterator<Item = (usize, Membership)> {
    grid::DIMENSIONS.into_iter().flat_map(|m| grid::MEMBERSHIPS.map(move |membership| (m, membership)))
}

pub fn coordinates((m, Membership { r, n }): (usize, Membership)) -> Coordinates {
    vec![(AxisName::M, Point::Number(m as f64)), (AxisName::R, Point::Number(r)), (AxisName::N, Point::Number(n))]
}

pub fn membership(settings: &Settings) -> Membership {
    Membership { r: settings.number("r"), n: settings.number("n") }
}
