//! Shapes and text in pixels, over plotters' SVG backend.

use super::chart::{AxisPlace, Drawn, Link, LinkedPoint};
use super::colours::{INK, series};
use super::{Dot, Drawing, Field, Spot};
use crate::text;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub type Point = (f64, f64);

/// Plotters works in whole units, so a pixel is this many.
const FINE: f64 = 4.0;
pub const TEXT: f64 = 12.0;
/// No text is smaller.
pub const SMALL: f64 = 10.5;
/// From one line of small text to the next.
pub const LINE: f64 = 12.0;

#[derive(Clone, Copy)]
pub enum Align {
    Start,
    Middle,
    End,
    /// Reading upwards, centred on the point or ending at it.
    Upright,
    UprightEnd,
}

pub struct Canvas<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    pub spots: Vec<Spot>,
    pub fields: Vec<Field>,
    pub targets: Vec<LinkedPoint>,
    pub x_axis: Option<AxisPlace>,
    /// The paths of [`Self::cells`].
    paths: String,
    /// Those of [`Self::outlines`].
    beneath: String,
}

pub fn draw(width: f64, height: f64, paint: impl FnOnce(&mut Canvas)) -> Drawn {
    let (mut svg, (width, height)) = (String::new(), (width.ceil(), height.ceil()));
    let size = ((width * FINE) as u32, (height * FINE) as u32);
    let (spots, fields, targets, x_axis, paths, beneath) = {
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        let (spots, fields, targets, x_axis, paths, beneath) = Default::default();
        let mut canvas = Canvas { area, spots, fields, targets, x_axis, paths, beneath };
        paint(&mut canvas);
        (canvas.spots, canvas.fields, canvas.targets, canvas.x_axis, canvas.paths, canvas.beneath)
    };
    let svg = svg.replacen(
        &format!("width=\"{}\" height=\"{}\"", size.0, size.1),
        &format!("width=\"{width}\" height=\"{height}\""),
        1,
    );
    let svg = svg.replace(" opacity=\"1\"", "").replace("</svg>", &(paths + "</svg>"));
    let svg = if beneath.is_empty() { svg } else { svg.replacen('>', &format!(">\n{beneath}"), 1) };
    Drawn { drawing: Drawing { svg, width, height, numbers: String::new(), spots, fields }, targets, x_axis }
}

/// About how wide text is; the font is the viewer's, so it cannot be measured.
pub fn text_width(text: &str, size: f64) -> f64 {
    text.chars()
        .map(|c| {
            if c > '\u{2e7f}' {
                1.0
            } else if c.is_uppercase() {
                0.68
            } else {
                0.53
            }
        })
        .sum::<f64>()
        * size
}

/// Cut short to fit `room`.
pub fn fitted(text: &str, size: f64, room: f64) -> String {
    let lengths = (2..=text.chars().count().clamp(2, 200)).rev();
    lengths
        .map(|length| text::shortened(text, length))
        .find(|short| text_width(short, size) <= room)
        .unwrap_or_else(|| text::shortened(text, 2))
}

/// A label on one line or, if that is too long, on two; its unit is never the part that is cut.
pub fn wrapped(label: &str, size: f64, room: f64) -> Vec<String> {
    if text_width(label, size) <= room {
        return vec![label.to_owned()];
    }
    let breaks = label.match_indices(' ').map(|(at, _)| at).filter(|&at| text_width(&label[..at], size) <= room);
    let at = breaks.min_by_key(|at| at.abs_diff(label.len() / 2)).or(label.rfind(" (")).unwrap_or(label.len());
    let (first, second) = (&label[..at], label[at..].trim());
    let (words, unit) = second.rfind(" (").map_or((second, ""), |at| second.split_at(at));
    vec![fitted(first, size, room), fitted(words, size, room - text_width(unit, size)) + unit]
}

/// Words on as many lines as they need. What `most` lines cannot hold is cut.
pub fn broken(words: &str, size: f64, room: f64, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    // Neither "(n = 12)" nor "group 1" is broken.
    let mut unbroken: Vec<String> = Vec::new();
    for word in words.split_whitespace() {
        let is_short = word.trim_end_matches([',', ')']).chars().count() == 1 && !["−", "×"].contains(&word);
        match unbroken.last_mut().filter(|before| is_short || before.ends_with('=')) {
            Some(before) => *before += &format!(" {word}"),
            None => unbroken.push(word.to_owned()),
        }
    }
    for word in unbroken {
        let is_last = lines.len() == most;
        match lines.last_mut().filter(|line| is_last || text_width(&format!("{line} {word}"), size) <= room) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word),
        }
    }
    lines.iter().map(|line| fitted(line, size, room)).collect()
}

pub fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}

fn fine((x, y): Point) -> (i32, i32) {
    ((x * FINE).round().clamp(-1e6, 1e6) as i32, (y * FINE).round().clamp(-1e6, 1e6) as i32)
}

