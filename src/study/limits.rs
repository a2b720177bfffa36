//! What a measure refuses before it starts, since it would take hours or more memory than a browser has.

use crate::measures::{Context, Definition, Family, Form, pairs};
use crate::problem::{Problem, Result};
use crate::signal::spectrum::{Estimator, Method};

const MOST_PAIRED_CHANNELS: usize = 1000;
const MOST_PAIRS_IN_BANDS: usize = 5_000_000;
const MOST_COMPARED_SAMPLES: usize = 250_000;
const MOST_TAPERED_SAMPLES: usize = 1_000_000;
const MOST_SOURCE_FREQUENCIES: usize = 20_000;
const SHORTER_EPOCHS: &str = "Give the epochs a length in seconds, such as 5.";

pub(super) fn check(measure: &Definition, channels: usize, context: &Context) -> Result<()> {
    let (samples, bands) = (context.applied.epoch_samples, context.bands.len());
    let family = if measure.form() == Form::Graph { Family::Pairs } else { measure.family };
    let (cause, remedy) = match family {
        Family::Pairs if channels < 2 => ("it needs two or more channels".into(), "Choose more channels."),
        Family::Pairs if channels > MOST_PAIRED_CHANNELS => (
            format!("it takes up to {MOST_PAIRED_CHANNELS} channels, and there are {channels}"),
            "Choose fewer channels.",
        ),
        Family::Pairs if pairs::count(channels) * bands > MOST_PAIRS_IN_BANDS => (
            format!(
                "{} pairs in {bands} bands are over its limit of {MOST_PAIRS_IN_BANDS} values",
                pairs::count(channels)
            ),
            "Choose fewer channels or bands.",
        ),
        _ if measure.compares_all_templates() && samples > MOST_COMPARED_SAMPLES => (
            format!("it takes epochs of up to {MOST_COMPARED_SAMPLES} samples, and these have {samples}"),
            SHORTER_EPOCHS,
        ),
        _ => return Ok(()),
    };
    Err(Problem::new(cause, remedy))
}

pub(super) fn check_spectrum(method: Method, samples: usize) -> Result<()> {
    if matches!(method, Method::Multitaper { .. }) && samples > MOST_TAPERED_SAMPLES {
        let cause = format!(
            "a multitaper spectrum takes epochs of up to {MOST_TAPERED_SAMPLES} samples, and these have {samples}"
        );
        return Err(Problem::new(cause, SHORTER_EPOCHS));
    }
    Ok(())
}

/// Each frequency needs the product of every two electrodes, and all of an epoch's transforms are held at once.
pub(super) fn check_sources(estimator: &Estimator) -> Result<()> {
    let count = estimator.frequencies.len() * estimator.transforms_per_epoch();
    if count > MOST_SOURCE_FREQUENCIES {
        let cause =
            format!("sources take up to {MOST_SOURCE_FREQUENCIES} spectral values an epoch, and these have {count}");
        return Err(Problem::new(cause, "Give the epochs a length in seconds, such as 4, or downsample."));
    }
    Ok(())
}
