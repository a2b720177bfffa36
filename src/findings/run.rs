//! One test of one contrast: the values that it takes, and the rows that it gives.

use super::evidence::{Evidence, Variable};
use super::model::{Model, has_value};
use super::options::{Options, Sites};
use super::question::Question;
use super::tested::corrected;
use super::{Contrast, Inference, Row, Tested, doubts};
use crate::measures::Family;
use crate::problem::warning;
use crate::study::cohort::distinct;
use crate::study::{Cohort, Level, Recipe, TestDefinition};
use crate::text;

pub(super) struct Run<'a> {
    pub cohort: &'a Cohort<'a>,
    pub evidence: &'a Evidence<'a>,
    pub recipe: &'a Recipe,
    pub options: &'a Options<'a>,
    pub definition: &'static TestDefinition,
    pub entry: usize,
    /// The places of those that the test is to take.
    pub features: &'a [usize],
    pub contrast: &'a Contrast,
    pub seed: u64,
    pub inference: &'a mut Inference,
}

/// A feature's values at the tested sites, for the contrast's subjects.
pub(super) struct Sample {
    pub feature: usize,
    pub level: Level,
    pub names: Vec<String>,
    /// Among the feature's sites.
    pub places: Vec<usize>,
    pub sites: Vec<Vec<f64>>,
}

impl<'a> Run<'a> {
    pub fn samples(&self) -> Vec<Sample> {
        let sample = |&index: &usize| {
            let feature = &self.cohort.features[index];
            let level = match (self.options.sites, feature.heading.family) {
                (Sites::All, _) => Level::All,
                (Sites::Channels | Sites::Regions, _) if feature.only_level().is_some() => feature.only_level()?,
                (Sites::Connections, _) | (Sites::Regions, Family::Pairs) => Level::Connection,
                (Sites::Regions, _) => Level::Region,
                (Sites::Channels, _) => Level::Channel,
            };
            Some(self.sample(index, level)).filter(|sample| !sample.sites.is_empty())
        };
        self.features.iter().filter_map(sample).collect()
    }

    pub fn sample(&self, index: usize, level: Level) -> Sample {
        let feature = &self.cohort.features[index];
        let is_any_known = |values: &[f64]| values.iter().any(|value| value.is_finite());
        // A model also takes the subjects who missed a visit, whom the contrast does not list.
        let has_values = |&site: &usize| match self.options.formula {
            Some(_) => feature.values.iter().any(|sites| is_any_known(&sites[site])),
            None => is_any_known(&self.contrast.values(feature, site)),
        };
        let places: Vec<usize> = feature.at(level).into_iter().filter(has_values).collect();
        Sample {
            feature: index,
            level,
            names: places.iter().map(|&site| feature.sites[site].0.clone()).collect(),
            sites: places.iter().map(|&site| self.contrast.values(feature, site)).collect(),
            places,
        }
    }

    /// A row with no result yet. `values` are only counted.
    pub fn row(&self, feature: Option<usize>, site: &str, level: Level, values: &[f64]) -> Row {
        Row {
            test: self.definition.id,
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

    pub fn tested(&self, row: Row) -> Tested {
        Tested::new(row, self.definition)
    }

    pub fn site_row(&self, sample: &Sample, site: usize) -> Tested {
        self.tested(self.row(Some(sample.feature), &sample.names[site], sample.level, &sample.sites[site]))
    }

    /// Adds rows that are corrected together.
    pub fn add_family(&mut self, rows: Vec<Tested>) {
        self.inference.rows.extend(corrected(rows, self.options.correction, self.options.correction_name));
    }

    /// Notes who lacks one of its covariates, and what is doubtful in them.
    pub fn model(&mut self, question: &Question) -> Result<Model<'a>, String> {
        let model = Model::new(self.evidence, question)?;
        for (name, variable) in &model.variables {
            let lacking = (0..model.visits.len()).filter(|&visit| !has_value(variable, visit));
            self.note_missing(name, distinct(lacking.map(|visit| model.visits[visit].subject)));
            let column = self.evidence.of_table(name, &model.visits);
            if question.formula.covariates().contains(name)
                && let Some(doubt) = column.as_ref().and_then(doubts::about)
            {
                self.inference.notes.push(warning!("{} {doubt}", text::quoted(name)));
            }
            if let Variable::Levels { names, .. } = variable
                && 2 * names.len() > model.visits.len()
                && question.formula.covariates().contains(name)
            {
                let (name, count) = (text::quoted(name), names.len());
                return Err(format!(
                    "{name} is no number, and its {count} different words are too many to adjust for."
                ));
            }
        }
        Ok(model)
    }

    /// A numeric column of the participants table, for the contrast's subjects.
    pub fn numbers(&mut self, name: &str) -> Result<Vec<f64>, String> {
        let all = self.cohort.numbers_in(name, self.contrast.condition);
        let values = super::pick(&all, &self.contrast.subjects);
        if values.iter().all(|value| value.is_nan()) {
            return Err(format!("it needs a numeric column {} in the participants table.", text::quoted(name)));
        }
        self.note_missing(name, self.contrast.subjects.iter().copied().filter(|&own| all[own].is_nan()).collect());
        Ok(values)
    }

    fn note_missing(&mut self, name: &str, subjects: Vec<usize>) {
        if !subjects.is_empty() {
            self.inference.notes.push(warning!(
                "Tests that need {} leave out {}, for whom it is missing or unreadable.",
                text::quoted(name),
                text::list(subjects.iter().map(|&subject| &self.cohort.subjects[subject].name))
            ));
        }
    }
}
