//! The [`Spatial`] steps that follow from which channels are bad: the reference, the file's projectors and interpolation.

use super::{Criteria, Verdict};
use crate::numeric::{add_scaled, dot};
use crate::prepare::{Preparation, Projection, Spatial, spline};
use crate::problem::{Warning, warning};
use crate::recording::{ChannelKind, Projector, Recording};
use crate::text;

/// The fewest good electrodes that another is rebuilt from.
const FEWEST_FOR_A_SPLINE: usize = 4;

pub(super) fn referenced(
    recording: &Recording,
    preparation: &Preparation,
    channels: &[Verdict],
    applies_projectors: bool,
    warnings: &mut Vec<Warning>,
) -> Spatial {
    let (dropped, good): (Vec<usize>, Vec<usize>) = (0..channels.len()).partition(|&row| channels[row].bad);
    let in_reference = dropped.iter().filter(|&&row| preparation.is_in_reference(row));
    let in_reference = text::list(in_reference.map(|&row| &preparation.sensors[row].name));
    if !in_reference.is_empty() {
        warnings.push(warning!(
            "the reference holds {in_reference}, marked bad, and every channel now shares that. Check it, or choose another."
        ));
    }
    let mut projections = projections(recording, preparation, channels);
    if !applies_projectors && !projections.is_empty() {
        warnings.push(warning!(
            "the file offers {} for removing noise, which the recipe does not apply. To apply them, set projectors.",
            text::count(projections.len(), "projector")
        ));
        projections.clear();
    }
    let averaged = good.into_iter().filter(|&row| preparation.is_referenced(row)).collect();
    Spatial { dropped, averaged, projections, rebuilt: Vec::new() }
}

/// The file's projectors over the good channels, made orthogonal so that they can be removed in turn.
fn projections(recording: &Recording, preparation: &Preparation, verdicts: &[Verdict]) -> Vec<Projection> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for Projector(weights) in &recording.projectors {
        let weight = |(row, &channel): (usize, &usize)| {
            if verdicts[row].bad || preparation.is_derived(row) { 0.0 } else { weights[channel] }
        };
        let mut vector: Vec<f64> = preparation.channels.iter().enumerate().map(weight).collect();
        let before = dot(&vector, &vector).sqrt();
        for known in &basis {
            let share = dot(known, &vector);
            add_scaled(&mut vector, -share, known);
        }
        let length = dot(&vector, &vector).sqrt();
        basis.extend((length > 1e-2 * before).then(|| vector.iter().map(|weight| weight / length).collect()));
    }
    basis.into_iter().map(|vector| Projection { weights: vector.clone(), pattern: vector }).collect()
}

/// Rebuilds each dropped EEG channel that has a position from the good ones, if the recipe asks for that.
pub(super) fn rebuilt(
    mut spatial: Spatial,
    preparation: &Preparation,
    criteria: &Criteria,
    warnings: &mut Vec<Warning>,
) -> Spatial {
    let sensors = &preparation.sensors;
    let is_eeg = |row: &usize| sensors[*row].kind == ChannelKind::Eeg;
    let placed = |row: usize| sensors[row].position.filter(|_| is_eeg(&row)).map(|position| (row, position));
    let (good, positions): (Vec<usize>, Vec<_>) =
        (0..sensors.len()).filter(|row| !spatial.dropped.contains(row)).filter_map(placed).unzip();
    let rebuilds = criteria.rebuilds(sensors) && good.len() >= FEWEST_FOR_A_SPLINE;
    for (row, position) in spatial.dropped.clone().into_iter().filter_map(placed).filter(|_| rebuilds) {
        let pattern: Vec<f64> = (0..sensors.len()).map(|other| f64::from(other == row)).collect();
        let mut weights = pattern.clone();
        good.iter().zip(spline::weights(&positions, position)).for_each(|(&other, weight)| weights[other] = -weight);
        spatial.projections.push(Projection { weights, pattern });
        spatial.dropped.retain(|&other| other != row);
        spatial.rebuilt.push(row);
    }
    let left = text::list(spatial.dropped.iter().filter(|row| is_eeg(row)).map(|&row| &sensors[row].name));
    if criteria.options.interpolate && !left.is_empty() {
        warnings.push(warning!(
            "dropped {left} without rebuilding, which needs enough single electrodes with known positions."
        ));
    }
    spatial
}
