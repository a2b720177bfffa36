//! A [`Step`] turns a [`Recording`] into another, lazily, perhaps with other channels or segments. Whatever reads a
//! recording can then read the result.
//!
//! ```
//! use entrospect::recording::{Channel, Recording};
//! use entrospect::steps::{DoubleBanana, Step};
//! use std::rc::Rc;
//!
//! let mut channels = ["Fz", "Cz"].map(|name| Channel::new(name, "V", 100.0));
//! entrospect::recording::labels::place(&mut channels);
//! let recorded = Rc::new(Recording::from_rows(channels.to_vec(), vec![vec![5.0; 100], vec![3.0; 100]]));
//! let bipolar = DoubleBanana::default().apply(recorded)?;
//! assert_eq!((bipolar.channels[0].name.as_str(), bipolar.read(&[0], 0..1)?), ("Fz–Cz", vec![vec![2.0]]));
//! # Ok::<(), entrospect::problem::Problem>(())
//! ```

mod average_reference;
pub(crate) mod cleaned;
mod double_banana;
mod pick;
pub(crate) mod sentences;
pub(crate) mod sources;

pub use average_reference::AverageReference;
pub(crate) use average_reference::mean_of_present;
pub use cleaned::Cleaned;
pub use double_banana::DoubleBanana;
pub use pick::Pick;
pub use sources::Sources;

use crate::problem::Result;
use crate::recording::{Channel, Recording, Samples, Segment};
use crate::settings::Parameter;
use std::ops::Range;
use std::rc::Rc;

pub trait Step {
    /// The keys of a recipe that ask for it.
    fn keys(&self) -> Vec<Parameter>;

    /// Reads no samples; those are worked out as they are asked for.
    fn apply(&self, input: Rc<Recording>) -> Result<Recording>;

    /// What it does, in sentences for a paper's methods.
    fn methods(&self) -> Vec<String>;

    /// Equal, within one run of the program, for steps that give the same output from the same input.
    fn cache_key(&self) -> u64;
}

/// Each step in turn.
pub fn chain<'a>(input: Rc<Recording>, steps: impl IntoIterator<Item = &'a dyn Step>) -> Result<Rc<Recording>> {
    steps.into_iter().try_fold(input, |input, step| step.apply(input).map(Rc::new))
}

fn prepare_keys(keys: &[&str]) -> Vec<Parameter> {
    crate::prepare::PREPARE.iter().filter(|parameter| keys.contains(&parameter.key)).copied().collect()
}

struct Lazy<F>(F);

impl<F: Fn(&[usize], Range<u64>) -> Result<Vec<Vec<f64>>>> Samples for Lazy<F> {
    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        self.0(channels, range)
    }
}

/// A step's output, which keeps what the input says of itself. `read` gives values in each channel's unit.
fn derived(
    input: &Recording,
    mut channels: Vec<Channel>,
    segments: Vec<Segment>,
    read: impl Fn(&[usize], Range<u64>) -> Result<Vec<Vec<f64>>> + 'static,
) -> Recording {
    channels.iter_mut().for_each(|channel| channel.scale = 1.0);
    Recording {
        annotations: input.annotations.clone(),
        warnings: input.warnings.clone(),
        unstated: input.unstated,
        mains: input.mains,
        noise_reduction: input.noise_reduction.clone(),
        identifying: input.identifying.clone(),
        ..Recording::new(input.format, channels, segments, Lazy(read))
    }
}

#[cfg(test)]
mod tests;
