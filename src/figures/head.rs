//! The 24 regional connections on a head: a disc for each region's own, and a line for each between two.

use super::canvas::{self, BAR_WIDTH};
use super::colours::{FAINT, MUTED, Scale};
use super::maps::outline;
use super::{Dot, Drawing};
use crate::recording::regions;
use plotters::style::WHITE;

const RADIUS: f64 = 62.0;
const CELL: (f64, f64) = (2.0 * RADIUS + 26.0, 2.0 * RADIUS + 40.0);
/// The left regions, in the order of [`regions::EIGHT`]; no line passes under a third one.
const PLACES: [(f64, f64); 4] = [(-0.4, 0.66), (-0.2, 0.0), (-0.78, 0.0), (-0.4, -0.66)];

pub struct Head {
    pub title: String,
    /// In the order of [`regions::connections`]; NaN is not drawn.
    pub values: Vec<f64>,
}

pub struct Row {
    pub heads: Vec<(Head, Option<Scale>)>,
}

/// A head with a scale is followed by its bar, and that scale also colours the heads before it that have none.
pub fn draw(rows: &[Row]) -> Drawing {
    let width_of = |(_, scale): &(Head, Option<Scale>)| CELL.0 + if scale.is_some() { BAR_WIDTH } else { 0.0 };
    let width = rows.iter().map(|row| row.heads.iter().map(width_of).sum()).fold(0.0, f64::max);
    canvas::draw(width, CELL.1 * rows.len() as f64, |canvas| {
        for (place, row) in rows.iter().enumerate() {
            let (mut left, top) = (0.0, place as f64 * CELL.1);
            for (index, entry @ (head, own_scale)) in row.heads.iter().enumerate() {
                let centre = (left + CELL.0 / 2.0, top + 32.0 + RADIUS);
                canvas.title(&head.title, (centre.0, top + 9.0), CELL.0 - 4.0);
                if let Some(scale) = row.heads[index..].iter().find_map(|(_, scale)| scale.as_ref()) {
                    draw_head(canvas, head, scale, centre);
                }
                if let Some(scale) = own_scale.as_ref().filter(|scale| scale.high != 0.0 || scale.low != 0.0) {
                    canvas.colour_bar(scale, (left + CELL.0, centre.1 - 0.8 * RADIUS), 1.6 * RADIUS);
                }
                left += width_of(entry);
            }
        }
    })
    .with_numbers(
        &["head", "connection", "value"],
        rows.iter().flat_map(|row| &row.heads).flat_map(|(head, _)| {
            regions::connections()
                .zip(&head.values)
                .map(|(ends, &value)| crate::csv::line([&head.title, &regions::connection_name(ends)], [value]))
        }),
    )
}

fn draw_head(canvas: &mut canvas::Canvas, head: &Head, scale: &Scale, centre: canvas::Point) {
    let at = |region: usize| {
        (
            centre.0 + RADIUS * PLACES[region % 4].0 * if region < 4 { 1.0 } else { -1.0 },
            centre.1 - RADIUS * PLACES[region % 4].1,
        )
    };
    outline(canvas, centre, RADIUS);
    let (within, between): (Vec<_>, Vec<_>) = regions::connections().zip(&head.values).partition(|((a, b), _)| a == b);
    for ((a, b), &value) in between.into_iter().chain(within) {
        let (from, to) = (at(a), at(b));
        // The line between the lateral regions bows under the central ones.
        let bow = if (a, b) == (2, 6) { 0.26 * RADIUS } else { 0.0 };
        let along = |share: f64| {
            (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1) + 4.0 * bow * share * (1.0 - share))
        };
        if a == b {
            canvas.disc(from, 7.0, if value.is_finite() { scale.of(value) } else { FAINT });
            canvas.ring(from, 7.0, MUTED, 0.75);
            if scale.is_lower_side(value) {
                canvas.disc(from, 3.0, WHITE);
            }
        } else if value.is_finite() {
            let steps = if bow > 0.0 { 12 } else { 1 };
            let points = (0..=steps).map(|step| along(f64::from(step) / f64::from(steps)));
            canvas.line(points.clone(), scale.of(value), 3.0);
            if scale.is_lower_side(value) {
                canvas.line(points, WHITE, 1.0);
            }
        }
        if value.is_finite() {
            canvas.spots.push(
                Dot { value, name: regions::connection_name((a, b)).replace('_', " "), recording: None }
                    .spot(along(0.5)),
            );
        }
    }
}
