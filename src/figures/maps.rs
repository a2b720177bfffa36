//! Topographic maps, seen from above with the nose up. Those of parcels are drawn on the cortex.

use super::canvas::{Canvas, Point};
use super::chart::{Drawn, Link, Room};
use super::colours::{INK, MUTED, Palette, Scale};
use super::surface::{GRID, REACH, Surface, grid_point};
use super::tiles::{self, Shape, Tile};
use super::{Dot, Drawing, Field, cortex};
use crate::numeric::{mean_of, present};
use crate::recording::positions::{Position, cosine, flattened};
use plotters::style::{BLACK, Color, RGBColor, WHITE};
use serde::{Deserialize, Serialize};

/// Fewer sensors than this are shown as dots, since a surface would be mostly invention.
const FEWEST_FOR_SURFACE: usize = 6;
/// Between the names of sensors that are shown as one.
const TOGETHER: &str = " + ";

#[derive(Clone, Serialize, Deserialize)]
pub struct Sensor {
    pub position: Position,
    pub dot: Dot,
    pub is_significant: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Map {
    pub title: String,
    pub sensors: Vec<Sensor>,
    pub scale: Scale,
    /// Neighbouring maps that share a scale need only the last one's bar.
    pub has_bar: bool,
    /// The values are p, which are marked at each sensor and never interpolated.
    pub shows_p: bool,
}

impl Map {
    pub fn new(title: &str, sensors: Vec<Sensor>, palette: Palette, unit: &str) -> Self {
        let sensors = combined(sensors, palette == Palette::Significance);
        let scale = Scale::over(sensors.iter().map(|sensor| sensor.dot.value), palette, unit);
        Self { title: title.to_owned(), sensors, scale, has_bar: true, shows_p: palette == Palette::Significance }
    }

