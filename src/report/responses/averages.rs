//! Grand averages of a curve for each side, and their difference.

use crate::measures::curves::CurveAxes;
use crate::problem::Result;
use crate::report::moments::{Estimate, Moments};
use crate::report::sides::{Difference, Side};
use crate::study::Heading;
use crate::study::cohort::distinct;
use crate::study::curves::{Average, CohortCurves};

pub(in crate::report) struct Averaged {
    pub name: String,
    /// By the cohort's sensors, then by the curve's points.
    pub estimates: Vec<Estimate>,
}

pub(in crate::report) struct Averages {
    pub heading: Heading,
    pub axes: CurveAxes,
    /// Each side, and then any difference.
    pub all: Vec<Averaged>,
    pub has_difference: bool,
    /// The intervals are those of one person's trials, and not of the subjects.
    pub are_over_trials: bool,
}

/// For each side its count and its estimates, and then those of the difference.
type Found = (Vec<(usize, Vec<Estimate>)>, Vec<Estimate>);

fn over_trials(curves: &CohortCurves, sides: &[Side], weights: &[f64]) -> Result<Found> {
    let of_side = |side: &Side| {
        let averages = curves.over(&curves.cohort.subjects[0].recordings[side.condition])?;
        let estimates = averages.iter().flat_map(|Average { epochs, means, squares }| {
            means.iter().zip(squares).map(|(&mean, &squares)| Estimate::of(mean, squares, *epochs))
        });
        Ok((averages.iter().map(|own| own.epochs as usize).max().unwrap_or(0), Vec::from_iter(estimates)))
    };
    let all = sides.iter().map(of_side).collect::<Result<Vec<_>>>()?;
    let difference =
        |point: usize| Estimate::sum(weights.iter().zip(&all).map(|(&weight, own)| (weight, own.1[point])));
    let differences = (0..all[0].1.len()).map(difference).collect();
    Ok((all, differences))
}

/// Within a group, the difference is taken in each subject who has all its sides.
fn over_subjects(curves: &CohortCurves, sides: &[Side], weights: &[f64]) -> Result<Found> {
    let points = curves.cohort.sensors.len() * curves.axes.points();
    let mut of_sides = vec![vec![Moments::default(); points]; sides.len()];
    let mut of_groups = Vec::new();
    for group in distinct(sides.iter().map(|side| side.group)) {
        let own = Vec::from_iter((0..sides.len()).filter(|&side| sides[side].group == group));
        let mut differences = vec![Moments::default(); points];
        for &subject in distinct(own.iter().flat_map(|&side| &sides[side].subjects)) {
            let mut difference = vec![0.0; points];
            for &side in &own {
                let averages = curves.over(&curves.cohort.subjects[subject].recordings[sides[side].condition])?;
                for (point, &mean) in averages.iter().flat_map(|own| &own.means).enumerate() {
                    of_sides[side][point].add(mean);
                    difference[point] += if weights[side] == 0.0 { 0.0 } else { weights[side] * mean };
                }
            }
            differences.iter_mut().zip(difference).for_each(|(moments, value)| moments.add(value));
        }
        of_groups.extend(own.iter().any(|&side| weights[side] != 0.0).then_some(differences));
    }
    let difference = |point: usize| Estimate::sum(of_groups.iter().map(|own| (1.0, own[point].estimate())));
    let counted = |moments: Vec<Moments>| {
        (
            moments.iter().map(|own| own.count as usize).max().unwrap_or(0),
            moments.into_iter().map(|own| own.estimate()).collect(),
        )
    };
    Ok((of_sides.into_iter().map(counted).collect(), (0..points).map(difference).collect()))
}

impl Averages {
    /// A subject's recordings are pooled by their epochs, and then each subject counts once. There is at least one side.
    pub fn of(curves: &CohortCurves, sides: &[Side], difference: Option<&Difference>) -> Result<Self> {
        let weight = |side: usize| difference.map_or(0.0, |own| own.of(|other| f64::from(other == side)));
        let (weights, are_over_trials) =
            (Vec::from_iter((0..sides.len()).map(weight)), curves.cohort.subjects.len() == 1);
        let (of_sides, differences) =
            if are_over_trials { over_trials } else { over_subjects }(curves, sides, &weights)?;
        let named = |(side, (count, estimates)): (&Side, _)| {
            let name = if are_over_trials {
                format!("{} ({})", side.name, crate::text::count(count, "trial"))
            } else {
                side.counting(count)
            };
            Averaged { name, estimates }
        };
        let last = difference.map(|own| Averaged { name: own.title.clone(), estimates: differences });
        Ok(Self {
            heading: curves.heading.clone(),
            axes: curves.axes.clone(),
            all: sides.iter().zip(of_sides).map(named).chain(last).collect(),
            has_difference: difference.is_some(),
            are_over_trials,
        })
    }

    /// Of one of [`Self::all`].
    pub fn at(&self, which: usize, sensor: usize) -> &[Estimate] {
        &self.all[which].estimates[sensor * self.axes.points()..][..self.axes.points()]
    }

    pub fn is_difference(&self, which: usize) -> bool {
        self.has_difference && which + 1 == self.all.len()
    }
}
