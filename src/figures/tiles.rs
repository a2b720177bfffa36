//! Heads in rows, as many across as the room takes. Those that share a colour bar stay together.

use super::bar::Bar;
use super::canvas::{self, Align, Canvas, LINE, Point, TEXT, broken};
use super::chart::{Drawn, Room};
use super::colours::{INK, Scale};
use std::ops::Range;

/// Beside a head, for its ears.
const MARGIN: f64 = 13.0;
const MOST_ACROSS: usize = 6;
/// A head may shrink to this share of its wanted radius to save a row, or grow by this factor to fill a width.
const SMALLEST: f64 = 0.7;
const LARGEST: f64 = 1.35;

/// How far what is drawn in a tile reaches above and below its centre, in radii.
#[derive(Clone, Copy)]
pub struct Shape {
    pub above: f64,
    pub below: f64,
}

impl Shape {
    /// With its nose.
    pub const HEAD: Self = Self { above: 1.14, below: 1.0 };

    fn height(self) -> f64 {
        self.above + self.below
    }
}

pub struct Tile<'a> {
    pub title: &'a str,
    /// With its label. It also serves the tiles before this one that have none.
    pub bar: Option<(&'a Scale, &'a str)>,
}

struct Row<'a> {
    tiles: Range<usize>,
    titles: Vec<Vec<String>>,
    /// Each with the tiles of this row that it lies under.
    bars: Vec<(Range<usize>, Bar<'a>)>,
}

impl Row<'_> {
    fn above(&self) -> f64 {
        titles_height(&self.titles)
    }

    fn below(&self) -> f64 {
        10.0 + self.bars.iter().map(|(_, bar)| bar.height()).fold(0.0, f64::max)
    }
}

struct Layout<'a> {
    rows: Vec<Row<'a>>,
    across: usize,
    step: f64,
    radius: f64,
}

fn row_ranges(tiles: &[Tile], across: usize) -> Vec<Range<usize>> {
    let mut rows: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    for sharing in tiles.split_inclusive(|tile| tile.bar.is_some()) {
        // A set that needs several rows is spread evenly over them.
        for part in sharing.chunks(sharing.len().div_ceil(sharing.len().div_ceil(across))) {
            match rows.last_mut().filter(|row| row.len() + sharing.len() <= across) {
                Some(row) => row.end += part.len(),
                None => rows.push(start..start + part.len()),
            }
            start += part.len();
        }
    }
    rows
}

