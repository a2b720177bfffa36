//! Curves with bands and dots: spectra, ROC curves, scatter plots and traces.

use super::axes::{Axes, Axis, BELOW, LEFT};
use super::canvas::{self, Align, SMALL, legend_height, text_width};
use super::colours::{FAINT, MUTED, series};
use super::{Dot, Drawing};
use crate::csv;
use plotters::style::Color;

#[derive(Clone, Default)]
pub struct Line {
    pub name: String,
    /// A missing value breaks the line.
    pub points: Vec<(f64, f64)>,
    /// x, low and high.
    pub band: Vec<(f64, f64, f64)>,
    /// Each with its x.
    pub dots: Vec<(f64, Dot)>,
}

#[derive(Clone, Default)]
pub struct Panel {
    pub title: String,
    pub lines: Vec<Line>,
}

#[derive(Default)]
pub struct Plot {
    pub x_label: String,
    pub y_label: String,
    pub logarithmic_y: bool,
    /// A quiet line for chance.
    pub guide: Vec<(f64, f64)>,
    /// Named ranges of x.
    pub zones: Vec<(String, f64, f64)>,
    /// Of one panel's inside.
    pub size: (f64, f64),
}

const PANELS_ACROSS: usize = 3;

impl Plot {
    pub fn new(x_label: &str, y_label: &str, size: (f64, f64)) -> Self {
        Self { x_label: x_label.into(), y_label: y_label.into(), size, ..Self::default() }
    }

    pub fn draw(&self, lines: Vec<Line>) -> Drawing {
        self.draw_panels(&[Panel { title: String::new(), lines }])
    }

    /// The panels share their axes, and the first one's names.
    pub fn draw_panels(&self, panels: &[Panel]) -> Drawing {
        let all_points = || {
            let of_line = |line: &Line| {
                let (band, dots) = (
                    line.band.iter().flat_map(|&(x, low, high)| [(x, low), (x, high)]),
                    line.dots.iter().map(|(x, dot)| (*x, dot.value)),
                );
                line.points.iter().copied().chain(band).chain(dots).collect::<Vec<_>>()
            };
            panels.iter().flat_map(|panel| &panel.lines).flat_map(of_line).chain(self.guide.clone())
        };
        let has_dots = panels.iter().flat_map(|panel| &panel.lines).any(|line| !line.dots.is_empty());
        let x = Axis::over(all_points().map(|point| point.0), if has_dots { 0.05 } else { 0.0 }, false);
        let y = Axis::over(all_points().map(|point| point.1), 0.04, self.logarithmic_y);
        let names: Vec<String> = panels
            .iter()
            .take(1)
            .flat_map(|panel| &panel.lines)
            .map(|line| line.name.clone())
            .filter(|name| !name.is_empty())
            .collect();
        let heading =
            if panels.iter().any(|panel| !panel.title.is_empty()) || !self.zones.is_empty() { 20.0 } else { 8.0 };
        let (cell_width, cell_height) = (self.size.0 + LEFT + 14.0, self.size.1 + BELOW + heading);
        let width = cell_width * panels.len().min(PANELS_ACROSS) as f64;
        let above = legend_height(&names, width - LEFT);
        canvas::draw(width, above + cell_height * panels.len().div_ceil(PANELS_ACROSS) as f64, |canvas| {
            canvas.legend(&names, (LEFT, 8.0), width - LEFT);
            for (place, panel) in panels.iter().enumerate() {
                let (left, top) = (
                    (place % PANELS_ACROSS) as f64 * cell_width + LEFT,
                    above + (place / PANELS_ACROSS) as f64 * cell_height + heading,
                );
                let axes = Axes { left, top, width: self.size.0, height: self.size.1, x, y };
                canvas.title(&panel.title, (left + self.size.0 / 2.0, top - 10.0), self.size.0 + 20.0);
                self.draw_zones(canvas, &axes);
                axes.draw_y(canvas, &self.y_label);
                axes.draw_x(canvas, &self.x_label);
                canvas.line(self.guide.iter().map(|&(x, y)| axes.at(x, y)), MUTED.mix(0.5), 1.0);
                panel
                    .lines
                    .iter()
                    .enumerate()
                    .for_each(|(index, line)| draw_line(canvas, &axes, line, index, panel.lines.len() > 1));
            }
        })
        .with_numbers(
            &["panel", "line", "subject", &self.x_label, &self.y_label, "low", "high"],
            panels.iter().flat_map(numbers),
        )
    }

    fn draw_zones(&self, canvas: &canvas::Canvas, axes: &Axes) {
        for (index, (name, from, to)) in self.zones.iter().enumerate() {
            let (from, to) = (axes.at(*from, 1.0).0, axes.at(*to, 1.0).0);
            if index % 2 == 0 {
                canvas.rectangle((from, axes.top), (to, axes.bottom()), FAINT.mix(0.4));
            }
            if text_width(name, SMALL) < to - from + 6.0 {
                canvas.text(name, ((from + to) / 2.0, axes.top - 7.0), SMALL, Align::Middle, MUTED);
            }
        }
    }
}

fn numbers(panel: &Panel) -> impl Iterator<Item = String> {
    panel.lines.iter().flat_map(move |line| {
        let points = line.points.iter().enumerate().map(move |(index, &(x, y))| {
            let (_, low, high) = line.band.get(index).copied().unwrap_or((x, f64::NAN, f64::NAN));
            csv::line([&panel.title, &line.name, ""], [x, y, low, high])
        });
        points.chain(
            line.dots.iter().map(move |(x, dot)| {
                csv::line([&panel.title, &line.name, &dot.name], [*x, dot.value, f64::NAN, f64::NAN])
            }),
        )
    })
}

fn draw_line(canvas: &mut canvas::Canvas, axes: &Axes, line: &Line, index: usize, is_marked: bool) {
    let band = || line.band.iter().filter(|(_, low, high)| (low + high).is_finite());
    let outline = band().map(|&(x, low, _)| axes.at(x, low)).chain(band().rev().map(|&(x, _, high)| axes.at(x, high)));
    canvas.polygon(outline, series(index).mix(0.18));
    for run in line.points.split(|(_, y)| !y.is_finite()) {
        // A line with no name belongs to no group, and takes no group's colour.
        canvas.line(
            run.iter().map(|&(x, y)| axes.at(x, y)),
            if line.name.is_empty() { MUTED } else { series(index) },
            1.5,
        );
        if run.len() == 1 || (is_marked && line.dots.is_empty() && !line.name.is_empty()) {
            let some = run.iter().skip(index * run.len() / 40).step_by(run.len().div_ceil(6).max(1));
            some.for_each(|&(x, y)| canvas.marker(axes.at(x, y), index, 2.5));
        }
    }
    for (x, dot) in line.dots.iter().filter(|(x, dot)| (x + dot.value).is_finite()) {
        canvas.marker(axes.at(*x, dot.value), index, 2.75);
        canvas.spots.push(dot.spot(axes.at(*x, dot.value)));
    }
}
