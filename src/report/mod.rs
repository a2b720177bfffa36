//! Results as people read them. A list of [`Section`]s is both the page's full report and `report.html`.

mod citations;
pub mod clinical;
pub(crate) mod cohort;
mod details;
mod draft;
// Only the page explores.
#[cfg(any(test, target_arch = "wasm32"))]
#[cfg_attr(test, allow(dead_code))]
pub(crate) mod explorer;
pub mod files;
mod gallery;
mod heads;
mod html;
pub mod manual;
mod methods;
pub(crate) mod microstates;
mod moments;
mod networks;
pub(crate) mod overview;
pub mod published;
mod quality;
mod recording;
mod responses;
pub mod review;
pub(crate) mod robustness;
mod sides;
mod sources;
mod statistics;
mod summary;
pub(crate) mod wording;

pub use crate::compat::of_cohort;
pub(crate) use draft::Document;
pub use html::html;
pub use recording::of_recording;

use crate::figures::Drawing;
use crate::figures::maps::Sensor;
use crate::recording::{Channel, Unit};
use crate::study::Heading;
use draft::{Draft, finished};
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Section {
    pub title: String,
    pub paragraphs: Vec<String>,
    pub warnings: Vec<String>,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table>,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Figure {
    /// Safe as a file name, and unique in its report.
    pub name: String,
    pub caption: String,
    pub drawing: Drawing,
}

#[derive(Default, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Table {
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// The page shows it closed at first.
    pub is_detail: bool,
}

impl Table {
    fn new(title: impl Into<String>, header: &[&str], rows: Vec<Vec<String>>) -> Self {
        Self {
            title: title.into(),
            header: header.iter().map(|&cell| cell.to_owned()).collect(),
            rows,
            is_detail: false,
        }
    }

    fn folded(self) -> Self {
        Self { is_detail: true, ..self }
    }
}

/// A measure's unit as figures show it, and the factor that takes its values there.
fn shown_unit(heading: &Heading, sensor: &Channel) -> (String, f64) {
    let (symbol, factor) = sensor.unit.customary();
    let factor = match heading.unit.as_str() {
        "{}" => factor,
        unit if unit.contains("{}") => factor * factor,
        _ => 1.0,
    };
    (Unit::within(&heading.unit, symbol), factor)
}

fn axis_label(title: &str, unit: &str) -> String {
    format!("{title} ({})", if unit.is_empty() { "unitless" } else { unit })
}

/// The first sensor of each kind.
fn kinds(sensors: &[Channel]) -> Vec<&Channel> {
    crate::recording::ChannelKind::BRAIN
        .iter()
        .filter_map(|&kind| sensors.iter().find(|sensor| sensor.kind == kind))
        .collect()
}

/// `None` for a channel with no position.
pub(crate) fn on_map(channel: &Channel, value: f64, is_significant: bool) -> Option<Sensor> {
    Some(Sensor {
        position: channel.position?,
        dot: crate::figures::Dot { value, name: channel.name.clone(), recording: None },
        is_significant,
    })
}
