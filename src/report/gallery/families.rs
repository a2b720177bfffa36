//! The figures that only one family of measures has: the parameter grid, scales and durations.

use super::{Gallery, Side};
use crate::figures::Palette;
use crate::figures::boxes::Style;
use crate::figures::lines::{Line, Plot};
use crate::findings::Row;
use crate::report::{Section, recording, wording};
use crate::study::cohort::{Feature, distinct};
use crate::study::{Level, TestKind};

impl Gallery<'_> {
    pub(super) fn grid(&self, section: &mut Section, points: &[usize]) {
        let details: Vec<&str> =
            points.iter().map(|&index| self.cohort.features[index].heading.detail.as_str()).collect();
        let rows: Option<Vec<&Row>> = points.iter().map(|&index| self.has_test(TestKind::GridChoice, index)).collect();
        for (name, is_corrected) in [("p as published", false), ("p corrected for the choice", true)] {
            let p: Vec<f64> =
                rows.iter().flatten().map(|row| if is_corrected { row.p_corrected } else { row.p }).collect();
            if let Some(first) = rows.iter().flatten().next() {
                let drawing = recording::grid(
                    &details,
                    &p.iter().map(|&p| -libm::log10(p)).collect::<Vec<_>>(),
                    p.iter().map(|&p| wording::p(p)).collect(),
                    Palette::Significance,
                    "p",
                );
                section.figure(
                    &format!("grid {name}"),
                    format!("{}, all-channel mean: {name}.", first.contrast.label()),
                    drawing,
                );
            }
        }
        for side in &self.sides {
            let means: Vec<f64> = points
                .iter()
                .map(|&index| &self.cohort.features[index])
                .map(|feature| self.mean(side, feature, feature.at(Level::All)[0]))
                .collect();
            let drawing = recording::grid(
                &details,
                &means,
                means.iter().map(|&mean| crate::text::significant(mean, 3)).collect(),
                Palette::Sequential,
                "fuzzy entropy",
            );
            section.figure(&format!("grid {}", side.name), format!("{}: the all-channel mean.", side.name), drawing);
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
                .draw([1.0, 2.0, 3.0].map(curve).to_vec()),
        );
    }

    pub(super) fn scales(&self, section: &mut Section, own: &[usize]) {
        let features: Vec<&Feature> = own[1..].iter().map(|&index| &self.cohort.features[index]).collect();
        let values = |side: &Side, scale: usize| {
            self.dots(side, features[scale], features[scale].at(Level::All)[0]).iter().map(|dot| dot.value).collect()
        };
        let lines =
            self.mean_lines(&(1..=features.len()).map(|scale| scale as f64).collect::<Vec<_>>(), values, |value| value);
        let heading = &self.cohort.features[own[0]].heading;
        let caption = format!("{}: the all-channel mean at each scale, with 95% bands.", heading.label());
        section.figure(
            &format!("{} {} scales", heading.measure, heading.band),
            caption,
            Plot::new("Scale (samples)", "Entropy (unitless)", (320.0, 200.0)).draw(lines),
        );
    }

    pub(super) fn durations(&self, section: &mut Section, own: &[usize]) {
        let features = &self.cohort.features;
        if let [real, surrogate] = own.iter().map(|&index| &features[index]).collect::<Vec<_>>()[..] {
            let overall =
                |side: &Side, feature: &Feature| wording::value(self.mean(side, feature, feature.at(Level::All)[0]));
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
        let drawing = Plot::new("Duration (s)", "Share of durations (%)", (300.0, 200.0))
            .draw(self.sides.iter().zip(self.names()).map(line).collect());
        section.figure(
            &format!("{measure} distribution"),
            "The distribution of durations over all channels and subjects.",
            drawing,
        );
    }
}
