//! A spectrum as a power law plus Gaussian peaks, by the algorithm of Donoghue et al. (2020), known as specparam.

use crate::numeric::linear::{Matrix, column, invert_positive};
use crate::numeric::{argmax, dot, line_through, quantile, variance};

/// In SDs of the flattened spectrum.
const PEAK_THRESHOLD: f64 = 2.0;
/// In a peak's SDs: how far it must be from the range's edge, how far from the next peak, and how far it may move.
const EDGE_CLEARANCE: f64 = 1.0;
const PEAK_CLEARANCE: f64 = 0.75;
const FREEDOM: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct Limits {
    /// Of twice a peak's SD, in hertz.
    pub widths: (f64, f64),
    pub most_peaks: usize,
    /// In log₁₀ power.
    pub least_height: f64,
}

#[derive(Clone, Copy)]
pub struct Peak {
    pub centre: f64,
    pub height: f64,
    deviation: f64,
}

impl Peak {
    fn at(&self, frequency: f64) -> f64 {
        self.height * libm::exp(-((frequency - self.centre) / self.deviation).powi(2) / 2.0)
    }
}

pub struct Model {
    /// log₁₀ density = offset − exponent · log₁₀ frequency, under the peaks.
    pub offset: f64,
    pub exponent: f64,
    pub peaks: Vec<Peak>,
}

impl Model {
    /// `frequencies` are evenly spaced and above zero.
    pub fn fit(frequencies: &[f64], density: &[f64], limits: Limits) -> Option<Self> {
        let [x, y] =
            [frequencies, density].map(|values| values.iter().map(|&value| libm::log10(value)).collect::<Vec<f64>>());
        (x.len() >= 4 && crate::numeric::all_finite(&y)).then_some(())?;
        let above = |(slope, intercept): (f64, f64)| {
            x.iter().zip(&y).map(|(x, y)| y - intercept - slope * x).collect::<Vec<f64>>()
        };
        // A second line through the points on or under the first is not lifted by the peaks.
        let lifted: Vec<f64> = above(line_through(&x, &y)).into_iter().map(|value| value.max(0.0)).collect();
        let floor = quantile(&lifted, 0.000_25);
        let (low_x, low_y): (Vec<f64>, Vec<f64>) =
            (0..x.len()).filter(|&k| lifted[k] <= floor).map(|k| (x[k], y[k])).unzip();
        let flattened = above(line_through(&low_x, &low_y));

        let peaks = refine(frequencies, &flattened, guess(frequencies, flattened.clone(), limits), limits);
        let rest: Vec<f64> =
            frequencies.iter().zip(&y).map(|(&frequency, y)| y - height_at(&peaks, frequency)).collect();
        let (slope, offset) = line_through(&x, &rest);
        Some(Self { offset, exponent: -slope, peaks })
    }

    /// The power law's log₁₀ density.
    pub(crate) fn aperiodic_at(&self, frequency: f64) -> f64 {
        self.offset - self.exponent * libm::log10(frequency)
    }

    /// The squared correlation between the whole model and the log₁₀ density that it was fitted to.
    pub(crate) fn r_squared(&self, frequencies: &[f64], density: &[f64]) -> f64 {
        let fitted =
            frequencies.iter().map(|&frequency| self.aperiodic_at(frequency) + height_at(&self.peaks, frequency));
        let observed = density.iter().map(|&value| libm::log10(value));
        crate::numeric::correlation(&Vec::from_iter(fitted), &Vec::from_iter(observed)).powi(2)
    }

    /// The centre of the peak in the range that stands highest above the power law.
    pub fn highest_within(&self, (low, high): (f64, f64)) -> Option<f64> {
        let centres = self.peaks.iter().map(|peak| peak.centre).filter(|centre| (low..=high).contains(centre));
        centres.max_by(|&a, &b| height_at(&self.peaks, a).total_cmp(&height_at(&self.peaks, b)))
    }
}

fn height_at(peaks: &[Peak], frequency: f64) -> f64 {
    peaks.iter().map(|peak| peak.at(frequency)).sum()
}

