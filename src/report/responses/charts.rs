//! Waveforms, butterfly plots, time–frequency maps, and the head at one moment.

use super::averages::Averages;
use crate::figures::heat::{Cells, Heat};
use crate::figures::lines::{Curves, Line, Panel, Plot};
use crate::figures::maps::{self, Map, Maps};
use crate::figures::{Chart, Palette, Scale};
use crate::findings::leads::Lead;
use crate::numeric::argmax;
use crate::recording::Channel;
use crate::report::heads::Quantity;
use crate::report::{axis_label, on_map, shown_unit};
use crate::text;
use serde::{Deserialize, Serialize};

const TIME_LABEL: &str = "Time from the event (ms)";
/// More times than this are thinned in a butterfly plot, to keep its file small.
const MOST_TIMES: usize = 400;

/// What a cluster test found in a curve.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct FoundClusters {
    /// These three are of the heaviest one's strongest cell.
    sensor: String,
    time: f64,
    frequency: Option<f64>,
    /// Each sensor of each significant cluster, by its place in the cohort, with the times that it spans there.
    significant: Vec<(usize, (f64, f64))>,
}

impl FoundClusters {
    pub(in crate::report) fn of(lead: &Lead) -> Option<Self> {
        let best = lead.best.extent.as_ref().filter(|_| !lead.best.p.is_nan())?;
        let significant = lead.family.iter().filter(|row| row.is_significant()).filter_map(|row| row.extent.as_ref());
        Some(Self {
            sensor: lead.best.site.clone(),
            time: best.time,
            frequency: best.frequency,
            significant: significant.flat_map(|own| own.sensors.clone()).collect(),
        })
    }
}

/// A sensor among the cohort's, and places on a curve's axes.
#[derive(Clone, Copy)]
pub(in crate::report) struct Cursor {
    pub sensor: usize,
    pub frequency: usize,
    pub time: usize,
}

/// Some averages at the sensors of one kind.
pub(in crate::report) struct Responses<'a> {
    pub averages: &'a Averages,
    sensors: &'a [Channel],
    rows: Vec<usize>,
    clusters: Option<&'a FoundClusters>,
    quantity: Quantity,
    factor: f64,
}

impl<'a> Responses<'a> {
    /// `first` is of the kind that is shown, among the cohort's `sensors`.
    pub fn new(
        averages: &'a Averages,
        sensors: &'a [Channel],
        first: &Channel,
        clusters: Option<&'a FoundClusters>,
    ) -> Self {
        let (unit, factor) = shown_unit(&averages.heading, first);
        let name = if averages.axes.frequencies.is_empty() { "Amplitude".into() } else { averages.heading.label() };
        let rows = (0..sensors.len()).filter(|&row| sensors[row].kind == first.kind).collect();
        Self { averages, sensors, rows, clusters, quantity: Quantity { name, unit, kind: first.kind }, factor }
    }

    pub fn is_waveform(&self) -> bool {
        self.averages.axes.frequencies.is_empty()
    }

    /// The difference if there is one, and else the last side.
    pub fn last(&self) -> usize {
        self.averages.all.len() - 1
    }

    fn value(&self, which: usize, Cursor { sensor, frequency, time }: Cursor) -> f64 {
        self.averages.at(which, sensor)[frequency * self.averages.axes.times.len() + time].mean * self.factor
    }

    /// Where the `height` of the [last](Self::last) is greatest, from the event on if the window reaches it.
    pub fn highest(&self, height: fn(f64) -> f64) -> Cursor {
        let (times, points) = (&self.averages.axes.times, self.averages.axes.points());
        let start = if times[times.len() - 1] > 0.0 { self.averages.axes.nearest_time(0.0) } else { 0 };
        let cursor = |index: usize| Cursor {
            sensor: self.rows[index / points],
            frequency: index % points / times.len(),
            time: index % times.len(),
        };
        let all = (0..self.rows.len() * points).map(cursor);
        cursor(argmax(all.map(|own| if own.time < start { f64::NAN } else { height(self.value(self.last(), own)) })))
    }

