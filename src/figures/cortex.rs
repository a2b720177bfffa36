//! A map of parcels: the shaded cortex, with each hemisphere from the side and, below that, from the middle.

use super::canvas::{Align, Canvas, Point, SMALL, hex};
use super::chart::Link;
use super::colours::{FAINT, MUTED};
use super::maps::{Map, mark_significant};
use super::tiles::Shape;
use crate::numeric::finite;
use crate::recording::positions::Position;
use crate::sources::parcels;
use crate::sources::tables::{CORTEX, Patch};

pub(super) const SHAPE: Shape = Shape { above: 0.8, below: 0.8 };
/// Four views need more room than one head.
pub(super) const ENLARGEMENT: f64 = 1.4;
pub(crate) const CORTEX_KEY: &str = "Each hemisphere from the side (top) and the middle (bottom).";
/// Of a view, in radii.
const WIDTH: f64 = 1.09;
/// How much each layer of shadow darkens.
const SHADE: f64 = 0.1;

pub(super) fn is_of_parcels(map: &Map) -> bool {
    !map.sensors.is_empty() && map.sensors.iter().all(|sensor| parcels::place(&sensor.dot.name).is_some())
}

pub(super) fn draw(canvas: &mut Canvas, map: &Map, chosen: Option<Position>, (x, y): Point, radius: f64) {
    let (width, height) = CORTEX.size;
    let scale = WIDTH * radius / width;
    let corner =
        |view: usize| (x - scale * width * f64::from(view.is_multiple_of(2)), y - scale * height * f64::from(view < 2));
    let first_target = canvas.targets.len();
    // Each parcel's place among the map's sensors, and so among its targets.
    let mut shown = [None; parcels::COUNT];
    for (place, sensor) in map.sensors.iter().enumerate() {
        let parcel = parcels::index_of(&sensor.dot.name).expect("the map is of parcels");
        let (view, patch) = widest_patch(parcel);
        let at = (corner(view).0 + scale * patch.centre.0, corner(view).1 + scale * patch.centre.1);
        if sensor.is_significant {
            mark_significant(canvas, at, (0.022 * radius).clamp(1.75, 3.0), map.scale.is_lower_side(sensor.dot.value));
        }
        canvas.answer(&sensor.dot, at, Some(Link::Sensor { name: sensor.dot.name.clone() }));
        shown[parcel] = Some(place);
    }
    for (number, view) in CORTEX.views.iter().enumerate() {
        let filled = |patch: &Patch| {
            let place = shown[patch.parcel];
            let value = place.and_then(|place| finite(map.sensors[place].dot.value));
            let fill = hex(value.map_or(FAINT, |value| map.colour_of(value)));
            let target = place.map_or(String::new(), |place| format!(" data-target=\"{}\"", first_target + place));
            format!("<path{target} fill=\"{fill}\" d=\"{}\"/>\n", patch.path)
        };
        let shadow = |path: &String| format!("<path opacity=\"{SHADE}\" d=\"{path}\"/>\n");
        let is_chosen = |patch: &&Patch| chosen == Some(CORTEX.parcels[patch.parcel].position);
        let ringed = |patch: &Patch| {
            let line = |colour: &str, pixels: f64| {
                format!(
                    "<path fill=\"none\" stroke=\"{colour}\" stroke-width=\"{:.1}\" d=\"{}\"/>\n",
                    pixels / scale,
                    patch.path
                )
            };
            line("#FFFFFF", 3.5) + &line("#000000", 1.5)
        };
        let paths = format!(
            "<g stroke=\"#000000\" stroke-opacity=\"0.35\" stroke-width=\"{:.1}\">\n<path fill=\"{}\" d=\"{}\"/>\n{}</g>\n\
             <g pointer-events=\"none\">\n{}{}</g>\n",
            0.5 / scale,
            hex(FAINT),
            view.outline,
            String::from_iter(view.parcels.iter().map(filled)),
            String::from_iter(view.shadows.iter().map(shadow)),
            String::from_iter(view.parcels.iter().filter(is_chosen).map(ringed)),
        );
        canvas.outlines(&paths, corner(number), scale);
    }
    for (side, across, align) in [("L", -1.0, Align::Start), ("R", 1.0, Align::End)] {
        canvas.text(side, (x + across * WIDTH * radius, y - scale * height + 6.0), SMALL, align, MUTED);
    }
}

/// With the view that it is in.
fn widest_patch(parcel: usize) -> (usize, &'static Patch) {
    let all =
        CORTEX.views.iter().enumerate().flat_map(|(view, own)| own.parcels.iter().map(move |patch| (view, patch)));
    all.filter(|(_, patch)| patch.parcel == parcel).max_by_key(|(_, patch)| patch.room).expect("some view shows each")
}
