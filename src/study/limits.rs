//! What a measure refuses before it starts, since it would take hours or more memory than a browser has.

use crate::measures::{Context, Definition, Family, Form, pairs};
use crate::prepare::Preparation;
use crate::problem::{Problem, Result};
use crate::signal::spectrum::Method;

const MOST_PAIRED_CHANNELS: usize = 1000;
const MOST_PAIRS_IN_BANDS: usize = 5_000_000;
const MOST_COMPARED_SAMPLES: usize = 250_000;
const MOST_TAPERED_SAMPLES: usize = 1_000_000;
const SHORTER_EPOCHS: &str = "Give the epochs a length in seconds, such as 5.";

pub(super) fn check(measure: &Definition, preparation: &Preparation, context: &Context) -> Result<()> {
    let (channels, samples, bands) = (preparation.sensors.len(), context.applied.epoch_samples, context.bands.len());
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
