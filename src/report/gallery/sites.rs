//! One measure at its channels or regions: maps, boxes and scatter plots.

use super::{Gallery, Side};
use crate::figures::boxes::{Boxes, Category, Style};
use crate::figures::cortex::CORTEX_KEY;
use crate::figures::lines::{Line, Panel, Plot};
use crate::figures::maps::{Map, Maps};
use crate::figures::{Chart, Dot, Palette};
use crate::findings::Tested;
use crate::numeric::{extent, line_through};
use crate::recording::Channel;
use crate::report::heads::{Quantity, SensorMeans};
use crate::report::sides::{self, Compared, Difference, TERM_KEY};
use crate::report::summary::compared;
use crate::report::{Draft, axis_label, on_map, shown_unit, wording};
use crate::sources::parcels;
use crate::study::cohort::{Feature, distinct};
use crate::study::sites::kind_at;
use crate::study::{Cohort, Level};

/// At the sensors of the same kind as `first`.
pub(in crate::report) fn sensor_means<'a>(
    cohort: &'a Cohort,
    sides: &[Side],
    feature: &Feature,
    first: &Channel,
) -> SensorMeans<'a> {
    let (unit, factor) = shown_unit(&feature.heading, first);
    let sensor = |site: usize| {
        let is_it = |sensor: &&Channel| sensor.name == feature.sites[site].0 && sensor.kind == first.kind;
        Some((site, cohort.sensors.iter().find(is_it)?))
    };
    let (sites, sensors): (Vec<usize>, _) = feature.at(Level::Channel).into_iter().filter_map(sensor).unzip();
    let of_side = |side: &Side| sites.iter().map(|&site| side.mean(feature, site) * factor).collect();
    let quantity = Quantity { name: feature.heading.label(), unit, kind: first.kind };
    // What is in the signal's own unit is an amplitude.
    SensorMeans {
        quantity,
        sensors,
        means: sides.iter().map(of_side).collect(),
        is_signed: feature.heading.unit == "{}",
    }
}