    pub(super) fn colour_of(&self, value: f64) -> RGBColor {
        self.scale.of(if self.shows_p { -libm::log10(value) } else { value })
    }
}

/// Sensors at one place, such as a pair of planar gradiometers, are shown as one: by their mean, or by their lowest p.
fn combined(sensors: Vec<Sensor>, are_p: bool) -> Vec<Sensor> {
    let mut places: Vec<Vec<Sensor>> = Vec::new();
    for sensor in sensors {
        match places.iter_mut().find(|place| are_together(place[0].position, sensor.position)) {
            Some(place) => place.push(sensor),
            None => places.push(vec![sensor]),
        }
    }
    let one = |place: Vec<Sensor>| {
        let values = present(place.iter().map(|sensor| sensor.dot.value));
        let value = if are_p { values.into_iter().reduce(f64::min) } else { mean_of(values) };
        let name = place.iter().map(|sensor| sensor.dot.name.as_str()).collect::<Vec<_>>().join(TOGETHER);
        let dot = Dot { value: value.unwrap_or(f64::NAN), name, recording: None };
        Sensor { position: place[0].position, dot, is_significant: place.iter().any(|sensor| sensor.is_significant) }
    };
    places.into_iter().map(one).collect()
}

/// Gives the maps one scale, and one bar after the last.
pub fn share_scale(maps: &mut [Map]) {
    let Some(unit) = maps.first().map(|map| map.scale.unit.clone()) else { return };
    let values = maps.iter().flat_map(|map| &map.sensors).map(|sensor| sensor.dot.value);
    let scale = Scale::over(values, Palette::Sequential, &unit);
    give_scale(maps, &scale);
}

/// As [`share_scale`], with this one.
pub(crate) fn give_scale(maps: &mut [Map], scale: &Scale) {
    let count = maps.len();
    for (index, map) in maps.iter_mut().enumerate() {
        (map.scale, map.has_bar) = (scale.clone(), index + 1 == count);
    }
}

pub fn draw(maps: &[Map], radius: f64) -> Drawing {
    Maps::new(maps.iter().map(|map| (map.clone(), map.scale.unit.clone())), radius).draw(Room::ANY).drawing
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Maps {
    /// Each with the label of its colour bar.
    pub maps: Vec<(Map, String)>,
    /// That they would like.
    pub radius: f64,
    /// The sensor to point out.
    pub chosen: Option<Position>,
}

impl Maps {
    pub fn new(maps: impl IntoIterator<Item = (Map, String)>, radius: f64) -> Self {
        Self { maps: maps.into_iter().collect(), radius, chosen: None }
    }

    pub(super) fn draw(&self, room: Room) -> Drawn {
        let tiles =
            Vec::from_iter(self.maps.iter().map(|(map, label)| Tile {
                title: &map.title,
                bar: map.has_bar.then_some((&map.scale, label.as_str())),
            }));
        let is_cortex = self.maps.iter().all(|(map, _)| cortex::is_of_parcels(map));
        let (shape, radius) =
            if is_cortex { (cortex::SHAPE, cortex::ENLARGEMENT * self.radius) } else { (Shape::HEAD, self.radius) };
        let draw_one = if is_cortex { cortex::draw } else { draw_map };
        let drawn = tiles::draw(&tiles, shape, radius, room, |canvas, index, centre, radius| {
            draw_one(canvas, &self.maps[index].0, self.chosen, centre, radius);
        });
        let lines = self.maps.iter().flat_map(|(map, _)| {
            map.sensors.iter().map(|Sensor { dot, is_significant, .. }| {
                crate::csv::line([&map.title, &dot.name, &map.scale.unit, &is_significant.to_string()], [dot.value])
            })
        });
        drawn.with_numbers(&["map", "sensor", "unit", "significant", "value"], lines)
    }
}

fn are_together(a: Position, b: Position) -> bool {
    cosine(a, b) > 1.0 - 1e-5
}

/// The radius of the head's outline in a flattened view, which takes in the outermost sensor.
pub(super) fn reach_of(positions: impl Iterator<Item = Position>) -> f64 {
    positions.map(flattened).map(|[x, y]| libm::hypot(x, y)).fold(1.0, f64::max) * 1.08
}

fn draw_map(canvas: &mut Canvas, map: &Map, chosen: Option<Position>, centre: Point, radius: f64) {
    let outermost = reach_of(map.sensors.iter().map(|sensor| sensor.position));
    let place = |sensor: &Sensor| flattened(sensor.position).map(|coordinate| coordinate / outermost);
    let at = |[x, y]: [f64; 2]| (centre.0 + x * radius, centre.1 - y * radius);
    let known: Vec<&Sensor> = map.sensors.iter().filter(|sensor| sensor.dot.value.is_finite()).collect();
    let has_surface = !map.shows_p && known.len() >= FEWEST_FOR_SURFACE;
    if has_surface {
        let values = Surface::over(known.iter().map(|sensor| place(sensor)).collect())
            .values(&known.iter().map(|sensor| sensor.dot.value).collect::<Vec<_>>());
        draw_surface(canvas, &values, &map.scale, centre, radius);
    }
    outline(canvas, centre, radius);
    let size = (1.1 * radius / (map.sensors.len() as f64).sqrt() / 2.0).clamp(1.5, 7.0);
    for sensor in &map.sensors {
        let (point, value) = (at(place(sensor)), sensor.dot.value);
        match () {
            _ if !value.is_finite() => canvas.ring(point, 2.0, if has_surface { WHITE } else { MUTED }, 0.75),
            _ if !has_surface => {
                canvas.disc(point, size, map.colour_of(value));
                canvas.ring(
                    point,
                    size,
                    if sensor.is_significant { INK } else { MUTED },
                    if sensor.is_significant { 1.5 } else { 0.25 },
                );
            }
            _ if sensor.is_significant => {
                mark_significant(canvas, point, (0.6 * size).max(2.25), map.scale.is_lower_side(value))
            }
            _ => canvas.disc(point, (0.25 * size).max(0.75), BLACK.mix(0.6)),
        }
        if chosen.is_some_and(|chosen| are_together(chosen, sensor.position)) {
            canvas.ring(point, size.max(4.0) + 2.0, WHITE, 3.5);
            canvas.ring(point, size.max(4.0) + 2.0, BLACK, 1.5);
        }
        let first = sensor.dot.name.split(TOGETHER).next().unwrap_or_default();
        canvas.answer(&sensor.dot, point, Some(Link::Sensor { name: first.to_owned() }));
    }
}

/// Black for a value on the lower side of its scale, and else white in a black ring.
pub(super) fn mark_significant(canvas: &Canvas, point: Point, radius: f64, is_lower: bool) {
    canvas.disc(point, radius, BLACK);
    if !is_lower {
        canvas.disc(point, radius - 0.75, WHITE);
    }
}

/// Each level's outline is filled over the one below.
fn draw_surface(canvas: &mut Canvas, values: &[f64], scale: &Scale, centre: Point, radius: f64) {
    let inside = |index: usize| libm::hypot(grid_point(index)[0], grid_point(index)[1]) <= 1.0;
    let (least, most) = crate::numeric::extent(values.iter().copied());
    canvas.disc(centre, radius, scale.of(least));
    let levels: Vec<usize> = (scale.level(least) + 1..=scale.level(most)).collect();
    let thresholds: Vec<f64> = levels.iter().map(|&level| scale.threshold(level)).collect();
    let within_rim = |x: f64, y: f64| {
        let [x, y] = [x, y].map(|step| REACH * (2.0 * step / GRID as f64 - 1.0));
        let scale = radius / libm::hypot(x, y).max(1.0);
        (centre.0 + x * scale, centre.1 + y * scale)
    };
    for (contour, &level) in contour::ContourBuilder::new(GRID, GRID, true)
        .contours(values, &thresholds)
        .unwrap_or_default()
        .iter()
        .zip(&levels)
    {
        for polygon in &contour.geometry().0 {
            // Going out to each hole and back makes one outline of them all.
            let holes = polygon.interiors().iter().flat_map(|hole| hole.0.iter().chain(polygon.exterior().0.first()));
            canvas.polygon(
                polygon.exterior().0.iter().chain(holes).map(|point| within_rim(point.x, point.y)),
                scale.of_level(level),
            );
        }
    }
    let shown =
        values.iter().enumerate().map(|(index, &value)| if inside(index) { value as f32 } else { f32::NAN }).collect();
    let (reach, (row_names, column_names)) = (REACH * radius, Default::default());
    let (left, top, unit) = (centre.0 - reach, centre.1 - reach, scale.unit.clone());
    canvas.fields.push(Field {
        left,
        top,
        width: 2.0 * reach,
        height: 2.0 * reach,
        columns: GRID,
        values: shown,
        unit,
        row_names,
        column_names,
    });
}

/// The head, the nose and the ears.
pub(super) fn outline(canvas: &Canvas, (x, y): Point, radius: f64) {
    let at = |across: f64, up: f64| (x + across * radius, y - up * radius);
    canvas.ring((x, y), radius, INK, 1.25);
    canvas.line([at(-0.14, 0.99), at(0.0, 1.13), at(0.14, 0.99)], INK, 1.25);
    for side in [-1.0, 1.0] {
        let ear = [(0.99, 0.15), (1.04, 0.17), (1.07, 0.1), (1.075, -0.05), (1.05, -0.17), (0.985, -0.19)];
        canvas.line(ear.map(|(across, up)| at(side * across, up)), INK, 1.25);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use crate::recording::positions::of_magnes_sensor;

    fn sensors(value: impl FnMut(usize) -> f64) -> Vec<Sensor> {
        let sensor = |(number, value)| Sensor {
            position: of_magnes_sensor(number).unwrap(),
            dot: Dot { value, ..Dot::default() },
            is_significant: false,
        };
        (1..=148).zip((1..=148).map(value)).map(sensor).collect()
    }

    #[test]
    fn a_map_of_negative_values_stays_within_their_range() {
        let mut random = Random::seeded(1);
        let map = Map::new("", sensors(|_| [-9.0, -2.0][random.below(2)]), Palette::Sequential, "");
        assert_eq!((map.scale.low, map.scale.high), (-9.0, -2.0));
        let shown = crate::numeric::present(draw(&[map], 80.0).fields[0].values.iter().map(|&value| f64::from(value)));
        assert!(shown.len() > 2000 && shown.iter().all(|value| (-9.0..=-2.0).contains(value)));
    }

    #[test]
    fn p_values_are_never_interpolated() {
        let drawing = draw(&[Map::new("", sensors(|number| 1.0 / number as f64), Palette::Significance, "p")], 80.0);
        assert!(drawing.fields.is_empty() && !drawing.svg.contains("<polygon") && drawing.spots.len() == 148);
    }
}
