//! A recipe fitted to one recording, and the steps from there to an [`Outcome`]: clean, split into jobs, run, assemble.

use super::limits;
use super::outcome::Measured;
use super::site_reader::SiteReader;
use super::{Detail, Outcome, Recipe};
use crate::cleaning::{Cleaning, Decisions, Kept};
use crate::measures::{Context, Measure, Setup, Site, power};
use crate::prepare::{Preparation, Spatial, Stream};
use crate::problem::{Problem, Result};
use crate::recording::{Channel, Recording};
use crate::signal::spectrum::Estimator;
use crate::sources::parcels;
use crate::steps::cleaned::{cleaned_key, filtered_key};
use crate::steps::sources;
use crate::text;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::rc::Rc;

/// The most samples that a job may hold for a measure that needs its channels whole.
const HELD_SAMPLES: usize = 12 << 20;
/// The most in one epoch of a job's channels. Each spectral measure keeps as many sums.
const EPOCH_SAMPLES: usize = 2 << 20;

pub struct Analysis<'a> {
    pub recording: &'a Recording,
    pub preparation: Preparation,
    /// What is measured: the preparation's sensors, or else parcels.
    pub(super) sites: Vec<Channel>,
    pub(super) recipe: &'a Recipe,
    pub(super) context: Context,
    /// The recipe's measures, or why this recording cannot have them; then the spectrum.
    pub(super) measures: Vec<Result<Measure>>,
    /// Identifies the prepared signal.
    signal: u64,
}

/// Some measures of some channels. However a recording is split, its values are the same.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Job {
    pub measures: Vec<usize>,
    pub rows: Range<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Piece {
    job: Job,
    /// For each of the job's measures.
    outputs: Vec<Vec<Vec<Site>>>,
}

impl<'a> Analysis<'a> {
    pub fn new(recording: &'a Recording, recipe: &'a Recipe) -> Result<Self> {
        Self::prepared(recording, recipe, Preparation::fit_pipeline(recording, &recipe.pipeline())?)
    }

    /// `preparation` is by the recipe's own pipeline.
    pub(super) fn prepared(recording: &'a Recording, recipe: &'a Recipe, preparation: Preparation) -> Result<Self> {
        let applied = preparation.applied.clone();
        limits::check_spectrum(recipe.spectrum_method(), applied.epoch_samples)?;
        let context = Context {
            epochs: preparation.epochs.clone(),
            bands: recipe.bands.iter().filter_map(|band| band.at(applied.rate)).collect(),
            estimator: Rc::new(Estimator::new(recipe.spectrum_method(), applied.epoch_samples, applied.rate)),
            seed: recipe.seed(),
            applied,
        };
        let events = recipe.events();
        let sites = if recipe.has_sources() {
            limits::check_sources(&context.estimator)?;
            parcels::channels(&preparation.sensors[0])
        } else {
            preparation.sensors.clone()
        };
        let setup = Setup { sensors: &sites, events: events.as_ref() };
        let build = |entry: &super::recipe::MeasureEntry| {
            let built = limits::check(entry.definition, sites.len(), &context)
                .and_then(|()| entry.definition.built(&entry.settings, &context, &setup));
            built.map_err(|problem| Problem {
                cause: format!("{} is not computed: {}", entry.name, problem.cause),
                ..problem
            })
        };
        let mut measures: Vec<Result<Measure>> = recipe.measures.iter().map(build).collect();
        if measures.iter().all(Result::is_err) {
            measures.remove(0)?;
        }
        measures.push(Ok(power::for_figures(&context)));
        let signal = filtered_key(&recipe.pipeline(), &preparation);
        Ok(Self { recording, preparation, sites, recipe, context, measures, signal })
    }

    /// For values that no figure will show.
    pub(super) fn without_spectra(mut self) -> Self {
        self.measures.pop();
        self
    }

    /// Every step on one thread, reusing what `earlier` still holds.
    pub fn whole(&self, decisions: &Decisions, earlier: Option<Detail>) -> Result<Outcome> {
        self.measure(self.clean(decisions, earlier.as_ref())?, earlier)
    }

