//! A cohort's figures, measure by measure.

mod connections;
mod families;
mod signals;
mod sites;

#[cfg(any(test, target_arch = "wasm32"))]
pub(super) use {connections::connection_sites, sites::sensor_means};

use super::details::Details;
use super::sides::{self, Side};
use super::{Draft, kinds};
use crate::figures::boxes::{Style, mean_interval};
use crate::figures::lines::Line;
use crate::findings::options::Options;
use crate::findings::{Conclusions, Inference, Tested};
use crate::measures::Family;
use crate::numeric::present;
use crate::study::cohort::{Feature, distinct};
use crate::study::{Cohort, Level, Recipe, Summary, TestKind};

pub(super) struct Gallery<'a> {
    cohort: &'a Cohort<'a>,
    findings: &'a Inference,
    recipe: &'a Recipe,
    sides: Vec<Side>,
}

impl<'a> Gallery<'a> {
    pub fn new(cohort: &'a Cohort, findings: &'a Inference, recipe: &'a Recipe) -> Self {
        Self { cohort, findings, recipe, sides: sides::all(cohort) }
    }

    fn about(&self, words: &str) -> String {
        super::wording::about(&self.cohort.sensors, words)
    }

    fn names(&self) -> Vec<String> {
        self.sides.iter().map(|side| side.counting(side.subjects.len())).collect()
    }

    /// Counting those who have a value of this feature.
    fn names_with(&self, feature: &Feature) -> Vec<String> {
        let count =
            |side: &Side| side.subjects.iter().filter(|&&subject| feature.has_values(subject, side.condition)).count();
        self.sides.iter().map(|side| side.counting(count(side))).collect()
    }

    fn summaries<'s>(&'s self, side: &'s Side) -> impl Iterator<Item = &'s Summary> {
        side.subjects
            .iter()
            .map(|&subject| &self.cohort.recordings[self.cohort.subjects[subject].recordings[side.condition][0]].1)
    }

    /// The rows of the test that a figure of a feature's sites shows, a set for each of its questions: the first that is
    /// adjusted, or else the first.
    fn comparisons(&self, feature: usize, level: Level) -> Vec<&'a [Tested]> {
        let mut families = self.findings.families();
        families.retain(|own| own[0].feature == Some(feature) && own[0].level == level && own[0].is_at_a_site());
        let entry = families.iter().min_by_key(|own| own[0].covariates.is_empty()).map(|own| own[0].entry);
        families.retain(|own| Some(own[0].entry) == entry);
        families
    }

    /// Which test a caption's marks are from, in brackets.
    fn credit(&self, tests: &[&[Tested]]) -> String {
        let test = |rows: &&[Tested]| match crate::text::list(&rows[0].covariates) {
            none if none.is_empty() => rows[0].definition.title.to_owned(),
            covariates => {
                format!("{}, adjusted for {covariates}; the values shown are not adjusted", rows[0].definition.title)
            }
        };
        let compared = distinct(tests.iter().map(|rows| super::summary::compared(self.cohort, &rows[0])));
        let any =
            if compared.len() > 1 { format!("; in any of {}", crate::text::list(compared)) } else { String::new() };
        format!("({}{any})", distinct(tests.iter().map(test)).join("; "))
    }

    fn has_test(&self, test: TestKind, feature: usize) -> Option<&Tested> {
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

    pub fn details<'s>(&'s self, all: &Conclusions<'s>) -> Option<Details<'s>> {
        let outcome = all.evidence.outcome?;
        Some(Details { cohort: self.cohort, recipe: self.recipe, outcome, sides: &self.sides, leads: all.leads })
    }

    pub fn measure(&self, all: &Conclusions, entry: usize) -> Draft {
        let definition = self.recipe.measures[entry].definition;
        let features = &self.cohort.features;
        let mut section = Draft::new(&self.recipe.measures[entry].title);
        let own: Vec<usize> = (0..features.len()).filter(|&index| features[index].heading.entry == entry).collect();
        if let Some(details) = self.details(all) {
            details.add_figures(&mut section, entry);
        }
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
