//! Independent components by extended Picard-O (Ablin, Cardoso and Gramfort 2018), after whitening by PCA.
//!
//! The small matrices are multiplied by plain loops, whose rounding is the same everywhere: the search would amplify the
//! last-bit differences of a library that picks its instructions by processor.

use crate::numeric::exponents::{Exp2, Log2};
use crate::numeric::lanes::{Kernel, Lanes, dispatch};
use crate::numeric::linear::{Matrix, eigenpairs};
use crate::numeric::panels::{EMPTY_STRIP, Mixer, PANEL_SAMPLES, Panels, add_products, padded};
use crate::numeric::random::Random;
use crate::numeric::{add_scaled, dot};
use std::collections::VecDeque;
use std::f64::consts::LN_2;

/// On the relative gradient; far below the sampling error of any recording.
pub const TOLERANCE: f64 = 1e-4;
pub const MAX_ITERATIONS: usize = 300;
const MEMORY: usize = 7;
const LEAST_CURVATURE: f64 = 0.01;
/// The loss is summed in single precision, and is no better than this.
const LOSS_NOISE: f64 = 1e-7;
/// Directions with less than this share of the largest variance are rounding error.
const RANK_FLOOR: f64 = 1e-6;

type Rows = Vec<Vec<f64>>;

pub struct Unmixing {
    /// For each component, the weights of the signals that give its source, of variance 1.
    pub weights: Rows,
    /// For each component, how its source shows in each signal.
    pub patterns: Rows,
    pub converged: bool,
}

/// `signals` have mean zero. Gives at most `most` components, and no more than the rank, largest first.
pub fn unmix(signals: &Panels, most: usize, seed: u64) -> Unmixing {
    let moments = signals.moments();
    let mut axes = eigenpairs(&Matrix::from_fn(signals.signals, signals.signals, |a, b| moments[a][b]));
    let largest = axes.first().map_or(0.0, |(variance, _)| *variance);
    axes.retain(|(variance, _)| *variance > RANK_FLOOR * largest);
    axes.truncate(most);
    if axes.is_empty() {
        return Unmixing { weights: Vec::new(), patterns: Vec::new(), converged: true };
    }
    let scaled = |power: f64| -> Rows {
        axes.iter()
            .map(|(variance, axis)| axis.iter().map(|value| value * libm::pow(*variance, power)).collect())
            .collect()
    };
    let whitening = scaled(-0.5);
    let (rotation, converged) = rotate(&signals.mixed(&whitening), seed);
    let mut components: Vec<_> =
        product(&rotation, &whitening).into_iter().zip(product(&rotation, &scaled(0.5))).collect();
    components.sort_by(|(_, a), (_, b)| dot(b, b).total_cmp(&dot(a, a)));
    let (weights, patterns) = components.into_iter().unzip();
    Unmixing { weights, patterns, converged }
}

fn product(left: &[Vec<f64>], right: &[Vec<f64>]) -> Rows {
    let row = |weights: &Vec<f64>| {
        let mut row = vec![0.0; right[0].len()];
        weights.iter().zip(right).for_each(|(&weight, other)| add_scaled(&mut row, weight, other));
        row
    };
    left.iter().map(row).collect()
}

/// The exponential of `scale` times a square matrix given row after row, by scaling and squaring.
fn exponential(flat: &[f64], scale: f64) -> Rows {
    let size = flat.len().isqrt();
    let halvings = libm::log2(4.0 * scale * dot(flat, flat).sqrt()).ceil().clamp(0.0, 40.0);
    let mut power: Rows = (0..size).map(|a| (0..size).map(|b| f64::from(a == b)).collect()).collect();
    for order in (1..=9).rev() {
        let factor = scale / libm::exp2(halvings) / f64::from(order);
        power = product(
            &flat.chunks(size).map(|row| row.iter().map(|value| value * factor).collect()).collect::<Rows>(),
            &power,
        );
        (0..size).for_each(|k| power[k][k] += 1.0);
    }
    (0..halvings as usize).fold(power, |power, _| product(&power, &power))
}

