//! The 24 regional connections on a head: a disc for each region's own, and a line for each between two.
//! Those of lobes lie on a circle, with an arc for each lobe's own.

use super::canvas::{self, Align, SMALL};
use super::chart::{Drawn, Link, Room};
use super::circle::{self, CIRCLE_KEY, Circle};
use super::colours::{FAINT, MUTED, Scale, readable_on};
use super::maps::outline;
use super::tiles::{self, Shape, Tile};
use super::{Dot, Drawing};
use crate::recording::regions;
use crate::sources::{Scheme, parcels};
use plotters::style::WHITE;
use serde::{Deserialize, Serialize};

const RADIUS: f64 = 74.0;
const NODE: f64 = 10.5;
/// The left regions, in the order of [`regions::EIGHT`]; no line passes under a third one.
const PLACES: [(f64, f64); 4] = [(-0.4, 0.66), (-0.25, 0.0), (-0.76, 0.0), (-0.4, -0.66)];

#[derive(Clone, Serialize, Deserialize)]
pub struct Head {
    pub title: String,
    /// In the order of [`regions::connections`]; NaN is not drawn.
    pub values: Vec<f64>,
}

pub struct Row {
    pub heads: Vec<(Head, Option<Scale>)>,
}

/// Each head may be followed by a colour bar with its label, whose scale also colours the heads before it that have none.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Heads {
    pub heads: Vec<(Head, Option<(Scale, String)>)>,
    /// So many of the first have arrows: from a connection's first region if its value is positive, and else towards it.
    /// Those are coloured by the value's size.
    pub with_arrows: usize,
    /// Whose connections the values are of.
    pub scheme: Scheme,
}

/// What the names on the nodes stand for.
pub(crate) fn node_key(scheme: Scheme) -> &'static str {
    match scheme {
        Scheme::Scalp => "L and R are left and right; A, C, L and P are anterior, central, lateral and posterior.",
        Scheme::Cortex => CIRCLE_KEY,
    }
}

/// A head with a scale is followed by its bar, and that scale also colours the heads before it that have none.
pub fn draw(rows: &[Row]) -> Drawing {
    let labelled = |(head, scale): &(Head, Option<Scale>)| {
        (head.clone(), scale.as_ref().map(|own| (own.clone(), own.unit.clone())))
    };
    Heads {
        heads: rows.iter().flat_map(|row| &row.heads).map(labelled).collect(),
        with_arrows: 0,
        scheme: Scheme::Scalp,
    }
    .draw(Room::ANY)
    .drawing
}

impl Heads {
    pub(super) fn draw(&self, room: Room) -> Drawn {
        let tiles = Vec::from_iter(self.heads.iter().map(|(head, bar)| {
            let bar = bar.as_ref().filter(|(scale, _)| scale.high != 0.0 || scale.low != 0.0);
            Tile { title: &head.title, bar: bar.map(|(scale, label)| (scale, label.as_str())) }
        }));
        let is_cortex = self.scheme == Scheme::Cortex;
        let (shape, wanted) = if is_cortex { (circle::SHAPE, circle::RADIUS) } else { (Shape::HEAD, RADIUS) };
        let draw_one = if is_cortex { draw_lobes } else { draw_head };
        let drawn = tiles::draw(&tiles, shape, wanted, room, |canvas, index, centre, radius| {
            if let Some((scale, _)) = self.heads[index..].iter().find_map(|(_, bar)| bar.as_ref()) {
                draw_one(canvas, &self.heads[index].0, scale, index < self.with_arrows, centre, radius);
            }
        });
        let lines = self.heads.iter().flat_map(|(head, _)| {
            let connections = self.scheme.connections().into_iter().zip(&head.values);
            connections
                .map(|(ends, &value)| crate::csv::line([&head.title, &self.scheme.connection_name(ends)], [value]))
        });
        drawn.with_numbers(&["head", "connection", "value"], lines)
    }
}

/// "LA" for `left_anterior`.
fn initials(region: usize) -> String {
    regions::EIGHT[region].split('_').filter_map(|word| word.chars().next()).collect::<String>().to_uppercase()
}

