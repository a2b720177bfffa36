//! Who is compared with whom.

use super::options::Options;
use crate::numeric::present;
use crate::problem::{Warning, warning};
use crate::study::cohort::Feature;
use crate::study::{Cohort, TestKind};
use crate::text;

pub(super) const FEWEST_SUBJECTS: usize = 2;
const FEWEST_TO_CLASSIFY: usize = 4;

/// Groups within one condition, or two conditions within one group.
#[derive(Clone, Debug, PartialEq)]
pub struct Contrast {
    /// The groups, or the two conditions.
    pub compared: Vec<String>,
    /// The condition, or the group.
    pub within: String,
    pub subjects: Vec<usize>,
    /// Each subject's place in `compared`; all zero if paired.
    pub labels: Vec<usize>,
    pub condition: usize,
    /// If paired, the condition that is subtracted.
    pub baseline: Option<usize>,
}

impl Contrast {
    /// For each subject, the value or the paired difference.
    pub fn values(&self, feature: &Feature, site: usize) -> Vec<f64> {
        let less = |subject: usize| self.baseline.map_or(0.0, |baseline| feature.values[baseline][site][subject]);
        self.subjects.iter().map(|&subject| feature.values[self.condition][site][subject] - less(subject)).collect()
    }

    /// Each group's values, without the missing.
    pub fn by_group(&self, values: &[f64]) -> Vec<Vec<f64>> {
        let group = |group: usize| {
            present(values.iter().zip(&self.labels).filter(|(_, label)| **label == group).map(|(value, _)| *value))
        };
        (0..if self.baseline.is_some() { 1 } else { self.compared.len() }).map(group).collect()
    }

    pub(super) fn is_case(&self) -> Vec<bool> {
        self.labels.iter().map(|&label| label == 0).collect()
    }

    /// "ADHD vs Control", with what it is within.
    pub fn label(&self) -> String {
        let compared = self
            .compared
            .iter()
            .map(|name| if name.is_empty() { "all subjects" } else { name })
            .collect::<Vec<_>>()
            .join(" vs ");
        if self.within.is_empty() { compared } else { format!("{compared} ({})", self.within) }
    }
}

/// The indices of those that the test names, or else all.
pub(super) fn chosen(known: &[String], named: &[&str], what: &str) -> Result<Vec<usize>, String> {
    let place = |name: &&str| {
        let place = known.iter().position(|known| known.to_lowercase() == name.to_lowercase());
        place.ok_or_else(|| {
            format!(
                "there is no {what} {}. {}",
                text::quoted(name),
                text::suggestion(name, known.iter().map(String::as_str))
            )
        })
    };
    if named.is_empty() { Ok((0..known.len()).collect()) } else { named.iter().map(place).collect() }
}

pub(super) const SMALL_GROUP: &str = " If that name is misspelt, correct it; else choose the test's groups without it.";
pub(super) const NEEDS_GROUPS: &str = "it needs two groups. Give each recording a group, or add a participants table.";

/// The places of the groups and of the conditions that a test takes.
pub(super) fn levels(
    cohort: &Cohort,
    options: &Options,
    notes: &mut Vec<Warning>,
) -> Result<(Vec<usize>, Vec<usize>), String> {
    let groups = chosen(&cohort.groups, &options.groups, "group")?;
    let mut conditions = chosen(&cohort.conditions, &options.conditions, "condition")?;
    // One person's extra visit must not take the tests from everyone else.
    let is_testable =
        |&condition: &usize| groups.iter().all(|&group| having(cohort, group, &[condition]).len() >= FEWEST_SUBJECTS);
    if options.conditions.is_empty() && conditions.iter().any(is_testable) {
        for rare in conditions.extract_if(.., |condition| !is_testable(condition)) {
            notes.push(warning!(
                "The tests leave out the condition {}, which fewer than {FEWEST_SUBJECTS} subjects of a group have. \
                 To compare it where it was recorded, add a test and choose its groups.",
                text::quoted(&cohort.conditions[rare])
            ));
        }
    }
    Ok((groups, conditions))
}

