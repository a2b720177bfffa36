//! What evoked responses and time–frequency maps share: a curve for each channel over the time from an event.
//!
//! A curve is its site's `course`, by frequency and then by time. Tests take its means in coarser [`Cells`]. The site's
//! `marks` hold those of each kept epoch in turn, so that one person's conditions can be compared.

use super::{Context, Setup};
use crate::numeric::mean;
use crate::prepare::{EventWindow, times_within};
use crate::problem::{Problem, Result};
use crate::settings::{Parameter, Settings, Shape};
use crate::text;
use std::ops::Range;

/// A recording keeps its single trials only up to this many cells in all.
const MOST_TRIAL_VALUES: usize = 6_000_000;
pub(crate) const MOST_WAVEFORM_CELLS: usize = 60;
/// Along frequency and along time.
pub(crate) const MOST_MAP_CELLS: (usize, usize) = (7, 15);

pub(crate) const INTERVAL: Parameter = Parameter::new(
    "interval",
    "Interval (s)",
    Shape::Range(-600.0, 600.0),
    "Where the single values are taken; choose it before you look. If absent, from the event to the end of the window.",
);

#[derive(Clone, PartialEq)]
pub(crate) struct CurveAxes {
    /// Empty for a waveform.
    pub frequencies: Vec<f64>,
    pub times: Vec<f64>,
}

/// The points of a curve that each cell covers.
#[derive(Clone)]
pub(crate) struct Cells {
    pub frequencies: Vec<Range<usize>>,
    pub times: Vec<Range<usize>>,
}

impl CurveAxes {
    pub fn points(&self) -> usize {
        self.frequencies.len().max(1) * self.times.len()
    }

    pub fn cells(&self) -> Cells {
        let split = |points: usize, most: usize| {
            let count = points.min(most);
            (0..count).map(|cell| cell * points / count..(cell + 1) * points / count).collect()
        };
        let most = if self.frequencies.is_empty() { (1, MOST_WAVEFORM_CELLS) } else { MOST_MAP_CELLS };
        Cells { frequencies: split(self.frequencies.len().max(1), most.0), times: split(self.times.len(), most.1) }
    }

    /// The place of the time that is nearest to this one.
    pub fn nearest_time(&self, seconds: f64) -> usize {
        nearest(&self.times, seconds)
    }

    pub fn nearest_frequency(&self, hertz: f64) -> usize {
        nearest(&self.frequencies, hertz)
    }

    pub fn mean_within(&self, curve: &[f64], frequencies: Range<usize>, times: &Range<usize>) -> f64 {
        let count = frequencies.len() as f64;
        frequencies.map(|row| mean(&curve[row * self.times.len()..][times.clone()])).sum::<f64>() / count
    }

    /// By frequency, then by time.
    pub fn in_cells(&self, curve: &[f64], cells: &Cells) -> Vec<f64> {
        let row = |own: &Range<usize>| {
            Vec::from_iter(cells.times.iter().map(|times| self.mean_within(curve, own.clone(), times)))
        };
        cells.frequencies.iter().flat_map(row).collect()
    }
}

fn nearest(rising: &[f64], wanted: f64) -> usize {
    let above = rising.partition_point(|&own| own < wanted).min(rising.len().saturating_sub(1));
    above - usize::from(above > 0 && wanted - rising[above - 1] < rising[above] - wanted)
}

impl Cells {
    pub fn count(&self) -> usize {
        self.frequencies.len() * self.times.len()
    }
}

/// How one recording's epochs lie in time.
#[derive(Clone)]
pub(super) struct Timing {
    pub axes: CurveAxes,
    pub cells: Cells,
    /// Among the axes' times.
    pub interval: Range<usize>,
    /// Among an epoch's samples.
    baseline: Option<Range<usize>>,
    pub keeps_trials: bool,
}

pub(super) fn events_of<'a>(setup: &Setup<'a>) -> Result<&'a EventWindow> {
    setup.events.ok_or_else(|| Problem::new("it needs epochs around events", "Choose the events under Epochs."))
}

/// The places of the `times` in an interval, which must hold one. `name` is what a message calls it.
pub(super) fn places_of(name: &str, interval: (f64, f64), times: &[f64]) -> Result<Range<usize>> {
    Some(times_within(times, interval)).filter(|places| !places.is_empty()).ok_or_else(|| {
        let cause = format!("the {name} of {} falls between its times", text::milliseconds_between(interval));
        Problem::new(cause, format!("Widen the {name}."))
    })
}

impl Timing {
    pub fn new(axes: CurveAxes, settings: &Settings, context: &Context, setup: &Setup) -> Result<Self> {
        let events = events_of(setup)?;
        let (start, end) = events.window;
        let interval = settings.range(INTERVAL.key).unwrap_or((if end > 0.0 { start.max(0.0) } else { start }, end));
        let samples = events.times(context.applied.rate);
        let cells = axes.cells();
        Ok(Self {
            interval: places_of("interval", interval, &axes.times)?,
            baseline: events.baseline.map(|own| places_of("baseline", own, &samples)).transpose()?,
            keeps_trials: cells.count().saturating_mul(setup.sensors.len() * context.epochs.len()) <= MOST_TRIAL_VALUES,
            cells,
            axes,
        })
    }

    pub fn less_baseline(&self, epoch: &[f64]) -> Vec<f64> {
        let level = self.baseline.clone().map_or(0.0, |own| mean(&epoch[own]));
        epoch.iter().map(|sample| sample - level).collect()
    }

    /// Adds a kept epoch's cells to a channel's `trials`. They are rounded to single precision, which halves a study file.
    pub fn keep_trial(&self, trials: &mut Vec<f64>, curve: Option<&[f64]>, in_cells: impl Fn(&[f64]) -> Vec<f64>) {
        if self.keeps_trials {
            let cells = curve.map_or(vec![f64::NAN; self.cells.count()], in_cells);
            trials.extend(cells.into_iter().map(|value| f64::from(value as f32)));
        }
    }
}
