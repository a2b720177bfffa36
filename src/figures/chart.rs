//! What a figure shows, apart from its size. A [`Chart`] is laid out anew for each [`Room`], so its text is never shrunk.

use super::Drawing;
use super::boxes::Boxes;
use super::forest::Forest;
use super::head::Heads;
use super::heat::Cells;
use super::lines::Curves;
use super::maps::Maps;
use super::network::Networks;
use super::specification::SpecificationCurve;
use crate::reading::{Page, Trends};
use serde::{Deserialize, Serialize};

/// In pixels. Below this, axes and labels would leave no room for the data.
const NARROWEST: f64 = 170.0;

/// The space that a figure is laid out for, in pixels.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub width: f64,
    /// Whether the figure takes the whole width, even if it needs less.
    pub is_filled: bool,
    /// Without one, it is as tall as suits it.
    pub height: Option<f64>,
}

impl Room {
    pub const ANY: Self = Self { width: f64::INFINITY, is_filled: false, height: None };

    pub fn up_to(width: f64) -> Self {
        Self { width: width.floor().max(NARROWEST), ..Self::ANY }
    }

    pub fn filling(width: f64) -> Self {
        Self { is_filled: true, ..Self::up_to(width) }
    }

    /// The width of a figure that would like to be `wanted` wide.
    pub(super) fn width_for(self, wanted: f64) -> f64 {
        if self.is_filled { self.width } else { wanted.min(self.width) }
    }

    /// The height of a plot that would like to be `wanted` tall, and has `margins` above and below it.
    pub(super) fn height_for(self, wanted: f64, margins: f64) -> f64 {
        self.height.map_or(wanted, |height| (height - margins).max(40.0))
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Chart {
    Boxes(Boxes),
    Cells(Cells),
    Curves(Curves),
    Forest(Forest),
    Heads(Heads),
    Maps(Maps),
    Networks(Networks),
    /// It keeps its size in any room.
    Page(Page),
    Specification(SpecificationCurve),
    Trends(Trends),
}

impl Chart {
    pub fn draw(&self, room: Room) -> Drawn {
        match self {
            Self::Boxes(own) => own.draw(room),
            Self::Cells(own) => own.draw(room),
            Self::Curves(own) => own.draw(room),
            Self::Forest(own) => own.draw(room),
            Self::Heads(own) => own.draw(room),
            Self::Maps(own) => own.draw(room),
            Self::Networks(own) => own.draw(room),
            Self::Page(own) => own.draw(),
            Self::Specification(own) => own.draw(room),
            Self::Trends(own) => own.draw(room),
        }
    }

    /// At the size that suits it.
    pub fn drawing(&self) -> Drawing {
        self.draw(Room::ANY).drawing
    }
}

/// A drawing, with the places where the page answers the pointer.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Drawn {
    pub drawing: Drawing,
    pub targets: Vec<LinkedPoint>,
    /// Of the first panel of curves.
    pub x_axis: Option<AxisPlace>,
}

impl Drawn {
    pub(super) fn with_numbers(mut self, header: &[&str], lines: impl IntoIterator<Item = String>) -> Self {
        self.drawing.numbers = [crate::csv::line(header, [])].into_iter().chain(lines).collect();
        self
    }
}

/// A point that leads somewhere.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LinkedPoint {
    pub at: (f64, f64),
    pub text: String,
    pub link: Link,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "to", rename_all = "snake_case")]
pub(crate) enum Link {
    Sensor { name: String },
    Connection { name: String },
    Recording { name: String },
    Epoch { index: usize, seconds: f64 },
}

/// Where a plot lies in its drawing, and the values at its left and right edges.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct AxisPlace {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    pub low: f64,
    pub high: f64,
}
