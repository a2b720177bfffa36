//! Each good EEG channel less the mean of them all.

use super::{Step, derived, prepare_keys};
use crate::numeric::add_scaled;
use crate::problem::{Problem, Result};
use crate::recording::{ChannelKind, Recording};
use crate::settings::Parameter;
use std::rc::Rc;

pub(super) const SENTENCE: &str = "EEG was referenced to the average of the good channels";

#[derive(Clone, Debug, Default)]
pub struct AverageReference {
    bad: Vec<usize>,
}

impl AverageReference {
    /// These channels stay out of the mean, and stay as they are.
    pub fn without(bad: Vec<usize>) -> Self {
        Self { bad }
    }
}

impl Step for AverageReference {
    fn keys(&self) -> Vec<Parameter> {
        prepare_keys(&["reference"])
    }

    fn apply(&self, input: Rc<Recording>) -> Result<Recording> {
        let is_averaged = |&index: &usize| input.channels[index].kind == ChannelKind::Eeg && !self.bad.contains(&index);
        let averaged: Vec<usize> = (0..input.channels.len()).filter(is_averaged).collect();
        if averaged.iter().any(|&index| input.channels[index].rate != input.channels[averaged[0]].rate) {
            return Err(Problem::new(
                "its EEG channels differ in rate, so they have no mean",
                "Choose those of one rate.",
            ));
        }
        Ok(derived(&input.clone(), input.channels.clone(), input.segments.clone(), move |channels, range| {
            if !channels.iter().any(|channel| averaged.contains(channel)) {
                return input.read(channels, range);
            }
            let others = channels.iter().filter(|channel| !averaged.contains(channel));
            let needed: Vec<usize> = averaged.iter().chain(others).copied().collect();
            let mut rows = input.read(&needed, range)?;
            let mean = mean_of_present(&rows[..averaged.len()]);
            rows[..averaged.len()].iter_mut().for_each(|row| add_scaled(row, -1.0, &mean));
            let row = |channel: &usize| rows[needed.iter().take_while(|other| *other != channel).count()].clone();
            Ok(channels.iter().map(row).collect())
        }))
    }

    fn methods(&self) -> Vec<String> {
        vec![format!("{SENTENCE}.")]
    }

    fn cache_key(&self) -> u64 {
        crate::text::fingerprint(self)
    }
}

/// At each time, over the channels that have a sample then.
pub(crate) fn mean_of_present<'a>(rows: impl IntoIterator<Item = &'a Vec<f64>>) -> Vec<f64> {
    let mut sums = Vec::new();
    for row in rows {
        sums.resize(row.len(), (0.0, 0.0));
        for ((sum, count), value) in sums.iter_mut().zip(row).filter(|(_, value)| value.is_finite()) {
            *sum += value;
            *count += 1.0;
        }
    }
    sums.into_iter().map(|(sum, count)| sum / count).collect()
}
