//! Groups side by side in named categories: box plots that show every subject, or means with their intervals.

use super::axes::{Axes, Axis, LEFT, Names};
use super::canvas::{self, Align, Canvas, legend_height};
use super::colours::{INK, series};
use super::{Dot, Drawing};
use crate::numeric::{extent, mean, present, quantile, sample_variance};
use crate::statistics::distributions::t_95;
use plotters::style::Color;

const HEIGHT: f64 = 200.0;

pub struct Category {
    pub name: String,
    pub groups: Vec<Vec<Dot>>,
    pub is_significant: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Boxes,
    Means,
}

/// The mean with the ends of its 95% interval.
pub fn mean_interval(values: &[f64]) -> (f64, f64, f64) {
    let margin = t_95(values.len() as f64 - 1.0) * (sample_variance(values) / values.len() as f64).sqrt();
    (mean(values), mean(values) - margin, mean(values) + margin)
}

fn values(dots: &[Dot]) -> Vec<f64> {
    present(dots.iter().map(|dot| dot.value))
}

pub fn draw(categories: &[Category], groups: &[String], y_label: &str, style: Style) -> Drawing {
    let wanted = categories.len() as f64
        * if style == Style::Boxes { 20.0 + 30.0 * groups.len() as f64 } else { 4.0 + 12.0 * groups.len() as f64 };
    let (inside, names): (f64, Vec<String>) = (
        wanted.max(76.0 * categories.len().min(6) as f64).clamp(170.0, 900.0),
        categories.iter().map(|category| category.name.clone()).collect(),
    );
    let (names, legend) = (Names::new(&names, inside), if groups.len() > 1 { groups } else { &[] });
    let shown = |dots: &Vec<Dot>| {
        if style == Style::Boxes { values(dots) } else { <[f64; 3]>::from(mean_interval(&values(dots))).to_vec() }
    };
    let y = Axis::over(categories.iter().flat_map(|category| &category.groups).flat_map(shown), 0.05, false);
    let top = legend_height(legend, inside) + 16.0;
    canvas::draw(LEFT + inside + 12.0, top + HEIGHT + names.height_below(), |canvas| {
        let axes = Axes { left: LEFT, top, width: inside, height: HEIGHT, x: y, y };
        canvas.legend(legend, (LEFT, 8.0), inside);
        axes.draw_y(canvas, y_label);
        names.draw_below(canvas, (LEFT, axes.bottom()));
        let step = inside / categories.len() as f64;
        let slot = (0.8 * step / groups.len() as f64).min(44.0);
        for (place, category) in categories.iter().enumerate() {
            let middle = LEFT + (place as f64 + 0.5) * step;
            if category.is_significant {
                canvas.text("*", (middle, top - 3.0), 18.0, Align::Middle, INK);
            }
            for (group, dots) in category.groups.iter().enumerate().filter(|(_, dots)| !values(dots).is_empty()) {
                let x = middle + (group as f64 - (groups.len() - 1) as f64 / 2.0) * slot;
                match style {
                    Style::Boxes => draw_box(canvas, &axes, x, 0.4 * slot, group, dots),
                    Style::Means => draw_mean(canvas, &axes, x, slot, group, (&category.name, &values(dots))),
                }
            }
        }
    })
    .with_numbers(
        &["site", "group", "subject", y_label],
        categories.iter().flat_map(|category| {
            let dots =
                category.groups.iter().zip(groups).flat_map(|(dots, group)| dots.iter().map(move |dot| (group, dot)));
            dots.map(|(group, dot)| crate::csv::line([&category.name, group, &dot.name], [dot.value]))
        }),
    )
}

fn draw_mean(canvas: &mut Canvas, axes: &Axes, x: f64, slot: f64, group: usize, (name, values): (&str, &[f64])) {
    let ((value, low, high), at) = (mean_interval(values), |value: f64| (x, axes.at(0.0, value).1));
    if low.is_finite() {
        canvas.line([at(low), at(high)], series(group), (slot / 4.0).clamp(0.5, 1.25));
    }
    canvas.marker(at(value), group, (slot / 2.0).clamp(1.5, 3.0));
    canvas.spots.push(Dot { value, name: name.to_owned(), recording: None }.spot(at(value)));
}

/// The quartiles and the median; whiskers reach the last values within 1.5 times the box's height.
fn draw_box(canvas: &mut Canvas, axes: &Axes, x: f64, half: f64, group: usize, dots: &[Dot]) {
    let (values, y, colour) = (values(dots), |value: f64| axes.at(0.0, value).1, series(group));
    let [lower, median, upper] = [0.25, 0.5, 0.75].map(|share| quantile(&values, share));
    let reach = lower - 1.5 * (upper - lower)..=upper + 1.5 * (upper - lower);
    let (least, most) = extent(values.iter().copied().filter(|value| reach.contains(value)));
    let (left, right) = (x - half, x + half);
    canvas.rectangle((left, y(upper)), (right, y(lower)), colour.mix(0.12));
    canvas.line(
        [(left, y(upper)), (right, y(upper)), (right, y(lower)), (left, y(lower)), (left, y(upper))],
        colour,
        1.0,
    );
    [(upper, most), (lower, least)]
        .into_iter()
        .for_each(|(from, to)| canvas.line([(x, y(from)), (x, y(to))], colour, 1.0));
    for (index, dot) in dots.iter().filter(|dot| dot.value.is_finite()).enumerate() {
        // Steps of the golden ratio spread the dots evenly, and the same way every time.
        let at = (x + ((index as f64 * 0.618_034 + 0.5).fract() - 0.5) * 1.5 * half, y(dot.value));
        canvas.marker(at, group, if dots.len() > 30 { 1.75 } else { 2.5 });
        canvas.spots.push(dot.spot(at));
    }
    canvas.line([(left, y(median)), (right, y(median))], INK, 1.75);
}
