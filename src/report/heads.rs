//! Maps and head diagrams of several sides and of their differences, with colour bars that say what they show.

use super::sides::Difference;
use super::{axis_label, on_map, wording};
use crate::figures::head::Head;
use crate::figures::maps::{self, Map};
use crate::figures::{Palette, Scale};
use crate::recording::{Channel, ChannelKind};

/// What a colour bar measures.
#[derive(Clone)]
pub(super) struct Quantity {
    pub name: String,
    pub unit: String,
    pub kind: ChannelKind,
}

impl Quantity {
    /// "Fuzzy entropy (unitless), EEG".
    pub fn label(&self) -> String {
        format!("{}, {}", axis_label(&self.name, &self.unit), wording::sensor_kind(self.kind))
    }

    pub fn difference_label(&self) -> String {
        format!("Difference: {}", self.label())
    }

    pub fn p_label(&self) -> String {
        format!("Corrected p: {}, {}", self.name, wording::sensor_kind(self.kind))
    }
}

/// A mean for each side at each of the sensors.
pub(super) struct SensorMeans<'a> {
    pub quantity: Quantity,
    pub sensors: Vec<&'a Channel>,
    /// By side, then by sensor.
    pub means: Vec<Vec<f64>>,
    /// Their sign matters, so their colours part at zero.
    pub is_signed: bool,
}

impl SensorMeans<'_> {
    fn map(
        &self,
        title: &str,
        palette: Palette,
        value: impl Fn(usize) -> f64,
        is_marked: &dyn Fn(&str) -> bool,
    ) -> Map {
        let sensor = |(index, sensor): (usize, &&Channel)| on_map(sensor, value(index), is_marked(&sensor.name));
        Map::new(title, self.sensors.iter().enumerate().filter_map(sensor).collect(), palette, &self.quantity.unit)
    }

    pub fn has_positions(&self) -> bool {
        self.sensors.iter().any(|sensor| sensor.position.is_some())
    }

    /// On one scale.
    pub fn of_sides<'t>(&self, titles: impl IntoIterator<Item = &'t str>) -> Vec<(Map, String)> {
        let map =
            |(title, means): (&str, &Vec<f64>)| self.map(title, Palette::Sequential, |index| means[index], &|_| false);
        let mut maps = Vec::from_iter(titles.into_iter().zip(&self.means).map(map));
        let palette = if self.is_signed { Palette::Diverging } else { Palette::Sequential };
        let values = maps.iter().flat_map(|map| &map.sensors).map(|sensor| sensor.dot.value);
        let scale = Scale::over(values, palette, &self.quantity.unit);
        maps::give_scale(&mut maps, &scale);
        maps.into_iter().map(|map| (map, self.quantity.label())).collect()
    }

    pub fn of_difference(&self, difference: &Difference, is_marked: &dyn Fn(&str) -> bool) -> (Map, String) {
        let value = |index: usize| difference.of(|side| self.means[side][index]);
        (self.map(&difference.title, Palette::Diverging, value, is_marked), self.quantity.difference_label())
    }
}

/// A head diagram with a bar of its own.
pub(super) fn scaled(head: Head, palette: Palette, label: String) -> (Head, Option<(Scale, String)>) {
    let scale = Scale::over(head.values.iter().copied(), palette, "");
    (head, Some((scale, label)))
}

pub(super) const ROWS_LEAD: &str = " Above zero, the row leads the column.";
pub(super) const ARROW_KEY: &str = "arrows from the region that leads on average to the one that follows";

/// Arrows show the signs, and leave the colours only the sizes.
pub(super) fn scale_of<'a>(heads: impl Iterator<Item = &'a Head>, has_arrows: bool) -> Scale {
    let values = heads.flat_map(|head| &head.values).map(|&value| if has_arrows { value.abs() } else { value });
    Scale::over(values, Palette::Sequential, "")
}
