//! A recording's trends, one below the other over one axis of time.

use super::axes::{Axes, Axis};
use super::bar::Bar;
use super::canvas::{self, Align, Canvas, LINE, SMALL};
use super::chart::{AxisPlace, Drawn, Room};
use super::colours::{FAINT, INK, MUTED, Palette, Scale, of_side};
use crate::numeric::{extent, present, quantile};
use crate::reading::{SPECTROGRAM_HERTZ, Side, SideTrend, Trends};
use crate::{csv, text};
use plotters::style::{Color, RGBColor};

const LEFT: f64 = 122.0;
const TOP: f64 = 6.0;
const BETWEEN: f64 = 12.0;
const BELOW: f64 = 10.0;
const PANEL: f64 = 48.0;
/// The amplitude-integrated EEG is linear up to the first, and logarithmic from there to the second.
const AMPLITUDE_MARKS: [f64; 2] = [10.0, 100.0];
const TICK_SECONDS: [f64; 13] = [1., 2., 5., 10., 30., 60., 120., 300., 600., 1800., 3600., 7200., 21_600.];

/// From 0 to 1 on the linear part, and from 1 to 2 on the first decade above it.
fn semi_logarithmic(amplitude: f64) -> f64 {
    let share = amplitude / AMPLITUDE_MARKS[0];
    if share <= 1.0 { share } else { 1.0 + libm::log10(share) }
}

fn decibels(density: f64) -> f64 {
    10.0 * libm::log10(density)
}

