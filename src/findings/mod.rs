//! The recipe's tests run on a [`Cohort`]. They need only the subjects' values, so changing one recomputes no measure.

mod classify;
mod contrast;
mod models;
pub(crate) mod options;
mod shuffled;
mod simple;

pub use contrast::Contrast;

use crate::problem::{Warning, warning};
use crate::statistics::roc::Confusion;
use crate::statistics::{ALPHA, Effect, Test, rank_tests};
use crate::study::cohort::Feature;
use crate::study::{Cohort, Level, Recipe, TestKind};
use crate::text;
use options::{Options, Sites};

/// A line of `statistics.csv`. NaN is a missing value.
#[derive(Clone, Debug)]
pub struct Row {
    /// As run, which may be the form of the recipe's test that suits the cohort.
    pub test: TestKind,
    /// Places in the recipe's tests and the cohort's features.
    pub entry: usize,
    pub feature: Option<usize>,
    pub contrast: Contrast,
    pub site: String,
    pub level: Level,
    /// Which part of a model, or which group's slope.
    pub term: String,
    pub statistic: f64,
    pub p: f64,
    pub p_corrected: f64,
    pub effect: Option<Effect>,
    /// Subjects with a value, in each group.
    pub counts: Vec<usize>,
    pub correction: String,
    pub family_size: usize,
    pub confusion: Option<Confusion>,
    pub note: String,
}

impl Row {
    pub fn is_significant(&self) -> bool {
        self.p_corrected < ALPHA
    }

    /// Whether it compares groups or conditions at one site.
    pub fn is_comparison(&self) -> bool {
        use TestKind::*;
        matches!(
            self.test,
            StudentT
                | WelchT
                | MannWhitney
                | PairedT
                | Wilcoxon
                | Anova
                | KruskalWallis
                | MaxPermutation
                | ClusterPermutation
        )
    }

    fn with(self, test: Option<Test>) -> Self {
        match test {
            Some(Test { statistic, p, effect, note }) => Self { statistic, p, p_corrected: p, effect, note, ..self },
            None => Self {
                note: "undefined: too few subjects have a value here, or their values do not vary".into(),
                ..self
            },
        }
    }

    fn of_term(self, term: impl Into<String>) -> Self {
        Self { term: term.into(), ..self }
    }
}

/// Something that was chosen by looking at the data, scored with and without regard to that.
pub struct Selection {
    pub entry: usize,
    pub feature: Option<usize>,
    pub contrast: Contrast,
    pub chosen: String,
    pub score: Score,
    /// For ROC figures: a name, the cases' scores and the controls'.
    pub curves: Vec<(String, [Vec<f64>; 2])>,
}

pub enum Score {
    Accuracy { as_published: Confusion, nested: Confusion },
    P { as_published: f64, corrected: f64 },
}

#[derive(Default)]
pub struct Findings {
    pub rows: Vec<Row>,
    pub selections: Vec<Selection>,
    /// What was left out or done differently, and why.
    pub notes: Vec<Warning>,
    /// Whether the groups differ in how many epochs were kept.
    pub kept_epochs: Option<Test>,
}

impl Findings {
    pub fn new(cohort: &Cohort, recipe: &Recipe) -> Self {
        let mut findings = Self::default();
        if cohort.subjects.len() < 2 {
            return findings;
        }
        for (index, entry) in recipe.tests.iter().enumerate() {
            if let Err(why) = findings.run(cohort, recipe, index) {
                findings.notes.push(warning!("{} was left out: {why}", entry.definition.title));
            }
        }
        let kept = cohort.per_subject(|summary| summary.quality.kept as f64);
        let groups: Vec<Vec<f64>> = cohort
            .groups
            .iter()
            .map(|group| cohort.members_of(group).iter().map(|&subject| kept[subject]).collect())
            .collect();
        findings.kept_epochs =
            if let [a, b] = &groups[..] { rank_tests::mann_whitney(a, b) } else { rank_tests::kruskal_wallis(&groups) };
        findings.notes = crate::study::cohort::distinct(findings.notes);
        findings
    }

    fn run(&mut self, cohort: &Cohort, recipe: &Recipe, index: usize) -> Result<(), String> {
        let entry = &recipe.tests[index];
        let options = &Options::new(&entry.settings);
        let seed = recipe.seed();
        let (test, contrasts) = contrast::fit(cohort, entry.definition.id, options, &mut self.notes)?;
        if test != entry.definition.id {
            self.notes.push(warning!(
                "{} became: {}, which suits these groups and conditions.",
                entry.definition.title,
                test.definition().title
            ));
        }
        let before = self.rows.len();
        for contrast in &contrasts {
            let mut run = Run { cohort, recipe, options, test, entry: index, contrast, seed, findings: self };
            match test {
                TestKind::MaxPermutation | TestKind::ClusterPermutation => shuffled::across_sites(&mut run)?,
                TestKind::GridChoice => shuffled::across_grid(&mut run)?,
                TestKind::Correlation => models::correlation(&mut run)?,
                TestKind::MixedAnova => models::mixed_anova(&mut run),
                TestKind::AgeRegression => models::age_regression(&mut run)?,
                TestKind::Roc => classify::roc(&mut run),
                TestKind::Logistic => classify::logistic(&mut run),
                TestKind::Classifier => classify::classifier(&mut run)?,
                _ => simple::at_each_site(&mut run),
            }
        }
        if self.rows.len() == before {
            return Err("none of its measures has such sites. Regions need channel names or positions.".into());
        }
        Ok(())
    }
}

