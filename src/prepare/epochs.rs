//! Where a recording's epochs lie.

use super::{Epoch, Pipeline, Stretch};
use crate::problem::{Problem, ProblemKind, Result, Warning, warning};
use crate::text;
use std::ops::Range;

pub(crate) const LEAST_SAMPLES: usize = 8;
const EPOCH_SAMPLES: Range<f64> = LEAST_SAMPLES as f64..4e6;
/// A recipe that adapts halves its epochs until there are this many, but not to less than these seconds.
const ENOUGH_EPOCHS: u64 = 5;
const SHORTEST_HALF_SECONDS: f64 = 2.0;
/// It takes shorter stretches whole, down to this length.
const SHORTEST_STRETCH_SECONDS: f64 = 0.5;

pub(super) struct Cut {
    pub epochs: Vec<Epoch>,
    /// For each epoch around an event, that event's label.
    pub event_labels: Vec<String>,
    /// Both in samples. Between events, the stride is the usual one, and at most the length.
    pub length: usize,
    pub stride: usize,
}

/// Each stretch comes with its index.
pub(super) fn cut(
    stretches: &[(usize, &Stretch)],
    rate: f64,
    pipeline: &Pipeline,
    warnings: &mut Vec<Warning>,
) -> Result<Cut> {
    let lengths: Vec<u64> = stretches.iter().map(|(_, stretch)| stretch.samples).collect();
    let longest = lengths.iter().copied().max().unwrap_or(0);
    // Without a length, the longest stretch is the one epoch.
    let asked = pipeline.steps.epoch_seconds.map_or(longest as f64, |seconds| (seconds * rate).round_ties_even());
    let adapts = pipeline.adapts && pipeline.steps.epoch_seconds.is_some();
    let samples = if adapts { adapted(asked, &lengths, rate) } else { asked };
    check(samples, rate, longest)?;
    if samples < asked {
        let [seconds, asked] = [samples, asked].map(|samples| text::number(samples / rate));
        warnings.push(warning!(
            "took epochs of {seconds} s, since it holds too few of {asked} s. Entropies depend on that length."
        ));
    }
    let length = samples as u64;
    let stride = ((samples * (1.0 - pipeline.overlap)).round() as usize).max(1);
    let mut epochs = Vec::new();
    for &(index, stretch) in stretches {
        let starts = (0..(stretch.samples + 1).saturating_sub(length)).step_by(stride);
        epochs.extend(starts.map(|start| Epoch { stretch: index, start, onset: stretch.onset + start as f64 / rate }));
    }
    Ok(Cut { epochs, event_labels: Vec::new(), length: length as usize, stride })
}

fn adapted(mut samples: f64, stretches: &[u64], rate: f64) -> f64 {
    let count = |samples: f64| stretches.iter().map(|length| length / (samples as u64).max(1)).sum::<u64>();
    while count(samples) < ENOUGH_EPOCHS && (samples / 2.0).ceil() >= (SHORTEST_HALF_SECONDS * rate).floor() {
        samples = (samples / 2.0).floor();
    }
    let longest = stretches.iter().copied().max().unwrap_or(0) as f64;
    if longest >= SHORTEST_STRETCH_SECONDS * rate { samples.min(longest) } else { samples }
}

fn check(samples: f64, rate: f64, longest: u64) -> Result<()> {
    let [wanted, held] = [samples, longest as f64].map(|samples| text::number(samples / rate));
    if samples > longest as f64 {
        let cause = format!("its longest stretch without a gap is {held} s, shorter than one epoch of {wanted} s");
        return Err(
            Problem::new(cause, "Choose shorter epochs, or use a longer recording.").of_kind(ProblemKind::TooShort)
        );
    }
    check_samples(samples, rate)
}

pub(super) fn check_samples(samples: f64, rate: f64) -> Result<()> {
    if !EPOCH_SAMPLES.contains(&samples) {
        let wanted = text::number(samples / rate);
        return Err(Problem::new(
            format!("an epoch of {wanted} s would hold {samples} samples, outside the limits of 8 to 4 million"),
            "Choose another epoch length, and check the sampling rate.",
        ));
    }
    Ok(())
}
