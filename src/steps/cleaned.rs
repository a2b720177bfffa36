//! Filtering and cleaning: the analysed channels, as the measures see them.

use super::sentences::{self, Done};
use super::{Step, derived};
use crate::cleaning::{Cleaning, Criteria, Options};
use crate::prepare::{PREPARE, Pipeline, Preparation, Spatial, Steps, Stream};
use crate::problem::{Problem, Result};
use crate::recording::{Channel, Recording, Segment};
use crate::settings::Parameter;
use crate::text;
use std::ops::Range;
use std::rc::Rc;

/// It is fitted to one recording, and applies to that one alone. The measures take the same samples from the same
/// [`Stream`], a block of epochs at a time.
pub struct Cleaned {
    pipeline: Pipeline,
    criteria: Criteria,
    /// All of the recording's that it was fitted to.
    channels: Vec<Channel>,
    preparation: Rc<Preparation>,
    spatial: Spatial,
    has_components: bool,
}

impl Cleaned {
    /// Until [`Self::mixing`] gives what cleaning found, it only filters.
    pub fn fit(recording: &Recording, steps: Steps, options: Options) -> Result<Self> {
        Self::fit_pipeline(recording, steps.into(), options.into())
    }

    pub(crate) fn fit_pipeline(recording: &Recording, pipeline: Pipeline, criteria: Criteria) -> Result<Self> {
        let preparation = Rc::new(Preparation::fit_pipeline(recording, &pipeline)?);
        let averaged = (0..preparation.sensors.len()).filter(|_| preparation.is_laplacian());
        // A Laplacian's channels are in its unit from the start.
        let averaged = averaged.filter(|&row| preparation.is_referenced(row)).collect();
        let spatial = Spatial { averaged, ..Spatial::default() };
        Ok(Self {
            pipeline,
            criteria,
            channels: recording.channels.clone(),
            preparation,
            spatial,
            has_components: false,
        })
    }

    pub(crate) fn by(self, cleaning: &Cleaning) -> Self {
        Self { has_components: !cleaning.components.is_empty(), ..self.mixing(cleaning.spatial.clone()) }
    }

    /// The same channels before filtering and cleaning.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn unfiltered(&self, input: Rc<Recording>) -> Recording {
        let (preparation, spatial) = (self.preparation.clone(), self.spatial.clone());
        derived(&input.clone(), preparation.sensors.clone(), input.segments.clone(), move |rows, range| {
            Stream { recording: &input, preparation: &preparation, spatial: &spatial }.unfiltered(rows, range)
        })
    }

    pub fn mixing(self, spatial: Spatial) -> Self {
        Self { spatial, ..self }
    }

    pub fn preparation(&self) -> &Preparation {
        &self.preparation
    }
}

/// Identifies the filtered signal, before any cleaning.
pub(crate) fn filtered_key(pipeline: &Pipeline, preparation: &Preparation) -> u64 {
    text::fingerprint((crate::VERSION, pipeline, &preparation.sensors))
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
        let Preparation { sensors, stretches, applied, .. } = &*self.preparation;
        if input.channels != self.channels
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
        let done = Done {
            pipeline: &self.pipeline,
            criteria: &self.criteria,
            channels: &self.channels,
            sensors,
            applied,
            has_bad_channels: !self.spatial.dropped.is_empty(),
            has_components: self.has_components,
        };
        let filters = sentences::filters(&self.pipeline.steps, applied);
        let clauses = [done.channels(), filters, vec![done.reference()], done.components(), done.epochs()];
        clauses.into_iter().flatten().flatten().map(|clause| clause + ".").collect()
    }

    fn cache_key(&self) -> u64 {
        cleaned_key(filtered_key(&self.pipeline, &self.preparation), &self.spatial)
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