    /// Fetches the traces that a study file lacks. `saved` must be by this recipe and these decisions; its values are kept
    /// where the cleaning comes out as it did then.
    pub fn restore(&self, decisions: &Decisions, mut saved: Detail) -> Result<Outcome> {
        let cleaning = self.clean(decisions, None)?;
        let verdicts = |cleaning: &Cleaning| {
            [&cleaning.channels, &cleaning.components, &cleaning.epochs]
                .map(|all| Vec::from_iter(all.iter().map(|verdict| verdict.bad)))
        };
        if verdicts(&cleaning) == verdicts(&saved.cleaning) {
            let keyed = saved.measured.iter_mut().zip(self.keys(&cleaning));
            keyed.filter(|(measured, _)| !measured.outputs.is_empty()).for_each(|(measured, key)| measured.key = key);
        }
        self.measure(cleaning, Some(saved))
    }

    fn measure(&self, cleaning: Cleaning, earlier: Option<Detail>) -> Result<Outcome> {
        let jobs = self.jobs(&cleaning, earlier.as_ref(), 1);
        let pieces = jobs.iter().map(|job| self.run(&cleaning, job)).collect::<Result<_>>()?;
        self.assemble(cleaning, earlier, pieces)
    }

    pub fn clean(&self, decisions: &Decisions, earlier: Option<&Detail>) -> Result<Cleaning> {
        self.clean_after(decisions, earlier.map(|earlier| &earlier.cleaning))
    }

    pub(super) fn clean_after(&self, decisions: &Decisions, earlier: Option<&Cleaning>) -> Result<Cleaning> {
        let criteria = self.recipe.criteria();
        if criteria.cleans() || criteria.options.ica.is_some() || self.recipe.has_sources() {
            self.preparation.hold_blocks();
        }
        let mut cleaning = Cleaning::find_among(
            &self.recipe.annotated_conditions(),
            self.recording,
            &self.preparation,
            self.signal,
            &criteria,
            decisions,
            earlier,
        )?;
        if self.recipe.has_sources() {
            let epochs = self.epochs_for_sources(&cleaning, decisions);
            let (inputs, stream) = ((self.signal, &cleaning.spatial, &epochs), self.stream(&cleaning.spatial));
            let earlier = earlier.and_then(|earlier| earlier.sources.as_ref());
            let fitted = Kept::or_find(earlier, inputs, || sources::fit(stream, &epochs))?;
            cleaning.warnings.extend(fitted.value.1.iter().cloned());
            cleaning.sources = Some(fitted);
        }
        Ok(cleaning)
    }

    /// Every clean epoch in the time range, of any condition: conditions must share their parcels to be compared.
    fn epochs_for_sources(&self, cleaning: &Cleaning, decisions: &Decisions) -> Vec<bool> {
        let (from, to) = self.recipe.cleaning().time_range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
        let grounds = &cleaning.grounds;
        let standings = grounds.standings(decisions).into_iter().zip(&grounds.onsets);
        standings.map(|(own, &onset)| !own.verdict.bad && grounds.lies_within(onset, &(from..to))).collect()
    }

