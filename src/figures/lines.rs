//! Curves with bands and dots: spectra, ROC curves, scatter plots and traces.

use super::axes::{Axes, Axis, BELOW, LEFT};
use super::canvas::{self, Align, SMALL, legend_height, text_width};
use super::chart::{AxisPlace, Chart, Drawn, Link, LinkedPoint, Room};
use super::colours::{FAINT, INK, MUTED, series};
use super::{Dot, Drawing};
use crate::csv;
use plotters::style::Color;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Line {
    pub name: String,
    /// A missing value breaks the line.
    pub points: Vec<(f64, f64)>,
    /// x, low and high.
    pub band: Vec<(f64, f64, f64)>,
    /// Each with its x.
    pub dots: Vec<(f64, Dot)>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Panel {
    pub title: String,
    pub lines: Vec<Line>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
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
const NARROWEST_PANEL: f64 = 130.0;
const RIGHT: f64 = 14.0;
/// A line of more points than this is a curve, on which markers would look like peaks.
const MOST_MARKED: usize = 20;
const MOST_MARKED_EPOCHS: usize = 300;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Curves {
    pub plot: Plot,
    pub panels: Vec<Panel>,
    /// Of a time course: each epoch's start in seconds, its value or NaN, and what it says under the pointer.
    pub epochs: Vec<(f64, f64, String)>,
    /// Each line is a sensor's: thin, and with no legend.
    pub is_butterfly: bool,
    /// Of those, the one to point out.
    pub chosen: Option<usize>,
    /// Ranges of x that get a bar along the axis.
    pub marked: Vec<(f64, f64)>,
}

impl Plot {
    pub fn new(x_label: &str, y_label: &str, size: (f64, f64)) -> Self {
        Self { x_label: x_label.into(), y_label: y_label.into(), size, ..Self::default() }
    }

    pub fn draw(&self, lines: Vec<Line>) -> Drawing {
        self.draw_panels(&[Panel { title: String::new(), lines }])
    }

    /// The panels share their axes, and the first one's names.
    pub fn draw_panels(&self, panels: &[Panel]) -> Drawing {
        self.chart_of_panels(panels.to_vec()).drawing()
    }

    pub(crate) fn chart(&self, lines: Vec<Line>) -> Chart {
        self.chart_of_panels(vec![Panel { title: String::new(), lines }])
    }

    pub(crate) fn chart_of_panels(&self, panels: Vec<Panel>) -> Chart {
        Chart::Curves(Curves { plot: self.clone(), panels, ..Curves::default() })
    }
}

impl Curves {
    pub(super) fn draw(&self, room: Room) -> Drawn {
        let Self { plot, panels, .. } = self;
        let all_points = || {
            let of_line = |line: &Line| {
                let (band, dots) = (
                    line.band.iter().flat_map(|&(x, low, high)| [(x, low), (x, high)]),
                    line.dots.iter().map(|(x, dot)| (*x, dot.value)),
                );
                line.points.iter().copied().chain(band).chain(dots).collect::<Vec<_>>()
            };
            panels.iter().flat_map(|panel| &panel.lines).flat_map(of_line).chain(plot.guide.clone())
        };
        let has_dots = panels.iter().flat_map(|panel| &panel.lines).any(|line| !line.dots.is_empty());
        let x = Axis::over(
            all_points().map(|point| point.0),
            if has_dots {
                0.05
            } else if self.epochs.is_empty() {
                0.0
            } else {
                0.01
            },
            false,
        );
        let y = Axis::over(all_points().map(|point| point.1), 0.04, plot.logarithmic_y);
        let names: Vec<String> = panels
            .iter()
            .take(1)
            .flat_map(|panel| &panel.lines)
            .map(|line| line.name.clone())
            .filter(|name| !name.is_empty() && !self.is_butterfly)
            .collect();
        let heading =
            if panels.iter().any(|panel| !panel.title.is_empty()) || !plot.zones.is_empty() { 20.0 } else { 8.0 };
        let fitting = (room.width / (plot.size.0.min(NARROWEST_PANEL.max(0.7 * plot.size.0)) + LEFT + RIGHT)) as usize;
        let across = panels.len().min(PANELS_ACROSS).min(fitting).max(1);
        let rows = panels.len().div_ceil(across) as f64;
        let whole = room.width_for((plot.size.0 + LEFT + RIGHT) * across as f64);
        let legend_left = if whole < 440.0 { 6.0 } else { LEFT };
        let above = legend_height(&names, whole - legend_left - RIGHT);
        let (step, margins) = (whole / across as f64, BELOW + heading);
        let is_square = plot.size.0 == plot.size.1;
        let width = (step - LEFT - RIGHT).min(if is_square { 1.6 * plot.size.0 } else { f64::INFINITY });
        let wanted_height = if is_square { width } else { plot.size.1 };
        let height = room.height_for(rows * wanted_height, above + rows * margins) / rows;
        canvas::draw(whole, above + (height + margins) * rows, |canvas| {
            canvas.legend(&names, (legend_left, 8.0), whole - legend_left - RIGHT);
            for (place, panel) in panels.iter().enumerate() {
                let left = (place % across) as f64 * step + (step + LEFT - RIGHT - width) / 2.0;
                let top = above + (place / across) as f64 * (height + margins) + heading;
                let axes = Axes { left, top, width, height, x, y };
                let [low, high] = x.range();
                canvas.x_axis.get_or_insert(AxisPlace { left, top, width, height, low, high });
                canvas.title(&panel.title, (left + width / 2.0, top - 10.0), width + 20.0);
                self.draw_zones(canvas, &axes);
                axes.draw_y(canvas, &plot.y_label);
                axes.draw_x(canvas, &plot.x_label);
                canvas.line(plot.guide.iter().map(|&(x, y)| axes.at(x, y)), MUTED.mix(0.5), 1.0);
                for &(from, to) in &self.marked {
                    canvas.rectangle(
                        (axes.at(from, 1.0).0, axes.bottom() - 4.0),
                        (axes.at(to, 1.0).0 + 1.0, axes.bottom()),
                        INK,
                    );
                }
                if self.is_butterfly {
                    self.draw_butterfly(canvas, &axes, &panel.lines);
                } else {
                    for (index, line) in panel.lines.iter().enumerate() {
                        draw_line(canvas, &axes, line, index, panel.lines.len() > 1);
                    }
                }
                self.draw_epochs(canvas, &axes);
            }
        })
        .with_numbers(
            &["panel", "line", "subject", &plot.x_label, &plot.y_label, "low", "high"],
            panels.iter().flat_map(numbers),
        )
    }

    fn draw_butterfly(&self, canvas: &canvas::Canvas, axes: &Axes, lines: &[Line]) {
        let points = |line: &Line| {
            Vec::from_iter(line.points.iter().filter(|(_, y)| y.is_finite()).map(|&(x, y)| axes.at(x, y)))
        };
        lines.iter().for_each(|line| canvas.line(points(line), MUTED.mix(0.55), 0.75));
        if let Some(line) = self.chosen.and_then(|index| lines.get(index)) {
            canvas.line(points(line), INK, 1.75);
        }
    }

    /// An epoch with no value is a ring on the axis.
    fn draw_epochs(&self, canvas: &mut canvas::Canvas, axes: &Axes) {
        for (index, (seconds, value, text)) in self.epochs.iter().enumerate() {
            let at =
                if value.is_finite() { axes.at(*seconds, *value) } else { (axes.at(*seconds, 1.0).0, axes.bottom()) };
            if self.epochs.len() <= MOST_MARKED_EPOCHS && value.is_finite() {
                canvas.disc(at, 2.25, series(1));
            } else if self.epochs.len() <= MOST_MARKED_EPOCHS {
                canvas.ring(at, 2.5, MUTED, 1.0);
            }
            canvas.targets.push(LinkedPoint { at, text: text.clone(), link: Link::Epoch { index, seconds: *seconds } });
        }
    }

    fn draw_zones(&self, canvas: &canvas::Canvas, axes: &Axes) {
        for (index, (name, from, to)) in self.plot.zones.iter().enumerate() {
            let (from, to) = (axes.at(*from, 1.0).0, axes.at(*to, 1.0).0);
            if index % 2 == 0 {
                canvas.rectangle((from, axes.top), (to, axes.bottom()), FAINT.mix(0.4));
            }
            let letter = [("delta", "δ"), ("theta", "θ"), ("alpha", "α"), ("beta", "β"), ("gamma", "γ")]
                .into_iter()
                .find(|own| own.0 == name);
            let fits = |label: &&str| text_width(label, SMALL) < to - from + 2.0;
            if let Some(label) = [name.as_str()].into_iter().chain(letter.map(|own| own.1)).find(fits) {
                canvas.text(label, ((from + to) / 2.0, axes.top - 7.0), SMALL, Align::Middle, MUTED);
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
        if run.len() == 1 && !line.name.is_empty() {
            canvas.marker(axes.at(run[0].0, run[0].1), index, 2.5);
        } else if run.len() == 1 {
            canvas.disc(axes.at(run[0].0, run[0].1), 1.5, MUTED);
        }
    }
    // Markers tell the lines apart in grey. A curve has one, at its end.
    if is_marked && line.dots.is_empty() && !line.name.is_empty() {
        let known = line.points.iter().rev().filter(|(_, y)| y.is_finite());
        let is_a_curve =
            axes.y.is_logarithmic() || line.points.split(|(_, y)| !y.is_finite()).any(|run| run.len() > MOST_MARKED);
        let marked = known.take(if is_a_curve { 1 } else { usize::MAX });
        marked.for_each(|&(x, y)| canvas.marker(axes.at(x, y), index, 2.5));
    }
    for (x, dot) in line.dots.iter().filter(|(x, dot)| (x + dot.value).is_finite()) {
        canvas.marker(axes.at(*x, dot.value), index, 2.75);
        canvas.answer(dot, axes.at(*x, dot.value), None);
    }
}