fn draw_arrowhead(canvas: &canvas::Canvas, tail: canvas::Point, tip: canvas::Point, colour: plotters::style::RGBColor) {
    let length = libm::hypot(tip.0 - tail.0, tip.1 - tail.1);
    let (x, y) = ((tip.0 - tail.0) / length, (tip.1 - tail.1) / length);
    let middle = ((tail.0 + tip.0) / 2.0, (tail.1 + tip.1) / 2.0);
    let at = |(ahead, aside): (f64, f64)| (middle.0 + ahead * x - aside * y, middle.1 + ahead * y + aside * x);
    canvas.polygon([(5.5, 0.0), (-4.5, 5.0), (-4.5, -5.0)].map(at), colour);
}

fn draw_head(
    canvas: &mut canvas::Canvas,
    head: &Head,
    scale: &Scale,
    has_arrows: bool,
    centre: canvas::Point,
    radius: f64,
) {
    let at = |region: usize| {
        (
            centre.0 + radius * PLACES[region % 4].0 * if region < 4 { 1.0 } else { -1.0 },
            centre.1 - radius * PLACES[region % 4].1,
        )
    };
    outline(canvas, centre, radius);
    let (within, between): (Vec<_>, Vec<_>) = regions::connections().zip(&head.values).partition(|((a, b), _)| a == b);
    for ((a, b), &value) in between.into_iter().chain(within) {
        let (from, to) = (at(a), at(b));
        // The line between the lateral regions bows under the central ones.
        let bow = if (a, b) == (2, 6) { 0.32 * radius } else { 0.0 };
        let along = |share: f64| {
            (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1) + 4.0 * bow * share * (1.0 - share))
        };
        if a == b {
            let colour = if value.is_finite() { scale.of(value) } else { FAINT };
            canvas.disc(from, NODE, colour);
            canvas.ring(from, NODE, MUTED, 0.75);
            if scale.is_lower_side(value) {
                canvas.ring(from, NODE - 1.5, WHITE, 1.0);
            }
            canvas.text(
                &initials(a),
                from,
                SMALL,
                Align::Middle,
                if value.is_finite() { readable_on(colour) } else { MUTED },
            );
        } else if value.is_finite() {
            let steps = if bow > 0.0 { 12 } else { 1 };
            let points = (0..=steps).map(|step| along(f64::from(step) / f64::from(steps)));
            draw_link(canvas, points.collect(), &along, value, scale, has_arrows);
        }
        answer(canvas, regions::connection_name((a, b)), value, along(0.5));
    }
}

fn draw_lobes(
    canvas: &mut canvas::Canvas,
    head: &Head,
    scale: &Scale,
    has_arrows: bool,
    centre: canvas::Point,
    radius: f64,
) {
    let circle = Circle::within(centre, radius);
    (0..parcels::LOBES.len()).for_each(|lobe| canvas.line(circle.arc(lobe), FAINT, 6.0));
    circle.name_lobes(canvas);
    let mut connections =
        Vec::from_iter(parcels::connections().zip(&head.values).filter(|(_, value)| value.is_finite()));
    connections.sort_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
    for ((a, b), &value) in connections {
        let along = |share: f64| circle.along(circle.lobe(a, 0.0), circle.lobe(b, 0.0), share);
        if a == b {
            canvas.line(circle.arc(a), scale.of(value), 6.0);
            if scale.is_lower_side(value) {
                canvas.line(circle.arc(a), WHITE, 1.0);
            }
        } else {
            draw_link(canvas, circle.chord(along(0.0), along(1.0)), &along, value, scale, has_arrows);
        }
        let at = if a == b { circle.lobe(a, 5.0) } else { along(0.5) };
        answer(canvas, Scheme::Cortex.connection_name((a, b)), value, at);
    }
}

/// `along` gives the point at a share of the line.
fn draw_link(
    canvas: &canvas::Canvas,
    line: Vec<canvas::Point>,
    along: &dyn Fn(f64) -> canvas::Point,
    value: f64,
    scale: &Scale,
    has_arrow: bool,
) {
    let colour = scale.of(if has_arrow { value.abs() } else { value });
    canvas.line(line.clone(), colour, if has_arrow { 2.0 } else { 3.0 });
    if has_arrow {
        let [tail, tip] = if value < 0.0 { [0.55, 0.45] } else { [0.45, 0.55] }.map(along);
        draw_arrowhead(canvas, tail, tip, colour);
    } else if scale.is_lower_side(value) {
        canvas.line(line, WHITE, 1.0);
    }
}

fn answer(canvas: &mut canvas::Canvas, name: String, value: f64, at: canvas::Point) {
    if value.is_finite() {
        let dot = Dot { value, name: name.replace('_', " "), recording: None };
        canvas.answer(&dot, at, Some(Link::Connection { name }));
    }
}
