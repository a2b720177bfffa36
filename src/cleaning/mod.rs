//! Bad channels, artifact components and bad epochs. [`Options`] say what to look for, [`Decisions`] what a person chose,
//! and a [`Cleaning`] what came of both.

pub(crate) mod channels;
mod choice;
mod components;
mod criteria;
mod decisions;
mod epochs;
mod grounds;
pub mod ica;
mod mixing;
pub mod order;

/// Spherical splines (Perrin et al. 1989).
pub mod spline {
    pub use crate::prepare::spline::weights;
}

pub use choice::Choice;
#[cfg(target_arch = "wasm32")]
pub(crate) use components::decided as decided_components;
pub(crate) use components::most_to_remove;
pub(crate) use criteria::Criteria;
pub use decisions::{ChannelDecision, ComponentDecision, Decisions, SpanDecision, Verdict};
#[cfg(target_arch = "wasm32")]
pub(crate) use grounds::EpochStanding;
pub(crate) use grounds::Grounds;

use crate::prepare::mains::Survey;
use crate::prepare::{Preparation, Spatial, Stream};
use crate::problem::{Result, Warning, warning};
use crate::recording::{Channel, ChannelKind, Recording};
use crate::settings::Settings;
use crate::sources::SourceFit;
use crate::text;
use epochs::Scores;
use ica::{Decomposition, Fit, Suggestion};
use serde::{Deserialize, Serialize};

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
            remove_artifacts: ["auto", "strict"].contains(&prepare.word("ica")),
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
pub(crate) struct Kept<T> {
    pub inputs: u64,
    pub value: T,
}

impl<T: Clone> Kept<T> {
    pub fn or_find(
        earlier: Option<&Self>,
        inputs: impl std::fmt::Debug,
        find: impl FnOnce() -> Result<T>,
    ) -> Result<Self> {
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
    /// For each component, by the recipe's rules.
    pub(crate) suggestions: Vec<Suggestion>,
    /// How many epochs were rejected for their signal, and not merely left unused.
    pub(crate) rejected: usize,
    /// The recipe was known to remove nothing by itself. A study file does not hold this.
    pub(crate) had_no_rules: bool,
    /// Empty in a study file.
    pub(crate) grounds: Grounds,
    /// As analysed, over the channels and times of the survey as recorded. Empty until the recording is measured.
    pub(crate) survey: Survey,
    /// For a recipe with sources, once they are fitted. With them, what they were fitted to and what that had to say.
    pub(crate) sources: Option<Kept<(SourceFit, Vec<Warning>)>>,
    channel_reasons: Kept<Vec<Option<String>>>,
    fit: Kept<Fit>,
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
        Self::find_among(&[], recording, preparation, signal, &options.clone().into(), decisions, earlier)
    }

