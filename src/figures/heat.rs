//! A table of colours: connectivity matrices, time courses and the parameter grid.

use super::axes::{Axis, Names};
use super::bar::Bar;
use super::canvas::{self, Align, SMALL};
use super::chart::{Drawn, Room};
use super::colours::{INK, Scale, readable_on};
use super::{Drawing, Field};
use crate::numeric::{mean_of, present};
use plotters::style::BLACK;
use serde::{Deserialize, Serialize};

const TOP: f64 = 6.0;
const RIGHT: f64 = 10.0;
/// The height of a row of ticks with their numbers.
const TICKS: f64 = 22.0;
/// More cells than this along a side are averaged in runs, to keep the file small.
const MOST_CELLS: usize = 160;

#[derive(Clone, Default, Serialize, Deserialize)]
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
    pub fn draw(&self, scale: &Scale, size: (f64, f64)) -> Drawing {
        Cells { heat: self.clone(), scale: scale.clone(), bar_label: scale.unit.clone(), size, span: None }
            .draw(Room::ANY)
            .drawing
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Cells {
    pub heat: Heat,
    pub scale: Scale,
    pub bar_label: String,
    /// That the cells would like to cover. A square stays one.
    pub size: (f64, f64),
    /// What the first and the last column stand for, if they are evenly spaced numbers. Round ones are then written below.
    pub span: Option<[f64; 2]>,
}

impl Cells {
    pub(super) fn draw(&self, room: Room) -> Drawn {
        let Self { heat, scale, size, .. } = self;
        let (rows, columns) = (heat.row_names.len(), heat.column_names.len());
        let names_width = Names::new(&heat.row_names, size.1).width_beside();
        let whole = room.width_for(names_width + size.0 + RIGHT);
        // In a room that is wide and low, a square has more to spare at its side than below it.
        let upright = room
            .height
            .filter(|_| size.0 == size.1)
            .map(|height| (height, Bar::upright(scale, &self.bar_label, height)));
        let upright = upright.filter(|(height, bar)| whole - bar.width() > 0.75 * height).map(|(_, bar)| bar);
        let lying = upright.is_none().then(|| Bar::new(scale, &self.bar_label, whole));
        let (bar_width, bar_height) =
            (upright.as_ref().map_or(0.0, Bar::width), lying.as_ref().map_or(0.0, Bar::height));
        let label_height = if heat.column_label.is_empty() { 0.0 } else { 14.0 };
        let foot_at = |width: f64| {
            label_height
                + if self.span.is_some() { TICKS } else { Names::new(&heat.column_names, width).height_below() }
        };
        let widest = (whole - names_width - RIGHT - bar_width).min(1.6 * size.0.max(room.height.unwrap_or(0.0)));
        let (width, height) = if size.0 == size.1 {
            let side = widest.min(room.height_for(widest, TOP + foot_at(0.0) + bar_height));
            (side, side)
        } else {
            (widest, room.height_for(size.1, TOP + foot_at(widest) + bar_height))
        };
        let (beside, below) = (Names::new(&heat.row_names, height), Names::new(&heat.column_names, width));
        let (left, top, foot) =
            (names_width + (whole - names_width - RIGHT - bar_width - width) / 2.0, TOP, foot_at(width));
        let whole_height = top + height + foot + bar_height;
        canvas::draw(whole, room.height.filter(|_| upright.is_some()).unwrap_or(whole_height), |canvas| {
            let at = |row: f64, column: f64| (left + width * column / columns as f64, top + height * row / rows as f64);
            let (tall, wide) = (rows.div_ceil(MOST_CELLS), columns.div_ceil(MOST_CELLS));
            for row in (0..rows).step_by(tall) {
                let inside = |column: usize| {
                    (row..rows.min(row + tall)).flat_map(move |row| {
                        (column..columns.min(column + wide)).map(move |column| heat.values[row * columns + column])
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
            for (cell, text) in heat.texts.iter().enumerate() {
                let value = heat.values[cell];
                let colour = if value.is_finite() { readable_on(scale.of(value)) } else { INK };
                canvas.text(
                    text,
                    at((cell / columns) as f64 + 0.5, (cell % columns) as f64 + 0.5),
                    SMALL,
                    Align::Middle,
                    colour,
                );
            }
            heat.marks.iter().for_each(|&(row, column)| {
                canvas.line([at(row as f64 + 0.1, column), at(row as f64 + 0.9, column)], BLACK, 1.5)
            });
            beside.draw_beside(canvas, (left, top));
            match self.span {
                None => below.draw_below(canvas, (left, top + height)),
                Some([first, last]) => {
                    let ticks = Axis::over([first, last], 0.0, false).ticks((width / 50.0) as usize + 2);
                    for tick in ticks.into_iter().filter(|tick| (first..=last).contains(tick)) {
                        let share = if last > first { (tick - first) / (last - first) } else { 0.0 };
                        let (x, y) = at(rows as f64, 0.5 + share * (columns - 1) as f64);
                        canvas.line([(x, y), (x, y + 4.0)], INK, 1.0);
                        canvas.text(&crate::text::number(tick), (x, y + 12.0), SMALL, Align::Middle, INK);
                    }
                }
            }
            canvas.text(&heat.column_label, (left + width / 2.0, top + height + foot - 8.0), SMALL, Align::Middle, INK);
            lying.iter().for_each(|bar| bar.draw(canvas, (whole / 2.0, top + height + foot)));
            upright.iter().for_each(|bar| {
                bar.draw_upright(canvas, (left + width + RIGHT, room.height.unwrap_or(whole_height) / 2.0))
            });
            let (values, unit) = (heat.values.iter().map(|&value| value as f32).collect(), scale.unit.clone());
            canvas.fields.push(Field {
                left,
                top,
                width,
                height,
                columns,
                values,
                unit,
                row_names: heat.row_names.clone(),
                column_names: heat.column_names.clone(),
            });
        })
        .with_numbers(
            &[&heat.column_label].into_iter().chain(&heat.column_names).map(String::as_str).collect::<Vec<_>>(),
            heat.row_names
                .iter()
                .zip(heat.values.chunks(columns.max(1)))
                .map(|(name, row)| crate::csv::line([name], row.iter().map(|&value| scale.stated(value)))),
        )
    }
}
