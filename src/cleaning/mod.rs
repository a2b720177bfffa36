//! Bad channels, artifact components and bad epochs. [`Options`] say what to look for, [`Decisions`] what a person chose,
//! and a [`Cleaning`] what came of both.

mod channels;
mod decisions;
mod epochs;
pub mod ica;
pub mod order;
pub mod spline;

pub use decisions::{ChannelDecision, ComponentDecision, Decisions, SpanDecision, Verdict};

use crate::numeric::{add_scaled, correlation, dot};
use crate::prepare::{Preparation, Projection, Spatial, Stream};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Channel, ChannelKind, Projector, Recording, events};
use crate::settings::Settings;
use crate::text;
use epochs::Scores;
use ica::{Decomposition, Label};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Two fits' components are the same one if their maps correlate this well.
const SAME_MAP: f64 = 0.9;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub find_bad_channels: bool,
    pub interpolate: bool,
    /// The most components, if ICA is wanted.
    pub ica: Option<usize>,
    pub remove_artifacts: bool,
    pub reject: bool,
    pub epoch_limit: Option<usize>,
    pub time_range: Option<(f64, f64)>,
    pub projectors: bool,
    pub seed: u64,
}

impl Options {
    pub fn new(prepare: &Settings, epochs: &Settings, seed: u64) -> Self {
        Self {
            find_bad_channels: prepare.word("bad_channels") == "auto",
            interpolate: prepare.flag("interpolate"),
            ica: (!prepare.word("ica").is_empty()).then(|| prepare.whole("ica_components")),
            remove_artifacts: prepare.word("ica") == "auto",
            reject: epochs.word("reject") == "auto",
            epoch_limit: epochs.maybe_number("limit").map(|limit| limit as usize),
            time_range: epochs.range("time_range"),
            projectors: prepare.flag("projectors"),
            seed,
        }
    }
}

/// A slow finding with what it depended on, so that the next cleaning can keep it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Kept<T> {
    inputs: u64,
    value: T,
}

