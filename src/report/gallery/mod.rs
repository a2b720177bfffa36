//! A cohort's figures, measure by measure.

mod connections;
mod families;
mod signals;
mod sites;

use super::{Section, kinds, shown_unit};
use crate::figures::Dot;
use crate::figures::boxes::{Style, mean_interval};
use crate::figures::lines::Line;
use crate::findings::options::Options;
use crate::findings::{Findings, Row};
use crate::measures::Family;
use crate::numeric::{mean, present};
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
        let has_values = |&recording: &usize| cohort.recordings[recording].1.quality.kept > 0;
        for (group, (condition, condition_name)) in cohort
            .groups
            .iter()
            .flat_map(|group| cohort.conditions.iter().enumerate().map(move |condition| (group, condition)))
        {
            let subjects: Vec<usize> = cohort
                .members_of(group)
                .into_iter()
                .filter(|&subject| cohort.subjects[subject].recordings[condition].iter().any(has_values))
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

    /// A line for each side through its subjects' mean at each x, with the 95% band. `values` takes the indices of a
    /// side and of an x.
    fn mean_lines(&self, x: &[f64], values: impl Fn(usize, usize) -> Vec<f64>, back: fn(f64) -> f64) -> Vec<Line> {
        let line = |(side, name): (usize, String)| {
            let means = x.iter().enumerate().map(|(index, &x)| (x, mean_interval(&present(values(side, index)))));
            let (points, band) =
                means.map(|(x, (mean, low, high))| ((x, back(mean)), (x, back(low), back(high)))).unzip();
            Line { name, points, band, dots: Vec::new() }
        };
        self.names().into_iter().enumerate().map(line).collect()
    }

    pub fn measure(&self, entry: usize) -> Section {
        let definition = self.recipe.measures[entry].definition;
        let features = &self.cohort.features;
        let mut section = Section::new(&self.recipe.measures[entry].title);
        let own: Vec<usize> = (0..features.len()).filter(|&index| features[index].heading.entry == entry).collect();
        match definition.family {
            _ if own.is_empty() || self.sides.is_empty() => return section,
            Family::Pairs => self.connections(&mut section, &own, definition.kind),
            Family::Grid => self.grid(&mut section, &own),
            Family::Multiscale => self.scales(&mut section, &own),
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
                self.against(&mut section, index, row.level, Options::new(&self.recipe.tests[row.entry].settings).age);
            }
            if let Some(row) = self.has_test(TestKind::Correlation, index) {
                self.against(&mut section, index, row.level, &row.term);
            }
        }
        section
    }
}
