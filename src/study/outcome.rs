//! One recording's results: a small [`Summary`] for tables and statistics, and the [`Detail`] behind it.

use super::{Facts, Level, SiteValue};
use crate::cleaning::Cleaning;
use crate::measures::{Band, Family, Site};
use crate::prepare::mains::Survey;
use crate::prepare::{Applied, Epoch};
use crate::problem::Warning;
use crate::recording::Channel;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct Outcome {
    pub summary: Summary,
    pub detail: Detail,
}

impl Outcome {
    /// Those that cleaning judged: the summary's sensors, or the electrodes behind its parcels.
    pub(crate) fn cleaned_channels(&self) -> &[Channel] {
        self.detail.cleaning.source_fit().map_or(&self.summary.sensors, |fitted| &fitted.electrodes)
    }

    /// Without each channel's spectrum, which is large and only spares work when a decision changes.
    pub fn lightened(mut self) -> Self {
        self.detail.measured.last_mut().into_iter().for_each(|spectrum| *spectrum = Measured::default());
        self
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub facts: Facts,
    /// With sources, the parcels.
    pub sensors: Vec<Channel>,
    /// Each region's sensors, and each kind's.
    pub regions: Vec<(String, Vec<usize>)>,
    pub applied: Applied,
    pub bands: Vec<Band>,
    pub series: Vec<Series>,
    pub spectra: Spectra,
    /// The first kept epoch of a sensor near the vertex, with its name.
    pub excerpt: (String, Vec<f32>),
    pub quality: Quality,
    pub warnings: Vec<Warning>,
}

impl Summary {
    /// As [`Outcome::cleaned_channels`], from the recipe that it is by.
    pub(crate) fn cleaned_channels(&self, recipe: &super::Recipe) -> Vec<Channel> {
        let chosen = || crate::prepare::choose(&self.facts.channels, false, &recipe.pipeline(), &mut Vec::new()).ok();
        recipe.has_sources().then(chosen).flatten().map_or_else(|| self.sensors.clone(), |(_, electrodes)| electrodes)
    }

    /// Its series of the same measure and band as a heading of another recording, or of the cohort.
    pub(crate) fn series_like(&self, wanted: &Heading) -> Option<&Series> {
        self.series.iter().find(|own| (&own.heading.measure, &own.heading.band) == (&wanted.measure, &wanted.band))
    }
}

/// Which measure, in which band.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Heading {
    /// As in the tables.
    pub measure: String,
    pub band: String,
    /// Of the recipe's entry, which may give several series.
    pub title: String,
    /// What sets this series apart within the entry, other than its band.
    pub detail: String,
    pub unit: String,
    pub family: Family,
    /// Places in the recipe's measures, and in that one's outputs.
    pub entry: usize,
    pub output: usize,
}

impl Heading {
    /// As it is named in a sentence or over a figure.
    pub fn label(&self) -> String {
        [&self.title, &self.detail, &self.band]
            .into_iter()
            .filter(|part| !part.is_empty())
            .cloned()
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// A grid point, a single scale or a baseline: shown with its siblings, and tested only when named.
    pub fn is_minor(&self) -> bool {
        matches!(self.family, Family::Grid | Family::Multiscale | Family::Stationarity)
            && !["", crate::measures::LESS_SURROGATES].contains(&self.detail.as_str())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    pub heading: Heading,
    pub sites: Vec<SiteValue>,
    /// Over all channels, each time between transitions in seconds, with how often it occurs.
    pub intervals: Vec<(f64, usize)>,
}

impl Series {
    pub fn at(&self, level: Level) -> impl Iterator<Item = &SiteValue> {
        self.sites.iter().filter(move |site| site.level == level)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Spectra {
    pub frequencies: Vec<f64>,
    /// For each of [`Summary::regions`], the mean density of its sensors.
    pub densities: Vec<Vec<f64>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Quality {
    pub epochs: usize,
    pub kept: usize,
    /// Each name with its reason.
    pub bad_channels: Vec<(String, String)>,
    pub components: usize,
    /// Each one's label.
    pub removed: Vec<String>,
    /// Channels, components and epochs.
    pub decided_by_hand: usize,
    /// Of the signal as recorded.
    pub recorded: Survey,
    /// See [`crate::cleaning::order`].
    pub distance_correlation: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Detail {
    pub cleaning: Cleaning,
    pub epochs: Vec<Epoch>,
    /// For each of the recipe's measures, and last for the spectrum.
    pub measured: Vec<Measured>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Measured {
    /// Of everything that the values depend on.
    pub key: u64,
    /// By output, then by channel or pair. Empty if the measure was refused.
    pub outputs: Vec<Vec<Site>>,
}

impl Detail {
    pub fn sites(&self, heading: &Heading) -> &[Site] {
        &self.measured[heading.entry].outputs[heading.output]
    }
}