/// Writing to a string cannot fail, so the backend's results are dropped.
impl Canvas<'_> {
    /// Has a dot tell its value under the pointer, and lead to its recording or to whatever `link` names.
    pub fn answer(&mut self, dot: &Dot, at: Point, link: Option<Link>) {
        let spot = dot.spot(at);
        let link = link.or(dot.recording.clone().map(|name| Link::Recording { name }));
        self.targets.extend(link.map(|link| LinkedPoint { at, text: spot.text.clone(), link }));
        self.spots.push(spot);
    }

    pub fn line(&self, points: impl IntoIterator<Item = Point>, colour: impl Color, width: f64) {
        let points: Vec<_> = points.into_iter().map(fine).collect();
        _ = self.area.draw(&PathElement::new(points, colour.stroke_width((width * FINE) as u32)));
    }

    pub fn polygon(&self, points: impl IntoIterator<Item = Point>, colour: impl Color) {
        let mut points: Vec<_> = points.into_iter().map(fine).collect();
        points.dedup();
        _ = self.area.draw(&Polygon::new(points, colour.filled()));
    }

    pub fn rectangle(&self, from: Point, to: Point, colour: impl Color) {
        _ = self.area.draw(&Rectangle::new([fine(from), fine(to)], colour.filled()));
    }

    /// Many rectangles, each by two corners, over all else. Plotters would make an element of each; this makes one path.
    pub fn cells(&mut self, cells: &[[Point; 2]], colour: RGBColor) {
        let outline = |&[from, to]: &[Point; 2]| {
            let ((left, top), (right, bottom)) = (fine(from), fine(to));
            format!("M{left} {top}H{right}V{bottom}H{left}z")
        };
        let (outlines, colour) = (String::from_iter(cells.iter().map(outline)), hex(colour));
        self.paths += &format!("<path shape-rendering=\"crispEdges\" fill=\"{colour}\" d=\"{outlines}\"/>\n");
    }

    /// SVG paths beneath all else, with their origin at a corner and `scale` pixels to their unit. Plotters has no shapes with holes.
    pub fn outlines(&mut self, paths: &str, corner: Point, scale: f64) {
        let ((left, top), scale) = (fine(corner), scale * FINE);
        self.beneath += &format!(
            "<g transform=\"translate({left} {top}) scale({scale:.4})\" fill-rule=\"evenodd\" stroke-linejoin=\"round\">\n{paths}</g>\n"
        );
    }

    pub fn disc(&self, centre: Point, radius: f64, colour: impl Color) {
        _ = self.area.draw(&Circle::new(fine(centre), (radius * FINE) as i32, colour.filled()));
    }

    pub fn ring(&self, centre: Point, radius: f64, colour: impl Color, width: f64) {
        _ = self.area.draw(&Circle::new(
            fine(centre),
            (radius * FINE) as i32,
            colour.stroke_width((width * FINE) as u32),
        ));
    }

    /// Series differ in shape as well as colour, so that they can be told apart in grey.
    pub fn marker(&self, (x, y): Point, index: usize, radius: f64) {
        let (colour, reach) = (series(index).mix(0.85), 1.3 * radius);
        match index % 3 {
            0 => self.disc((x, y), radius, colour),
            1 => self.polygon([(x - reach, y), (x, y - reach), (x + reach, y), (x, y + reach)], colour),
            _ => self.polygon([(x - reach, y + radius), (x, y - reach), (x + reach, y + radius)], colour),
        }
    }

    pub fn text(&self, content: &str, at: Point, size: f64, align: Align, colour: RGBColor) {
        let (horizontal, turn) = match align {
            Align::Start => (HPos::Left, FontTransform::None),
            Align::Middle => (HPos::Center, FontTransform::None),
            Align::End => (HPos::Right, FontTransform::None),
            Align::Upright => (HPos::Center, FontTransform::Rotate270),
            Align::UprightEnd => (HPos::Right, FontTransform::Rotate270),
        };
        // The backend divides sizes by this.
        let font = ("Helvetica, Arial, sans-serif", size * FINE * 1.24).into_font().transform(turn);
        let style = font.color(&colour).pos(Pos::new(horizontal, VPos::Center));
        _ = self.area.draw(&Text::new(text::shortened(content, 200), fine(at), style));
    }

    /// A panel's title, centred over `room`.
    pub fn title(&self, content: &str, at: Point, room: f64) {
        self.text(&fitted(content, TEXT, room), at, TEXT, Align::Middle, INK);
    }

    /// Names with their markers, in rows of [`LEGEND_ROW`].
    pub fn legend(&self, names: &[String], (left, top): Point, room: f64) {
        for (index, (name, (x, y))) in names.iter().zip(legend_places(names, room)).enumerate() {
            self.marker((left + x + 4.0, top + y), index, 3.5);
            self.text(&fitted(name, SMALL, room - 14.0), (left + x + 13.0, top + y), SMALL, Align::Start, INK);
        }
    }
}

pub const LEGEND_ROW: f64 = 16.0;

fn legend_places(names: &[String], room: f64) -> Vec<Point> {
    let (mut x, mut y) = (0.0, 0.0);
    let place = |name: &String| {
        let width = text_width(name, SMALL) + 26.0;
        if x > 0.0 && x + width > room + 13.0 {
            (x, y) = (0.0, y + LEGEND_ROW);
        }
        x += width;
        (x - width, y)
    };
    names.iter().map(place).collect()
}

pub fn legend_height(names: &[String], room: f64) -> f64 {
    legend_places(names, room).last().map_or(0.0, |(_, y)| y + LEGEND_ROW)
}
