//! What the EEG is measured against, fitted to one recording.

use super::channels::spacing_hint;
use super::pipeline::{Pipeline, Reference};
use super::spline;
use crate::numeric::add_scaled;
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Channel, ChannelKind, DENSITY_UNIT, Recording, Unit, bipolar, labels};
use crate::text;
use std::cell::RefCell;

/// With fewer channels, their mean is no neutral reference, and splines and ICA have too little to go on.
pub(crate) const FEWEST_FOR_SPATIAL_STEPS: usize = 8;

pub(super) enum Referencing {
    AsRecorded,
    Average,
    /// The indices of these channels in the recording.
    Named(Vec<usize>),
    Laplacian(Laplacian),
    /// For each analysed channel, the recording's channel that is subtracted from it, if any.
    Bipolar(Vec<Option<usize>>),
}

/// The analysed channels: each one's index in the recording, and what it is analysed as.
type Chosen = Vec<(usize, Channel)>;

impl Referencing {
    /// A Laplacian or a bipolar montage changes the `chosen` channels.
    pub fn fit(
        recording: &Recording,
        pipeline: &Pipeline,
        chosen: &mut Chosen,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let eeg: Vec<Channel> = chosen.iter().map(|(_, sensor)| sensor).filter(|own| is_eeg(own)).cloned().collect();
        let is_chain = labels::is_bipolar(&eeg);
        let mut left_out = |warning: Warning| {
            warnings.push(warning);
            Ok(Self::AsRecorded)
        };
        match &pipeline.reference {
            Reference::AsRecorded => Ok(Self::AsRecorded),
            Reference::Average if pipeline.adapts && eeg.is_empty() => Ok(Self::AsRecorded),
            Reference::Average if eeg.len() < 2 => {
                left_out(warning!("an average reference needs two or more EEG channels, and was left out."))
            }
            Reference::Average if pipeline.adapts && is_chain => {
                left_out(warning!("skipped the average reference, since its channels are bipolar derivations."))
            }
            Reference::Average if pipeline.adapts && eeg.len() < FEWEST_FOR_SPATIAL_STEPS => left_out(warning!(
                "skipped the average reference, since {} EEG channels are too few. They keep their recorded reference.",
                eeg.len()
            )),
            Reference::Average => Ok(Self::Average),
            _ if eeg.is_empty() => left_out(warning!("the recipe's reference is for EEG, and none is analysed.")),
            Reference::DoubleBanana if is_chain => {
                left_out(warning!("its channels are bipolar derivations already, and were kept as they are."))
            }
            _ if is_chain => Err(Problem::new(
                "its channels are bipolar derivations, which cannot be given another reference",
                "Take the reference out of the recipe, or use a referential export of the recording.",
            )),
            Reference::Named(names) => named(recording, names, chosen, warnings),
            Reference::Laplacian => laplacian(chosen, warnings),
            Reference::DoubleBanana => double_banana(chosen, warnings),
        }
    }
}

fn is_eeg(sensor: &Channel) -> bool {
    sensor.kind == ChannelKind::Eeg
}

fn named(recording: &Recording, names: &[String], chosen: &Chosen, warnings: &mut Vec<Warning>) -> Result<Referencing> {
    let all = &recording.channels;
    let (_, unmatched) = labels::split_by_match(names, all);
    if let Some(first) = unmatched.first() {
        let suggestion = text::suggestion(first, all.iter().map(|channel| channel.name.as_str()));
        return Err(Problem::new(
            format!("the recipe takes {} as a reference, which this recording does not have", text::list(&unmatched)),
            format!(
                "{suggestion}{} The reference can also be average, laplacian or double_banana.",
                spacing_hint(&unmatched)
            ),
        ));
    }
    let is_named = |&index: &usize| names.iter().any(|name| labels::refers_to(name, &all[index].name));
    let indices: Vec<usize> = (0..all.len()).filter(is_named).collect();
    let eeg = chosen.iter().map(|(_, sensor)| sensor).find(|sensor| is_eeg(sensor));
    let is_unlike = |own: &&Channel| eeg.is_some_and(|eeg| own.rate != eeg.rate || own.unit != eeg.unit);
    if let Some(unlike) = indices.iter().map(|&index| &all[index]).find(is_unlike) {
        return Err(Problem::new(
            format!("{} cannot be the reference, since its rate or its unit is not the EEG's", unlike.name),
            "Choose another reference.",
        ));
    }
    if let Some((_, sensor)) = chosen.iter().find(|(index, sensor)| indices == [*index] && is_eeg(sensor)) {
        warnings.push(warning!("{} is the reference, so it is zero throughout and has no values.", sensor.name));
    }
    Ok(Referencing::Named(indices))
}

