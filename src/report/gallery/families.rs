//! The figures that only one family of measures has: the parameter grid, scales and durations.

use super::{Gallery, Side};
use crate::figures::Palette;
use crate::figures::boxes::Style;
use crate::figures::lines::{Line, Plot};
use crate::report::{Draft, kinds, recording, wording};
use crate::study::cohort::{Feature, distinct};
use crate::study::{Level, TestKind};
use crate::values::{AxisName, Point, Space, Values};

impl Gallery<'_> {
    /// A value for each of a measure's features over the whole head, on the measure's axes.
    fn on_axes(&self, own: &[usize], rows: impl Fn(usize) -> Vec<(Option<Point>, f64)>) -> Values {
        let rows = own.iter().flat_map(|&index| {
            let heading = &self.cohort.features[index].heading;
            let coordinates = self.recipe.measures[heading.entry].coordinates(heading);
            rows(index).into_iter().map(move |(subject, value)| {
                let subject = subject.map(|subject| (AxisName::Subject, subject));
                (coordinates.iter().cloned().chain(subject).collect(), vec![value])
            })
        });
        Values::gather(Space::WholeHead, vec!["all".into()], "", rows)
    }

    /// The all-channel means of a side, with its subjects as the last axis.
    fn of_subjects(&self, own: &[usize], side: &Side) -> Values {
        self.on_axes(own, |index| {
            let feature = &self.cohort.features[index];
            let values = &feature.values[side.condition][feature.at(Level::All)[0]];
            side.subjects.iter().map(|&subject| (Some(Point::Number(subject as f64)), values[subject])).collect()
        })
    }

    pub(super) fn grid(&self, section: &mut Draft, own: &[usize]) {
        let tested = |index: usize| self.has_test(TestKind::GridChoice, index);
        let kind = kinds(&self.cohort.sensors)[0].kind;
        let in_band = |band: &Point| if band.to_string().is_empty() { String::new() } else { format!(" in {band}") };
        for (name, is_corrected) in [("p as published", false), ("p corrected for the choice", true)] {
            let Some(first) = own.iter().find_map(|&index| tested(index)) else { break };
            let p = |index| tested(index).map_or(f64::NAN, |row| if is_corrected { row.p_corrected } else { row.p });
            for (band, p) in self.on_axes(own, |index| vec![(None, p(index))]).along(AxisName::Band) {
                let label = format!("{name}: Fuzzy entropy, {}", wording::sensor_kind(kind));
                let chart = recording::grid(&p, |p| -libm::log10(p), wording::p, Palette::Significance, "p", label);
                let caption = format!(
                    "{}, {}{}: {name}.",
                    first.contrast.label(),
                    self.about("all-channel mean"),
                    in_band(&band)
                );
                section.figure(&format!("grid {name} {band}"), caption, chart);
            }
        }
        for side in &self.sides {
            let overall = |feature: &Feature| side.mean(feature, feature.at(Level::All)[0]);
            let means = self.on_axes(own, |index| vec![(None, overall(&self.cohort.features[index]))]);
            for (band, means) in means.along(AxisName::Band) {
                let caption = format!("{}: the {}{}.", side.name, self.about("all-channel mean"), in_band(&band));
                section.figure(&format!("grid {} {band}", side.name), caption, recording::entropy_grid(&means, kind));
            }
        }
        let curve = |n: f64| {
            let membership = crate::entropy::fuzzy::Membership { r: 0.2, n };
            Line {
                name: format!("n = {n}"),
                points: (0..=60)
                    .map(|step| f64::from(step) / 40.0)
                    .map(|distance| (distance, membership.at(distance)))
                    .collect(),
                ..Line::default()
            }
        };
        section.figure(
            "membership",
            "The membership function exp(−dⁿ/r) at r = 0.2.",
            Plot::new("Distance (SD)", "Membership (unitless)", (240.0, 150.0))
                .chart([1.0, 2.0, 3.0].map(curve).to_vec()),
        );
    }

    pub(super) fn scales(&self, section: &mut Draft, own: &[usize]) {
        let entry = &self.recipe.measures[self.cohort.features[own[0]].heading.entry];
        let sides: Vec<Vec<(Point, Values)>> =
            self.sides.iter().map(|side| self.of_subjects(own, side).along(AxisName::Band)).collect();
        for (index, (band, first)) in sides[0].iter().enumerate() {
            let scales = first.points(AxisName::Scale);
            let subjects = |side: usize, scale: usize| {
                sides[side][index]
                    .1
                    .at(AxisName::Scale, &scales[scale])
                    .map(|values| values.cells().to_vec())
                    .unwrap_or_default()
            };
            let lines = self.mean_lines(&first.numbers(AxisName::Scale), subjects, |value| value);
            let label = [entry.title.clone(), band.to_string()].join(", ");
            section.figure(
                &format!("{} {band} scales", entry.name),
                format!(
                    "{}: the {} at each scale, with 95% bands. The curves were not tested.",
                    label.trim_end_matches(", "),
                    self.about("all-channel mean")
                ),
                Plot::new("Scale (samples)", "Entropy (unitless)", (320.0, 200.0)).chart(lines),
            );
        }
    }

    pub(super) fn durations(&self, section: &mut Draft, own: &[usize]) {
        let features = &self.cohort.features;
        if let [real, surrogate] = own.iter().map(|&index| &features[index]).collect::<Vec<_>>()[..] {
            let overall =
                |side: &Side, feature: &Feature| wording::value(side.mean(feature, feature.at(Level::All)[0]));
            let sides = self.sides.iter().map(|side| {
                format!("{} s against {} s in {}", overall(side, real), overall(side, surrogate), side.name)
            });
            section.paragraphs.push(format!(
                "The mean duration, against that of stationary surrogates: {}.",
                crate::text::list(sides)
            ));
        }
        self.categories(section, own[0], &[Level::Channel], Style::Means);
        let measure = &features[own[0]].heading.measure;
        let line = |(side, name): (&Side, String)| {
            let all: Vec<(f64, usize)> = self
                .summaries(side)
                .flat_map(|summary| &summary.series)
                .filter(|series| series.heading.measure == *measure)
                .flat_map(|series| series.intervals.clone())
                .collect();
            let count = |wanted: Option<f64>| {
                all.iter()
                    .filter(|(seconds, _)| wanted.is_none_or(|wanted| wanted == *seconds))
                    .map(|(_, count)| *count as f64)
                    .sum::<f64>()
            };
            let mut lengths = distinct(all.iter().map(|(seconds, _)| *seconds));
            lengths.sort_by(f64::total_cmp);
            Line {
                name,
                points: lengths
                    .into_iter()
                    .map(|seconds| (seconds, 100.0 * count(Some(seconds)) / count(None)))
                    .collect(),
                ..Line::default()
            }
        };
        let chart = Plot::new("Duration (s)", "Share of durations (%)", (300.0, 200.0))
            .chart(self.sides.iter().zip(self.names()).map(line).collect());
        section.figure(
            &format!("{measure} distribution"),
            self.about("The distribution of durations over all channels and subjects."),
            chart,
        );
    }
}
