//! A page of traces at its true size, so that a ruler on the paper gives microvolts.

use super::canvas::{self, Align, Canvas, LINE, SMALL, fitted, text_width};
use super::chart::Drawn;
use super::colours::{FAINT, INK, MUTED, of_side, series};
use crate::numeric::{mean_of, present};
use crate::reading::{Line, Page};
use crate::{csv, text};
use plotters::style::Color;

/// In CSS pixels, which a browser prints at 96 to the inch.
const MILLIMETRE: f64 = 96.0 / 25.4;
/// With the names, this fits the margins of A4 and of Letter.
pub(crate) const TRACES_MILLIMETRES: f64 = 150.0;
const WIDTH: f64 = TRACES_MILLIMETRES * MILLIMETRE;
const LEFT: f64 = 78.0;
const RIGHT: f64 = 16.0;
const TALLEST: f64 = 160.0 * MILLIMETRE;
const TALLEST_ROW: f64 = 12.0 * MILLIMETRE;
const TALLEST_MARK: f64 = 15.0 * MILLIMETRE;
const MARK_WIDTH: f64 = 130.0;
const MOST_LANES: usize = 5;
const LONGEST_LABEL: f64 = 220.0;

/// The greatest of 1, 2, 5, 10 and so on that is at most `value`.
fn round_down(value: f64) -> f64 {
    let decade = libm::exp10(libm::log10(value).floor());
    decade * [5.0, 2.0].into_iter().find(|step| step * decade <= value).unwrap_or(1.0)
}

/// An annotation's label in a lane above the traces, where it hides no other.
struct Label {
    text: String,
    left: f64,
    lane: usize,
}

impl Page {
    fn x_of(&self, time: f64) -> f64 {
        LEFT + WIDTH * ((time - self.chosen.start) / self.chosen.seconds).clamp(0.0, 1.0)
    }

    /// For each annotation; `None` where the lanes are full.
    fn labels(&self) -> Vec<Option<Label>> {
        let mut free_from = [0.0; MOST_LANES];
        let label = |note: &crate::recording::Annotation| {
            let text = fitted(&note.label, SMALL, LONGEST_LABEL);
            let width = text_width(&text, SMALL) + 8.0;
            let left = self.x_of(note.onset).min(LEFT + WIDTH + RIGHT - width);
            let lane = free_from.iter().position(|&free| free <= left)?;
            free_from[lane] = left + width;
            Some(Label { text, left, lane })
        };
        self.annotations.iter().map(label).collect()
    }

    /// How many annotations are drawn without their labels, for want of room.
    pub(crate) fn unlabelled(&self) -> usize {
        self.labels().iter().filter(|label| label.is_none()).count()
    }

    /// The first line of each scale, with its sensitivity.
    pub(crate) fn scales(&self) -> Vec<&(Line, f64)> {
        let is_first = |&(index, own): &(usize, &(Line, f64))| {
            self.lines[..index].iter().all(|other| other.0.scale != own.0.scale)
        };
        self.lines.iter().enumerate().filter(is_first).map(|(_, own)| own).collect()
    }

    pub(super) fn draw(&self) -> Drawn {
        let labels = self.labels();
        let top = 6.0 + LINE * labels.iter().flatten().map(|label| label.lane + 1).max().unwrap_or(0) as f64;
        let mut rows: Vec<f64> = vec![1.25];
        for pair in self.lines.windows(2) {
            rows.push(rows[rows.len() - 1] + if pair[0].0.chain == pair[1].0.chain { 1.0 } else { 1.5 });
        }
        let count = rows[rows.len() - 1] + 1.25;
        let row_height = (TALLEST / count).min(TALLEST_ROW);
        let bottom = top + count * row_height;
        let mut drawn = canvas::draw(LEFT + WIDTH + RIGHT, bottom + 30.0 + TALLEST_MARK, |canvas| {
            self.draw_times(canvas, top, bottom);
            for (note, label) in self.annotations.iter().zip(&labels) {
                let [from, to] = [note.onset, note.onset + note.duration].map(|time| self.x_of(time));
                canvas.rectangle((from, top), (to, top + 3.0), series(2).mix(0.5));
                canvas.line([(from, top), (from, bottom)], series(2), 0.75);
                let Some(Label { text, left, lane }) = label else { continue };
                let y = top - 7.0 - LINE * *lane as f64;
                canvas.line([(from, y - LINE / 2.0), (from, y + LINE / 2.0)], series(2), 0.75);
                canvas.text(text, (left + 2.0, y), SMALL, Align::Start, INK);
            }
            for (index, row) in rows.iter().enumerate().take(self.lines.len()) {
                self.draw_line(canvas, index, top + row * row_height, (top, bottom));
            }
            self.draw_marks(canvas, bottom + 26.0);
        });
        // The report's style sheet knows by this that it must not be scaled.
        drawn.drawing.svg = drawn.drawing.svg.replacen("<svg ", "<svg class=\"true-size\" ", 1);
        let sensitivity = |(line, per_millimetre): &(Line, f64)| csv::line([&line.name, &line.unit], [*per_millimetre]);
        drawn.with_numbers(&["line", "unit", "per_mm"], self.lines.iter().map(sensitivity))
    }

