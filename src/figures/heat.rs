//! A table of colours: connectivity matrices, time courses and the parameter grid.

use super::axes::Names;
use super::canvas::{self, Align, BAR_WIDTH, SMALL};
use super::colours::{INK, Scale};
use super::{Drawing, Field};
use crate::numeric::{mean_of, present};
use plotters::style::{BLACK, WHITE};

/// More cells than this along a side are averaged in runs, to keep the file small.
const MOST_CELLS: usize = 160;

#[derive(Default)]
pub struct Heat {
    pub row_names: Vec<String>,
    pub column_names: Vec<String>,
    pub column_label: String,
    /// Row by row.
    pub values: Vec<f64>,
    /// Written in the cells, if given.
    pub texts: Vec<String>,
    /// A row, and a place along it in columns.
    pub marks: Vec<(usize, f64)>,
}

impl Heat {
    pub fn draw(&self, scale: &Scale, (width, height): (f64, f64)) -> Drawing {
        let (rows, columns) = (self.row_names.len(), self.column_names.len());
        let (beside, below) = (Names::new(&self.row_names, height), Names::new(&self.column_names, width));
        let (left, top) = (beside.width_beside(), 8.0);
        let foot = below.height_below() + if self.column_label.is_empty() { 0.0 } else { 14.0 };
        canvas::draw(left + width + 10.0 + BAR_WIDTH, top + height + foot, |canvas| {
            let at = |row: f64, column: f64| (left + width * column / columns as f64, top + height * row / rows as f64);
            let (tall, wide) = (rows.div_ceil(MOST_CELLS), columns.div_ceil(MOST_CELLS));
            for row in (0..rows).step_by(tall) {
                let inside = |column: usize| {
                    (row..rows.min(row + tall)).flat_map(move |row| {
                        (column..columns.min(column + wide)).map(move |column| self.values[row * columns + column])
                    })
                };
                let levels: Vec<_> = (0..columns)
                    .step_by(wide)
                    .map(|column| mean_of(present(inside(column))).map(|value| scale.level(value)))
                    .collect();
                let mut start = 0;
                for run in levels.chunk_by(|a, b| a == b) {
                    let end = columns.min(start + run.len() * wide);
                    if let Some(level) = run[0] {
                        // A little overlap hides the seams that smoothing would leave.
                        let (x, y) = at(rows.min(row + tall) as f64, end as f64);
                        canvas.rectangle(at(row as f64, start as f64), (x + 0.5, y + 0.5), scale.of_level(level));
                    }
                    start = end;
                }
            }
            for (cell, text) in self.texts.iter().enumerate() {
                let is_dark = |colour: plotters::style::RGBColor| {
                    2 * u32::from(colour.0) + 7 * u32::from(colour.1) + u32::from(colour.2) < 1300
                };
                let colour = if !self.values[cell].is_finite() {
                    INK
                } else if is_dark(scale.of(self.values[cell])) {
                    WHITE
                } else {
                    BLACK
                };
                canvas.text(
                    text,
                    at((cell / columns) as f64 + 0.5, (cell % columns) as f64 + 0.5),
                    SMALL,
                    Align::Middle,
                    colour,
                );
            }
            self.marks.iter().for_each(|&(row, column)| {
                canvas.line([at(row as f64 + 0.1, column), at(row as f64 + 0.9, column)], BLACK, 1.5)
            });
            beside.draw_beside(canvas, (left, top));
            below.draw_below(canvas, (left, top + height));
            canvas.text(&self.column_label, (left + width / 2.0, top + height + foot - 8.0), SMALL, Align::Middle, INK);
            canvas.colour_bar(scale, (left + width + 10.0, top), height.min(150.0));
            let (values, unit) = (self.values.iter().map(|&value| value as f32).collect(), scale.unit.clone());
            canvas.fields.push(Field {
                left,
                top,
                width,
                height,
                columns,
                values,
                unit,
                row_names: self.row_names.clone(),
                column_names: self.column_names.clone(),
            });
        })
        .with_numbers(
            &[&self.column_label].into_iter().chain(&self.column_names).map(String::as_str).collect::<Vec<_>>(),
            self.row_names
                .iter()
                .zip(self.values.chunks(columns.max(1)))
                .map(|(name, row)| crate::csv::line([name], row.iter().map(|&value| scale.stated(value)))),
        )
    }
}
