//! What a comparison asks, in a form that can be asked again: with one more covariate, or of other values.

use super::Contrast;
use super::contrast::{self, FEWEST_SUBJECTS, NEEDS_GROUPS, SMALL_GROUP, having};
use super::options::Options;
use crate::problem::Warning;
use crate::study::recipe::{CONDITION, Formula, GROUP, Term};
use crate::study::{Cohort, NETWORK, TestDefinition, TestKind};
use crate::text;

/// One term of a model of some groups and conditions. A t test is the term `group` of the formula `group`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Question {
    /// Places in the cohort's groups and conditions.
    pub groups: Vec<usize>,
    pub conditions: Vec<usize>,
    pub formula: Formula,
    pub term: Term,
}

impl Question {
    /// Of a test that has no formula.
    pub fn of_contrast(cohort: &Cohort, contrast: &Contrast, covariates: &[&str]) -> Self {
        let place = |name: &String| cohort.groups.iter().position(|group| group == name);
        let (variable, groups) = match contrast.baseline {
            Some(_) => (CONDITION, std::slice::from_ref(&contrast.within)),
            None => (GROUP, &contrast.compared[..]),
        };
        Self {
            groups: groups.iter().filter_map(place).collect(),
            conditions: [contrast.condition].into_iter().chain(contrast.baseline).collect(),
            formula: Formula::additive(&[&[variable], covariates].concat()),
            term: Term::of(variable),
        }
    }

    /// Of a study of one person, whose conditions are compared over trials.
    pub(super) fn over_trials(cohort: &Cohort, test: &TestDefinition, options: &Options) -> Result<Self, String> {
        if !matches!(test.id, TestKind::MaxPermutation | TestKind::ClusterPermutation) || test.kind == NETWORK {
            return Err("it needs several subjects. The cluster and max-F tests compare one person's trials.".into());
        }
        if !options.covariates.is_empty() || options.formula.as_ref().is_some_and(|own| !own.covariates().is_empty()) {
            return Err("one person's trials have no covariates to adjust for. Take them out.".into());
        }
        let conditions =
            crate::study::cohort::distinct(contrast::chosen(&cohort.conditions, &options.conditions, CONDITION)?);
        if conditions.len() < 2 {
            return Err("it needs two conditions.".into());
        }
        Ok(Self { groups: vec![0], conditions, formula: Formula::additive(&[CONDITION]), term: Term::of(CONDITION) })
    }

    /// The questions of each run of a test that has a formula. A linear model asks about all its terms in one run, and
    /// another test about one. Without `condition` in the formula, each condition has a model of its own.
    pub(super) fn of_formula(
        cohort: &Cohort,
        written: &Formula,
        options: &Options,
        is_linear_model: bool,
        notes: &mut Vec<Warning>,
    ) -> Result<Vec<Vec<Self>>, String> {
        let (groups, conditions) = contrast::levels(cohort, options, notes)?;
        let formula = written
            .keeping(|term| (groups.len() > 1 || !term.has(GROUP)) && (conditions.len() > 1 || !term.has(CONDITION)));
        let is_asked =
            |term: &&Term| options.term.as_ref().map_or(is_linear_model || term.is_of_the_design(), |own| own == *term);
        let terms: Vec<&Term> = formula.terms.iter().filter(is_asked).collect();
        if terms.is_empty() {
            let lacks_conditions =
                options.term.as_ref().map_or(!written.has(GROUP), |term| term.has(CONDITION) && conditions.len() < 2);
            return Err(if lacks_conditions {
                "it needs two conditions. Give each recording one."
            } else {
                NEEDS_GROUPS
            }
            .into());
        }
        for &group in groups.iter().filter(|_| formula.has(GROUP)) {
            let size = cohort.members_of(&cohort.groups[group]).len();
            if size < FEWEST_SUBJECTS {
                let name = text::quoted(&cohort.groups[group]);
                return Err(format!(
                    "too few subjects. It needs at least {FEWEST_SUBJECTS} in each group, and {name} has {size}.{SMALL_GROUP}"
                ));
            }
        }
        let sets = conditions.chunks(if formula.has(CONDITION) { conditions.len() } else { 1 });
        let of_set = |conditions: &[usize]| {
            let question = |term: &&Term| Self {
                groups: groups.clone(),
                conditions: conditions.to_vec(),
                formula: formula.clone(),
                term: (*term).clone(),
            };
            let all: Vec<Self> = terms.iter().map(question).collect();
            if is_linear_model { vec![all] } else { all.into_iter().map(|own| vec![own]).collect() }
        };
        Ok(sets.flat_map(of_set).collect())
    }

    /// Whether the two compare the same things, whatever each adjusts for.
    pub fn is_like(&self, other: &Self) -> bool {
        (&self.groups, &self.conditions, &self.term) == (&other.groups, &other.conditions, &other.term)
    }

    pub fn unadjusted(&self) -> Self {
        Self { formula: self.formula.keeping(Term::is_of_the_design), ..self.clone() }
    }

    pub fn is_interaction(&self) -> bool {
        self.term.0.len() > 1
    }

    /// Whether it compares conditions alone.
    pub fn is_of_conditions(&self) -> bool {
        self.term == Term::of(CONDITION)
    }

    pub fn group_names(&self, cohort: &Cohort) -> Vec<String> {
        self.groups.iter().map(|&group| cohort.groups[group].clone()).collect()
    }

    pub fn condition_names(&self, cohort: &Cohort) -> Vec<String> {
        self.conditions.iter().map(|&condition| cohort.conditions[condition].clone()).collect()
    }

    /// As the released rows describe it. Its subjects are those with every condition.
    pub fn contrast(&self, cohort: &Cohort) -> Contrast {
        let (groups, conditions) = (self.group_names(cohort), self.condition_names(cohort));
        let only = |names: &[String]| if let [name] = names { name.clone() } else { String::new() };
        let is_paired = self.is_of_conditions();
        let members = |(label, &group): (usize, &usize)| {
            having(cohort, group, &self.conditions).into_iter().map(move |own| (own, if is_paired { 0 } else { label }))
        };
        let (subjects, labels) = self.groups.iter().enumerate().flat_map(members).unzip();
        let (compared, within) = match is_paired {
            true => (conditions, only(&groups)),
            false => (groups, only(&conditions)),
        };
        let baseline = self.conditions.get(1).copied().filter(|_| is_paired);
        Contrast { compared, within, subjects, labels, condition: self.conditions[0], baseline }
    }
}
