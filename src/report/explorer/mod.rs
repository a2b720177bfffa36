//! The linked views of the Results screen. A [`Focus`] says what the user points at, and each [`ViewKind`] of it is one chart.
//!
//! One recording is explored as a cohort of one subject, so both have the same views. Nothing here is tested anew: a view
//! quotes the tests that the report ran, and says so where there was none.

mod connectivity;
mod details;
mod pooled;
mod spectra;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use details::ShownCursor;

use super::draft::file_name;
use super::heads::SensorMeans;
use super::overview::{SiteResult, Topic};
use super::responses::Averages;
use super::sides::{self, Difference, Side};
use super::wording;
use crate::figures::Chart;
use crate::figures::maps::Maps;
use crate::measures::Form;
use crate::problem::Result;
use crate::recording::Channel;
use crate::study::cohort::Feature;
use crate::study::{Cohort, Level, Outcome, Recipe};
use pooled::Pooled;
use serde::{Deserialize, Serialize};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

const MAP_RADIUS: f64 = 90.0;
const NO_POSITIONS: &str =
    "A map needs the sensors' positions. Give the channels their names or positions under Recordings.";

#[derive(Clone, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Focus {
    pub topic: Topic,
    /// A channel. For a measure of pairs it is the seed.
    pub sensor: Option<String>,
    /// A region, a connection, or all channels.
    pub area: Option<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "of", rename_all = "snake_case")]
pub(crate) enum ViewKind {
    /// For a measure of pairs, those of a seed.
    Maps,
    /// Relative power between two frequencies.
    Band {
        low: f64,
        high: f64,
    },
    Subjects,
    Spectra,
    Matrix,
    Connections,
    TimeCourse,
    /// These three are of a response to events. A `choice` is among a panel's own.
    MapsAt {
        moment: Moment,
    },
    Response {
        choice: Option<usize>,
    },
    Butterfly {
        choice: Option<usize>,
    },
    /// These two are of microstates.
    Classes,
    ClassCount,
    /// These two are of a graph. Parcels have links for any measure of pairs.
    Links,
    Strength,
    /// Into the parcel in focus.
    Leakage,
}

/// A time from the event and a frequency, as far as the user has chosen them.
#[derive(Clone, Copy, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub(crate) struct Moment {
    pub seconds: Option<f64>,
    pub hertz: Option<f64>,
}

#[derive(Default)]
pub(crate) struct Panel {
    /// Safe as a file name.
    pub name: String,
    pub title: String,
    /// Without a chart, why there is none.
    pub caption: String,
    pub chart: Option<Chart>,
    pub cursor: Option<ShownCursor>,
    /// What else it could show, and the place among those of what it does.
    pub choices: Vec<String>,
    pub choice: usize,
}

impl Panel {
    fn new(title: String, caption: String, chart: Chart) -> Self {
        Self { name: file_name(&title), title, caption, chart: Some(chart), ..Self::default() }
    }

    fn missing(title: &str, why: &str) -> Self {
        Self { title: title.into(), caption: why.into(), ..Self::default() }
    }
}

/// A site that can be chosen from a menu.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SiteChoice {
    name: String,
    label: String,
    is_sensor: bool,
}

pub(crate) struct Explorer<'a> {
    cohort: Cohort<'a>,
    recipe: &'a Recipe,
    sides: Vec<Side>,
    /// By the place of a recording in the cohort.
    outcome: Box<dyn Fn(usize) -> Result<Outcome> + 'a>,
    /// It needs every recording's details, so it is found once, when a view first asks.
    pooled: OnceCell<Result<Pooled>>,
    averages: RefCell<Option<(details::AveragesKey, Rc<Averages>)>>,
}

impl<'a> Explorer<'a> {
    pub fn new(cohort: Cohort<'a>, recipe: &'a Recipe, outcome: impl Fn(usize) -> Result<Outcome> + 'a) -> Self {
        Self {
            sides: sides::all(&cohort),
            cohort,
            recipe,
            outcome: Box::new(outcome),
            pooled: OnceCell::new(),
            averages: RefCell::default(),
        }
    }

    pub fn panel(&self, focus: &Focus, view: ViewKind) -> Result<Panel> {
        let Some(scene) = self.scene(focus) else {
            let why = match focus.topic.form {
                Form::Microstates => self.why_no_microstates(),
                _ => "No recording has a value of this measure.".into(),
            };
            return Ok(Panel::missing(&focus.topic.label, &why));
        };
        match view {
            ViewKind::MapsAt { moment } => scene.maps_at(moment),
            ViewKind::Response { choice } => scene.response(choice),
            ViewKind::Butterfly { choice } => scene.butterfly(choice),
            ViewKind::Classes => scene.classes(),
            ViewKind::ClassCount => scene.class_count(),
            ViewKind::Leakage => scene.leakage(),
            _ if scene.feature.sites.is_empty() => {
                Ok(Panel::missing(&focus.topic.label, "It has no single value at any site."))
            }
            ViewKind::Links => scene.links(),
            ViewKind::Strength => Ok(scene.against_strength()),
            ViewKind::Maps if focus.topic.is_of_pairs => scene.seed_maps(),
            ViewKind::Maps => Ok(scene.maps()),
            ViewKind::Band { low, high } => scene.band_maps(low, high),
            ViewKind::Subjects => Ok(scene.subjects()),
            ViewKind::Spectra => scene.spectra(),
            ViewKind::Matrix => scene.matrix(),
            ViewKind::Connections => Ok(scene.connections()),
            ViewKind::TimeCourse => scene.time_course(),
        }
    }

