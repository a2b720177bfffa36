//! [`Values`]: a labelled array, so that tests, figures and tables choose by axes, and never by counting or by
//! splitting a name.

use std::fmt;

/// What a value belongs to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Space {
    Channels,
    /// Each pair of channels once.
    Pairs,
    Regions,
    /// Between two regions, or within one.
    Connections,
    /// One site for each kind of sensor.
    WholeHead,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum AxisName {
    Band,
    /// Samples averaged in coarse graining.
    Scale,
    /// In hertz.
    Frequency,
    /// The parameters of fuzzy entropy.
    M,
    R,
    N,
    Subject,
}

impl AxisName {
    pub fn name(self) -> &'static str {
        match self {
            Self::Band => "band",
            Self::Scale => "scale",
            Self::Frequency => "frequency",
            Self::M => "m",
            Self::R => "r",
            Self::N => "n",
            Self::Subject => "subject",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Point {
    Number(f64),
    Name(String),
}

impl Point {
    /// NaN for a name.
    pub fn number(&self) -> f64 {
        if let Self::Number(number) = self { *number } else { f64::NAN }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    pub name: AxisName,
    pub points: Vec<Point>,
}

/// A point on each of some axes.
pub type Coordinates = Vec<(AxisName, Point)>;

/// A value for each site at each combination of the axes' points. NaN is a missing value.
///
/// ```
/// use entrospect::values::{AxisName, Point, Space, Values};
///
/// let at = |scale: f64| vec![(AxisName::Scale, Point::Number(scale))];
/// let sites = vec!["Cz".to_owned(), "Pz".to_owned()];
/// let values = Values::gather(Space::Channels, sites, "", [(at(1.0), vec![0.4, 0.5]), (at(2.0), vec![0.7, 0.8])]);
/// assert_eq!(values.at_site("Pz").unwrap().cells(), [0.5, 0.8]);
/// assert_eq!(values.at(AxisName::Scale, &Point::Number(2.0)).unwrap().cells(), [0.7, 0.8]);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Values {
    space: Space,
    sites: Vec<String>,
    axes: Vec<Axis>,
    unit: String,
    cells: Vec<f64>,
}

impl Values {
    /// Each row has a value for each site. The axes and their points are in order of first appearance, and a combination
    /// that no row has is missing. So is a row that lacks one of the axes.
    pub fn gather(
        space: Space,
        sites: Vec<String>,
        unit: &str,
        rows: impl IntoIterator<Item = (Coordinates, Vec<f64>)>,
    ) -> Self {
        let mut axes: Vec<Axis> = Vec::new();
        let mut placed = Vec::new();
        for (coordinates, row) in rows {
            let index = |(name, point): (AxisName, Point)| {
                let axis = position_or_push(&mut axes, |axis| axis.name == name, || Axis { name, points: Vec::new() });
                (axis, position_or_push(&mut axes[axis].points, |known| *known == point, || point.clone()))
            };
            placed.push((coordinates.into_iter().map(index).collect::<Vec<_>>(), row));
        }
        let mut values = Self { space, sites, axes, unit: unit.to_owned(), cells: Vec::new() };
        values.cells = vec![f64::NAN; values.stride_from(0)];
        for (indices, row) in placed.into_iter().filter(|(indices, _)| indices.len() == values.axes.len()) {
            let start: usize = indices.iter().map(|&(axis, point)| point * values.stride_from(axis + 1)).sum();
            values.cells[start..][..values.sites.len()].iter_mut().zip(row).for_each(|(cell, value)| *cell = value);
        }
        values
    }

    /// How many cells this axis and the later ones span together.
    fn stride_from(&self, axis: usize) -> usize {
        self.sites.len() * self.axes[axis..].iter().map(|axis| axis.points.len()).product::<usize>()
    }

    pub fn space(&self) -> Space {
        self.space
    }

    pub fn sites(&self) -> &[String] {
        &self.sites
    }

    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// Empty for a pure number; `{}` stands for the signal's unit.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// The first axis varies slowest, and the site fastest.
    pub fn cells(&self) -> &[f64] {
        &self.cells
    }

    /// Empty if there is no such axis.
    pub fn points(&self, name: AxisName) -> &[Point] {
        self.axes.iter().find(|axis| axis.name == name).map_or(&[], |axis| &axis.points)
    }

    pub fn numbers(&self, name: AxisName) -> Vec<f64> {
        self.points(name).iter().map(Point::number).collect()
    }

    /// The values at one point of an axis, which they then lack.
    pub fn at(&self, name: AxisName, point: &Point) -> Option<Self> {
        let axis = self.axes.iter().position(|axis| axis.name == name)?;
        let index = self.axes[axis].points.iter().position(|known| known == point)?;
        let inner = self.stride_from(axis + 1);
        let blocks = self.cells.chunks(self.stride_from(axis).max(1));
        let cells = blocks.flat_map(|block| &block[index * inner..][..inner]).copied().collect();
        let axes = self.axes.iter().filter(|axis| axis.name != name).cloned().collect();
        Some(Self { space: self.space, sites: self.sites.clone(), axes, unit: self.unit.clone(), cells })
    }

    /// The values at each point of an axis. Without that axis they come once, under an empty name.
    pub fn along(&self, name: AxisName) -> Vec<(Point, Self)> {
        match self.points(name) {
            [] => vec![(Point::Name(String::new()), self.clone())],
            points => points.iter().filter_map(|point| Some((point.clone(), self.at(name, point)?))).collect(),
        }
    }

    pub fn at_site(&self, site: &str) -> Option<Self> {
        let index = self.sites.iter().position(|known| known == site)?;
        let cells = self.cells.iter().skip(index).step_by(self.sites.len()).copied().collect();
        Some(Self {
            space: self.space,
            sites: vec![site.to_owned()],
            axes: self.axes.clone(),
            unit: self.unit.clone(),
            cells,
        })
    }
}

fn position_or_push<T>(items: &mut Vec<T>, is_it: impl Fn(&T) -> bool, new: impl FnOnce() -> T) -> usize {
    items.iter().position(is_it).unwrap_or_else(|| {
        items.push(new());
        items.len() - 1
    })
}

#[cfg(test)]
mod tests {
    use super::AxisName::{Band, M, Scale};
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn a_value_is_found_at_its_coordinates_whatever_order_the_rows_came_in() {
        let mut random = Random::seeded(1);
        let at = |[band, m, scale]: [usize; 3]| {
            vec![
                (Band, Point::Name(band.to_string())),
                (M, Point::Number(m as f64)),
                (Scale, Point::Number(scale as f64)),
            ]
        };
        let value = |[band, m, scale]: [usize; 3], site: usize| (1000 * band + 100 * m + 10 * scale + site) as f64;
        for _ in 0..20 {
            let mut all: Vec<([usize; 3], f64)> =
                (0..24).map(|row| ([row / 12, row / 4 % 3, row % 4], random.normal())).collect();
            all.sort_by(|a, b| a.1.total_cmp(&b.1));
            let (missing, _) = all.pop().unwrap();
            let rows = all.iter().map(|&(point, _)| (at(point), vec![value(point, 0), value(point, 1)]));
            let values = Values::gather(Space::Channels, vec!["a".into(), "b".into()], "", rows);
            let found = |point: [usize; 3]| {
                let narrowed = at(point)
                    .iter()
                    .rev()
                    .fold(values.clone(), |values, (axis, point)| values.at(*axis, point).unwrap());
                narrowed.at_site("b").unwrap().cells()[0]
            };
            assert!(all.iter().all(|&(point, _)| found(point) == value(point, 1)) && found(missing).is_nan());
        }
    }
}