/// One test of one contrast.
struct Run<'a> {
    cohort: &'a Cohort<'a>,
    recipe: &'a Recipe,
    options: &'a Options<'a>,
    test: TestKind,
    entry: usize,
    contrast: &'a Contrast,
    seed: u64,
    findings: &'a mut Findings,
}

/// A feature's values at the tested sites, for the contrast's subjects.
struct Sample {
    feature: usize,
    level: Level,
    names: Vec<String>,
    sites: Vec<Vec<f64>>,
}

impl Run<'_> {
    fn samples(&self) -> Vec<Sample> {
        let wanted = &self.options.measures;
        let is_wanted = |feature: &Feature| {
            let heading = &feature.heading;
            // A measure of several quantities, such as the aperiodic fit, gives them all under its own name.
            let entry = self.recipe.measures.get(heading.entry).filter(|_| !heading.is_minor());
            let is_named = |name: &&str| heading.measure == *name || entry.is_some_and(|entry| entry.name == *name);
            if wanted.is_empty() { !heading.is_minor() } else { wanted.iter().any(is_named) }
        };
        let sample = |(index, feature): (usize, &Feature)| {
            let level = match (self.options.sites, feature.heading.family) {
                (Sites::All, _) => Level::All,
                (Sites::Connections, _) | (Sites::Regions, crate::measures::Family::Pairs) => Level::Connection,
                (Sites::Regions, _) => Level::Region,
                (Sites::Channels, _) => Level::Channel,
            };
            Some(self.sample(index, level)).filter(|sample| !sample.sites.is_empty())
        };
        self.cohort.features.iter().enumerate().filter(|(_, feature)| is_wanted(feature)).filter_map(sample).collect()
    }

    fn sample(&self, index: usize, level: Level) -> Sample {
        let feature = &self.cohort.features[index];
        let site = |site: usize| (feature.sites[site].0.clone(), self.contrast.values(feature, site));
        let (names, sites) = feature
            .at(level)
            .into_iter()
            .map(site)
            .filter(|(_, values)| values.iter().any(|value| value.is_finite()))
            .unzip();
        Sample { feature: index, level, names, sites }
    }

    /// A row with no result yet. `values` are only counted.
    fn row(&self, feature: Option<usize>, site: &str, level: Level, values: &[f64]) -> Row {
        Row {
            test: self.test,
            entry: self.entry,
            feature,
            contrast: self.contrast.clone(),
            site: site.to_owned(),
            level,
            term: String::new(),
            statistic: f64::NAN,
            p: f64::NAN,
            p_corrected: f64::NAN,
            effect: None,
            counts: self.contrast.by_group(values).iter().map(Vec::len).collect(),
            correction: "none".into(),
            family_size: 1,
            confusion: None,
            note: String::new(),
        }
    }

    fn site_row(&self, sample: &Sample, site: usize) -> Row {
        self.row(Some(sample.feature), &sample.names[site], sample.level, &sample.sites[site])
    }

    /// Adds rows that are corrected together.
    fn add_family(&mut self, mut rows: Vec<Row>) {
        let p: Vec<f64> = rows.iter().map(|row| row.p).collect();
        let size = p.iter().filter(|p| !p.is_nan()).count();
        for (row, corrected) in rows.iter_mut().zip(self.options.correction.apply(&p)) {
            row.p_corrected = corrected;
            row.family_size = size;
            row.correction = self.options.correction_name.into();
        }
        self.findings.rows.extend(rows);
    }

    /// A numeric column of the participants table, for the contrast's subjects.
    fn numbers(&mut self, name: &str) -> Result<Vec<f64>, String> {
        let all = self.cohort.numbers_in(name, self.contrast.condition);
        let values: Vec<f64> = self.contrast.subjects.iter().map(|&subject| all[subject]).collect();
        if values.iter().all(|value| value.is_nan()) {
            return Err(format!("it needs a numeric column {} in the participants table.", text::quoted(name)));
        }
        self.note_missing(name, &values);
        Ok(values)
    }

    fn note_missing(&mut self, name: &str, values: &[f64]) {
        let without: Vec<_> = self
            .contrast
            .subjects
            .iter()
            .zip(values)
            .filter(|(_, value)| value.is_nan())
            .map(|(&subject, _)| &self.cohort.subjects[subject].name)
            .collect();
        if !without.is_empty() {
            self.findings.notes.push(warning!(
                "Tests that need {} leave out {}, for whom it is missing or unreadable.",
                text::quoted(name),
                text::list(without)
            ));
        }
    }
}

/// The places where every one of the columns has a value.
fn complete_cases(columns: &[&[f64]]) -> Vec<usize> {
    (0..columns.first().map_or(0, |column| column.len()))
        .filter(|&place| columns.iter().all(|column| column[place].is_finite()))
        .collect()
}

fn pick<T: Copy>(values: &[T], places: &[usize]) -> Vec<T> {
    places.iter().map(|&place| values[place]).collect()
}
