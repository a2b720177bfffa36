//! The classes of a cohort's maps, named after the idealised ones that they resemble.

use crate::numeric::kmeans::Points;
use crate::numeric::random::Random;
use crate::numeric::{argmax, correlation, finite};
use crate::recording::positions::{Position, cosine, from_angles};
use crate::settings::Settings;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// The numbers of classes that can be chosen.
pub(crate) const COUNTS: RangeInclusive<usize> = 2..=8;
/// A number that was not chosen gets at most this many random starts.
const STARTS_FOR_OTHER_COUNTS: usize = 5;

/// Each one's letter, and how it lies on the head.
pub(crate) const IDEALISED: [(&str, &str); 5] = [
    ("A", "right frontal against left posterior"),
    ("B", "left frontal against right posterior"),
    ("C", "frontal against posterior"),
    ("D", "a fronto-central peak"),
    ("E", "a centro-parietal peak"),
];

/// The value of one of [`IDEALISED`]: a slope across the head, or a hill on it.
pub(crate) fn idealised_map(number: usize, position: Position) -> f64 {
    let slope = |polar: f64, azimuth: f64| cosine(position, from_angles(polar, azimuth));
    let hill = |polar: f64, azimuth: f64| libm::exp(1.5 * slope(polar, azimuth));
    match number {
        0 => slope(70.0, -45.0),
        1 => slope(70.0, 45.0),
        2 => slope(70.0, 0.0),
        3 => hill(20.0, 0.0),
        _ => hill(40.0, 180.0),
    }
}

/// A letter, or for a class with no idealised map `X1` and so on.
pub(crate) fn class_name(number: usize) -> String {
    IDEALISED
        .get(number)
        .map_or_else(|| format!("X{}", number - IDEALISED.len() + 1), |(letter, _)| (*letter).to_owned())
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Class {
    /// See [`class_name`].
    pub number: usize,
    /// Its correlation with its idealised map, or NaN.
    pub likeness: f64,
    /// With mean 0 and length 1.
    pub map: Vec<f64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Classes {
    /// In the order of their numbers.
    pub all: Vec<Class>,
    /// The share of the peaks' variance that each of [`COUNTS`] explains.
    pub explained: Vec<f64>,
}

impl Classes {
    /// `positions` are those of the points' dimensions. `None` with fewer points than classes.
    pub fn fit(peaks: &Points, positions: &[Option<Position>], settings: &Settings, seed: u64) -> Option<Self> {
        let (chosen, starts) = (settings.whole("classes"), settings.whole("starts"));
        let search = |count: usize, starts: usize| peaks.cluster(count, starts, &mut Random::seeded(seed));
        let found = search(chosen, starts)?;
        let explained = |count: usize| match count == chosen {
            true => found.explained,
            false => search(count, starts.min(STARTS_FOR_OTHER_COUNTS)).map_or(f64::NAN, |own| own.explained),
        };
        Some(Self { explained: COUNTS.map(explained).collect(), all: named(found.directions, positions) })
    }
}

/// Four classes or fewer are matched with A to D.
fn named(maps: Vec<Vec<f64>>, positions: &[Option<Position>]) -> Vec<Class> {
    let placed = Vec::from_iter(positions.iter().enumerate().filter_map(|(row, own)| Some((row, (*own)?))));
    let idealised = if placed.len() < super::FEWEST_CHANNELS { 0 } else { maps.len().clamp(4, IDEALISED.len()) };
    let likeness = |map: &[f64], number: usize| {
        let (own, ideal): (Vec<f64>, Vec<f64>) =
            placed.iter().map(|&(row, at)| (map[row], idealised_map(number, at))).unzip();
        finite(correlation(&own, &ideal)).unwrap_or(0.0)
    };
    let sizes =
        Vec::from_iter(maps.iter().map(|map| Vec::from_iter((0..idealised).map(|own| likeness(map, own).abs()))));
    let mut unmatched = IDEALISED.len()..;
    let class = |(map, matched): (&Vec<f64>, Option<usize>)| {
        let likeness = matched.map_or(f64::NAN, |number| likeness(map, number));
        let sign = finite(likeness).unwrap_or(map[argmax(map.iter().map(|value| value.abs()))]).signum();
        let number = matched.or_else(|| unmatched.next()).expect("the numbers do not end");
        Class { number, likeness: likeness.abs(), map: map.iter().map(|value| sign * value).collect() }
    };
    let mut classes = Vec::from_iter(maps.iter().zip(best_matching(&sizes, 0).1).map(class));
    classes.sort_by_key(|class| class.number);
    classes
}

/// The greatest sum of one size from each row, with no column twice, and each row's column. The bits of `taken` are the
/// columns that earlier rows have.
fn best_matching(sizes: &[Vec<f64>], taken: u32) -> (f64, Vec<Option<usize>>) {
    let Some((row, rest)) = sizes.split_first() else { return (0.0, Vec::new()) };
    let free = Vec::from_iter((0..row.len()).filter(|column| taken >> column & 1 == 0).map(Some));
    let none = (free.len() < sizes.len()).then_some(None);
    let with = |column: Option<usize>| {
        let (sum, columns) = best_matching(rest, column.map_or(taken, |own| taken | 1 << own));
        (sum + column.map_or(0.0, |own| row[own]), [vec![column], columns].concat())
    };
    let mut all = Vec::from_iter(free.iter().copied().chain(none).map(with));
    all.swap_remove(argmax(all.iter().map(|own| own.0)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recording::labels::standard_position;

    #[test]
    fn maps_are_named_by_where_they_peak_in_any_order_and_polarity() {
        let names = ["F7", "F8", "Fz", "Cz", "P7", "P8", "Oz", "T7", "T8"];
        let by_hand = [
            [0.0, 1.0, 0.6, 0.2, -1.0, 0.0, -0.7, -0.6, 0.5],
            [1.0, 0.0, 0.6, 0.2, 0.0, -1.0, -0.7, 0.5, -0.6],
            [0.6, 0.6, 1.0, 0.2, -0.7, -0.7, -1.0, 0.0, 0.0],
            [-0.3, -0.3, 1.0, 1.0, -0.4, -0.4, -0.4, -0.3, -0.3],
        ];
        let shuffled =
            [2, 0, 3, 1].map(|own: usize| by_hand[own].map(|value| if own < 2 { -value } else { value }).to_vec());
        for (number, class) in named(shuffled.to_vec(), &names.map(standard_position)).iter().enumerate() {
            assert_eq!((class.number, &class.map[..]), (number, &by_hand[number][..]));
            assert!(class.likeness > 0.9);
        }
        let unplaced = named(shuffled.to_vec(), &[None; 9]);
        assert_eq!(Vec::from_iter(unplaced.iter().map(|own| class_name(own.number))), ["X1", "X2", "X3", "X4"]);
    }
}