impl Trends {
    fn side_names(&self) -> &'static [&'static str] {
        if self.sides.len() == 2 { &["Left", "Right"] } else { &["All"] }
    }

    fn colour(&self, side: usize) -> RGBColor {
        of_side([Side::Left, Side::Right].get(side).copied().filter(|_| self.sides.len() == 2))
    }

    fn of_side(&self, side: usize, value: impl Fn(&SideTrend) -> f64) -> Vec<f64> {
        self.columns.iter().map(|sides| value(&sides[side])).collect()
    }

    /// Each column's value at its start and at its end, in runs without a gap.
    fn steps(&self, axes: &Axes, values: &[f64]) -> Vec<Vec<(f64, f64)>> {
        let numbered = Vec::from_iter(values.iter().copied().enumerate());
        let step = |&(column, value): &(usize, f64)| {
            [column, column + 1].map(|edge| axes.at(edge as f64 * self.column_seconds, value))
        };
        let runs = numbered.split(|own| !own.1.is_finite()).filter(|run| !run.is_empty());
        runs.map(|run| run.iter().flat_map(step).collect()).collect()
    }

    pub(super) fn draw(&self, room: Room) -> Drawn {
        let sides = self.sides.len();
        let (count, has_amplitude) = (2 * sides + 1 + usize::from(self.unit == "µV"), self.unit == "µV");
        let margins = TOP + BELOW + BETWEEN * count as f64;
        let height = room.height_for(PANEL * count as f64, margins) / count as f64;
        let all = self.columns.iter().flatten().flat_map(|own| &own.spectrum).map(|&density| decibels(density));
        let all = present(all.filter(|own| own.is_finite()));
        let scale = Scale::over([0.02, 0.99].map(|share| quantile(&all, share)), Palette::Sequential, "dB");
        let bar_room = (sides as f64 * (height + BETWEEN)).max(110.0);
        let bar = Bar::upright(&scale, &format!("dB of {}²/Hz", self.unit), bar_room);
        let whole = room.width_for(740.0);
        let (width, bottom) =
            ((whole - LEFT - bar.width() - 12.0).max(40.0), TOP + (height + BETWEEN) * count as f64 - BETWEEN);
        let drawn = canvas::draw(whole, bottom + BETWEEN + BELOW, |canvas| {
            let mut tops = (0..count).map(|panel| TOP + (height + BETWEEN) * panel as f64);
            let mut panel = |y: Axis| {
                let x = Axis::over([0.0, self.end], 0.0, false);
                Axes { left: LEFT, top: tops.next().unwrap_or(TOP), width, height, x, y }
            };
            let span = |low: f64, high: f64| Axis::over([low, high], 0.0, false);
            for side in 0..sides {
                let axes = panel(span(SPECTROGRAM_HERTZ.start as f64, SPECTROGRAM_HERTZ.end as f64));
                let ticks = [1.0, 10.0, 30.0].map(|hertz| (hertz, text::number(hertz)));
                frame(canvas, &axes, [self.side_names()[side], "spectrum, Hz"], self.colour(side), &ticks);
                self.draw_spectrogram(canvas, &axes, side, &scale);
            }
            bar.draw_upright(canvas, (LEFT + width + 8.0, TOP + bar_room / 2.0 - 6.0));
            if has_amplitude {
                self.draw_amplitude(canvas, &panel(span(0.0, 2.3)));
            }
            self.draw_curves(canvas, &mut panel, ["Alpha/delta", "ratio"], true, |own| own.alpha_over_delta);
            if sides == 2 {
                self.draw_asymmetry(canvas, &panel(span(-1.0, 1.0)));
            }
            self.draw_curves(canvas, &mut panel, ["Spectral", "entropy"], false, |own| own.entropy);
            let step = TICK_SECONDS.into_iter().find(|step| step / self.end * width >= 52.0).unwrap_or(self.end);
            for time in (0..=(self.end / step) as usize).map(|tick| tick as f64 * step) {
                let x = LEFT + width * time / self.end;
                canvas.line([(x, bottom), (x, bottom + 4.0)], MUTED, 1.0);
                canvas.text(&text::clock(time), (x, bottom + 13.0), SMALL, Align::Middle, MUTED);
            }
            canvas.x_axis =
                Some(AxisPlace { left: LEFT, top: TOP, width, height: bottom - TOP, low: 0.0, high: self.end });
        });
        let header =
            ["side", "start_s", "amplitude_low", "amplitude_high", "alpha_over_delta", "spectral_entropy", "asymmetry"];
        drawn.with_numbers(&header, self.rows())
    }

    fn rows(&self) -> Vec<String> {
        let asymmetry = self.asymmetry();
        let rows = self.columns.iter().enumerate().flat_map(|(column, sides)| {
            let (start, asymmetry) =
                (column as f64 * self.column_seconds, asymmetry.get(column).copied().unwrap_or(f64::NAN));
            sides.iter().zip(self.side_names()).map(move |(own, name)| {
                csv::line(
                    [name],
                    [start, own.amplitude[0], own.amplitude[1], own.alpha_over_delta, own.entropy, asymmetry],
                )
            })
        });
        rows.collect()
    }

    fn draw_spectrogram(&self, canvas: &mut Canvas, axes: &Axes, side: usize, scale: &Scale) {
        let mut by_level = vec![Vec::new(); Scale::LEVELS];
        for (row, hertz) in SPECTROGRAM_HERTZ.enumerate() {
            let values = self.of_side(side, |own| decibels(own.spectrum[row]));
            let levels = Vec::from_iter(values.into_iter().map(|own| own.is_finite().then(|| scale.level(own))));
            let mut start = 0.0;
            for run in levels.chunk_by(|a, b| a == b) {
                let end = start + run.len() as f64 * self.column_seconds;
                let cell = [axes.at(start, hertz as f64 + 1.0), axes.at(end, hertz as f64)];
                run[0].into_iter().for_each(|level| by_level[level].push(cell));
                start = end;
            }
        }
        by_level.iter().enumerate().for_each(|(level, cells)| canvas.cells(cells, scale.of_level(level)));
    }

    fn draw_amplitude(&self, canvas: &Canvas, axes: &Axes) {
        let ticks = [0.0, AMPLITUDE_MARKS[0], AMPLITUDE_MARKS[1]].map(|own| (semi_logarithmic(own), text::number(own)));
        frame(canvas, axes, ["aEEG, µV", "peak to peak"], INK, &ticks);
        for side in 0..self.sides.len() {
            let [lower, upper] = [0, 1]
                .map(|margin| self.steps(axes, &self.of_side(side, |own| semi_logarithmic(own.amplitude[margin]))));
            for (lower, upper) in lower.into_iter().zip(upper) {
                canvas.polygon(upper.iter().chain(lower.iter().rev()).copied(), self.colour(side).mix(0.35));
                canvas.line(upper, self.colour(side), 0.5);
            }
        }
    }

    fn draw_curves(
        &self,
        canvas: &Canvas,
        panel: &mut dyn FnMut(Axis) -> Axes,
        title: [&str; 2],
        is_logarithmic: bool,
        value: fn(&SideTrend) -> f64,
    ) {
        let curves = Vec::from_iter((0..self.sides.len()).map(|side| self.of_side(side, value)));
        let all = Vec::from_iter(curves.concat().into_iter().filter(|own| own.is_finite() && *own > 0.0));
        // A small difference must not fill the panel.
        let middle = quantile(&all, 0.5);
        let least = if is_logarithmic {
            [middle / 2.0, middle * 2.0]
        } else {
            [middle - 0.1, middle + 0.1].map(|own| own.clamp(0.0, 1.0))
        };
        let (low, high) = extent(all.iter().copied().chain(least));
        let axes = panel(Axis::over([low, high], 0.05, is_logarithmic));
        let ends = [low, high].into_iter().filter(|own| own.is_finite());
        frame(canvas, &axes, title, INK, &Vec::from_iter(ends.map(|own| (own, text::significant(own, 2)))));
        for (side, values) in curves.iter().enumerate() {
            self.steps(&axes, values).into_iter().for_each(|run| canvas.line(run, self.colour(side), 1.0));
        }
    }

    /// In the colour of the side that has more.
    fn draw_asymmetry(&self, canvas: &Canvas, axes: &Axes) {
        let ticks = [(-1.0, "L −1"), (0.0, "0"), (1.0, "R +1")].map(|(at, name)| (at, name.to_owned()));
        frame(canvas, axes, ["Asymmetry", "of power"], INK, &ticks);
        for (side, (low, high)) in [(-1.0, 0.0), (0.0, 1.0)].into_iter().enumerate() {
            for run in self.steps(axes, &Vec::from_iter(self.asymmetry().iter().map(|own| own.clamp(low, high)))) {
                let base = [run[run.len() - 1].0, run[0].0].map(|x| (x, axes.at(0.0, 0.0).1));
                canvas.polygon(run.into_iter().chain(base), self.colour(side).mix(0.8));
            }
        }
    }
}

/// A panel's title and its ticks. In a low one, only those at the ends have room for their names.
fn frame(canvas: &Canvas, axes: &Axes, title: [&str; 2], colour: RGBColor, ticks: &[(f64, String)]) {
    for (row, words) in title.into_iter().enumerate() {
        let y = axes.top + axes.height / 2.0 + LINE * (row as f64 - 0.5);
        canvas.text(words, (2.0, y), SMALL, Align::Start, if row == 0 { colour } else { MUTED });
    }
    for (index, (value, name)) in ticks.iter().enumerate() {
        let y = axes.at(0.0, *value).1;
        canvas.line([(axes.left - 3.0, y), (axes.left + axes.width, y)], FAINT, 0.75);
        if axes.height > 36.0 || index == 0 || index + 1 == ticks.len() {
            canvas.text(name, (axes.left - 6.0, y), SMALL, Align::End, MUTED);
        }
    }
}
