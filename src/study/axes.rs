//! A recording's results as [`Values`].

use super::recipe::MeasureEntry;
use super::{Heading, Level, Outcome, Recipe, Series, Summary};
use crate::measures::{self, Family, pairs};
use crate::values::{AxisName, Coordinates, Point, Space, Values};

impl MeasureEntry {
    /// Where one of its series lies on its axes. The mean over scales lies on none but the band's.
    pub(crate) fn coordinates(&self, heading: &Heading) -> Coordinates {
        let band = (!heading.band.is_empty()).then(|| (AxisName::Band, Point::Name(heading.band.clone())));
        band.into_iter().chain(measures::coordinates(self.definition, &self.settings, heading.output)).collect()
    }
}

impl Outcome {
    /// A measure by its name in the recipe, such as `fuzzy_entropy_grid`, with its bands, scales or parameters as axes.
    /// One of several quantities goes by its name in the tables, such as `aperiodic_exponent`.
    ///
    /// `None` if there is no such measure, or it has no sites in that space. [The crate's example](crate) uses it.
    pub fn values(&self, recipe: &Recipe, measure: &str, space: Space) -> Option<Values> {
        let entry = |series: &Series| &recipe.measures[series.heading.entry];
        let is_wanted = |series: &&Series| match series.heading.family {
            Family::Grid | Family::Multiscale if series.heading.detail != measures::LESS_SURROGATES => {
                entry(series).name == measure
            }
            _ => series.heading.measure == measure && !series.sites.is_empty(),
        };
        let wanted: Vec<&Series> = self.summary.series.iter().filter(is_wanted).collect();
        let first = wanted.first()?;
        let sites: Vec<String> = self.sites(first, space).into_iter().map(|(name, _)| name).collect();
        let row = |series: &&Series| {
            (
                entry(series).coordinates(&series.heading),
                self.sites(series, space).into_iter().map(|(_, value)| value).collect(),
            )
        };
        (!sites.is_empty()).then(|| Values::gather(space, sites, &first.heading.unit, wanted.iter().map(row)))
    }

    fn sites(&self, series: &Series, space: Space) -> Vec<(String, f64)> {
        let level = match space {
            Space::Channels => Level::Channel,
            Space::Regions => Level::Region,
            Space::Connections => Level::Connection,
            Space::WholeHead => Level::All,
            Space::Pairs if series.heading.family != Family::Pairs => return Vec::new(),
            Space::Pairs => {
                let sensors = &self.summary.sensors;
                let names = pairs::all(sensors.len()).map(|(a, b)| format!("{}–{}", sensors[a].name, sensors[b].name));
                return names.zip(self.detail.sites(&series.heading).iter().map(|site| site.value)).collect();
            }
        };
        series.at(level).map(|site| (site.name.clone(), site.value)).collect()
    }
}

impl Summary {
    /// The mean power density of the first kind of sensor along the axis of frequency: in each region, or over the whole
    /// head. It has no sites in any other space.
    pub fn spectrum(&self, space: Space) -> Values {
        // That kind's regions lead the list, and the group of all its sensors ends them.
        let kind = self.sensors.iter().map(|sensor| sensor.kind).min();
        let is_of_kind = |(_, rows): &&(String, Vec<usize>)| {
            rows.first().and_then(|&row| self.sensors.get(row)).map(|sensor| sensor.kind) == kind
        };
        let whole = self.regions.iter().take_while(is_of_kind).count().saturating_sub(1);
        let chosen = match space {
            Space::Regions => 0..whole,
            Space::WholeHead => whole..whole + 1,
            _ => 0..0,
        };
        let sites = self.regions[chosen.clone()].iter().map(|(name, _)| name.clone()).collect();
        let row = |(bin, &frequency): (usize, &f64)| {
            let densities = self.spectra.densities[chosen.clone()].iter().map(|density| density[bin]);
            (vec![(AxisName::Frequency, Point::Number(frequency))], densities.collect())
        };
        Values::gather(space, sites, "{}²/Hz", self.spectra.frequencies.iter().enumerate().map(row))
    }
}