    fn draw_times(&self, canvas: &Canvas, top: f64, bottom: f64) {
        let (start, seconds) = (self.chosen.start, self.chosen.seconds);
        let step = round_down(seconds / 6.0).max(0.1);
        for time in
            ((start / step).ceil() as u64..=((start + seconds) / step + 1e-9) as u64).map(|tick| tick as f64 * step)
        {
            canvas.line([(self.x_of(time), top), (self.x_of(time), bottom)], FAINT, 0.75);
            let is_named = seconds / step <= 12.0 || ((time / step).round() as u64).is_multiple_of(2);
            let name = if is_named { text::clock(time) } else { String::new() };
            canvas.text(
                &name,
                (self.x_of(time).min(LEFT + WIDTH + RIGHT - 22.0), bottom + 9.0),
                SMALL,
                Align::Middle,
                MUTED,
            );
        }
    }

    /// About its own mean, and cut off at the page's edges.
    fn draw_line(&self, canvas: &Canvas, index: usize, y: f64, (top, bottom): (f64, f64)) {
        let (line, per_millimetre) = &self.lines[index];
        let colour = if line.is_bad { MUTED } else { of_side(line.side) };
        let name = if line.is_bad { format!("× {}", line.name) } else { line.name.clone() };
        canvas.text(&fitted(&name, SMALL, LEFT - 6.0), (LEFT - 5.0, y), SMALL, Align::End, colour);
        let upwards = if self.chosen.is_negative_up && line.is_electric { -1.0 } else { 1.0 };
        let middle = mean_of(present(self.layer.of_line(index).flatten())).unwrap_or(0.0);
        let point = |(column, extent): (usize, [f64; 2])| {
            let x = LEFT + WIDTH * column as f64 / self.layer.columns as f64;
            extent.map(|value| (x, (y - upwards * (value - middle) / per_millimetre * MILLIMETRE).clamp(top, bottom)))
        };
        let columns = Vec::from_iter(self.layer.of_line(index).enumerate().map(point));
        for unbroken in columns.split(|[low, _]| low.1.is_nan()).filter(|own| !own.is_empty()) {
            let mut points: Vec<(f64, f64)> = Vec::new();
            for &[low, high] in unbroken {
                let last = points.last().map_or(y, |last| last.1);
                points.extend(if (low.1 - last).abs() <= (high.1 - last).abs() { [low, high] } else { [high, low] });
            }
            points.dedup();
            canvas.line(points, colour, 0.75);
        }
    }

    /// A calibration mark for each scale that there is room for.
    fn draw_marks(&self, canvas: &Canvas, top: f64) {
        let places = (0..(WIDTH / MARK_WIDTH) as usize).map(|place| LEFT + MARK_WIDTH * place as f64);
        for (x, (line, per_millimetre)) in places.zip(self.scales()) {
            let size = round_down(per_millimetre * TALLEST_MARK / MILLIMETRE);
            let bottom = top + size / per_millimetre * MILLIMETRE;
            canvas.rectangle((x, top), (x + 1.5, bottom), INK);
            let up = if self.chosen.is_negative_up && line.is_electric { "negative up" } else { "positive up" };
            let name =
                if line.scale == line.unit { String::new() } else { fitted(&line.name, SMALL, MARK_WIDTH - 12.0) };
            let words = [format!("{} {}", text::number(size), line.unit), up.into(), name];
            for (row, words) in words.iter().enumerate() {
                canvas.text(words, (x + 6.0, top + 6.0 + LINE * row as f64), SMALL, Align::Start, INK);
            }
        }
    }
}