/// The form of the test that suits the cohort, and its contrasts; or why there is none.
pub(super) fn fit(
    cohort: &Cohort,
    asked: TestKind,
    options: &Options,
    notes: &mut Vec<Warning>,
) -> Result<(TestKind, Vec<Contrast>), String> {
    use TestKind::*;
    let (groups, conditions) = levels(cohort, options, notes)?;
    let only_conditions = groups.len() == 1 && conditions.len() > 1;
    let test = match asked {
        StudentT | WelchT | Anova if only_conditions => PairedT,
        MannWhitney | KruskalWallis if only_conditions => Wilcoxon,
        StudentT | WelchT if groups.len() > 2 => Anova,
        MannWhitney if groups.len() > 2 => KruskalWallis,
        test => test,
    };
    let is_shuffled = matches!(test, MaxPermutation | ClusterPermutation | GridChoice);
    let is_paired = matches!(test, PairedT | Wilcoxon) || options.is_paired || (is_shuffled && only_conditions);
    let contrasts =
        if is_paired { paired(cohort, &groups, &conditions)? } else { between(cohort, &groups, &conditions) };

    let classifies = matches!(test, Roc | Logistic | Classifier);
    if !is_paired && groups.len() < 2 && !matches!(test, Lilliefors | Correlation | AgeRegression) {
        return Err(NEEDS_GROUPS.into());
    }
    if classifies && groups.len() > 2 {
        return Err("it needs exactly two groups. Name them in the test's groups.".into());
    }
    let fewest = if classifies { FEWEST_TO_CLASSIFY } else { FEWEST_SUBJECTS };
    for contrast in contrasts.iter().filter(|_| test != Correlation) {
        let sizes = contrast.by_group(&vec![0.0; contrast.subjects.len()]);
        if let Some((size, name)) = sizes.iter().map(Vec::len).zip(&contrast.compared).find(|(size, _)| *size < fewest)
        {
            let who = if is_paired {
                format!("{} have both conditions", text::count(size, "subject"))
            } else {
                format!("{} has {size}", text::quoted(name))
            };
            return Err(format!(
                "too few subjects. It needs at least {fewest} in each group, and {who}.{}",
                if is_paired { "" } else { SMALL_GROUP }
            ));
        }
    }
    Ok((test, contrasts))
}

pub(super) fn having(cohort: &Cohort, group: usize, conditions: &[usize]) -> Vec<usize> {
    let has_all = |&subject: &usize| {
        conditions.iter().all(|&condition| !cohort.subjects[subject].recordings[condition].is_empty())
    };
    cohort.members_of(&cohort.groups[group]).into_iter().filter(has_all).collect()
}

fn between(cohort: &Cohort, groups: &[usize], conditions: &[usize]) -> Vec<Contrast> {
    let contrast = |&condition: &usize| {
        let labelled = groups.iter().enumerate().flat_map(|(label, &group)| {
            having(cohort, group, &[condition]).into_iter().map(move |subject| (subject, label))
        });
        let ((subjects, labels), compared) =
            (labelled.unzip(), groups.iter().map(|&group| cohort.groups[group].clone()).collect());
        Contrast { compared, within: cohort.conditions[condition].clone(), subjects, labels, condition, baseline: None }
    };
    conditions.iter().map(contrast).collect()
}

fn paired(cohort: &Cohort, groups: &[usize], conditions: &[usize]) -> Result<Vec<Contrast>, String> {
    let &[first, second] = conditions else {
        return Err(format!(
            "it needs exactly two conditions, and there are {}. Name two in the test's conditions.",
            conditions.len()
        ));
    };
    let contrast = |&group: &usize| {
        let (subjects, compared) = (
            having(cohort, group, conditions),
            vec![cohort.conditions[first].clone(), cohort.conditions[second].clone()],
        );
        Contrast {
            compared,
            within: cohort.groups[group].clone(),
            labels: vec![0; subjects.len()],
            subjects,
            condition: first,
            baseline: Some(second),
        }
    };
    Ok(groups.iter().map(contrast).collect())
}
