//! Filtering and cleaning: the analysed channels, as the measures see them.

use super::{Step, average_reference, derived};
use crate::cleaning::Options;
use crate::prepare::{Applied, Notch, PREPARE, Preparation, Spatial, Steps, Stream};
use crate::problem::{Problem, Result};
use crate::recording::{Channel, ChannelKind, Recording, Segment};
use crate::settings::Parameter;
use crate::signal::fir;
use crate::text::{self, hertz, number};
use std::ops::Range;
use std::rc::Rc;

/// It is fitted to one recording, and applies to that one alone. The measures take the same samples from the same
/// [`Stream`], a block of epochs at a time.
pub struct Cleaned {
    steps: Steps,
    options: Options,
    preparation: Rc<Preparation>,
    spatial: Spatial,
}

impl Cleaned {
    /// Until [`Self::mixing`] gives what cleaning found, it only filters.
    pub fn fit(recording: &Recording, steps: Steps, options: Options) -> Result<Self> {
        let preparation = Rc::new(Preparation::fit(recording, &steps)?);
        Ok(Self { steps, options, preparation, spatial: Spatial::default() })
    }

    pub fn mixing(self, spatial: Spatial) -> Self {
        Self { spatial, ..self }
    }

    pub fn preparation(&self) -> &Preparation {
        &self.preparation
    }
}

/// Identifies the filtered signal, before any cleaning.
pub(crate) fn filtered_key(steps: &Steps, preparation: &Preparation) -> u64 {
    text::fingerprint((crate::VERSION, steps, &preparation.sensors))
}

/// Identifies the cleaned signal.
pub(crate) fn cleaned_key(filtered_key: u64, spatial: &Spatial) -> u64 {
    text::fingerprint((filtered_key, spatial))
}

impl Step for Cleaned {
    fn keys(&self) -> Vec<Parameter> {
        PREPARE.to_vec()
    }

    fn apply(&self, input: Rc<Recording>) -> Result<Recording> {
        let preparation = self.preparation.clone();
        let Preparation { channels, sensors, stretches, applied, .. } = &*self.preparation;
        let has_sensors =
            channels.iter().zip(sensors).all(|(&index, sensor)| input.channels.get(index) == Some(sensor));
        if !has_sensors
            || !stretches.iter().map(|stretch| stretch.recorded.clone()).eq(input.ranges(applied.recorded_rate))
        {
            return Err(Problem::new("this cleaning was fitted to another recording", "Fit it to this one."));
        }
        let channel = |(row, sensor): (usize, &Channel)| Channel {
            rate: applied.rate,
            is_marked_bad: self.spatial.dropped.contains(&row),
            ..sensor.clone()
        };
        let segments = stretches
            .iter()
            .map(|stretch| Segment { onset: stretch.onset, seconds: stretch.samples as f64 / applied.rate });
        let spatial = self.spatial.clone();
        Ok(derived(
            &input.clone(),
            sensors.iter().enumerate().map(channel).collect(),
            segments.collect(),
            move |rows, range| {
                read(Stream { recording: &input, preparation: &preparation, spatial: &spatial }, rows, range)
            },
        ))
    }

    fn methods(&self) -> Vec<String> {
        let Preparation { applied, sensors, .. } = &*self.preparation;
        let filters = filter_clauses(&self.steps, applied, sensors).into_iter().flatten().map(|clause| clause + ".");
        let channels = channel_sentences(&self.steps, &self.options, !self.spatial.dropped.is_empty());
        channels.into_iter().chain(filters).chain(component_sentences(&self.options)).collect()
    }

    fn cache_key(&self) -> u64 {
        cleaned_key(filtered_key(&self.steps, &self.preparation), &self.spatial)
    }
}

/// `range` counts the prepared samples with the stretches laid end to end.
fn read(stream: Stream, rows: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
    let mut signals = vec![Vec::new(); rows.len()];
    let span = rows.iter().min().map_or(0, |&row| row)..rows.iter().max().map_or(0, |row| row + 1);
    let mut start = 0;
    for (index, stretch) in stream.preparation.stretches.iter().enumerate() {
        let [from, to] = [range.start, range.end].map(|sample| sample.saturating_sub(start).min(stretch.samples));
        start += stretch.samples;
        if from < to && !rows.is_empty() {
            let read = stream.read(span.clone(), index, from..to, &[])?;
            signals.iter_mut().zip(rows).for_each(|(signal, row)| signal.extend(&read[row - span.start].0));
        }
    }
    Ok(signals)
}

pub(crate) fn channel_sentences(steps: &Steps, options: &Options, has_bad_channels: bool) -> Vec<String> {
    let listed = |what: &str, names: &[String]| (!names.is_empty()).then(|| format!("{what}: {}.", names.join(", ")));
    let found = "Flat, clipped and noisy channels, and those unlike their neighbours, were marked bad by fixed rules.";
    let rebuilt =
        "Bad EEG channels were rebuilt by spherical splines (Perrin et al. 1989), and other bad channels dropped.";
    let sentences = [
        listed("Only these channels were chosen", &steps.channels),
        listed("These channels were left out", &steps.exclude),
        options.find_bad_channels.then(|| found.into()),
        options.interpolate.then(|| rebuilt.into()),
        (!options.interpolate && has_bad_channels).then(|| "Bad channels were dropped.".into()),
    ];
    sentences.into_iter().flatten().collect()
}

/// Of the notch, the band-pass, the rate and the reference. They have no full stops, so that a report can add how many
/// recordings each is true of.
pub(crate) fn filter_clauses(steps: &Steps, applied: &Applied, sensors: &[Channel]) -> [Option<String>; 4] {
    let notch = match applied.notch {
        Some(mains) => Some(format!(
            "Mains was stopped at {} and its harmonics with zero-phase FIR notches {} wide",
            hertz(mains),
            hertz(steps.notch_width)
        )),
        None => {
            (steps.notch == Some(Notch::Detected)).then(|| "No mains hum was detected, so no notch was applied".into())
        }
    };
    let rate = (applied.rate < applied.recorded_rate)
        .then(|| format!("They were downsampled to {} after anti-alias filtering", hertz(applied.rate)));
    let reference =
        if applied.average_reference { average_reference::SENTENCE } else { "EEG kept its recorded reference" };
    let has_eeg = sensors.iter().any(|sensor| sensor.kind == ChannelKind::Eeg);
    [
        notch,
        applied.band_pass.map(|band| band_clause(band, applied.recorded_rate)),
        rate,
        has_eeg.then(|| reference.into()),
    ]
}

fn band_clause((low, high): (f64, f64), rate: f64) -> String {
    let upper = hertz(fir::stop_above(high, rate) - high);
    let transitions = if low > 0.0 {
        format!("transition bands of {} and {upper}", hertz(fir::lower_transition(low)))
    } else {
        format!("a transition band of {upper}")
    };
    let order = 2 * fir::Fir::band_pass(low, high, rate).reach();
    format!(
        "Signals were filtered to {}–{} with a zero-phase Hamming-windowed FIR filter of order {order}, with {transitions}",
        number(low),
        hertz(high)
    )
}

pub(crate) fn component_sentences(options: &Options) -> Vec<String> {
    let removed = if options.remove_artifacts {
        "those labelled eye, heart, muscle or mains by fixed rules"
    } else {
        "those chosen by the user"
    };
    let projectors = options.projectors.then(|| "Any projectors stored with a recording were applied.".to_owned());
    let ica = options.ica.map(|most| {
        format!("Up to {most} independent components were found by extended Picard (Ablin et al. 2018), and {removed} were removed.")
    });
    projectors.into_iter().chain(ica).collect()
}