    /// The areas of a feature, and then the sensors.
    pub fn sites(&self, feature: usize) -> Vec<SiteChoice> {
        let sites = self.cohort.features.get(feature).into_iter().flat_map(|own| &own.sites);
        let areas = sites.filter(|(_, level)| *level != Level::Channel).map(|(name, level)| (name, *level));
        let has_sensors = self.cohort.features.get(feature).is_none_or(|own| own.only_level().is_none());
        let sensors = self.cohort.sensors.iter().filter(|_| has_sensors).map(|sensor| (&sensor.name, Level::Channel));
        let choice = |(name, level): (&String, Level)| SiteChoice {
            name: name.clone(),
            label: self.site_words(name, level),
            is_sensor: level == Level::Channel,
        };
        areas.chain(sensors).map(choice).collect()
    }

    fn scene<'s>(&'s self, focus: &'s Focus) -> Option<Scene<'s>> {
        let (cohort, result) = (&self.cohort, focus.topic.outcome.as_ref());
        let feature = cohort.features.get(focus.topic.feature)?;
        let place = |name: &String| feature.sites.iter().position(|(own, _)| own == name);
        let wanted = [focus.sensor.as_ref(), focus.area.as_ref(), result.map(|own| &own.strongest_site)];
        let site =
            wanted.into_iter().flatten().find_map(place).or(feature.at(Level::All).first().copied()).unwrap_or(0);
        let is_shown = |index: &usize| result.is_none_or(|own| own.compared.includes(&self.sides[*index]));
        let shown = Vec::from_iter((0..self.sides.len()).filter(is_shown));
        let sides = Vec::from_iter(shown.iter().map(|&index| self.sides[index].clone()));
        let difference = match result {
            Some(own) => own.compared.difference(cohort, &sides),
            None => Difference::of_two(&sides),
        };
        let sensor = cohort.sensors.iter().position(|sensor| Some(&sensor.name) == focus.sensor.as_ref());
        let names = [sensor.map(|own| &cohort.sensors[own].name), feature.sites.get(site).map(|own| &own.0), wanted[2]];
        let first = sides::sensor_at(cohort, names.into_iter().flatten().next().map_or("", String::as_str));
        let scene = Scene {
            explorer: self,
            cohort,
            topic: &focus.topic,
            feature,
            site,
            sensor,
            first,
            shown,
            sides,
            difference,
        };
        (!scene.sides.is_empty()).then_some(scene)
    }

    /// "left lateral", "Cz" or "all channels".
    fn site_words(&self, name: &str, level: Level) -> String {
        let words = wording::site(name, level);
        if level == Level::All { format!("{words} {}", self.about("channels")) } else { words }
    }

    fn about(&self, words: &str) -> String {
        wording::about(&self.cohort.sensors, words)
    }

    fn pooled(&self) -> Result<&Pooled> {
        self.pooled
            .get_or_init(|| Pooled::of(&self.cohort, self.recipe, &self.sides, &self.outcome))
            .as_ref()
            .map_err(Clone::clone)
    }
}

/// A focus, found in the cohort.
struct Scene<'a> {
    explorer: &'a Explorer<'a>,
    cohort: &'a Cohort<'a>,
    topic: &'a Topic,
    feature: &'a Feature,
    /// Among the feature's, if it has any: the one that was chosen, or else the strongest, or else all channels.
    site: usize,
    /// Among the cohort's, if one was chosen.
    sensor: Option<usize>,
    /// The first sensor of the kind that is shown.
    first: &'a Channel,
    /// The sides that the topic compares, and their places among the explorer's.
    sides: Vec<Side>,
    shown: Vec<usize>,
    difference: Option<Difference>,
}

impl Scene<'_> {
    fn is_of_one_recording(&self) -> bool {
        self.cohort.recordings.len() == 1
    }

    fn site_words(&self) -> String {
        let (name, level) = &self.feature.sites[self.site];
        self.explorer.site_words(name, *level)
    }

    fn result_at(&self, site: &str) -> Option<&SiteResult> {
        self.topic.outcome.as_ref()?.sites.iter().find(|own| own.site == site)
    }

    /// The places among the cohort's of the sensors that are shown.
    fn rows(&self) -> Vec<usize> {
        (0..self.cohort.sensors.len()).filter(|&row| self.cohort.sensors[row].kind == self.first.kind).collect()
    }

    /// The chosen sensor, or else the site if that is one.
    fn sensor_in_focus(&self) -> Option<usize> {
        let site = self.feature.sites.get(self.site).filter(|(_, level)| *level == Level::Channel);
        self.sensor.or(self.cohort.sensors.iter().position(|own| site.is_some_and(|(name, _)| own.name == *name)))
    }

    /// Each side's map, and then their difference's.
    fn map_chart(&self, means: &SensorMeans, chosen: Option<usize>, is_marked: &dyn Fn(&str) -> bool) -> Chart {
        let titles = self.sides.iter().map(|side| if self.is_of_one_recording() { "" } else { side.name.as_str() });
        let difference = self.difference.as_ref().map(|own| means.of_difference(own, is_marked));
        let maps = Maps::new(means.of_sides(titles).into_iter().chain(difference), MAP_RADIUS);
        Chart::Maps(Maps { chosen: chosen.and_then(|row| self.cohort.sensors[row].position), ..maps })
    }
}