impl Gallery<'_> {
    /// Each side, then each difference, then the p of each test.
    pub(super) fn maps(&self, section: &mut Draft, index: usize, first: &Channel) {
        let (feature, tests) = (&self.cohort.features[index], self.comparisons(index, Level::Channel));
        let means = sensor_means(self.cohort, &self.sides, feature, first);
        if !means.has_positions() {
            return;
        }
        let mut maps = means.of_sides(self.sides.iter().map(|side| side.name.as_str()));
        let difference = |rows: &&[Tested]| {
            let difference = Compared::of(rows[0].comparison()?).difference(self.cohort, &self.sides)?;
            let is_marked = |name: &str| rows.iter().any(|row| row.site == name && row.is_significant());
            Some(means.of_difference(&difference, &is_marked))
        };
        maps.extend(tests.iter().filter_map(difference));
        let untested = Difference::of_two(&self.sides).filter(|_| tests.is_empty());
        maps.extend(untested.map(|own| means.of_difference(&own, &|_| false)));
        let differences = if maps.len() > self.sides.len() { ", and their difference" } else { "" };
        for (place, rows) in tests.iter().enumerate() {
            let sensor = |row: &Tested| {
                on_map(means.sensors.iter().find(|own| own.name == row.site)?, row.p_corrected, row.is_significant())
            };
            let title = if tests.len() > 1 { compared(self.cohort, &rows[0]) } else { "Corrected p".into() };
            let map = Map::new(&title, rows.iter().filter_map(sensor).collect(), Palette::Significance, "p");
            maps.push((Map { has_bar: place + 1 == tests.len(), ..map }, means.quantity.p_label()));
        }
        let marks = match tests.is_empty() {
            true => self.about(" The channels were not tested."),
            false => format!(" {} differ at corrected p < 0.05 {}.", self.about("Marked sensors"), self.credit(&tests)),
        };
        let marks = if parcels::are_parcels(&self.cohort.sensors) { format!("{marks} {CORTEX_KEY}") } else { marks };
        let is_one_of_several = self.cohort.sensors.iter().any(|sensor| sensor.kind != first.kind);
        let label = feature.heading.label();
        let label = if is_one_of_several { format!("{label}, {} sensors", first.kind.name()) } else { label };
        let name = format!("{} {} {}", feature.heading.measure, feature.heading.band, first.kind.name());
        // Several tests get a figure of their own, so that each is low enough to share a printed page.
        if tests.len() > 1 {
            let of_tests = maps.split_off(self.sides.len());
            section.figure(
                &format!("{name} maps"),
                format!("{label}: group means on one scale."),
                Chart::Maps(Maps::new(maps, 68.0)),
            );
            let caption = format!("{label}: where the means differ.{marks}");
            section.figure(&format!("{name} differences"), caption, Chart::Maps(Maps::new(of_tests, 68.0)));
        } else {
            let caption = format!("{label}: group means on one scale{differences}.{marks}");
            section.figure(&format!("{name} maps"), caption, Chart::Maps(Maps::new(maps, 68.0)));
        }
    }

    /// A figure for each kind of sensor, since their units may differ.
    pub(super) fn categories(&self, section: &mut Draft, index: usize, levels: &[Level], style: Style) {
        for first in crate::report::kinds(&self.cohort.sensors) {
            self.categories_of_kind(section, index, levels, style, first);
        }
    }

    fn categories_of_kind(&self, section: &mut Draft, index: usize, levels: &[Level], style: Style, first: &Channel) {
        let feature = &self.cohort.features[index];
        let families: Vec<&[Tested]> = levels.iter().flat_map(|&level| self.comparisons(index, level)).collect();
        let tests: Vec<&Tested> = families.iter().copied().flatten().collect();
        let category = |site: usize| {
            let (name, level) = &feature.sites[site];
            let is_significant = tests.iter().any(|row| row.site == *name && row.is_significant());
            Category {
                name: wording::site(name, *level),
                groups: self.sides.iter().map(|side| side.dots(self.cohort, feature, site)).collect(),
                is_significant,
            }
        };
        let mut sites = Vec::from_iter(levels.iter().flat_map(|&level| feature.at(level)));
        sites.retain(|&site| kind_at(&feature.sites[site].0, &self.cohort.sensors) == Some(first.kind));
        let categories: Vec<Category> = sites.iter().copied().map(category).collect();
        let found_at = |site: usize| {
            let rows = tests.iter().filter(move |row| row.site == feature.sites[site].0 && row.is_significant());
            distinct(rows.filter_map(|row| row.comparison()).map(Compared::of))
        };
        // Among many channels there is room for no more than a star.
        let found =
            Vec::from_iter(sites.iter().filter(|_| !levels.contains(&Level::Channel)).map(|&site| found_at(site)));
        let brackets = found
            .iter()
            .enumerate()
            .flat_map(|(category, all)| all.iter().filter_map(move |own| own.bracket(category, &self.sides, false)));
        let key =
            if found.iter().flatten().any(Compared::is_factorial) { format!(" {TERM_KEY}") } else { String::new() };
        let (label, (name, caption)) = (
            feature.heading.label(),
            if style == Style::Boxes {
                ("boxes", "each subject, with the quartiles")
            } else {
                ("means", "means with 95% intervals")
            },
        );
        let is_untested = |level: Level| levels.contains(&level) && tests.iter().all(|row| row.level != level);
        let stars = match tests.iter().all(|row| row.level == Level::All) {
            _ if tests.is_empty() => " These values were not tested.".to_owned(),
            true if feature.only_level().is_some() => format!(" A star marks p < 0.05 {}.", self.credit(&families)),
            true => {
                format!(
                    " Only the mean of {} was tested; a star marks p < 0.05 {}.",
                    self.about("all channels"),
                    self.credit(&families)
                )
            }
            false => {
                let all = if is_untested(Level::All) && feature.only_level().is_none() {
                    " The mean of all channels was not tested."
                } else {
                    ""
                };
                format!(" A star marks corrected p < 0.05 {}.{}", self.credit(&families), self.about(all))
            }
        };
        if !categories.is_empty() {
            let paired = sides::paired(&self.sides);
            let joined =
                if style == Style::Boxes && !paired.is_empty() { " A line joins each subject's points." } else { "" };
            let y_label = axis_label(&label, &shown_unit(&feature.heading, first).0);
            let boxes = Boxes {
                paired,
                brackets: brackets.collect(),
                ..Boxes::new(categories, self.names_with(feature), &y_label, style)
            };
            let is_first_kind = first.kind == crate::report::kinds(&self.cohort.sensors)[0].kind;
            let kind = if is_first_kind { "" } else { first.kind.name() };
            section.figure(
                &format!("{} {} {kind} {name}", feature.heading.measure, feature.heading.band),
                format!("{label}: {caption}.{joined}{stars}{key}"),
                Chart::Boxes(boxes),
            );
        }
    }

    /// Scatter plots against a covariate, with each group's line.
    pub(super) fn against(&self, section: &mut Draft, index: usize, level: Level, covariate: &str) {
        let feature = &self.cohort.features[index];
        let panel = |site: usize| {
            let line = |(side, name): (&Side, String)| {
                let scores = self.cohort.numbers_in(covariate, side.condition);
                let all =
                    side.subjects.iter().map(|&subject| scores[subject]).zip(side.dots(self.cohort, feature, site));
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
            plot.chart_of_panels(panels),
        );
    }
}
