//! Telling cases from controls by a threshold on one value.

use super::Effect;
use super::distributions::Z_95;
use crate::numeric::{mean, sample_variance};

/// Up to this many subjects, a repeated choice leaves out one at a time; beyond, a twentieth.
const MOST_SINGLE_FOLDS: usize = 150;

/// Decisions against the truth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Confusion {
    pub true_cases: usize,
    pub missed_cases: usize,
    pub true_controls: usize,
    pub false_cases: usize,
}

impl FromIterator<(bool, bool)> for Confusion {
    /// Each pair is whether a subject is a case, and whether they were called one.
    fn from_iter<I: IntoIterator<Item = (bool, bool)>>(decisions: I) -> Self {
        let mut counts = [0; 4];
        decisions.into_iter().for_each(|(is_case, called)| counts[2 * usize::from(is_case) + usize::from(called)] += 1);
        Self { true_controls: counts[0], false_cases: counts[1], missed_cases: counts[2], true_cases: counts[3] }
    }
}

impl Confusion {
    pub fn total(&self) -> usize {
        self.true_cases + self.missed_cases + self.true_controls + self.false_cases
    }

    pub fn sensitivity(&self) -> f64 {
        self.true_cases as f64 / (self.true_cases + self.missed_cases) as f64
    }

    pub fn specificity(&self) -> f64 {
        self.true_controls as f64 / (self.true_controls + self.false_cases) as f64
    }

    /// With Wilson's interval.
    pub fn accuracy(&self) -> Effect {
        wilson((self.true_cases + self.true_controls) as f64 / self.total() as f64, self.total() as f64)
    }
}

/// An accuracy among `n` subjects, with Wilson's interval.
pub(super) fn wilson(value: f64, n: f64) -> Effect {
    let z = Z_95;
    let margin = z * (value * (1.0 - value) / n + z * z / (4.0 * n * n)).sqrt();
    let [low, high] = [-margin, margin].map(|margin| (value + z * z / (2.0 * n) + margin) / (1.0 + z * z / n));
    Effect { kind: "accuracy", value, low, high }
}

/// The values of the cases and of the controls, without the missing.
pub fn split(values: &[f64], is_case: &[bool]) -> [Vec<f64>; 2] {
    [true, false].map(|wanted| {
        crate::numeric::present(
            values.iter().zip(is_case).filter(|(_, is_case)| **is_case == wanted).map(|(value, _)| *value),
        )
    })
}

/// The chance that a case is higher than a control, with the interval of DeLong et al. (1988).
pub fn area(cases: &[f64], controls: &[f64]) -> Effect {
    let share_below = |value: &f64, others: &[f64]| {
        others.iter().map(|other| u64::from(other < value) + u64::from(other <= value)).sum::<u64>() as f64
            / (2 * others.len()) as f64
    };
    let [first, second] = [(cases, controls), (controls, cases)]
        .map(|(own, others)| own.iter().map(|value| share_below(value, others)).collect::<Vec<f64>>());
    let variance = sample_variance(&first) / first.len() as f64 + sample_variance(&second) / second.len() as f64;
    Effect::around("area under ROC", mean(&first), Z_95 * variance.sqrt()).within(0.0, 1.0)
}

/// (1 − specificity, sensitivity) as the threshold falls.
pub fn curve(cases: &[f64], controls: &[f64]) -> Vec<(f64, f64)> {
    let mut thresholds = [&[f64::INFINITY], cases, controls].concat();
    thresholds.sort_by(|a, b| b.total_cmp(a));
    thresholds.dedup();
    let share = |values: &[f64], threshold: f64| {
        values.iter().filter(|&&value| value >= threshold).count() as f64 / values.len() as f64
    };
    thresholds.into_iter().map(|threshold| (share(controls, threshold), share(cases, threshold))).collect()
}

/// A threshold between two neighbouring subjects, and the side of it that is called a case.
#[derive(Clone, Copy)]
struct Rule {
    /// How many subjects lie below it.
    place: usize,
    cases_are_below: bool,
    missed: i64,
    false_cases: i64,
}