impl<T: Clone> Kept<T> {
    fn or_find(earlier: Option<&Self>, inputs: impl std::fmt::Debug, find: impl FnOnce() -> Result<T>) -> Result<Self> {
        let inputs = text::fingerprint(inputs);
        let value = earlier
            .filter(|earlier| earlier.inputs == inputs)
            .map_or_else(find, |earlier| Ok(earlier.value.clone()))?;
        Ok(Self { inputs, value })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Cleaning {
    pub channels: Vec<Verdict>,
    pub components: Vec<Verdict>,
    pub epochs: Vec<Verdict>,
    pub spatial: Spatial,
    pub warnings: Vec<Warning>,
    channel_reasons: Kept<Vec<Option<String>>>,
    decomposition: Kept<Decomposition>,
    scores: Kept<Scores>,
}

impl Cleaning {
    /// `signal` identifies the prepared signal. What `earlier` found for the same inputs is not found again.
    pub fn find(
        recording: &Recording,
        preparation: &Preparation,
        signal: u64,
        options: &Options,
        decisions: &Decisions,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        Self::find_among(&[], recording, preparation, signal, options, decisions, earlier)
    }

    /// As [`Self::find`], where a marker of any of the `conditions` ends the block that the last one started.
    pub(crate) fn find_among(
        conditions: &[&str],
        recording: &Recording,
        preparation: &Preparation,
        signal: u64,
        options: &Options,
        decisions: &Decisions,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        let blocks = decisions.within.as_ref().map(|label| blocks(recording, preparation, label, conditions));
        let blocks = blocks.transpose()?.unwrap_or_default();
        let sensors = &preparation.sensors;
        let stream = |spatial| Stream { recording, preparation, spatial };
        let untouched = Spatial::default();
        let channel_reasons = Kept::or_find(
            earlier.map(|earlier| &earlier.channel_reasons),
            (signal, options.find_bad_channels),
            || {
                if options.find_bad_channels {
                    channels::reasons(stream(&untouched))
                } else {
                    Ok(vec![None; sensors.len()])
                }
            },
        )?;
        let verdict = |(sensor, reason): (&Channel, &Option<String>)| {
            let marked = sensor.is_marked_bad.then(|| "the file marks it bad".to_owned());
            Verdict::new(marked.or(reason.clone()), decisions.on_channel(&sensor.name))
        };
        let channels: Vec<Verdict> = sensors.iter().zip(&channel_reasons.value).map(verdict).collect();

        let is_averaged = |&row: &usize| {
            preparation.applied.average_reference && sensors[row].kind == ChannelKind::Eeg && !channels[row].bad
        };
        let dropped = (0..sensors.len()).filter(|&row| channels[row].bad).collect();
        let offered = projections(recording, preparation, &channels);
        let unused = (!options.projectors && !offered.is_empty()).then(|| {
            warning!("the file offers {} for removing noise, which the recipe does not apply. To apply them, set projectors.", text::count(offered.len(), "projector"))
        });
        let (averaged, projections) =
            ((0..sensors.len()).filter(is_averaged).collect(), if options.projectors { offered } else { Vec::new() });
        let referenced = Spatial { dropped, averaged, projections, ..Spatial::default() };
        let inputs = (signal, &referenced, options.ica, options.seed);
        let decomposition =
            Kept::or_find(earlier.map(|earlier| &earlier.decomposition), inputs, || match options.ica {
                Some(most) => {
                    ica::decompose(stream(&referenced), &Scores::measure(stream(&referenced))?, most, options.seed)
                }
                None => Ok(Decomposition::default()),
            })?;
        let mut warnings: Vec<Warning> = unused.into_iter().chain(decomposition.value.warnings.clone()).collect();
        let components = judge_components(&decomposition.value, sensors, options, decisions, &mut warnings);

        let removed = decomposition.value.components.iter().zip(&components).filter(|(_, verdict)| verdict.bad);
        let unmixed = Spatial {
            projections: referenced
                .projections
                .iter()
                .chain(removed.map(|(component, _)| &component.projection))
                .cloned()
                .collect(),
            ..referenced.clone()
        };
        let scores = Kept::or_find(earlier.map(|earlier| &earlier.scores), (signal, &unmixed, options.reject), || {
            if options.reject { Scores::measure(stream(&unmixed)) } else { Ok(Scores::default()) }
        })?;
        let epochs = judge_epochs(recording, preparation, &blocks, &scores.value, options, decisions, &mut warnings)?;
        let spatial = if options.interpolate { interpolated(unmixed.clone(), sensors) } else { unmixed.clone() };
        Ok(Self { channels, components, epochs, spatial, warnings, channel_reasons, decomposition, scores })
    }

    /// With nothing that a later cleaning could reuse, as a study file holds it.
    pub(crate) fn with_decomposition(value: Decomposition) -> Self {
        Self { decomposition: Kept { inputs: 0, value }, ..Self::default() }
    }

    pub fn decomposition(&self) -> &Decomposition {
        &self.decomposition.value
    }

    /// Drops the components' traces, which are samples of a kind. The next cleaning finds them again.
    pub fn forget_traces(&mut self) {
        for component in &mut self.decomposition.value.components {
            component.trace.clear();
            self.decomposition.inputs = 0;
        }
    }

    pub fn kept(&self) -> Vec<bool> {
        self.epochs.iter().map(|verdict| !verdict.bad).collect()
    }
}

/// The file's projectors over the good channels, made orthogonal so that they can be removed in turn.
fn projections(recording: &Recording, preparation: &Preparation, verdicts: &[Verdict]) -> Vec<Projection> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for Projector(weights) in &recording.projectors {
        let weight = |(&channel, verdict): (&usize, &Verdict)| if verdict.bad { 0.0 } else { weights[channel] };
        let mut vector: Vec<f64> = preparation.channels.iter().zip(verdicts).map(weight).collect();
        let before = dot(&vector, &vector).sqrt();
        for known in &basis {
            let share = dot(known, &vector);
            add_scaled(&mut vector, -share, known);
        }
        let length = dot(&vector, &vector).sqrt();
        basis.extend((length > 1e-2 * before).then(|| vector.iter().map(|weight| weight / length).collect()));
    }
    basis.into_iter().map(|vector| Projection { weights: vector.clone(), pattern: vector }).collect()
}

fn judge_components(
    decomposition: &Decomposition,
    sensors: &[Channel],
    options: &Options,
    decisions: &Decisions,
    warnings: &mut Vec<Warning>,
) -> Vec<Verdict> {
    let components = &decomposition.components;
    let mut by_hand = vec![None; components.len()];
    for decision in decisions.components.iter().filter(|_| options.ica.is_some()) {
        let likeness = |component: &ica::Component| {
            let both = |(sensor, &now): (&Channel, &f64)| {
                decision
                    .map
                    .iter()
                    .find(|(name, then)| *name == sensor.name && *then != 0.0 && now != 0.0)
                    .map(|(_, then)| (now, *then))
            };
            let (now, then): (Vec<f64>, Vec<f64>) =
                sensors.iter().zip(&component.projection.pattern).filter_map(both).unzip();
            correlation(&now, &then).abs()
        };
        let best = crate::numeric::argmax(components.iter().map(likeness));
        match components.get(best).is_some_and(|component| likeness(component) > SAME_MAP) {
            true => by_hand[best] = Some(decision.bad),
            false => warnings.push(warning!(
                "a component that you decided on has no match in the new ICA. Review the components again."
            )),
        }
    }
    let verdict = |(component, by_hand): (&ica::Component, Option<bool>)| {
        let is_artifact = options.remove_artifacts && component.label != Label::Brain;
        Verdict::new(is_artifact.then(|| component.label.name().to_owned()), by_hand)
    };
    components.iter().zip(by_hand).map(verdict).collect()
}

/// The times of one of the `conditions`, of which at least one must be as long as an epoch.
fn blocks(
    recording: &Recording,
    preparation: &Preparation,
    label: &str,
    conditions: &[&str],
) -> Result<Vec<Range<f64>>> {
    let blocks = events::blocks(recording, label, conditions);
    let Some(longest) = blocks.iter().map(|block| block.end - block.start).reduce(f64::max) else {
        let remedy = if recording.annotations.is_empty() {
            "It has no annotations at all. Add its file of events, or remove the recording."
        } else {
            "Choose the conditions among the labels of its events."
        };
        return Err(Problem::new(format!("it has no annotation {}", text::quoted(label)), remedy));
    };
    let seconds = preparation.applied.epoch_seconds();
    if longest < seconds - preparation.applied.half_sample() {
        let [seconds, longest] = [seconds, longest].map(text::number);
        return Err(Problem::new(
            format!(
                "no annotation {} lasts a whole epoch of {seconds} s; the longest is {longest} s",
                text::quoted(label)
            ),
            "Choose shorter epochs or another annotation.",
        ));
    }
    Ok(blocks)
}

/// `blocks` are those of the condition that the decisions are within, if any.
fn judge_epochs(
    recording: &Recording,
    preparation: &Preparation,
    blocks: &[Range<f64>],
    scores: &Scores,
    options: &Options,
    decisions: &Decisions,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Verdict>> {
    let names: Vec<&str> = preparation.sensors.iter().map(|sensor| sensor.name.as_str()).collect();
    let mut reasons = scores.reasons(&names);
    reasons.resize(preparation.epochs.len(), None);
    let (seconds, slack) = (preparation.applied.epoch_seconds(), preparation.applied.half_sample());
    let marked_bad: Vec<_> = recording.annotations.iter().filter(|note| note.marks_bad()).collect();
    let (mut verdicts, mut kept) = (Vec::new(), 0);
    for (epoch, reason) in preparation.epochs.iter().zip(reasons) {
        let (from, to) = (epoch.onset, epoch.onset + seconds);
        let marked = marked_bad
            .iter()
            .find(|note| note.onset < to - slack && note.onset + note.duration.max(2.0 * slack) > from + slack);
        let reason = marked.map(|_| "the file marks it bad".to_owned()).or(reason);
        let is_within = blocks.iter().any(|block| block.start <= from + slack && block.end >= to - slack);
        let verdict =
            match (Verdict::new(reason, decisions.on_epoch(from, to, slack)), &decisions.within, options.epoch_limit) {
                _ if options.time_range.is_some_and(|(start, end)| from < start - slack || to > end + slack) => {
                    Verdict::new(Some("outside the time range".into()), None)
                }
                (_, Some(label), _) if !is_within => {
                    Verdict::new(Some(format!("outside {}", text::quoted(label))), None)
                }
                (verdict, _, Some(limit)) if !verdict.bad && kept >= limit => {
                    Verdict::new(Some(format!("beyond the limit of {limit}")), None)
                }
                (verdict, ..) => verdict,
            };
        kept += usize::from(!verdict.bad);
        verdicts.push(verdict);
    }
    if let Some((start, end)) = options.time_range.filter(|(start, end)| {
        !preparation.epochs.iter().any(|epoch| epoch.onset >= start - slack && epoch.onset + seconds <= end + slack)
    }) {
        let [start, end, last] = [start, end, recording.end()].map(text::number);
        return Err(Problem::new(
            format!("no whole epoch lies between {start} and {end} s of its {last} s"),
            "Widen the time range, or choose shorter epochs.",
        ));
    }
    match options.epoch_limit {
        _ if kept == 0 => warnings
            .push(warning!("every epoch is rejected, so there are no values. Review the signal, and restore some.")),
        Some(limit) if kept < limit => {
            warnings.push(warning!("it has only {}, short of the limit of {limit}.", text::count(kept, "clean epoch")))
        }
        _ => {}
    }
    Ok(verdicts)
}

/// Rebuilds each dropped EEG channel that has a position from the good ones.
fn interpolated(mut spatial: Spatial, sensors: &[Channel]) -> Spatial {
    let placed = |row: usize| {
        sensors[row].position.filter(|_| sensors[row].kind == ChannelKind::Eeg).map(|position| (row, position))
    };
    let (good, positions): (Vec<usize>, Vec<_>) =
        (0..sensors.len()).filter(|row| !spatial.dropped.contains(row)).filter_map(placed).unzip();
    for (row, position) in spatial.dropped.clone().into_iter().filter_map(placed).filter(|_| good.len() >= 4) {
        let pattern: Vec<f64> = (0..sensors.len()).map(|other| f64::from(other == row)).collect();
        let mut weights = pattern.clone();
        good.iter().zip(spline::weights(&positions, position)).for_each(|(&other, weight)| weights[other] = -weight);
        spatial.projections.push(Projection { weights, pattern });
        spatial.dropped.retain(|&other| other != row);
        spatial.rebuilt.push(row);
    }
    spatial
}
