//! Sensor positions, as directions from the centre of the head: x to the nose, y to the left, z up.

use super::Channel;
use crate::numeric::linear::{self, Matrix};
use std::f64::consts::FRAC_PI_2;

/// A unit vector.
#[cfg_attr(target_arch = "wasm32", tsify::declare)]
pub type Position = [f64; 3];

/// Rows of the 10–5 system from front to back, each with the prefix of its sites at the temples (7 to 10). Every second
/// one is a row of the 10–10 system.
const ROWS: [(&str, &str); 15] = [
    ("afp", "afp"),
    ("af", "af"),
    ("aff", "aff"),
    ("f", "f"),
    ("ffc", "fft"),
    ("fc", "ft"),
    ("fcc", "ftt"),
    ("c", "t"),
    ("ccp", "ttp"),
    ("cp", "tp"),
    ("cpp", "tpp"),
    ("p", "p"),
    ("ppo", "ppo"),
    ("po", "po"),
    ("poo", "poo"),
];

/// Pairs of sites outside that system, with the left one's angles: the ears, the mastoids, Silverman's anterior temporal
/// sites and those over the cerebellum.
const OUTSIDE_ROWS: [(&str, f64, f64); 4] =
    [("a", 130.0, 94.0), ("m", 130.0, 111.0), ("t", 107.0, 69.0), ("cb", 110.0, 155.0)];

/// A tenth of the arc from nasion to inion, on a sphere whose equator runs through Fpz, T7 and Oz.
const STEP_DEGREES: f64 = 22.5;

/// Of the sphere that stands for a head wherever a length is needed.
pub(crate) const HEAD_RADIUS_METRES: f64 = 0.095;

pub(crate) const FEWEST_FOR_A_SPHERE: usize = 16;

pub(super) fn modern_name(electrode: &str) -> &str {
    match electrode {
        "t3" => "t7",
        "t4" => "t8",
        "t5" => "p7",
        "t6" => "p8",
        other => other,
    }
}

/// The place of the good channel that is nearest the top of the head; failing that, of one with no position.
pub fn nearest_vertex(channels: &[Channel], is_bad: impl Fn(usize) -> bool) -> usize {
    let height = |place: usize| if is_bad(place) { -3.0 } else { channels[place].position.map_or(-2.0, |[.., up]| up) };
    crate::numeric::argmax((0..channels.len()).map(height))
}

/// The idealised position of a 10–20, 10–10 or 10–5 site (Oostenveld and Praamstra 2001), an ear, a mastoid, T1 or T2,
/// named in lower case.
pub fn of_electrode(electrode: &str) -> Option<Position> {
    let electrode = modern_name(electrode);
    // A site that ends in h is halfway to the next one towards the midline.
    let (electrode, is_half) = electrode.strip_suffix('h').map_or((electrode, false), |whole| (whole, true));
    let (prefix, number) = match electrode.strip_suffix('z').filter(|_| !is_half) {
        Some(prefix) => (prefix, 0),
        None => {
            let (prefix, digits) = electrode.split_at(electrode.find(|c: char| c.is_ascii_digit())?);
            (prefix, digits.parse().ok().filter(|number| (1..=10).contains(number))?)
        }
    };
    let column = u32::div_ceil(number, 2);
    let from_midline = f64::from(column) - if is_half { 0.5 } else { 0.0 };
    let below = |steps: f64| 90.0 + STEP_DEGREES * steps;
    let outside = OUTSIDE_ROWS.iter().find(|(name, ..)| *name == prefix && from_midline == 1.0);
    let [x, y, z] = match (prefix, column, outside) {
        (.., Some(&(_, polar, azimuth))) => from_angles(polar, azimuth),
        ("n", 0..=1, _) => from_angles(below(1.0), 18.0 * from_midline),
        ("nfp", 0..=1, _) => from_angles(below(0.5), 18.0 * from_midline),
        ("fp", 0..=1, _) => from_angles(90.0, 18.0 * from_midline),
        ("o", 0..=1, _) => from_angles(90.0, 180.0 - 18.0 * from_midline),
        ("oi", 0..=1, _) => from_angles(below(0.5), 180.0 - 18.0 * from_midline),
        ("i", 0..=1, _) => from_angles(below(1.0), 180.0 - 18.0 * from_midline),
        ("o", 5, _) => from_angles(below(from_midline - 4.0), 162.0),
        _ => {
            let index = ROWS.iter().position(|&(inner, outer)| prefix == if column < 4 { inner } else { outer })?;
            let row = (index as f64 - 1.0) / 2.0;
            let azimuth = 36.0 + 18.0 * row;
            match column {
                5 => from_angles(below(from_midline - 4.0), azimuth),
                _ => along_row(from_angles(STEP_DEGREES * (3.0 - row), 0.0), from_angles(90.0, azimuth), from_midline),
            }
        }
    };
    Some([x, if number % 2 == 0 { -y } else { y }, z])
}

