//! What the recordings' details give, gathered for each side: every sensor's spectrum, and every pair's values. Its size
//! does not depend on the number of recordings.

use crate::measures::{Family, pairs};
use crate::problem::Result;
use crate::report::moments::{Moments, over_subjects};
use crate::report::sides::Side;
use crate::signal::spectrum::bins_within;
use crate::study::{Cohort, Outcome, Recipe, Summary};
use std::collections::HashMap;

/// The recording whose frequencies and units the spectra are shown in.
pub(super) fn model<'a>(cohort: &'a Cohort, sides: &[Side]) -> &'a Summary {
    &cohort.recordings[cohort.subjects[sides[0].subjects[0]].recordings[sides[0].condition][0]].1
}

/// Where each number lies in a side's list: the logarithms of the spectra, the spectra as shares, and each measure of pairs.
struct Places {
    sensors: usize,
    bins: usize,
    /// The features that are of pairs, each with the factor for a pair in the other order.
    features: Vec<(usize, f64)>,
}

impl Places {
    fn logarithm(&self, sensor: usize, bin: usize) -> usize {
        sensor * self.bins + bin
    }

    fn share(&self, sensor: usize, bin: usize) -> usize {
        (self.sensors + sensor) * self.bins + bin
    }

    fn before_pairs(&self, place: usize) -> usize {
        2 * self.sensors * self.bins + place * pairs::count(self.sensors)
    }

    /// Of two different sensors, in either order.
    fn pair(&self, place: usize, a: usize, b: usize) -> usize {
        self.before_pairs(place) + pairs::count(a.max(b).max(1)) + a.min(b)
    }
}

pub(super) struct Pooled {
    places: Places,
    sides: Vec<Vec<Moments>>,
}

impl Pooled {
    pub fn of(
        cohort: &Cohort,
        recipe: &Recipe,
        sides: &[Side],
        outcome: &dyn Fn(usize) -> Result<Outcome>,
    ) -> Result<Self> {
        let (frequencies, rows) = (&model(cohort, sides).spectra.frequencies, cohort.sensor_places());
        let is_of_pairs = |feature: &usize| cohort.features[*feature].heading.family == Family::Pairs;
        let features = (0..cohort.features.len()).filter(is_of_pairs);
        let features = features.map(|own| (own, recipe.form_of(&cohort.features[own].heading).reversal())).collect();
        let places = Places { sensors: cohort.sensors.len(), bins: frequencies.len(), features };
        let length = places.before_pairs(places.features.len());
        let values =
            |recording: usize| Ok(flattened(cohort, &places, frequencies, &rows, recording, &outcome(recording)?));
        let sides = sides.iter().map(|side| over_subjects(cohort, side, length, values)).collect::<Result<_>>()?;
        Ok(Self { places, sides })
    }

    /// Of the density's logarithm to base ten, at each frequency.
    pub fn spectrum(&self, side: usize, sensor: usize) -> &[Moments] {
        &self.sides[side][self.places.logarithm(sensor, 0)..][..self.places.bins]
    }

    /// A mean of sums is the sum of the means, so any band's relative power follows from those of its bins.
    pub fn relative_power(&self, side: usize, sensor: usize, bins: std::ops::Range<usize>) -> f64 {
        bins.map(|bin| self.sides[side][self.places.share(sensor, bin)].mean()).sum()
    }

    pub fn pair(&self, side: usize, feature: usize, a: usize, b: usize) -> f64 {
        let place = self.places.features.iter().position(|own| own.0 == feature).filter(|_| a != b);
        let sign = |place: usize| if a < b { 1.0 } else { self.places.features[place].1 };
        place.map_or(f64::NAN, |place| sign(place) * self.sides[side][self.places.pair(place, a, b)].mean())
    }
}

fn flattened(
    cohort: &Cohort,
    places: &Places,
    frequencies: &[f64],
    rows: &HashMap<usize, Vec<usize>>,
    recording: usize,
    Outcome { summary, detail }: &Outcome,
) -> Vec<f64> {
    let (mut values, rows) = (vec![f64::NAN; places.before_pairs(places.features.len())], &rows[&recording]);
    let spectra = detail.measured.last().map_or(&[][..], |own| &own.outputs);
    if spectra.len() == frequencies.len() && summary.spectra.frequencies.len() == frequencies.len() {
        let bands = Vec::from_iter(summary.bands.iter().map(|band| bins_within(frequencies, band.low, band.high)));
        for (row, &sensor) in rows.iter().enumerate() {
            let total: f64 = bands.iter().cloned().flatten().map(|bin| spectra[bin][row].value).sum();
            let has_same_unit = summary.sensors[row].unit == cohort.sensors[sensor].unit;
            for (bin, density) in spectra.iter().map(|own| own[row].value).enumerate() {
                values[places.logarithm(sensor, bin)] = if has_same_unit { libm::log10(density) } else { f64::NAN };
                values[places.share(sensor, bin)] = density / total;
            }
        }
    }
    for (place, &(feature, reversal)) in places.features.iter().enumerate() {
        let own = summary.series_like(&cohort.features[feature].heading);
        for ((a, b), site) in pairs::all(rows.len()).zip(own.map_or(&[][..], |own| detail.sites(&own.heading))) {
            if rows[a] != rows[b] {
                values[places.pair(place, rows[a], rows[b])] =
                    if rows[a] < rows[b] { site.value } else { reversal * site.value };
            }
        }
    }
    values
}
