//! The longitudinal bipolar montage: each electrode less the next one back, in five chains.

use super::{Step, derived};
use crate::numeric::add_scaled;
use crate::problem::{Problem, Result};
use crate::recording::{Channel, Recording, labels};
use crate::settings::Parameter;
use std::rc::Rc;

const CHAINS: [&[&str]; 5] = [
    &["fp1", "f7", "t7", "p7", "o1"],
    &["fp2", "f8", "t8", "p8", "o2"],
    &["fp1", "f3", "c3", "p3", "o1"],
    &["fp2", "f4", "c4", "p4", "o2"],
    &["fz", "cz", "pz"],
];

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DoubleBanana {}

impl DoubleBanana {
    /// Each derivation whose two electrodes are there: its name, and their indices.
    pub(crate) fn links(channels: &[Channel]) -> Vec<(String, [usize; 2])> {
        let find =
            |site: &str| channels.iter().position(|own| own.position.is_some() && labels::electrode(&own.name) == site);
        let links =
            CHAINS.iter().flat_map(|chain| chain.windows(2)).filter_map(|link| Some([find(link[0])?, find(link[1])?]));
        let named = |link: [usize; 2]| (link.map(|index| labels::short_name(&channels[index].name)).join("–"), link);
        links.filter(|&[a, b]| channels[a].rate == channels[b].rate).map(named).collect()
    }
}

impl Step for DoubleBanana {
    /// Only the viewer asks for it.
    fn keys(&self) -> Vec<Parameter> {
        Vec::new()
    }

    fn apply(&self, input: Rc<Recording>) -> Result<Recording> {
        let links = Self::links(&input.channels);
        if links.is_empty() {
            return Err(Problem::new("it has no two neighbouring 10–20 electrodes", "Give the channels' names."));
        }
        let channel = |(name, [a, b]): &(String, [usize; 2])| Channel {
            name: name.clone(),
            position: None,
            is_marked_bad: input.channels[*a].is_marked_bad || input.channels[*b].is_marked_bad,
            ..input.channels[*a].clone()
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
        vec!["EEG was derived in the longitudinal bipolar montage.".into()]
    }

    fn cache_key(&self) -> u64 {
        crate::text::fingerprint(self)
    }
}
