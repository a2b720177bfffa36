//! A cohort's figures, measure by measure.

use super::{Section, axis_label, kinds, on_map, recording, shown_unit, wording};
use crate::figures::boxes::{self, Category, Style, mean_interval};
use crate::figures::head::{self, Head};
use crate::figures::lines::{Line, Panel, Plot};
use crate::figures::maps::{self, Map};
use crate::figures::{Dot, Palette, Scale};
use crate::findings::{Findings, Row};
use crate::measures::{Family, pairs};
use crate::numeric::{extent, line_through, mean, median, present};
use crate::recording::Channel;
use crate::study::cohort::{Feature, distinct};
use crate::study::{Cohort, Level, Recipe, Summary, TestKind};

/// A group under one condition.
struct Side {
    name: String,
    subjects: Vec<usize>,
    condition: usize,
}

pub(super) struct Gallery<'a> {
    cohort: &'a Cohort<'a>,
    findings: &'a Findings,
    recipe: &'a Recipe,
    sides: Vec<Side>,
}

impl<'a> Gallery<'a> {
    pub fn new(cohort: &'a Cohort, findings: &'a Findings, recipe: &'a Recipe) -> Self {
        let mut sides = Vec::new();
        for (group, (condition, condition_name)) in cohort
            .groups
            .iter()
            .flat_map(|group| cohort.conditions.iter().enumerate().map(move |condition| (group, condition)))
        {
            let subjects: Vec<usize> = cohort
                .members_of(group)
                .into_iter()
                .filter(|&subject| !cohort.subjects[subject].recordings[condition].is_empty())
                .collect();
            let name = [group.as_str(), condition_name].join(" ").trim().to_owned();
            sides.extend((!subjects.is_empty()).then(|| Side {
                name: if name.is_empty() { "All subjects".into() } else { name },
                subjects,
                condition,
            }));
        }
        Self { cohort, findings, recipe, sides }
    }

    fn names(&self) -> Vec<String> {
        self.sides.iter().map(|side| format!("{} (n = {})", side.name, side.subjects.len())).collect()
    }

    fn dots(&self, side: &Side, feature: &Feature, site: usize) -> Vec<Dot> {
        let factor = shown_unit(&feature.heading, &self.cohort.sensors[0]).1;
        let dot = |&subject: &usize| {
            let own = &self.cohort.subjects[subject];
            let recording =
                own.recordings[side.condition].first().map(|&index| self.cohort.recordings[index].0.recording.clone());
            Dot { value: feature.values[side.condition][site][subject] * factor, name: own.name.clone(), recording }
        };
        side.subjects.iter().map(dot).collect()
    }

    fn mean(&self, side: &Side, feature: &Feature, site: usize) -> f64 {
        mean(&present(side.subjects.iter().map(|&subject| feature.values[side.condition][site][subject])))
    }

    fn summaries<'s>(&'s self, side: &'s Side) -> impl Iterator<Item = &'s Summary> {
        side.subjects
            .iter()
            .map(|&subject| &self.cohort.recordings[self.cohort.subjects[subject].recordings[side.condition][0]].1)
    }

