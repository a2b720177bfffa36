//! The spectra at a site, and the maps of any band of them.

use super::pooled;
use super::{NO_POSITIONS, Panel, Scene};
use crate::figures::lines::Line;
use crate::problem::Result;
use crate::report::heads::{Quantity, SensorMeans};
use crate::report::moments::{Moments, over_subjects};
use crate::report::recording::spectrum_plot;
use crate::report::sides::Side;
use crate::signal::spectrum::bins_within;
use crate::study::Level;
use crate::study::sites::kind_at;
use crate::text;

const NOT_SAVED: &str =
    "A saved study holds the spectra of regions, and not of single sensors. Drop the recordings again to see those.";

impl Scene<'_> {
    /// The site if it is a region or all channels, and else all channels of its kind.
    fn area(&self) -> (&String, Level) {
        let is_all = |(name, level): &&(String, Level)| {
            *level == Level::All && kind_at(name, &self.cohort.sensors) == Some(self.first.kind)
        };
        let own = &self.feature.sites[self.site];
        let is_area = [Level::Region, Level::All].contains(&own.1) && self.sensor.is_none();
        let (name, level) = self.feature.sites.iter().find(is_all).filter(|_| !is_area).unwrap_or(own);
        (name, *level)
    }

    fn area_spectrum(&self, side: &Side, area: &str, bins: usize) -> Result<Vec<Moments>> {
        over_subjects(self.cohort, side, bins, |recording| {
            let summary = &self.cohort.recordings[recording].1;
            let is_alike = |(name, rows): &(String, Vec<usize>)| {
                name == area && rows.first().is_some_and(|&row| summary.sensors[row].unit == self.first.unit)
            };
            let density = summary.regions.iter().position(is_alike).map(|place| &summary.spectra.densities[place]);
            let density = density.filter(|own| own.len() == bins).into_iter().flatten();
            Ok(density.map(|&value| libm::log10(value)).collect())
        })
    }

    pub(super) fn spectra(&self) -> Result<Panel> {
        let model = pooled::model(self.cohort, &self.explorer.sides);
        let (frequencies, (plot, factor)) = (&model.spectra.frequencies, spectrum_plot(self.first, &model.bands));
        let of_sensor = |row: usize| -> Result<_> {
            let pooled = self.explorer.pooled()?;
            let spectra = Vec::from_iter(self.shown.iter().map(|&side| pooled.spectrum(side, row).to_vec()));
            Ok((self.explorer.site_words(&self.cohort.sensors[row].name, Level::Channel), spectra))
        };
        let has_values = |(_, spectra): &(String, Vec<Vec<Moments>>)| spectra.iter().flatten().any(|own| own.count > 0);
        let sensor = self.sensor_in_focus();
        let own = sensor.map(of_sensor).transpose()?.filter(has_values);
        let instead = if sensor.is_some() && own.is_none() {
            " This sensor has no spectrum of its own: it is bad, or the study was opened without its recordings."
        } else {
            ""
        };
        let instead = self.explorer.about(instead);
        let (place, spectra) = match own {
            Some(own) => own,
            None => {
                let (area, level) = self.area();
                let spectra = self.sides.iter().map(|side| self.area_spectrum(side, area, frequencies.len()));
                (self.explorer.site_words(area, level), spectra.collect::<Result<_>>()?)
            }
        };
        let line = |(side, spectrum): (&Side, &Vec<Moments>)| {
            let shown = |logarithm: f64| libm::exp10(logarithm) * factor;
            let point = |(&hertz, own): (&f64, &Moments)| {
                let (mean, margin) = (own.mean(), own.estimate().margin());
                ((hertz, shown(mean)), (hertz, shown(mean - margin), shown(mean + margin)))
            };
            let (points, band) = frequencies.iter().zip(spectrum).map(point).unzip();
            let count = spectrum.iter().map(|own| own.count as usize).max().unwrap_or(0);
            let name = match count {
                _ if self.is_of_one_recording() => String::new(),
                _ if count == side.subjects.len() => side.name.clone(),
                _ => side.counting(count),
            };
            Line { name, points, band, dots: Vec::new() }
        };
        let chart = plot.chart(self.sides.iter().zip(&spectra).map(line).collect());
        Ok(if self.is_of_one_recording() {
            Panel::new(format!("Spectrum, {place}"), format!("The mean over the kept epochs.{instead}"), chart)
        } else {
            Panel::new(
                format!("Spectra, {place}"),
                format!("Geometric means with 95% bands, not tested.{instead}"),
                chart,
            )
        })
    }

    pub(super) fn band_maps(&self, low: f64, high: f64) -> Result<Panel> {
        let name = format!("{}–{}, relative power", text::number(low), text::hertz(high));
        let bins = bins_within(&pooled::model(self.cohort, &self.explorer.sides).spectra.frequencies, low, high);
        if bins.is_empty() {
            return Ok(Panel::missing(&name, "This band falls between the spectrum's points. Widen it."));
        }
        let (pooled, rows) = (self.explorer.pooled()?, self.rows());
        let of_side =
            |&side: &usize| Vec::from_iter(rows.iter().map(|&row| pooled.relative_power(side, row, bins.clone())));
        let means = SensorMeans {
            is_signed: false,
            quantity: Quantity { name: format!("{name}, exploration"), unit: String::new(), kind: self.first.kind },
            sensors: rows.iter().map(|&row| &self.cohort.sensors[row]).collect(),
            means: self.shown.iter().map(of_side).collect(),
        };
        Ok(if !means.has_positions() {
            Panel::missing(&name, NO_POSITIONS)
        } else if means.means.iter().flatten().all(|value| value.is_nan()) {
            Panel::missing(&name, &self.explorer.about(NOT_SAVED))
        } else {
            let points = text::count(bins.len(), "point");
            let caption = format!("Nothing here was tested. It sums {points} of the spectrum, and is approximate.");
            Panel::new(name, caption, self.map_chart(&means, self.sensor, &|_| false))
        })
    }
}