    pub fn stream(&'a self, spatial: &'a Spatial) -> Stream<'a> {
        Stream { recording: self.recording, preparation: &self.preparation, spatial }
    }

    /// For each measure, what its values depend on.
    fn keys(&self, cleaning: &Cleaning) -> Vec<u64> {
        let sources = cleaning.sources.as_ref().map(|fitted| fitted.inputs);
        let signal = text::fingerprint((
            cleaned_key(self.signal, &cleaning.spatial),
            sources,
            &self.context.bands,
            self.context.seed,
        ));
        let pooling = text::fingerprint((cleaning.kept(), &self.recipe.spectrum));
        let key = |(index, measure): (usize, &Result<Measure>)| {
            let entry = self.recipe.measures.get(index).map(|entry| (entry.definition.kind, &entry.settings));
            text::fingerprint((
                signal,
                entry,
                measure.as_ref().is_ok_and(|measure| !measure.averages_epochs).then_some(pooling),
            ))
        };
        self.measures.iter().enumerate().map(key).collect()
    }

    pub(super) fn built(&self, index: usize) -> Option<&Measure> {
        self.measures[index].as_ref().ok()
    }

    fn needs_all_channels(&self, index: usize) -> bool {
        self.recipe.measures.get(index).is_some_and(|entry| entry.definition.form().needs_all_channels())
    }

    /// The work that `earlier` does not already hold, with the channels split at least `parts` ways.
    pub fn jobs(&self, cleaning: &Cleaning, earlier: Option<&Detail>, parts: usize) -> Vec<Job> {
        let (keys, count) = (self.keys(cleaning), self.sites.len());
        let is_needed = |&index: &usize| {
            self.built(index).is_some()
                && !earlier.is_some_and(|earlier| earlier.measured.iter().any(|measured| measured.key == keys[index]))
        };
        let (of_all, of_channels): (Vec<usize>, Vec<usize>) =
            (0..keys.len()).filter(is_needed).partition(|&index| self.needs_all_channels(index));
        let held =
            of_channels.iter().filter(|&&index| self.built(index).is_some_and(|measure| measure.holds_signal)).count();
        let room = HELD_SAMPLES as u64
            / (held as u64 * self.preparation.stretches.iter().map(|stretch| stretch.samples).sum::<u64>()).max(1);
        // Where even one channel is too long to be held by several measures, each has a job of its own.
        let together = if room == 0 && held > 1 { 1 } else { of_channels.len().max(1) };
        let room = (room as usize).min(EPOCH_SAMPLES / self.context.applied.epoch_samples);
        let width = count.div_ceil(parts.max(1)).min(room.max(1));
        let shares = (0..count).step_by(width).flat_map(|first| {
            let rows = first..count.min(first + width);
            of_channels.chunks(together).map(move |measures| Job { measures: measures.to_vec(), rows: rows.clone() })
        });
        of_all.iter().map(|&index| Job { measures: vec![index], rows: 0..count }).chain(shares).collect()
    }

    pub fn run(&self, cleaning: &Cleaning, job: &Job) -> Result<Piece> {
        self.run_reporting(cleaning, job, &|_| {})
    }

    /// `progress` hears what share is done.
    pub fn run_reporting(&self, cleaning: &Cleaning, job: &Job, progress: &dyn Fn(f64)) -> Result<Piece> {
        let (stream, kept) = (self.stream(&cleaning.spatial), cleaning.kept());
        let measures: Vec<&Measure> = job.measures.iter().filter_map(|&index| self.built(index)).collect();
        let margin = measures.iter().map(|measure| measure.margin).max().unwrap_or(0);
        let mut accumulators: Vec<_> = measures.iter().map(|measure| (measure.start)(job.rows.clone())).collect();
        let is_analytic = margin > 0 && job.measures.iter().all(|&index| self.needs_all_channels(index));
        let reads_samples =
            |&index: &usize| self.recipe.measures.get(index).is_some_and(|own| !own.definition.reads_only_spectra());
        let reader = SiteReader::new(stream, cleaning, job.rows.clone(), job.measures.iter().any(reads_samples))?;
        for epochs in if is_analytic { stream.largest_blocks() } else { stream.blocks() } {
            let block = reader.block(epochs, margin)?;
            let input = reader.input(&block, &kept, &self.context.estimator);
            accumulators.iter_mut().for_each(|accumulator| accumulator.add(&input));
            progress(block.sites.epochs.end as f64 / kept.len() as f64);
        }
        Ok(Piece {
            job: job.clone(),
            outputs: accumulators.into_iter().map(|accumulator| accumulator.finish()).collect(),
        })
    }

    /// For each measure, its values from the pieces or else from `earlier`, over the kept epochs.
    pub(super) fn gathered(&self, cleaning: &Cleaning, earlier: &[Measured], mut pieces: Vec<Piece>) -> Vec<Measured> {
        let reused = |key: u64| {
            earlier
                .iter()
                .find(|measured| measured.key == key)
                .cloned()
                .unwrap_or(Measured { key, outputs: Vec::new() })
        };
        let mut measured: Vec<Measured> = self.keys(cleaning).into_iter().map(reused).collect();
        pieces.sort_by_key(|piece| piece.job.rows.start);
        for (index, outputs) in pieces.into_iter().flat_map(|piece| piece.job.measures.into_iter().zip(piece.outputs)) {
            measured[index].outputs.resize_with(outputs.len(), Vec::new);
            measured[index].outputs.iter_mut().zip(outputs).for_each(|(whole, part)| whole.extend(part));
        }
        let kept = cleaning.kept();
        for (_, measured) in measured
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| self.built(*index).is_some_and(|measure| measure.averages_epochs))
        {
            measured.outputs.iter_mut().flatten().for_each(|site| site.average(&kept));
        }
        measured
    }

    pub fn assemble(&self, mut cleaning: Cleaning, earlier: Option<Detail>, pieces: Vec<Piece>) -> Result<Outcome> {
        let measured = self.gathered(&cleaning, &earlier.unwrap_or_default().measured, pieces);
        let [recorded, analysed] = self.surveys(&cleaning)?;
        cleaning.survey = analysed;
        let detail = Detail { cleaning, epochs: self.preparation.epochs.clone(), measured };
        Ok(Outcome { summary: self.summarise(&detail, recorded)?, detail })
    }
}