/// Which way a file's axes point. Up is always the third.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axes {
    NoseLeft,
    RightNose,
}

impl Axes {
    /// By a coordinate system's name in BIDS or FieldTrip.
    pub(crate) fn of_system(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let is_among = |systems: &str| systems.split(' ').any(|system| name.contains(system));
        if is_among("neuromag ras itab captrak mni acpc tal spm fsaverage egi besa") {
            Some(Self::RightNose)
        } else {
            is_among("ctf 4d bti yokogawa kit ricoh eeglab als asa").then_some(Self::NoseLeft)
        }
    }

    /// The point along our own axes.
    pub(crate) fn turned(self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        if self == Self::RightNose { [y, -x, z] } else { [x, y, z] }
    }
}

/// From degrees down from the vertex, and degrees from the nose towards the left ear.
pub fn from_angles(polar: f64, azimuth: f64) -> Position {
    let ((polar_sine, polar_cosine), (sine, cosine)) =
        (libm::sincos(polar.to_radians()), libm::sincos(azimuth.to_radians()));
    [polar_sine * cosine, polar_sine * sine, polar_cosine]
}

/// A row is the circle through its midline site and its two ends; `quarters` counts from the middle.
fn along_row(middle: Position, end: Position, quarters: f64) -> Position {
    let chord = [middle[0] - end[0], middle[2] - end[2]];
    let height = libm::hypot(chord[0], chord[1]);
    let radius = (height * height + end[1] * end[1]) / (2.0 * height);
    let (sine, cosine) = libm::sincos(libm::atan2(end[1], radius - height) * quarters / 4.0);
    let drop = radius * (1.0 - cosine) / height;
    [middle[0] - drop * chord[0], radius * sine, middle[2] - drop * chord[1]]
}

/// Sensor A`number` of the 4D Magnes 2500 WH.
pub fn of_magnes_sensor(number: usize) -> Option<Position> {
    let line =
        include_str!("magnes_148.txt").lines().filter(|line| !line.starts_with('#')).nth(number.checked_sub(1)?)?;
    let (polar, azimuth) = line.split_once(' ')?;
    Some(from_angles(polar.parse().ok()?, azimuth.parse().ok()?))
}

/// Each point's direction from the centre of the sphere that best fits them all. Points at the origin are unknown ones,
/// and a few points, or flat ones, fit no sphere and are seen from the origin.
pub fn around_centre(points: &[Option<[f64; 3]>]) -> Vec<Option<Position>> {
    let known = |point: &Option<[f64; 3]>| point.filter(|&point| direction(point).is_some());
    let fitted: Vec<[f64; 3]> = points.iter().filter_map(known).collect();
    let design =
        Matrix::from_fn(fitted.len(), 4, |row, column| fitted[row].get(column).map_or(1.0, |value| 2.0 * value));
    let mut centre = [0.0; 3];
    if fitted.len() >= FEWEST_FOR_A_SPHERE && linear::invert_positive(&(design.transpose() * &design)).is_some() {
        let squares: Vec<f64> = fitted.iter().map(|&point| cosine(point, point)).collect();
        let solved = linear::least_squares(&design, &linear::column(&squares));
        centre = [0, 1, 2].map(|axis| solved[(axis, 0)]);
    }
    points
        .iter()
        .map(|point| known(point).and_then(|point| direction([0, 1, 2].map(|axis| point[axis] - centre[axis]))))
        .collect()
}

/// Places the channels that have a point, in any unit of length.
pub fn give(channels: &mut [Channel], points: &[Option<[f64; 3]>]) {
    channels
        .iter_mut()
        .zip(around_centre(points))
        .for_each(|(channel, position)| channel.position = position.or(channel.position));
}

pub fn direction(point: [f64; 3]) -> Option<Position> {
    let length = cosine(point, point).sqrt();
    (length > 0.0 && length.is_finite()).then(|| point.map(|coordinate| coordinate / length))
}

/// The cosine of the angle between two positions.
pub fn cosine(a: Position, b: Position) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The head seen from above with the nose up, as (right, up); the equator has radius 1.
pub fn flattened([x, y, z]: Position) -> [f64; 2] {
    let (radius, sideways) = (libm::acos(z.clamp(-1.0, 1.0)) / FRAC_PI_2, libm::hypot(x, y));
    if sideways < 1e-12 { [0.0, 0.0] } else { [-y / sideways * radius, x / sideways * radius] }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_central_row_is_spaced_by_tenths_of_the_arc() {
        for (site, degrees) in [("cz", 0.0), ("c1", 22.5), ("c3", 45.0), ("t7", 90.0), ("t9", 112.5), ("c4", -45.0)] {
            assert!(cosine(of_electrode(site).unwrap(), from_angles(degrees, 90.0)) > 1.0 - 1e-12, "{site}");
        }
    }

    #[test]
    fn a_map_has_the_nose_up_and_left_on_the_left() {
        let [right, up] = flattened(of_electrode("f7").unwrap());
        assert!(right < -0.8 && up > 0.5);
    }
}