    /// As [`Self::find`], where a marker of any of the `conditions` ends the block that the last one started.
    pub(crate) fn find_among(
        conditions: &[&str],
        recording: &Recording,
        preparation: &Preparation,
        signal: u64,
        criteria: &Criteria,
        decisions: &Decisions,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        let mut grounds = Grounds::wanted(recording, preparation, criteria, decisions.within.as_deref(), conditions)?;
        let options = &criteria.options;
        let sensors = &preparation.sensors;
        let stream = |spatial| Stream { recording, preparation, spatial };
        let mut warnings = Vec::new();

        let untouched = Spatial::default();
        let find_reasons = || {
            if options.find_bad_channels {
                channels::reasons(stream(&untouched))
            } else {
                Ok(vec![None; sensors.len()])
            }
        };
        let inputs = (signal, options.find_bad_channels);
        let channel_reasons = Kept::or_find(earlier.map(|earlier| &earlier.channel_reasons), inputs, find_reasons)?;
        let verdict = |(sensor, reason): (&Channel, &Option<String>)| {
            let marked = sensor.is_marked_bad.then(|| "the file marks it bad".to_owned());
            Verdict::new(marked.or(reason.clone()), decisions.on_channel(&sensor.name))
        };
        let channels: Vec<Verdict> = sensors.iter().zip(&channel_reasons.value).map(verdict).collect();

        let referenced = mixing::referenced(recording, preparation, &channels, options.projectors, &mut warnings);
        let inputs = (signal, &referenced, options.ica, options.seed, criteria.adapts);
        let fit =
            Kept::or_find(earlier.map(|earlier| &earlier.fit), inputs, || Fit::of(stream(&referenced), criteria))?;
        let Decomposition { components: found, warnings: of_the_fit, .. } = &fit.value.decomposition;
        warnings.extend(of_the_fit.iter().cloned());
        let suggestions = fit.value.suggestions(criteria.is_strict);
        let components = components::judge(found, &suggestions, sensors, criteria, decisions, &mut warnings);

        let mut unmixed = referenced.clone();
        let removed = found.iter().zip(&components).filter(|(_, verdict)| verdict.bad);
        unmixed.projections.extend(removed.map(|(component, _)| component.projection.clone()));
        let inputs = (signal, &unmixed, criteria.rejects_epochs());
        let scores = Kept::or_find(earlier.map(|earlier| &earlier.scores), inputs, || {
            if criteria.rejects_epochs() { Scores::measure(stream(&unmixed)) } else { Ok(Scores::default()) }
        })?;
        grounds.examine(recording, preparation, &scores.value, criteria);
        warnings.extend(unlimited_warning(sensors, criteria));
        let epochs = grounds.verdicts(decisions, &mut warnings);
        let rejected =
            grounds.standings(decisions).iter().filter(|own| own.verdict.bad && own.unused.is_none()).count();

        let spatial = mixing::rebuilt(unmixed.clone(), preparation, criteria, &mut warnings);
        let survey = Survey::default();
        Ok(Self {
            channels,
            components,
            epochs,
            spatial,
            warnings,
            suggestions,
            rejected,
            had_no_rules: !criteria.cleans(),
            grounds,
            survey,
            sources: None,
            channel_reasons,
            fit,
            scores,
        })
    }

    /// With nothing that a later cleaning could reuse, as a study file holds it. Without `suggestions`, they are those
    /// of the components' own labels.
    pub(crate) fn with_decomposition(decomposition: Decomposition, suggestions: Option<Vec<Suggestion>>) -> Self {
        let value = Fit { decomposition, strict: Vec::new() };
        let suggestions = suggestions.unwrap_or_else(|| value.suggestions(false));
        Self { fit: Kept { inputs: 0, value }, suggestions, ..Self::default() }
    }

    pub fn decomposition(&self) -> &Decomposition {
        &self.fit.value.decomposition
    }

    /// Drops the components' traces, which are samples of a kind. The next cleaning finds them again.
    pub fn forget_traces(&mut self) {
        for component in &mut self.fit.value.decomposition.components {
            component.trace.clear();
            self.fit.inputs = 0;
        }
    }

    pub(crate) fn source_fit(&self) -> Option<&SourceFit> {
        self.sources.as_ref().map(|kept| &kept.value.0)
    }

    pub fn kept(&self) -> Vec<bool> {
        self.epochs.iter().map(|verdict| !verdict.bad).collect()
    }
}

/// Says where an amplitude limit was asked for and has nothing to go by.
fn unlimited_warning(sensors: &[Channel], criteria: &Criteria) -> Option<Warning> {
    use crate::recording::Unit;
    let sensor = sensors.iter().find(|sensor| matches!(sensor.unit, Unit::Unknown | Unit::Other(_)))?;
    let usual_unit = if sensor.kind == ChannelKind::Eeg { Unit::Volt } else { Unit::Tesla };
    criteria.limit(&usual_unit)?;
    Some(if sensor.unit == Unit::Unknown {
        warning!(
            "skipped the amplitude limit, since the unit is unknown. In a cohort, it is judged against the others."
        )
    } else {
        warning!("skipped the amplitude limit, since the signal is in {}.", sensor.unit.symbol())
    })
}