    /// The strongest cell of the heaviest cluster, or else where the last lies furthest from zero.
    pub fn strongest(&self) -> Cursor {
        let axes = &self.averages.axes;
        let found = self.clusters.and_then(|own| {
            let sensor = self.rows.iter().copied().find(|&row| self.sensors[row].name == own.sensor)?;
            Some(Cursor {
                sensor,
                frequency: own.frequency.map_or(0, |own| axes.nearest_frequency(own)),
                time: axes.nearest_time(own.time),
            })
        });
        found.unwrap_or_else(|| self.highest(f64::abs))
    }

    pub fn sensor_name(&self, cursor: Cursor) -> String {
        crate::report::wording::site(&self.sensors[cursor.sensor].name, crate::study::Level::Channel)
    }

    /// "207 ms", or "207 ms and 6 Hz".
    pub fn moment(&self, cursor: Cursor) -> String {
        let hertz =
            self.averages.axes.frequencies.get(cursor.frequency).map(|own| format!(" and {}", text::hertz(*own)));
        text::milliseconds(self.averages.axes.times[cursor.time]) + &hertz.unwrap_or_default()
    }

    /// "TP10 at 207 ms (−2.7 µV)", of the last.
    pub fn described(&self, cursor: Cursor) -> String {
        let value = format!("{} {}", text::significant(self.value(self.last(), cursor), 2), self.quantity.unit);
        format!("{} at {} ({})", self.sensor_name(cursor), self.moment(cursor), value.trim_end().replace('-', "−"))
    }

    fn spans_at(&self, sensor: usize) -> impl Iterator<Item = (f64, f64)> {
        self.clusters.into_iter().flat_map(|own| &own.significant).filter(move |own| own.0 == sensor).map(|own| own.1)
    }

    fn plot(&self, size: (f64, f64)) -> Plot {
        let times = &self.averages.axes.times;
        let guide = [times[0], times[times.len() - 1]].map(|own| (1e3 * own, 0.0)).to_vec();
        Plot { guide, ..Plot::new(TIME_LABEL, &axis_label(&self.quantity.name, &self.quantity.unit), size) }
    }

    /// Every side and the difference at one sensor, with its caption.
    pub fn waveforms(&self, sensor: usize) -> (String, Chart) {
        let line = |which: usize| {
            let point = |(time, estimate): (&f64, &crate::report::moments::Estimate)| {
                let [mean, margin] = [estimate.mean, estimate.margin()].map(|own| own * self.factor);
                ((1e3 * time, mean), (1e3 * time, mean - margin, mean + margin))
            };
            let (points, band) =
                self.averages.axes.times.iter().zip(self.averages.at(which, sensor)).map(point).unzip();
            Line { name: self.averages.all[which].name.clone(), points, band, dots: Vec::new() }
        };
        let marked = Vec::from_iter(self.spans_at(sensor).map(|(from, to)| (1e3 * from, 1e3 * to)));
        let over = if self.averages.are_over_trials { "this person's trials" } else { "subjects" };
        let bars =
            if marked.is_empty() { "" } else { " Bars span clusters with p < 0.05, whose edges were not tested." };
        let panels = vec![Panel { title: String::new(), lines: (0..=self.last()).map(line).collect() }];
        let chart = Chart::Curves(Curves { plot: self.plot((420.0, 200.0)), panels, marked, ..Curves::default() });
        (format!("Positive is up. Bands are 95% intervals over {over}, at each time by itself.{bars}"), chart)
    }

    /// A panel for each of these averages, with a line for each sensor.
    pub fn butterfly(&self, shown: impl Iterator<Item = usize>, chosen: Option<usize>) -> Chart {
        let times = &self.averages.axes.times;
        let panel = |which: usize| {
            let line = |&sensor: &usize| {
                let point = |time: usize| (1e3 * times[time], self.value(which, Cursor { sensor, frequency: 0, time }));
                let points = (0..times.len()).step_by(times.len().div_ceil(MOST_TIMES)).map(point).collect();
                Line { name: self.sensors[sensor].name.clone(), points, ..Line::default() }
            };
            Panel { title: self.averages.all[which].name.clone(), lines: self.rows.iter().map(line).collect() }
        };
        Chart::Curves(Curves {
            plot: self.plot((240.0, 160.0)),
            panels: shown.map(panel).collect(),
            is_butterfly: true,
            chosen: self.rows.iter().position(|row| Some(*row) == chosen),
            ..Curves::default()
        })
    }