struct Sorted {
    /// By rising value, without the missing.
    subjects: Vec<(f64, bool)>,
    cases: i64,
    /// From the fewest errors to the most.
    rules: Vec<Rule>,
}

impl Sorted {
    fn new(subjects: impl Iterator<Item = (f64, bool)>) -> Self {
        let mut subjects: Vec<_> = subjects.filter(|(value, _)| value.is_finite()).collect();
        subjects.sort_by(|a, b| a.0.total_cmp(&b.0));
        let cases = subjects.iter().filter(|(_, is_case)| *is_case).count() as i64;
        let (controls, mut cases_below, mut rules) = (subjects.len() as i64 - cases, 0, Vec::new());
        for (place, two) in (1..).zip(subjects.windows(2)) {
            cases_below += i64::from(two[0].1);
            let controls_below = place as i64 - cases_below;
            if two[1].0 > two[0].0 {
                rules.extend([
                    Rule { place, cases_are_below: false, missed: cases_below, false_cases: controls - controls_below },
                    Rule { place, cases_are_below: true, missed: cases - cases_below, false_cases: controls_below },
                ]);
            }
        }
        rules.sort_unstable_by_key(|rule| rule.missed + rule.false_cases);
        Self { subjects, cases, rules }
    }

    /// Whether `value` is called a case by the best threshold on all but the subject at `left_out`.
    fn calls(&self, value: f64, left_out: Option<usize>) -> bool {
        let is_out = |place: usize| usize::from(left_out == Some(place));
        let cases = self.cases - i64::from(left_out.is_some_and(|place| self.subjects[place].1));
        let controls = (self.subjects.len() - usize::from(left_out.is_some())) as i64 - cases;
        // Errors, then the squared distance from the perfect corner, scaled to stay whole, then the lowest threshold.
        let (mut best, mut call) = ((i64::MAX, 0, 0, false), cases > controls);
        for &Rule { place, cases_are_below, mut missed, mut false_cases } in &self.rules {
            // Leaving one subject out spares a rule one error at most.
            if missed + false_cases - 1 > best.0 {
                break;
            }
            let below = (place - 1).checked_sub(is_out(place - 1)).map(|place| self.subjects[place].0);
            let (Some(below), Some(&(above, _))) = (below, self.subjects.get(place + is_out(place))) else { continue };
            if let Some(own) = left_out {
                let (is_case, is_called) = (self.subjects[own].1, (own < place) == cases_are_below);
                missed -= i64::from(is_case && !is_called);
                false_cases -= i64::from(!is_case && is_called);
            }
            let distance = (missed * controls).pow(2) + (false_cases * cases).pow(2);
            let cost = (missed + false_cases, distance, place, cases_are_below);
            if cost < best {
                (best, call) = (cost, (value > (below + above) / 2.0) != cases_are_below);
            }
        }
        call
    }

    fn leave_one_out(&self) -> Confusion {
        self.subjects
            .iter()
            .enumerate()
            .map(|(place, &(value, is_case))| (is_case, self.calls(value, Some(place))))
            .collect()
    }
}

/// Each subject classified by the direction and threshold that are best on all the others.
pub fn leave_one_out(values: &[f64], is_case: &[bool]) -> Confusion {
    Sorted::new(values.iter().copied().zip(is_case.iter().copied())).leave_one_out()
}

/// The subjects kept in each fold, and those left out.
pub fn folds(subjects: usize) -> impl Iterator<Item = (Vec<usize>, Vec<usize>)> {
    let count = if subjects <= MOST_SINGLE_FOLDS { subjects } else { 20 };
    (0..count).map(move |fold| (0..subjects).partition(|subject| subject % count != fold))
}

pub struct Choice {
    /// The site with the best leave-one-out accuracy on all subjects, and that accuracy.
    pub site: usize,
    pub as_published: Confusion,
    /// With the site chosen again inside each fold.
    pub nested: Confusion,
}

