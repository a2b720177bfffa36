//! Evoked responses and time–frequency maps as outcomes hold them, and on the axes and sensors of a cohort.

use super::{Cohort, Heading, Outcome, Recipe};
use crate::measures::curves::CurveAxes;
use crate::measures::{self, Form, Placing, Site, evoked, is_absolute};
use crate::problem::Result;
use std::collections::HashMap;

impl Recipe {
    /// Those of the curves that a series has, or is taken from.
    pub(crate) fn curve_axes(&self, heading: &Heading, rate: f64) -> Option<CurveAxes> {
        let entry = self.measures.get(heading.entry)?;
        measures::curve_axes(entry.definition, &entry.settings, &self.events()?, rate)
    }

    pub(crate) fn is_curve(&self, heading: &Heading) -> bool {
        self.form_of(heading).curve_of(heading.output) == Some(heading.output)
    }

    pub(crate) fn placing(&self, heading: &Heading) -> Placing {
        self.form_of(heading).placing(heading.output)
    }
}

/// One channel's curve over some epochs.
#[derive(Clone)]
pub(crate) struct Average {
    pub epochs: f64,
    /// NaN with no epochs.
    pub means: Vec<f64>,
    /// The squares of the epochs about those, summed. Only a waveform has them, and else they are NaN.
    pub squares: Vec<f64>,
}

impl Average {
    fn join(&mut self, other: Self) {
        if self.epochs == 0.0 {
            *self = other;
        } else if other.epochs > 0.0 {
            let (epochs, share) = (self.epochs, other.epochs / (self.epochs + other.epochs));
            for (point, (mean, squares)) in self.means.iter_mut().zip(&mut self.squares).enumerate() {
                let step = other.means[point] - *mean;
                *mean += step * share;
                *squares += other.squares[point] + step * step * epochs * share;
            }
            self.epochs += other.epochs;
        }
    }
}

/// One of a cohort's features that is a curve.
pub(crate) struct CohortCurves<'a> {
    pub cohort: &'a Cohort<'a>,
    pub heading: &'a Heading,
    /// Those of the first recording. Another's rate may differ a little, and then its nearest times are taken.
    pub axes: CurveAxes,
    recipe: &'a Recipe,
    outcome: &'a dyn Fn(usize) -> Result<Outcome>,
    places: HashMap<usize, Vec<usize>>,
    /// The recordings whose unit cannot be compared.
    unscaled: Vec<usize>,
}

impl<'a> CohortCurves<'a> {
    /// The place of the feature whose curve this one is taken from, or is.
    #[cfg(any(test, target_arch = "wasm32"))]
    pub fn behind(cohort: &Cohort, recipe: &Recipe, feature: usize) -> Option<usize> {
        let wanted = &cohort.features[feature].heading;
        let (form, output) = (recipe.form_of(wanted), recipe.form_of(wanted).curve_of(wanted.output)?);
        let is_its = |own: &Heading| own.entry == wanted.entry || (form == Form::Evoked && recipe.form_of(own) == form);
        cohort.features.iter().position(|own| own.heading.output == output && is_its(&own.heading))
    }

    /// `None` for a feature that is no curve.
    pub fn new(
        cohort: &'a Cohort<'a>,
        recipe: &'a Recipe,
        feature: usize,
        outcome: &'a dyn Fn(usize) -> Result<Outcome>,
    ) -> Option<Self> {
        let heading = Some(&cohort.features[feature].heading).filter(|own| recipe.is_curve(own))?;
        let axes = recipe.curve_axes(heading, cohort.recordings[*cohort.included().first()?].1.applied.rate)?;
        let unscaled = if is_absolute(&heading.unit) { cohort.of_unknown_unit() } else { Vec::new() };
        Some(Self { cohort, heading, axes, recipe, outcome, places: cohort.sensor_places(), unscaled })
    }

    /// Its outputs of the measure, if it has a curve that can be compared.
    fn outputs(&self, recording: usize) -> Result<Option<Vec<Vec<Site>>>> {
        if self.unscaled.contains(&recording) || self.cohort.recordings[recording].1.series_like(self.heading).is_none()
        {
            return Ok(None);
        }
        Ok(Some((self.outcome)(recording)?.detail.measured.swap_remove(self.heading.entry).outputs))
    }

    fn axes_of(&self, recording: usize) -> CurveAxes {
        let rate = self.cohort.recordings[recording].1.applied.rate;
        self.recipe.curve_axes(self.heading, rate).expect("the cohort has axes")
    }

    /// At each of the cohort's sensors, over all the epochs of these recordings.
    pub fn over(&self, recordings: &[usize]) -> Result<Vec<Average>> {
        let missing = vec![f64::NAN; self.axes.points()];
        let mut all =
            vec![Average { epochs: 0.0, means: missing.clone(), squares: missing.clone() }; self.cohort.sensors.len()];
        for &recording in recordings {
            let (Some(outputs), axes) = (self.outputs(recording)?, self.axes_of(recording)) else { continue };
            let nearest = Vec::from_iter(self.axes.times.iter().map(|&time| axes.nearest_time(time)));
            let on_axes = |site: &Site| {
                Vec::from_iter(
                    site.course.chunks(axes.times.len()).flat_map(|row| nearest.iter().map(|&time| row[time])),
                )
            };
            let variances =
                outputs.get(evoked::VARIANCES).filter(|_| self.recipe.form_of(self.heading) == Form::Evoked);
            for (row, site) in outputs[self.heading.output].iter().enumerate().filter(|(_, site)| site.epochs > 0) {
                let epochs = f64::from(site.epochs);
                let sum = |variance: f64| if site.epochs == 1 { 0.0 } else { variance * (epochs - 1.0) };
                let squares =
                    variances.map_or(missing.clone(), |own| on_axes(&own[row]).into_iter().map(sum).collect());
                all[self.places[&recording][row]].join(Average { epochs, means: on_axes(site), squares });
            }
        }
        Ok(all)
    }

    /// By sensor and cell, the value in each kept epoch. `None` if the outcome does not hold its single trials.
    pub fn trials(&self, recording: usize) -> Result<Option<Vec<Vec<f64>>>> {
        let (cells, kept) = (self.axes.cells().count(), self.cohort.recordings[recording].1.quality.kept);
        let mut all = vec![vec![f64::NAN; kept]; self.cohort.sensors.len() * cells];
        let Some(outputs) = self.outputs(recording)? else { return Ok(Some(all)) };
        for (site, sensor) in outputs[self.heading.output].iter().zip(&self.places[&recording]) {
            if site.marks.len() != kept * cells {
                return Ok(None);
            }
            for (index, &value) in site.marks.iter().enumerate() {
                all[sensor * cells + index % cells][index / cells] = value;
            }
        }
        Ok(Some(all))
    }
}