    /// Coherence, which has no unit, has no sign either.
    fn scale(&self, which: usize, values: impl IntoIterator<Item = f64>) -> (Scale, String) {
        let is_difference = self.averages.is_difference(which);
        let is_signed = is_difference || !self.averages.heading.unit.is_empty();
        let scale =
            Scale::over(values, if is_signed { Palette::Diverging } else { Palette::Sequential }, &self.quantity.unit);
        (scale, if is_difference { self.quantity.difference_label() } else { self.quantity.label() })
    }

    /// The sides, which share a scale, or else the difference alone.
    fn sharing(&self, which: usize) -> impl Iterator<Item = usize> {
        (0..=self.last()).filter(move |&own| self.averages.is_difference(own) == self.averages.is_difference(which))
    }

    pub fn time_frequency(&self, which: usize, sensor: usize) -> Chart {
        let axes = &self.averages.axes;
        let means =
            |which: usize| self.averages.at(which, sensor).chunks(axes.times.len()).rev().flatten().map(|own| own.mean);
        let (scale, bar_label) = self.scale(which, self.sharing(which).flat_map(means));
        let heat = Heat {
            row_names: axes.frequencies.iter().rev().map(|own| text::hertz(*own)).collect(),
            column_names: axes.times.iter().map(|own| ((1e3 * own).round() + 0.0).to_string()).collect(),
            column_label: TIME_LABEL.into(),
            values: means(which).collect(),
            ..Heat::default()
        };
        let span = Some([0, axes.times.len() - 1].map(|end| 1e3 * axes.times[end]));
        Chart::Cells(Cells { heat, scale, bar_label, size: (340.0, 170.0), span })
    }

    /// Every side and the difference at one moment, with the caption; `None` without positions. The scales hold for all
    /// times, so that colours keep their meaning as the time moves.
    pub fn maps(&self, cursor: Cursor, radius: f64) -> Option<(String, Chart)> {
        self.rows.iter().find_map(|&row| self.sensors[row].position)?;
        let seconds = self.averages.axes.times[cursor.time];
        let is_in_cluster =
            |row: usize| self.is_waveform() && self.spans_at(row).any(|(from, to)| (from..=to).contains(&seconds));
        let mut all: Vec<(Map, String)> = Vec::new();
        for leading in [0].into_iter().chain(self.averages.has_difference.then(|| self.last())) {
            let over_time = |which: usize| {
                let times = 0..self.averages.axes.times.len();
                self.rows.iter().flat_map(move |&sensor| {
                    times.clone().map(move |time| self.value(which, Cursor { sensor, time, ..cursor }))
                })
            };
            let (scale, label) = self.scale(leading, self.sharing(leading).flat_map(over_time));
            let map = |which: usize| {
                let sensor = |&sensor: &usize| {
                    let is_marked = self.averages.is_difference(which) && is_in_cluster(sensor);
                    on_map(&self.sensors[sensor], self.value(which, Cursor { sensor, ..cursor }), is_marked)
                };
                Map::new(
                    &self.averages.all[which].name,
                    self.rows.iter().filter_map(sensor).collect(),
                    Palette::Diverging,
                    &self.quantity.unit,
                )
            };
            let mut own = Vec::from_iter(self.sharing(leading).map(map));
            maps::give_scale(&mut own, &scale);
            all.extend(own.into_iter().map(|map| (map, label.clone())));
        }
        let is_marked = self.averages.has_difference && self.rows.iter().any(|&row| is_in_cluster(row));
        let marks =
            if is_marked { " Large dots lie in a cluster with p < 0.05; no sensor was tested by itself." } else { "" };
        let chart = Chart::Maps(Maps { chosen: self.sensors[cursor.sensor].position, ..Maps::new(all, radius) });
        let (moment, name) = (self.moment(cursor), self.sensor_name(cursor));
        Some((format!("At {moment}, with {name} {}", self.about(&format!("ringed.{marks}"))), chart))
    }

    pub fn about(&self, words: &str) -> String {
        crate::report::wording::about(self.sensors, words)
    }
}
