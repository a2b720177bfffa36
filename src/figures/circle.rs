//! The parcels around a circle, lobe by lobe: the left hemisphere on the left, and the front at the top.

use super::canvas::{Align, Canvas, Point, SMALL};
use super::colours::{INK, MUTED};
use super::tiles::Shape;
use crate::sources::parcels::{self, LOBES, LOBES_ON_A_SIDE, Place};
use std::f64::consts::PI;

pub(super) const SHAPE: Shape = Shape { above: 0.95, below: 0.95 };
pub(super) const RADIUS: f64 = 120.0;
pub(crate) const CIRCLE_KEY: &str =
    "The left hemisphere is on the left; its lobes are frontal, insula, cingulate, temporal, parietal and occipital.";
/// Between lobes, in parcels.
const GAP: f64 = 1.3;
/// Beside the circle, for the lobes' names and for their first letters.
const NAMES: f64 = 42.0;
const LETTERS: f64 = 14.0;

pub(super) struct Circle {
    centre: Point,
    radius: f64,
    has_room_for_names: bool,
}

impl Circle {
    /// In a tile of this radius.
    pub fn within(centre: Point, tile: f64) -> Self {
        let has_room_for_names = tile > 100.0;
        let radius = (tile - if has_room_for_names { NAMES } else { LETTERS }).min(SHAPE.above * tile - 17.0);
        Self { centre, radius, has_room_for_names }
    }

    /// So many parcels into a lobe, and so many pixels outside the circle.
    fn at(&self, lobe: usize, parcels_in: f64, outside: f64) -> Point {
        let before = |lobes: usize| (0..lobes).map(|own| parcels::size_of(own) as f64 + GAP).sum::<f64>();
        let (sine, cosine) =
            libm::sincos(PI * (GAP + before(lobe % LOBES_ON_A_SIDE) + parcels_in) / (GAP + before(LOBES_ON_A_SIDE)));
        let (side, radius) = (if lobe < LOBES_ON_A_SIDE { -1.0 } else { 1.0 }, self.radius + outside);
        (self.centre.0 + side * radius * sine, self.centre.1 - radius * cosine)
    }

    pub fn parcel(&self, Place { lobe, rank }: Place) -> Point {
        self.at(lobe, rank as f64 + 0.5, 0.0)
    }

    pub fn lobe(&self, lobe: usize, outside: f64) -> Point {
        self.at(lobe, parcels::size_of(lobe) as f64 / 2.0, outside)
    }

    /// Along a lobe, outside its parcels.
    pub fn arc(&self, lobe: usize) -> Vec<Point> {
        (0..=parcels::size_of(lobe)).map(|step| self.at(lobe, step as f64, 5.0)).collect()
    }

    /// The point at a share of the way between two on the circle. The further apart they are, the nearer the middle it runs.
    pub fn along(&self, from: Point, to: Point, share: f64) -> Point {
        let pull = (libm::hypot(to.0 - from.0, to.1 - from.1) / self.radius).clamp(0.25, 1.5) / 2.0;
        let bent = |from: f64, to: f64, centre: f64| {
            let control = (1.0 - pull) * (from + to) / 2.0 + pull * centre;
            (1.0 - share) * (1.0 - share) * from + 2.0 * share * (1.0 - share) * control + share * share * to
        };
        (bent(from.0, to.0, self.centre.0), bent(from.1, to.1, self.centre.1))
    }

    pub fn chord(&self, from: Point, to: Point) -> Vec<Point> {
        (0..=12).map(|step| self.along(from, to, f64::from(step) / 12.0)).collect()
    }

    pub fn name_lobes(&self, canvas: &Canvas) {
        for (lobe, name) in LOBES.iter().enumerate() {
            let name = name.split_once('_').map_or(*name, |(_, own)| own);
            let shown = if self.has_room_for_names { name.to_owned() } else { name[..1].to_uppercase() };
            let align = if lobe < LOBES_ON_A_SIDE { Align::End } else { Align::Start };
            // Near the top and the bottom, a name's height must clear the circle too.
            let (x, y) = self.lobe(lobe, 10.0);
            canvas.text(&shown, (x, y + 5.0 * (y - self.centre.1) / self.radius), SMALL, align, MUTED);
        }
        for (side, name) in [(-1.0, "L"), (1.0, "R")] {
            canvas.text(
                name,
                (self.centre.0 + side * (self.radius + 8.0), self.centre.1 - self.radius - 8.0),
                SMALL,
                Align::Middle,
                INK,
            );
        }
    }
}
