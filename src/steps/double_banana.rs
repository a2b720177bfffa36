//! The longitudinal bipolar montage: each electrode less the next one back, in five chains.

use super::{Step, derived, prepare_keys};
use crate::numeric::add_scaled;
use crate::problem::{Problem, Result};
use crate::recording::{Channel, Recording, bipolar, labels};
use crate::settings::Parameter;
use std::rc::Rc;

pub(super) const SENTENCE: &str = "EEG was derived in the longitudinal bipolar montage";

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DoubleBanana {}

impl DoubleBanana {
    /// Each derivation whose two electrodes are there: its name, and their indices.
    pub(crate) fn links(channels: &[Channel]) -> Vec<(String, [usize; 2])> {
        let named = |link: [usize; 2]| (link.map(|index| labels::short_name(&channels[index].name)).join("–"), link);
        bipolar::double_banana(channels).into_iter().map(named).collect()
    }
}

impl Step for DoubleBanana {
    fn keys(&self) -> Vec<Parameter> {
        prepare_keys(&["reference"])
    }

    fn apply(&self, input: Rc<Recording>) -> Result<Recording> {
        let links = Self::links(&input.channels);
        if links.is_empty() {
            return Err(Problem::new("it has no two neighbouring 10–20 electrodes", "Give the channels' names."));
        }
        let channel = |(name, [a, b]): &(String, [usize; 2])| {
            bipolar::derivation(name.clone(), &input.channels[*a], &input.channels[*b])
        };
        Ok(derived(
            &input.clone(),
            links.iter().map(channel).collect(),
            input.segments.clone(),
            move |channels, range| {
                let electrodes: Vec<usize> = channels.iter().flat_map(|&channel| links[channel].1).collect();
                let mut rows = input.read(&electrodes, range)?.into_iter();
                let difference = || {
                    let mut row = rows.next()?;
                    add_scaled(&mut row, -1.0, &rows.next()?);
                    Some(row)
                };
                Ok(std::iter::from_fn(difference).collect())
            },
        ))
    }

    fn methods(&self) -> Vec<String> {
        vec![format!("{SENTENCE}.")]
    }

    fn cache_key(&self) -> u64 {
        crate::text::fingerprint(self)
    }
}