fn laplacian(chosen: &mut Chosen, warnings: &mut Vec<Warning>) -> Result<Referencing> {
    let unplaced: Chosen = chosen.extract_if(.., |(_, own)| is_eeg(own) && own.position.is_none()).collect();
    let placed = chosen.iter().filter(|(_, sensor)| is_eeg(sensor)).count();
    if placed < FEWEST_FOR_SPATIAL_STEPS {
        return Err(Problem::new(
            format!("a Laplacian needs {FEWEST_FOR_SPATIAL_STEPS} EEG electrodes with positions, and it has {placed}"),
            "Give their names or a .ced or .locs file, or choose another reference.",
        ));
    }
    if !unplaced.is_empty() {
        let names = text::list(unplaced.iter().map(|(_, sensor)| &sensor.name));
        warnings.push(warning!("left out {names}, since a Laplacian needs positions."));
    }
    for (_, sensor) in chosen.iter_mut().filter(|(_, sensor)| is_eeg(sensor) && sensor.unit == Unit::Volt) {
        sensor.unit = Unit::Other(DENSITY_UNIT.into());
    }
    Ok(Referencing::Laplacian(Laplacian::default()))
}

fn double_banana(chosen: &mut Chosen, warnings: &mut Vec<Warning>) -> Result<Referencing> {
    let (indices, electrodes): (Vec<usize>, Vec<Channel>) = chosen.extract_if(.., |(_, own)| is_eeg(own)).unzip();
    let links = bipolar::double_banana(&electrodes);
    if links.is_empty() {
        return Err(Problem::new(
            "it has no two neighbouring 10–20 electrodes for the double banana",
            "Give the channels' names, or choose another reference.",
        ));
    }
    let unused = (0..electrodes.len()).filter(|index| !links.as_flattened().contains(index));
    let unused = text::list(unused.map(|index| &electrodes[index].name));
    if !unused.is_empty() {
        warnings.push(warning!("left out {unused}, which the double banana does not use."));
    }
    let mut subtracted = vec![None; chosen.len()];
    for [first, second] in links {
        let name = [first, second].map(|index| labels::site_name(&electrodes[index].name)).join("-");
        chosen.push((indices[first], bipolar::derivation(name, &electrodes[first], &electrodes[second])));
        subtracted.push(Some(indices[second]));
    }
    Ok(Referencing::Bipolar(subtracted))
}

/// It keeps its weights for as long as the same electrodes are good.
#[derive(Default)]
pub(super) struct Laplacian(RefCell<(Vec<usize>, Vec<Vec<f64>>)>);

impl Laplacian {
    /// Makes every EEG row the density at its place, from the `good` rows alone.
    pub fn apply(&self, sensors: &[Channel], good: &[usize], rows: &mut [Vec<f64>]) {
        let eeg: Vec<usize> = (0..sensors.len()).filter(|&row| is_eeg(&sensors[row])).collect();
        let positions = |rows: &[usize]| Vec::from_iter(rows.iter().filter_map(|&row| sensors[row].position));
        let (known, weights) = &mut *self.0.borrow_mut();
        if known != good {
            *known = good.to_vec();
            *weights = spline::laplacian(&positions(good), &positions(&eeg));
        }
        let density = |weights: &Vec<f64>| {
            let mut density = vec![0.0; rows[0].len()];
            good.iter().zip(weights).for_each(|(&row, &weight)| add_scaled(&mut density, weight, &rows[row]));
            density
        };
        let densities: Vec<Vec<f64>> = weights.iter().map(density).collect();
        eeg.into_iter().zip(densities).for_each(|(row, density)| rows[row] = density);
    }
}