/// The search for the best site. `candidates` narrows the sites, given the subjects that may be looked at.
pub(crate) struct Search<'a> {
    pub sites: &'a [Vec<f64>],
    pub is_case: &'a [bool],
    pub candidates: &'a dyn Fn(&[usize]) -> Vec<usize>,
}

impl Search<'_> {
    fn best(&self, subjects: &[usize]) -> Option<(usize, Confusion, Sorted)> {
        let scored = |site: usize| {
            let sorted =
                Sorted::new(subjects.iter().map(|&subject| (self.sites[site][subject], self.is_case[subject])));
            (site, sorted.leave_one_out(), sorted)
        };
        // By the count, so that a site with few subjects cannot win by luck.
        let scored = (self.candidates)(subjects).into_iter().rev().map(scored);
        scored.max_by_key(|(_, confusion, _)| confusion.true_cases + confusion.true_controls)
    }

    fn decide(&self, kept: &[usize], left_out: &[usize]) -> Option<Vec<(bool, bool)>> {
        let (site, _, sorted) = self.best(kept)?;
        let known = left_out.iter().filter(|&&subject| self.sites[site][subject].is_finite());
        Some(known.map(|&subject| (self.is_case[subject], sorted.calls(self.sites[site][subject], None))).collect())
    }

    pub fn ten_fold(&self, seed: u64) -> Option<Effect> {
        super::ten_fold::accuracy(self.is_case, seed, |kept, left_out| self.decide(kept, left_out))
    }
}

/// `candidates` narrows the sites, given the subjects that may be looked at.
pub fn choose(sites: &[Vec<f64>], is_case: &[bool], candidates: impl Fn(&[usize]) -> Vec<usize>) -> Option<Choice> {
    let search = Search { sites, is_case, candidates: &candidates };
    let (site, as_published, _) = search.best(&(0..is_case.len()).collect::<Vec<_>>())?;
    let mut decisions = Vec::new();
    for (kept, left_out) in folds(is_case.len()) {
        decisions.extend(search.decide(&kept, &left_out)?);
    }
    Some(Choice { site, as_published, nested: decisions.into_iter().collect() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    /// Tries every threshold and side in turn.
    fn called_by_trying_all(others: &[(f64, bool)], value: f64) -> bool {
        let mut values = Vec::from_iter(others.iter().map(|own| own.0));
        values.sort_by(f64::total_cmp);
        values.dedup();
        let cases = others.iter().filter(|own| own.1).count();
        let cost = |&(threshold, above): &(f64, bool)| {
            let got: Confusion =
                others.iter().map(|&(value, is_case)| (is_case, (value > threshold) == above)).collect();
            let distance = (got.missed_cases * (others.len() - cases)).pow(2) + (got.false_cases * cases).pow(2);
            (got.missed_cases + got.false_cases, distance)
        };
        let rules = values.windows(2).flat_map(|two| [true, false].map(|above| ((two[0] + two[1]) / 2.0, above)));
        rules.min_by_key(cost).map_or(2 * cases > others.len(), |(threshold, above)| (value > threshold) == above)
    }

    #[test]
    fn each_subject_is_called_as_by_trying_every_threshold_on_the_others() {
        let mut random = Random::seeded(5);
        for case in 0..600 {
            let (count, step) = (1 + random.below(14), [0.01, 0.5, 2.0][case % 3]);
            let sorted = Sorted::new((0..count).map(|_| ((random.normal() / step).round(), random.below(2) == 1)));
            for (place, &(value, _)) in sorted.subjects.iter().enumerate() {
                let others = [&sorted.subjects[..place], &sorted.subjects[place + 1..]].concat();
                assert_eq!(sorted.calls(value, Some(place)), called_by_trying_all(&others, value), "case {case}");
                assert_eq!(sorted.calls(value + 0.3, None), called_by_trying_all(&sorted.subjects, value + 0.3));
            }
        }
    }
}