impl<'a> Layout<'a> {
    fn new(tiles: &[Tile<'a>], across: usize, shape: Shape, wanted_radius: f64, room: Room) -> Self {
        let ranges = row_ranges(tiles, across);
        let across = ranges.iter().map(Range::len).max().unwrap_or(1);
        let step = room.width_for(across as f64 * 2.0 * (wanted_radius + MARGIN)) / across as f64;
        let row = |own: Range<usize>| {
            let (mut bars, mut first) = (Vec::new(), own.start);
            for index in own.clone() {
                if let Some((scale, label)) = tiles[index].bar {
                    bars.push((first..index + 1, Bar::new(scale, label, (index + 1 - first) as f64 * step)));
                    first = index + 1;
                }
            }
            let titles = tiles[own.clone()].iter().map(|tile| broken(tile.title, TEXT, step - 6.0, 3)).collect();
            Row { tiles: own, titles, bars }
        };
        let rows = Vec::from_iter(ranges.into_iter().map(row));
        let margins: f64 = rows.iter().map(|row| row.above() + row.below()).sum();
        let tallest = match room.height {
            Some(height) => (height - margins) / (rows.len() as f64 * shape.height()),
            None => LARGEST * wanted_radius,
        };
        Self { radius: radius_within(step).min(tallest), rows, across, step }
    }

    /// In a room of given height, that with the largest heads. Otherwise the fewest rows whose heads are large enough.
    fn best(tiles: &[Tile<'a>], shape: Shape, wanted_radius: f64, room: Room) -> Self {
        let most = if room.height.is_some() { tiles.len() } else { tiles.len().min(MOST_ACROSS) };
        let mut all =
            Vec::from_iter((1..=most.max(1)).map(|across| Self::new(tiles, across, shape, wanted_radius, room)));
        let best = match room.height {
            Some(_) => crate::numeric::argmax(all.iter().map(|own| own.radius)),
            None => {
                let large_enough = (0..all.len()).filter(|&index| all[index].radius >= SMALLEST * wanted_radius);
                large_enough.min_by_key(|&index| all[index].rows.len()).unwrap_or(0)
            }
        };
        all.swap_remove(best)
    }
}

/// One row with its bars upright between the heads, which suits a room that is wide and low.
struct Strip<'a> {
    bars: Vec<Option<Bar<'a>>>,
    titles: Vec<Vec<String>>,
    step: f64,
    above: f64,
    shape: Shape,
    radius: f64,
}

impl<'a> Strip<'a> {
    fn new(tiles: &[Tile<'a>], shape: Shape, width: f64, height: f64) -> Self {
        let upright = |tile: &Tile<'a>| tile.bar.map(|(scale, label)| Bar::upright(scale, label, height - LINE));
        let bars = Vec::from_iter(tiles.iter().map(upright));
        let widest = (width - bars.iter().flatten().map(Bar::width).sum::<f64>()) / tiles.len() as f64;
        let step = widest.min(1.1 * height * Shape::HEAD.height() / shape.height() + 3.0 * MARGIN);
        let titles = Vec::from_iter(tiles.iter().map(|tile| broken(tile.title, TEXT, step - 6.0, 3)));
        let above = titles_height(&titles);
        Self {
            radius: radius_within(step).min((height - above - 4.0) / shape.height()),
            bars,
            titles,
            step,
            above,
            shape,
        }
    }

    fn draw(&self, width: f64, height: f64, mut paint: impl FnMut(&mut Canvas, usize, Point, f64)) -> Drawn {
        let taken = self.step * self.bars.len() as f64 + self.bars.iter().flatten().map(Bar::width).sum::<f64>();
        let top = (height - self.above - self.shape.height() * self.radius - 4.0) / 2.0;
        canvas::draw(width, height, |canvas| {
            let mut left = (width - taken) / 2.0;
            for (index, (title, bar)) in self.titles.iter().zip(&self.bars).enumerate() {
                let x = left + self.step / 2.0;
                draw_title(canvas, title, (x, top));
                paint(canvas, index, (x, top + self.above + self.shape.above * self.radius), self.radius);
                left += self.step;
                if let Some(bar) = bar {
                    bar.draw_upright(canvas, (left, (height + LINE) / 2.0));
                    left += bar.width();
                }
            }
        })
    }
}

/// That leaves room for the ears.
fn radius_within(width: f64) -> f64 {
    (width / 2.0 - MARGIN).min(width / 2.0 / 1.12)
}

fn titles_height(titles: &[Vec<String>]) -> f64 {
    6.0 + (LINE + 1.0) * titles.iter().map(Vec::len).max().unwrap_or(0) as f64
}

fn draw_title(canvas: &Canvas, lines: &[String], (x, top): Point) {
    for (place, line) in lines.iter().enumerate() {
        canvas.text(line, (x, top + 9.0 + (LINE + 1.0) * place as f64), TEXT, Align::Middle, INK);
    }
}

/// `paint` takes a tile's index, its centre and its radius.
pub fn draw(
    tiles: &[Tile],
    shape: Shape,
    wanted_radius: f64,
    room: Room,
    mut paint: impl FnMut(&mut Canvas, usize, Point, f64),
) -> Drawn {
    let Layout { rows, across, step, radius } = Layout::best(tiles, shape, wanted_radius, room);
    if let Some(height) = room.height {
        let strip = Strip::new(tiles, shape, room.width, height);
        if strip.radius > 1.1 * radius {
            return strip.draw(room.width, height, paint);
        }
    }
    let (radius, width) = (radius.max(24.0), step * across as f64);
    let height_of = |row: &Row| row.above() + shape.height() * radius + row.below();
    canvas::draw(width.round(), rows.iter().map(height_of).sum(), |canvas| {
        let mut top = 0.0;
        for row in &rows {
            let left = (width - step * row.tiles.len() as f64) / 2.0;
            let middle = |tiles: &Range<usize>| {
                left + step * ((tiles.start - row.tiles.start) as f64 + tiles.len() as f64 / 2.0)
            };
            let y = top + row.above() + shape.above * radius;
            for (index, title) in row.tiles.clone().zip(&row.titles) {
                let x = middle(&(index..index + 1));
                draw_title(canvas, title, (x, top));
                paint(canvas, index, (x, y), radius);
            }
            row.bars.iter().for_each(|(under, bar)| bar.draw(canvas, (middle(under), y + shape.below * radius + 8.0)));
            top += height_of(row);
        }
    })
}
