//! The microstates of a cohort: found in all its recordings' peaks, and then fitted back to each.

use super::cohort::site_key;
use super::{Analysis, Cohort, Measured, Outcome, Recipe, Summary};
use crate::cleaning::Cleaning;
use crate::measures::microstates::peaks::evenly;
use crate::measures::microstates::sequence::Sequence;
use crate::measures::microstates::{Class, Classes, FEWEST_CHANNELS, Stamp, output};
use crate::measures::{Form, Site};
use crate::numeric::kmeans::Points;
use crate::numeric::{demeaned, dot};
use crate::problem::Result;
use crate::recording::positions::Position;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The search holds at most this many values, however large the cohort, but never fewer than these peaks a recording.
const MOST_VALUES: usize = 2_000_000;
const FEWEST_PEAKS: usize = 8;

/// The maps of a cohort's microstates. [`Workspace::missing_microstates`](crate::workspace::Workspace::missing_microstates)
/// says when they are needed, and [`Analysis::fit_back`] takes them to a recording.
#[derive(Clone, Serialize, Deserialize)]
pub struct Microstates {
    /// See [`Stamp`].
    cohort: f64,
    /// Of the maps, by [`site_key`].
    pub(crate) channels: Vec<String>,
    /// `None` if the recordings share too few good channels or peaks.
    pub(crate) classes: Option<Classes>,
    /// How many gave their peaks.
    pub(crate) recordings: usize,
    pub(crate) subjects: usize,
}

fn site_keys(summary: &Summary) -> Vec<String> {
    summary.sensors.iter().map(|sensor| site_key(&sensor.name, summary)).collect()
}

/// By [`site_key`], each good channel's position and its values at the peaks.
type PeaksByChannel = BTreeMap<String, (Option<Position>, Vec<f64>)>;

/// One recording's part in the fit.
struct Source {
    recording: usize,
    peaks: f64,
    subject: usize,
}

impl Microstates {
    /// Reads each outcome twice, so that only a share of its peaks is ever held. The result depends neither on the
    /// recordings' names nor on their order.
    pub(crate) fn fit(
        cohort: &Cohort,
        recipe: &Recipe,
        outcome: &dyn Fn(usize) -> Result<Outcome>,
        stamp: f64,
    ) -> Result<Self> {
        let mut fitted = Self { cohort: stamp, channels: Vec::new(), classes: None, recordings: 0, subjects: 0 };
        let Some(entry) = recipe.entry_of(Form::Microstates) else { return Ok(fitted) };
        let peaks_of = |recording: usize| -> Result<(Option<Stamp>, PeaksByChannel)> {
            let Outcome { summary, mut detail } = outcome(recording)?;
            let outputs = detail.measured.swap_remove(entry).outputs;
            let stamp = Stamp::of(&outputs);
            let sites = summary.sensors.iter().zip(outputs.into_iter().next().unwrap_or_default());
            let channels =
                site_keys(&summary).into_iter().zip(sites.map(|(sensor, site)| (sensor.position, site.course)));
            Ok((stamp, channels.filter(|(_, (_, peaks))| !peaks.is_empty()).collect()))
        };
        let mut sources = Vec::new();
        for (subject, own) in cohort.subjects.iter().enumerate() {
            for &recording in own.recordings.iter().flatten() {
                let (Some(Stamp { peaks, .. }), channels) = peaks_of(recording)? else { continue };
                if channels.len() >= FEWEST_CHANNELS {
                    fitted.channels.retain(|key| channels.contains_key(key));
                    fitted.channels.extend(channels.into_keys().filter(|_| sources.is_empty()));
                    sources.push(Source { recording, peaks, subject });
                }
            }
        }
        if fitted.channels.len() < FEWEST_CHANNELS {
            return Ok(fitted);
        }
        fitted.recordings = sources.len();
        fitted.subjects = sources.chunk_by(|a, b| a.subject == b.subject).count();
        sources.sort_by(|a, b| a.peaks.total_cmp(&b.peaks));

        let most = (MOST_VALUES / fitted.channels.len() / sources.len()).max(FEWEST_PEAKS);
        let (mut points, mut positions) = (Points::new(fitted.channels.len()), Vec::new());
        for source in &sources {
            let channels = peaks_of(source.recording)?.1;
            let rows = Vec::from_iter(fitted.channels.iter().map(|key| &channels[key].1));
            let count = rows.iter().map(|row| row.len()).min().unwrap_or(0);
            let maps = Vec::from_iter(
                evenly(count, most).map(|peak| demeaned(&Vec::from_iter(rows.iter().map(|row| row[peak])))),
            );
            // Each subject's maps then have the same sum of squares.
            let siblings = sources.iter().filter(|other| other.subject == source.subject).count() as f64;
            let scale = (siblings * maps.iter().map(|map| dot(map, map)).sum::<f64>()).sqrt().recip();
            maps.iter().for_each(|map| points.add(&Vec::from_iter(map.iter().map(|value| value * scale))));
            if positions.is_empty() {
                positions = fitted.channels.iter().map(|key| channels[key].0).collect();
            }
        }
        fitted.classes = Classes::fit(&points, &positions, &recipe.measures[entry].settings, recipe.seed());
        Ok(fitted)
    }

