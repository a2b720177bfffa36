//! Some of a recording's channels.

use super::{Step, derived, prepare_keys};
use crate::problem::{Problem, Result};
use crate::recording::Recording;
use crate::settings::Parameter;
use crate::text;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Pick {
    channels: Vec<usize>,
}

impl Pick {
    /// By their indices, in the order wanted.
    pub fn new(channels: Vec<usize>) -> Self {
        Self { channels }
    }
}

impl Step for Pick {
    fn keys(&self) -> Vec<Parameter> {
        prepare_keys(&["channels", "exclude"])
    }

    fn apply(&self, input: Rc<Recording>) -> Result<Recording> {
        let channels: Option<Vec<_>> = self.channels.iter().map(|&index| input.channels.get(index).cloned()).collect();
        let channels =
            channels.ok_or_else(|| Problem::new("it lacks a channel that was chosen", "Choose them again."))?;
        let picked = self.channels.clone();
        Ok(derived(&input.clone(), channels, input.segments.clone(), move |rows, range| {
            input.read(&rows.iter().map(|&row| picked[row]).collect::<Vec<_>>(), range)
        }))
    }

    fn methods(&self) -> Vec<String> {
        vec![format!("The analysis took {}.", text::count(self.channels.len(), "channel"))]
    }

    fn cache_key(&self) -> u64 {
        text::fingerprint(self)
    }
}