/// Takes off the highest point's Gaussian again and again, then drops peaks at the edges or under a neighbour.
fn guess(frequencies: &[f64], mut left: Vec<f64>, limits: Limits) -> Vec<Peak> {
    let mut peaks = Vec::new();
    while peaks.len() < limits.most_peaks {
        let top = argmax(left.iter().copied());
        let height = left[top];
        if !(height > PEAK_THRESHOLD * variance(&left).sqrt() && height > limits.least_height) {
            break;
        }
        let is_half = |&k: &usize| left[k] <= height / 2.0;
        let sides = [(1..top).rfind(is_half), (top + 1..left.len()).find(is_half)];
        let half_width =
            sides.into_iter().flatten().map(|side| (frequencies[side] - frequencies[top]).abs()).reduce(f64::min);
        let deviation = half_width.map_or(f64::INFINITY, |width| width / (2.0 * std::f64::consts::LN_2).sqrt());
        let peak = Peak {
            centre: frequencies[top],
            height,
            deviation: deviation.clamp(limits.widths.0 / 2.0, limits.widths.1 / 2.0),
        };
        left.iter_mut().zip(frequencies).for_each(|(value, &frequency)| *value -= peak.at(frequency));
        peaks.push(peak);
    }
    let edges = [frequencies[0], frequencies[frequencies.len() - 1]];
    peaks.retain(|peak| edges.iter().all(|edge| (peak.centre - edge).abs() > EDGE_CLEARANCE * peak.deviation));
    peaks.sort_by(|a, b| a.centre.total_cmp(&b.centre));
    let overlap = |a: &Peak, b: &Peak| (a.centre - b.centre).abs() < PEAK_CLEARANCE * (a.deviation + b.deviation);
    let is_under = |k: usize, other: Option<&Peak>| {
        other.is_some_and(|other| overlap(&peaks[k], other) && other.height > peaks[k].height)
    };
    (0..peaks.len())
        .filter(|&k| !is_under(k, peaks.get(k.wrapping_sub(1))) && !is_under(k, peaks.get(k + 1)))
        .map(|k| peaks[k])
        .collect()
}

/// Least squares within bounds, by Levenberg–Marquardt steps that leave out whatever presses against a bound.
fn refine(frequencies: &[f64], target: &[f64], guesses: Vec<Peak>, limits: Limits) -> Vec<Peak> {
    let bounds = |peak: &Peak| {
        let (low, high) = (peak.centre - FREEDOM * peak.deviation, peak.centre + FREEDOM * peak.deviation);
        [
            (low.max(frequencies[0]), high.min(frequencies[frequencies.len() - 1])),
            (0.0, f64::INFINITY),
            (limits.widths.0 / 2.0, limits.widths.1 / 2.0),
        ]
    };
    let bounds: Vec<(f64, f64)> = guesses.iter().flat_map(bounds).collect();
    let peaks_of = |values: &[f64]| {
        values
            .as_chunks()
            .0
            .iter()
            .map(|&[centre, height, deviation]| Peak { centre, height, deviation })
            .collect::<Vec<_>>()
    };
    let residuals = |values: &[f64]| {
        let peaks = peaks_of(values);
        frequencies
            .iter()
            .zip(target)
            .map(|(&frequency, target)| target - height_at(&peaks, frequency))
            .collect::<Vec<f64>>()
    };
    let mut values: Vec<f64> = guesses.iter().flat_map(|peak| [peak.centre, peak.height, peak.deviation]).collect();
    let (mut left, mut damping) = (residuals(&values), 1.0);
    for _ in 0..200 {
        let mut slopes = Vec::new();
        for peak in peaks_of(&values) {
            let shape: Vec<f64> =
                frequencies.iter().map(|&frequency| Peak { height: 1.0, ..peak }.at(frequency)).collect();
            let weighted = |power: i32| {
                let slope = |(frequency, shape): (&f64, &f64)| {
                    peak.height * shape * ((frequency - peak.centre) / peak.deviation).powi(power) / peak.deviation
                };
                frequencies.iter().zip(&shape).map(slope).collect::<Vec<f64>>()
            };
            slopes.extend([weighted(1), shape.clone(), weighted(2)]);
        }
        let pulls: Vec<f64> = slopes.iter().map(|slope| dot(slope, &left)).collect();
        let free: Vec<usize> = (0..values.len())
            .filter(|&k| if pulls[k] < 0.0 { values[k] > bounds[k].0 } else { values[k] < bounds[k].1 })
            .collect();
        let normal = Matrix::from_fn(free.len(), free.len(), |a, b| {
            dot(&slopes[free[a]], &slopes[free[b]]) + damping * f64::from(a == b)
        });
        let Some((inverse, _)) = invert_positive(&normal).filter(|_| !free.is_empty()) else { break };
        let step = inverse * column(&free.iter().map(|&k| pulls[k]).collect::<Vec<_>>());
        let mut tried = values.clone();
        free.iter()
            .zip(step.col_as_slice(0))
            .for_each(|(&k, step)| tried[k] = (values[k] + step).clamp(bounds[k].0, bounds[k].1));
        let after = residuals(&tried);
        let gain = 1.0 - dot(&after, &after) / dot(&left, &left);
        damping *= if gain > 0.0 { 0.4 } else { 4.0 };
        if gain > 0.0 {
            (values, left) = (tried, after);
        }
        if gain.abs() < 1e-10 {
            break;
        }
    }
    peaks_of(&values)
}