/// The rotation of white signals that makes them most independent, and whether the search converged.
fn rotate(white: &Panels, seed: u64) -> (Rows, bool) {
    let size = white.signals;
    let square =
        |entry: &dyn Fn(usize, usize) -> f64| (0..size * size).map(|k| entry(k / size, k % size)).collect::<Vec<f64>>();
    let noise = Random::seeded(seed).normals(size * size);
    let mut rotation = exponential(&square(&|a, b| noise[a * size + b] - noise[b * size + a]), 1.0);
    let mut scores = dispatch(Scoring(white, &rotation));
    // Recent steps, each with the change of gradient that it made.
    let mut memory: VecDeque<(Vec<f64>, Vec<f64>)> = VecDeque::new();
    let mut last: Option<(Vec<f64>, Vec<f64>, Vec<f64>)> = None;
    for _ in 0..MAX_ITERATIONS {
        // Positive for a peaked source and negative for a flat-topped one.
        let excess: Vec<f64> = (0..size).map(|k| scores.slopes[k] - scores.products[k][k]).collect();
        let signs: Vec<f64> = excess.iter().map(|excess| excess.signum()).collect();
        let gradient = square(&|a, b| (signs[a] * scores.products[a][b] - signs[b] * scores.products[b][a]) / 2.0);
        let curvature = square(&|a, b| ((excess[a].abs() + excess[b].abs()) / 2.0).max(LEAST_CURVATURE));
        if gradient.iter().all(|value| value.abs() < TOLERANCE) {
            return (rotation, true);
        }
        match last.take() {
            Some((step, mut change, old_signs)) if old_signs == signs => {
                change.iter_mut().zip(&gradient).for_each(|(old, new)| *old = new - *old);
                memory.truncate(MEMORY - 1);
                if dot(&step, &change) > 0.0 {
                    memory.push_front((step, change));
                }
            }
            _ => memory.clear(),
        }
        let search = |direction: Vec<f64>| {
            (0..10).map(|halvings| libm::exp2(-f64::from(halvings))).find_map(|length| {
                let moved = product(&exponential(&direction, length), &rotation);
                let tried = dispatch(Scoring(white, &moved));
                let is_better = dot(&signs, &tried.losses) < dot(&signs, &scores.losses) + LOSS_NOISE;
                is_better.then(|| (direction.iter().map(|value| value * length).collect(), moved, tried))
            })
        };
        let found = search(descent(&gradient, &curvature, &memory)).or_else(|| {
            memory.clear();
            search(gradient.iter().map(|value| -value).collect())
        });
        let Some((step, moved, tried)) = found else { break };
        (last, rotation, scores) = (Some((step, gradient, signs)), moved, tried);
    }
    (rotation, false)
}

/// The L-BFGS direction, started from the approximate curvature. `memory` has the newest first.
fn descent(gradient: &[f64], curvature: &[f64], memory: &VecDeque<(Vec<f64>, Vec<f64>)>) -> Vec<f64> {
    let mut direction: Vec<f64> = gradient.iter().map(|value| -value).collect();
    let mut shares = Vec::new();
    for (step, change) in memory {
        shares.push(dot(step, &direction) / dot(step, change));
        add_scaled(&mut direction, -shares[shares.len() - 1], change);
    }
    direction.iter_mut().zip(curvature).for_each(|(value, curvature)| *value /= curvature);
    for ((step, change), share) in memory.iter().zip(shares).rev() {
        let back = dot(change, &direction) / dot(step, change);
        add_scaled(&mut direction, share - back, step);
    }
    direction
}

/// Means over time, for sources y.
struct Scores {
    /// ln cosh y, up to a constant.
    losses: Vec<f64>,
    /// The slope of tanh y.
    slopes: Vec<f64>,
    /// tanh yₐ · y_b.
    products: Rows,
}

struct Scoring<'a>(&'a Panels, &'a [Vec<f64>]);

impl Kernel for Scoring<'_> {
    type Output = Scores;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Scores {
        let Self(white, rotation) = self;
        let (size, width, mixer) = (white.signals, padded(white.signals), Mixer::new(rotation));
        let (mut sources, mut squashed) = (vec![EMPTY_STRIP; width], vec![EMPTY_STRIP; width]);
        let (mut losses, mut squares, mut products) = (vec![0.0; size], vec![0.0; size], vec![0.0; width * width]);
        let [one, factor, least] = V::all_held([1.0, -2.0 * std::f32::consts::LOG2_E, 1e-20]);
        let (exp2, log2) = (Exp2::held(), Log2::held());
        for panel in white.iter() {
            mixer.mix::<V>(panel, &mut sources);
            for k in 0..size {
                let (mut sizes, mut logs, mut square) = (V::splat(0.0), one, V::splat(0.0));
                for (source, squashed) in sources[k].iter().zip(&mut squashed[k]) {
                    let y = V::load(source);
                    let decay = exp2.of(y.abs() * factor);
                    let tanh = y * (one - decay) / ((one + decay) * y.abs().max(least));
                    (sizes, logs, square) = (sizes + y.abs(), logs * (one + decay), square + tanh * tanh);
                    *squashed = tanh.row();
                }
                losses[k] += sizes.total() + (log2.of(logs).total() - PANEL_SAMPLES as f64) * LN_2;
                squares[k] += square.total();
            }
            add_products::<V>(&squashed, &sources, false, &mut products);
        }
        let mean = |sum: &f64| sum / white.samples as f64;
        Scores {
            losses: losses.iter().map(mean).collect(),
            slopes: squares.iter().map(|sum| 1.0 - mean(sum)).collect(),
            products: products.chunks(width).map(|row| row.iter().map(mean).collect()).collect(),
        }
    }
}
