//! The cells of a curve at every sensor, as the sites of a cluster test.

use super::shuffled::neighbours;
use crate::measures::curves::Cells;
use crate::numeric::{argmax, extent};
use crate::statistics::permutation::Permuted;
use crate::study::cohort::distinct;
use crate::study::curves::CohortCurves;
use crate::text;
use std::collections::BTreeMap;
use std::ops::Range;

/// A test gives a row for each significant cluster, and for others up to this many in all.
const FEWEST_ROWS: usize = 3;
/// The most cells, times subjects or trials, that a test takes.
const MOST_VALUES: usize = 12_000_000;

/// Where a cluster lies. Its p says nothing of these edges.
#[derive(Clone)]
pub(crate) struct Extent {
    /// Each of its sensors, by its place in the cohort, with the times that it spans there.
    pub sensors: Vec<(usize, (f64, f64))>,
    pub times: (f64, f64),
    /// `None` in a waveform.
    pub frequencies: Option<(f64, f64)>,
    /// These two are of its strongest cell.
    pub time: f64,
    pub frequency: Option<f64>,
}

impl Extent {
    /// "3 sensors, 160 to 240 ms".
    pub fn words(&self) -> String {
        let hertz = |(low, high): (f64, f64)| format!(", {} to {}", text::number(low), text::hertz(high));
        let (sensors, times) = (text::count(self.sensors.len(), "sensor"), text::milliseconds_between(self.times));
        format!("{sensors}, {times}{}", self.frequencies.map(hertz).unwrap_or_default())
    }

    /// "near 200 ms".
    pub fn peak_words(&self) -> String {
        let hertz = self.frequency.map(|own| format!(" and {}", text::hertz(own)));
        format!("near {}{}", text::milliseconds(self.time), hertz.unwrap_or_default())
    }
}

/// Its sites run by sensor, then by frequency, then by time.
pub(super) struct Lattice<'a> {
    curves: &'a CohortCurves<'a>,
    pub cells: Cells,
}

impl<'a> Lattice<'a> {
    /// Each site is to have this many `values`.
    pub fn new(curves: &'a CohortCurves<'a>, values: usize) -> Result<Self, String> {
        let lattice = Self { curves, cells: curves.axes.cells() };
        if lattice.sites().saturating_mul(values) > MOST_VALUES {
            return Err(format!(
                "it would hold over {MOST_VALUES} values of {}. Choose fewer channels.",
                curves.heading.label()
            ));
        }
        Ok(lattice)
    }

    pub fn sites(&self) -> usize {
        self.curves.cohort.sensors.len() * self.cells.count()
    }

    /// Its sensor, and its cell's places along frequency and time.
    fn place(&self, site: usize) -> (usize, usize, usize) {
        let (cell, times) = (site % self.cells.count(), self.cells.times.len());
        (site / self.cells.count(), cell / times, cell % times)
    }

    pub fn sensor_name(&self, site: usize) -> &'a str {
        &self.curves.cohort.sensors[self.place(site).0].name
    }

    /// The next cells in time and frequency, and the same cell of the neighbouring sensors, where those have positions.
    pub fn neighbours(&self) -> Vec<Vec<usize>> {
        let sensors = Vec::from_iter(self.curves.cohort.sensors.iter().map(Some));
        let in_space = neighbours(&sensors).unwrap_or_else(|| vec![Vec::new(); sensors.len()]);
        let (cells, rows, times) = (self.cells.count(), self.cells.frequencies.len(), self.cells.times.len());
        let of_site = |site: usize| {
            let (sensor, row, time) = self.place(site);
            let before = [(time > 0, 1), (row > 0, times)].into_iter().filter(|own| own.0).map(|(_, step)| site - step);
            let after = [(time + 1 < times, 1), (row + 1 < rows, times)]
                .into_iter()
                .filter(|own| own.0)
                .map(|(_, step)| site + step);
            before.chain(after).chain(in_space[sensor].iter().map(|other| other * cells + site % cells)).collect()
        };
        (0..self.sites()).map(of_site).collect()
    }

    fn extent(&self, members: &[usize], strongest: usize) -> Extent {
        let axes = &self.curves.axes;
        let covered = |axis: &[f64], cell: &Range<usize>| axis.get(cell.clone()).unwrap_or_default().to_vec();
        let times = |site: usize| covered(&axes.times, &self.cells.times[self.place(site).2]);
        let frequencies = |site: usize| covered(&axes.frequencies, &self.cells.frequencies[self.place(site).1]);
        let at_sensor = |sensor: usize| {
            (sensor, extent(members.iter().filter(|&&site| self.place(site).0 == sensor).flat_map(|&site| times(site))))
        };
        let middle = |points: Vec<f64>| points[(points.len() - 1) / 2];
        let has_frequencies = !axes.frequencies.is_empty();
        Extent {
            sensors: distinct(members.iter().map(|&site| self.place(site).0)).into_iter().map(at_sensor).collect(),
            times: extent(members.iter().flat_map(|&site| times(site))),
            frequencies: has_frequencies.then(|| extent(members.iter().flat_map(|&site| frequencies(site)))),
            time: middle(times(strongest)),
            frequency: has_frequencies.then(|| middle(frequencies(strongest))),
        }
    }

    /// The clusters that get a row, by rising p, each with its strongest site and a note. With none, the strongest site
    /// stands for one. `numbers` are those of each site's cluster.
    pub fn clusters(&self, result: &Permuted, numbers: &[Option<usize>]) -> Vec<(usize, Extent, String)> {
        let strongest = |sites: &[usize]| sites[argmax(sites.iter().map(|&site| result.f[site].max(0.0)))];
        let mut by_number: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (site, number) in numbers.iter().enumerate() {
            number.iter().for_each(|&number| by_number.entry(number).or_default().push(site));
        }
        let mut all = Vec::from_iter(by_number.into_values());
        if all.is_empty() {
            let site = strongest(&Vec::from_iter(0..self.sites()));
            let extent = self.extent(&[site], site);
            let note = format!("the strongest cell, {}, as none passed the threshold", extent.peak_words());
            return vec![(site, extent, note)];
        }
        let weight = |sites: &[usize]| sites.iter().map(|&site| result.f[site]).sum::<f64>();
        all.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
        let significant = all.iter().filter(|own| result.corrected[own[0]] < crate::statistics::ALPHA).count();
        let described = |(number, sites): (usize, &Vec<usize>)| {
            let extent = self.extent(sites, strongest(sites));
            let note =
                format!("cluster {number} of {}: {}, strongest {}", all.len(), extent.words(), extent.peak_words());
            (strongest(sites), extent, note)
        };
        (1..).zip(&all).take(significant.max(FEWEST_ROWS)).map(described).collect()
    }
}
