//! One recording measured under several variants of its recipe, which share whatever work they can.

use super::recipe::Variant;
use super::{Analysis, Detail, Facts, Microstates, Outcome, Recipe, Series, Summary};
use crate::cleaning::{Cleaning, Decisions};
use crate::prepare::Preparation;
use crate::problem::Result;
use crate::recording::{ChannelKind, Recording};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A recording's values under one variant.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Trial {
    /// In the places of its own summary's series and sites; NaN where the variant has none.
    pub values: Vec<Vec<f64>>,
    /// Why it has no values at all.
    pub failure: Option<String>,
}

/// A recording's values under variants of its recipe. [`Batch::run`](crate::workspace::Batch::run) gives them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trials {
    /// By the variants' names.
    pub(crate) by_variant: BTreeMap<String, Trial>,
}

/// Whether a change of reference could change anything.
pub(crate) fn has_eeg<'a>(mut recordings: impl Iterator<Item = &'a Facts>) -> bool {
    recordings.any(|facts| facts.channels.iter().any(|channel| channel.kind == ChannelKind::Eeg))
}

/// What one variant leaves for the next.
#[derive(Default)]
struct Shared {
    /// With its filtered signal, and the recipe that it was fitted by.
    preparation: Option<(Recipe, Preparation)>,
    cleanings: Vec<(Option<usize>, Cleaning)>,
    /// Every measure's values so far, each under the key of what it depends on.
    detail: Detail,
}

impl Shared {
    /// The `microstates` come with the names of the channels that they are of.
    fn series(
        &mut self,
        recording: &Recording,
        recipe: Recipe,
        decisions: &Decisions,
        microstates: Option<&(Microstates, Vec<&String>)>,
    ) -> Result<Vec<Series>> {
        let preparation = match self.preparation.take() {
            Some((earlier, preparation)) if earlier.pipeline() == recipe.pipeline() => preparation,
            _ => Preparation::fit_pipeline(recording, &recipe.pipeline())?,
        };
        preparation.hold_blocks();
        let analysis = Analysis::prepared(recording, &recipe, preparation)?.without_spectra();
        let ica = recipe.cleaning().ica;
        let earlier = self.cleanings.iter().rfind(|(own, _)| *own == ica).or(self.cleanings.last());
        let cleaning = analysis.clean_after(decisions, earlier.map(|(_, cleaning)| cleaning))?;
        let jobs = analysis.jobs(&cleaning, Some(&self.detail), 1);
        let pieces = jobs.iter().map(|job| analysis.run(&cleaning, job)).collect::<Result<_>>()?;
        let mut measured = analysis.gathered(&cleaning, &self.detail.measured, pieces);
        if let Some((microstates, names)) = microstates {
            let row = |name: &&String| analysis.preparation.sensors.iter().position(|sensor| sensor.name == **name);
            analysis.segment(&cleaning, &mut measured, microstates, names.iter().map(row).collect())?;
        }
        let series = analysis.series(&measured);
        for own in measured {
            if !own.outputs.is_empty() && self.detail.measured.iter().all(|known| known.key != own.key) {
                self.detail.measured.push(own);
            }
        }
        self.cleanings.push((ica, cleaning));
        let preparation = analysis.preparation;
        self.preparation = Some((recipe, preparation));
        Ok(series)
    }
}

fn aligned(base: &Summary, series: &[Series]) -> Vec<Vec<f64>> {
    let values = |wanted: &Series| {
        let identity = |own: &'_ Series| (own.heading.entry, own.heading.band.clone(), own.heading.detail.clone());
        let sites = series.iter().find(|own| identity(own) == identity(wanted)).map_or(&[][..], |own| &own.sites);
        let value = |site: &super::SiteValue| sites.iter().find(|own| own.level == site.level && own.name == site.name);
        wanted.sites.iter().map(|site| value(site).map_or(f64::NAN, |own| own.value)).collect()
    };
    base.series.iter().map(values).collect()
}

impl Trials {
    /// `base` is what the recipe itself gave. Every variant takes its microstates' maps.
    pub(crate) fn of(
        recording: &Recording,
        recipe: &Recipe,
        decisions: &Decisions,
        base: &Outcome,
        variants: &[Variant],
    ) -> Self {
        let mut shared = Shared::default();
        let microstates = Microstates::of(base, recipe).and_then(|own| {
            let names = own.rows_in(&base.summary)?.into_iter().map(|row| &base.summary.sensors[row].name).collect();
            Some((own, names))
        });
        let trial = |variant: &Variant| {
            let series = |varied: Recipe| shared.series(recording, varied, decisions, microstates.as_ref());
            let trial = match recipe.varied(variant).and_then(series) {
                Ok(series) => Trial { values: aligned(&base.summary, &series), failure: None },
                Err(problem) => Trial { values: Vec::new(), failure: Some(problem.cause) },
            };
            (variant.name(), trial)
        };
        Self { by_variant: variants.iter().map(trial).collect() }
    }
}