    /// For each contrast, the first test that compared a feature's sites at this level.
    fn comparisons(&self, feature: usize, level: Level) -> Vec<Vec<&'a Row>> {
        let rows: Vec<&Row> = self
            .findings
            .rows
            .iter()
            .filter(|row| row.is_comparison() && row.feature == Some(feature) && row.level == level)
            .collect();
        let first = |contrast| {
            rows.iter().copied().filter(|row| row.entry == rows[0].entry && row.contrast == contrast).collect()
        };
        distinct(rows.iter().filter(|row| row.entry == rows[0].entry).map(|row| row.contrast.clone()))
            .into_iter()
            .map(first)
            .collect()
    }

    fn has_test(&self, test: TestKind, feature: usize) -> Option<&Row> {
        self.findings.rows.iter().find(|row| row.test == test && row.feature == Some(feature))
    }

    pub fn measure(&self, entry: usize) -> Section {
        let (definition, features) = (self.recipe.measures[entry].definition, &self.cohort.features);
        let mut section = Section::new(&self.recipe.measures[entry].title);
        let own: Vec<usize> = (0..features.len()).filter(|&index| features[index].heading.entry == entry).collect();
        match definition.family {
            _ if own.is_empty() || self.sides.is_empty() => return section,
            Family::Pairs => self.connections(&mut section, &own, definition.kind),
            Family::Grid => own.chunks(24).for_each(|points| self.grid(&mut section, points)),
            Family::Multiscale => own
                .chunks(self.recipe.measures[entry].settings.whole("scales") + 1)
                .for_each(|scales| self.scales(&mut section, scales)),
            Family::Stationarity => self.durations(&mut section, &own),
            Family::Complexity | Family::Spectral => {}
        }
        for index in
            own.into_iter().filter(|&index| !features[index].heading.is_minor() && definition.family != Family::Pairs)
        {
            kinds(&self.cohort.sensors).into_iter().for_each(|first| self.maps(&mut section, index, first));
            self.categories(&mut section, index, &[Level::Region, Level::All], Style::Boxes);
            if self.has_test(TestKind::MixedAnova, index).is_some() {
                self.categories(&mut section, index, &[Level::Region], Style::Means);
            }
            if let Some(row) = self.has_test(TestKind::AgeRegression, index) {
                self.against(&mut section, index, row.level, self.recipe.tests[row.entry].settings.word("covariate"));
            }
            if let Some(row) = self.has_test(TestKind::Correlation, index) {
                self.against(&mut section, index, row.level, &row.term);
            }
        }
        section
    }

    fn maps(&self, section: &mut Section, index: usize, first: &Channel) {
        let (feature, tests) = (&self.cohort.features[index], self.comparisons(index, Level::Channel));
        let ((unit, factor), label) = (shown_unit(&feature.heading, first), feature.heading.label());
        let channel =
            |name: &str| self.cohort.sensors.iter().find(|sensor| sensor.name == name && sensor.kind == first.kind);
        let group = |side: &Side| {
            let is_marked = |name: &str| {
                tests.iter().flatten().any(|row| {
                    row.site == name
                        && row.is_significant()
                        && (row.contrast.baseline.is_some() || row.contrast.condition == side.condition)
                })
            };
            let sensor = |site: usize| {
                on_map(
                    channel(&feature.sites[site].0)?,
                    self.mean(side, feature, site) * factor,
                    is_marked(&feature.sites[site].0),
                )
            };
            Map::new(
                &side.name,
                feature.at(Level::Channel).into_iter().filter_map(sensor).collect(),
                Palette::Sequential,
                &unit,
            )
        };
        let mut maps: Vec<Map> = self.sides.iter().map(group).collect();
        if maps[0].sensors.is_empty() {
            return;
        }
        maps::share_scale(&mut maps);
        for rows in &tests {
            let sensors = rows
                .iter()
                .filter_map(|row| on_map(channel(&row.site)?, row.p_corrected, row.is_significant()))
                .collect();
            maps.push(Map::new(
                format!("Corrected p {}", rows[0].contrast.within).trim(),
                sensors,
                Palette::Significance,
                "p",
            ));
        }
        let marks = tests.first().map_or(String::new(), |rows| {
            format!(" Ringed sensors differ at corrected p < 0.05 ({}).", rows[0].test.definition().title)
        });
        section.figure(
            &format!("{} {} {} maps", feature.heading.measure, feature.heading.band, first.kind.name()),
            format!("{label}: group means on one scale.{marks}"),
            maps::draw(&maps, 68.0),
        );
    }

    fn categories(&self, section: &mut Section, index: usize, levels: &[Level], style: Style) {
        let feature = &self.cohort.features[index];
        let tests: Vec<&Row> = levels.iter().flat_map(|&level| self.comparisons(index, level)).flatten().collect();
        let category = |site: usize| {
            let (name, level) = &feature.sites[site];
            let is_significant = tests.iter().any(|row| row.site == *name && row.is_significant());
            Category {
                name: wording::site(name, *level),
                groups: self.sides.iter().map(|side| self.dots(side, feature, site)).collect(),
                is_significant,
            }
        };
        let categories: Vec<Category> = levels.iter().flat_map(|&level| feature.at(level)).map(category).collect();
        let (label, (name, caption)) = (
            feature.heading.label(),
            if style == Style::Boxes {
                ("boxes", "each subject, with the quartiles")
            } else {
                ("means", "means with 95% intervals")
            },
        );
        let stars = match tests.iter().all(|row| row.level == Level::All) {
            _ if tests.is_empty() => "",
            true => " Only the mean of all channels was tested; a star marks p < 0.05.",
            false => " A star marks corrected p < 0.05.",
        };
        if !categories.is_empty() {
            let drawing = boxes::draw(
                &categories,
                &self.names(),
                &axis_label(&label, &shown_unit(&feature.heading, &self.cohort.sensors[0]).0),
                style,
            );
            section.figure(
                &format!("{} {} {name}", feature.heading.measure, feature.heading.band),
                format!("{label}: {caption}.{stars}"),
                drawing,
            );
        }
    }

    /// Scatter plots against a covariate, with each group's line.
    fn against(&self, section: &mut Section, index: usize, level: Level, covariate: &str) {
        let (feature, scores) = (&self.cohort.features[index], self.cohort.numbers(covariate));
        let panel = |site: usize| {
            let line = |(side, name): (&Side, String)| {
                let all = side.subjects.iter().map(|&subject| scores[subject]).zip(self.dots(side, feature, site));
                let dots: Vec<(f64, Dot)> = all.filter(|(score, dot)| (score + dot.value).is_finite()).collect();
                let (x, y): (Vec<f64>, Vec<f64>) = dots.iter().map(|(score, dot)| (*score, dot.value)).unzip();
                let ((slope, intercept), ends) = (line_through(&x, &y), <[f64; 2]>::from(extent(x.iter().copied())));
                Line { name, points: ends.map(|x| (x, intercept + slope * x)).to_vec(), dots, band: Vec::new() }
            };
            Panel {
                title: wording::site(&feature.sites[site].0, feature.sites[site].1),
                lines: self.sides.iter().zip(self.names()).map(line).collect(),
            }
        };
        let panels: Vec<Panel> = feature
            .at(if level == Level::Channel { Level::All } else { level })
            .into_iter()
            .take(9)
            .map(panel)
            .collect();
        let (label, x_label) = (
            feature.heading.label(),
            if covariate == "age" { "Age (years)".into() } else { wording::capitalised(covariate) },
        );
        let plot = Plot::new(
            &x_label,
            &axis_label(&label, &shown_unit(&feature.heading, &self.cohort.sensors[0]).0),
            (230.0, 170.0),
        );
        section.figure(
            &format!("{} {} {covariate}", feature.heading.measure, feature.heading.band),
            format!("{label} against {covariate}, with each group's fitted line."),
            plot.draw_panels(&panels),
        );
    }

    fn connections(&self, section: &mut Section, own: &[usize], kind: &str) {
        if kind == "coherence" {
            let epochs = median(&self.cohort.per_subject(|summary| summary.quality.kept as f64)) as usize;
            section.paragraphs.push(format!(
                "Chance level: over the median of {epochs} epochs, unrelated signals have a coherence of {:.3}.",
                pairs::chance_coherence(epochs).0
            ));
        }
        for (&index, feature) in own.iter().map(|index| (index, &self.cohort.features[*index])) {
            let sites: Vec<usize> = feature.at(Level::Connection).into_iter().take(24).collect();
            let group = |side: &Side| {
                (
                    Head {
                        title: side.name.clone(),
                        values: sites.iter().map(|&site| self.mean(side, feature, site)).collect(),
                    },
                    None,
                )
            };
            let mut heads: Vec<(Head, Option<Scale>)> = self.sides.iter().map(group).collect();
            let scale = Scale::over(heads.iter().flat_map(|(head, _)| head.values.clone()), Palette::Sequential, "");
            heads.last_mut().into_iter().for_each(|last| last.1 = Some(scale.clone()));
            for rows in self.comparisons(index, Level::Connection) {
                let effect = |&site: &usize| {
                    rows.iter()
                        .find(|row| row.site == feature.sites[site].0 && row.is_significant())
                        .and_then(|row| row.effect)
                };
                let values: Vec<f64> =
                    sites.iter().map(|site| effect(site).map_or(f64::NAN, |effect| effect.value)).collect();
                let scale = Scale::over(
                    values.iter().copied(),
                    Palette::Diverging,
                    sites.iter().find_map(effect).map_or("", |effect| effect.kind),
                );
                let title = if present(values.iter().copied()).is_empty() {
                    "None significant".into()
                } else {
                    rows[0].contrast.label()
                };
                heads.push((Head { title, values }, Some(scale)));
            }
            let caption = format!(
                "{}: means within regions (discs) and between them (lines), then the differences with corrected p < 0.05.",
                feature.heading.label()
            );
            match sites.is_empty() {
                true => self.categories(section, index, &[Level::All], Style::Boxes),
                false => section.figure(
                    &format!("{} {} connections", feature.heading.measure, feature.heading.band),
                    caption,
                    head::draw(&[head::Row { heads }]),
                ),
            }
        }
    }

    fn grid(&self, section: &mut Section, points: &[usize]) {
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

    /// A line for each side through its subjects' mean at each x, with the 95% band.
    fn mean_lines(&self, x: &[f64], values: impl Fn(&Side, usize) -> Vec<f64>, back: fn(f64) -> f64) -> Vec<Line> {
        let line = |(side, name): (&Side, String)| {
            let means = x.iter().enumerate().map(|(place, &x)| (x, mean_interval(&present(values(side, place)))));
            let (points, band) =
                means.map(|(x, (mean, low, high))| ((x, back(mean)), (x, back(low), back(high)))).unzip();
            Line { name, points, band, dots: Vec::new() }
        };
        self.sides.iter().zip(self.names()).map(line).collect()
    }

    fn scales(&self, section: &mut Section, own: &[usize]) {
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

    fn durations(&self, section: &mut Section, own: &[usize]) {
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

    /// The groups' spectra, and a glimpse of one subject of each.
    pub fn signals(&self) -> Section {
        let mut section = Section::new("Spectra and traces");
        let Some(first) = self.sides.first().and_then(|side| self.summaries(side).next()) else { return section };
        let (sensor, frequencies) = (kinds(&first.sensors)[0], &first.spectra.frequencies);
        let (plot, factor) = recording::spectrum_plot(sensor, &first.bands);
        let logarithm = |summary: &Summary, bin: usize| {
            let alike = summary.spectra.frequencies.len() == frequencies.len()
                && kinds(&summary.sensors)[0].unit == sensor.unit;
            alike.then(|| libm::log10(summary.spectra.densities[recording::leading_regions(summary) - 1][bin] * factor))
        };
        let lines = self.mean_lines(
            frequencies,
            |side, bin| self.summaries(side).filter_map(|summary| logarithm(summary, bin)).collect(),
            libm::exp10,
        );
        section.figure(
            "spectra",
            "The geometric mean over subjects of the all-channel spectrum, with 95% bands.",
            plot.draw(lines),
        );

        let (unit, factor) = sensor.unit.customary();
        let panel = |side: &Side| {
            let summary = self.summaries(side).next().filter(|summary| !summary.excerpt.1.is_empty())?;
            let points = summary
                .excerpt
                .1
                .iter()
                .enumerate()
                .map(|(sample, &value)| (sample as f64 / summary.applied.rate, f64::from(value) * factor))
                .collect();
            let title =
                format!("{}: {}, {}", side.name, self.cohort.subjects[side.subjects[0]].name, summary.excerpt.0);
            Some(Panel { title, lines: vec![Line { points, ..Line::default() }] })
        };
        // A saved study holds no samples.
        let panels: Vec<Panel> = self.sides.iter().take(6).filter_map(panel).collect();
        if !panels.is_empty() {
            let drawing = Plot::new("Time (s)", &format!("Signal ({unit})"), (400.0, 110.0)).draw_panels(&panels);
            section.figure("traces", "The first kept epoch of each group's first subject.", drawing);
        }
        section
    }
}