    /// Those that were fitted back to give this outcome, if any were.
    pub fn of(Outcome { summary, detail }: &Outcome, recipe: &Recipe) -> Option<Self> {
        let outputs = &detail.measured.get(recipe.entry_of(Form::Microstates)?)?.outputs;
        let (maps, fit, keys) = (outputs.get(output::MAPS)?, outputs.get(output::FIT)?.first()?, site_keys(summary));
        let first = &maps.first()?.course;
        let mut rows = Vec::from_iter((0..keys.len().min(first.len())).filter(|&row| first[row].is_finite()));
        rows.sort_by_key(|&row| &keys[row]);
        let class = |site: &Site| {
            let map = rows.iter().map(|&row| site.course.get(row).copied()).collect::<Option<_>>()?;
            Some(Class { number: *site.marks.first()? as usize, likeness: site.value, map })
        };
        let [recordings, subjects] = <[f64; 2]>::try_from(&fit.marks[..]).ok()?.map(|count| count as usize);
        Some(Self {
            cohort: Stamp::of(outputs)?.cohort?,
            channels: rows.iter().map(|&row| keys[row].clone()).collect(),
            classes: Some(Classes {
                all: maps.iter().map(class).collect::<Option<_>>()?,
                explained: fit.course.clone(),
            }),
            recordings,
            subjects,
        })
    }

    /// The places of their channels among a recording's. `None` if it lacks one.
    pub(crate) fn rows_in(&self, summary: &Summary) -> Option<Vec<usize>> {
        let keys = site_keys(summary);
        self.channels.iter().map(|wanted| keys.iter().position(|key| key == wanted)).collect()
    }
}

impl Analysis<'_> {
    /// The outcome, which is by this recipe, with its values for the cohort's microstates. Nothing is cleaned again.
    pub fn fit_back(&self, mut outcome: Outcome, microstates: &Microstates) -> Result<Outcome> {
        let Outcome { summary, detail } = &mut outcome;
        self.segment(&detail.cleaning, &mut detail.measured, microstates, microstates.rows_in(summary))?;
        summary.series = self.series(&detail.measured);
        Ok(outcome)
    }

    /// Gives the measure its later outputs. With no `rows`, the recording lacks a channel of the maps, and has none.
    pub(super) fn segment(
        &self,
        cleaning: &Cleaning,
        measured: &mut [Measured],
        microstates: &Microstates,
        rows: Option<Vec<usize>>,
    ) -> Result<()> {
        let Some(entry) = self.recipe.entry_of(Form::Microstates) else { return Ok(()) };
        let outputs = &mut measured[entry].outputs;
        let Some(stamp) = Stamp::of(outputs) else { return Ok(()) };
        outputs.truncate(output::PEAKS + 1);
        outputs[output::PEAKS][0].marks = Stamp { cohort: Some(microstates.cohort), ..stamp }.marks();
        let (Some(Classes { all: classes, explained }), Some(rows)) = (&microstates.classes, rows) else {
            return Ok(());
        };

        let (stream, rate, channels) =
            (self.stream(&cleaning.spatial), self.context.applied.rate, self.preparation.sensors.len());
        let mut sequence =
            Sequence::new(classes, rate, self.recipe.measures[entry].settings.word("labelling") == "peaks");
        // The stretch and the sample that the sequence has reached.
        let (mut reached, mut used) = ((usize::MAX, 0u64), 0);
        for epochs in stream.blocks() {
            let block = stream.block(0..channels, epochs.clone(), 0)?;
            for index in epochs.filter(|&index| cleaning.epochs.get(index).is_some_and(|verdict| !verdict.bad)) {
                let Some(signals) = rows.iter().map(|&row| block.epoch(row, index)).collect::<Option<Vec<_>>>() else {
                    continue;
                };
                let epoch = self.preparation.epochs[index];
                let repeated =
                    reached.1.checked_sub(epoch.start).filter(|_| reached.0 == epoch.stretch).unwrap_or_else(|| {
                        sequence.interrupt();
                        0
                    });
                let new = Vec::from_iter(signals.iter().map(|signal| &signal[repeated as usize..]));
                sequence.extend(&new, epoch.onset + repeated as f64 / rate);
                reached = (epoch.stretch, self.preparation.samples_of(&(index..index + 1)).end);
                used += 1;
            }
        }
        let (values, runs) = sequence.finish(used);
        let map = |class: &Class| {
            let mut course = vec![f64::NAN; channels];
            rows.iter().zip(&class.map).for_each(|(&row, &value)| course[row] = value);
            Site { value: class.likeness, epochs: 0, course, marks: vec![class.number as f64] }
        };
        let counts = [microstates.recordings, microstates.subjects].map(|count| count as f64).to_vec();
        let fit = Site { value: f64::NAN, epochs: 0, course: explained.clone(), marks: counts };
        outputs.extend(values.into_iter().chain([classes.iter().map(map).collect(), vec![fit], vec![runs]]));
        Ok(())
    }
}
