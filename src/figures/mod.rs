//! Figures as SVG, drawn with plotters: one module for each kind, over a shared canvas and axes. Inside the crate a
//! figure is a `Chart`, which is laid out for the room that it is given.

mod axes;
mod bar;
pub mod boxes;
mod canvas;
pub(crate) mod chart;
pub(crate) mod circle;
mod colours;
pub(crate) mod cortex;
pub(crate) mod forest;
pub mod head;
pub mod heat;
pub mod lines;
pub mod maps;
pub(crate) mod network;
pub(crate) mod page;
pub mod print;
pub(crate) mod specification;
mod surface;
mod tiles;
mod trends;

pub(crate) use chart::{Chart, Room};
pub use colours::{Palette, Scale};

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Drawing {
    pub svg: String,
    pub width: f64,
    pub height: f64,
    /// What it shows, as CSV.
    pub numbers: String,
    /// What the page shows under the pointer.
    pub spots: Vec<Spot>,
    pub fields: Vec<Field>,
}

/// A point that has something to say.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Spot {
    pub x: f64,
    pub y: f64,
    pub text: String,
    /// The recording that a click opens.
    pub recording: Option<String>,
}

/// A rectangle of values, row by row from the top; NaN where there is none.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Field {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    pub columns: usize,
    pub values: Vec<f32>,
    pub unit: String,
    /// Empty for a map.
    pub row_names: Vec<String>,
    pub column_names: Vec<String>,
}

/// One subject's or channel's value.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Dot {
    pub value: f64,
    pub name: String,
    pub recording: Option<String>,
}

impl Dot {
    fn spot(&self, (x, y): canvas::Point) -> Spot {
        Spot {
            x,
            y,
            text: format!("{}: {}", self.name, crate::text::number(self.value)),
            recording: self.recording.clone(),
        }
    }
}
