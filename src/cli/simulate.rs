use crate::cli::arguments::Simulate;
use crate::cli::outputs::Outputs;
use entrospect::formats::edf;
use entrospect::problem::Result;
use entrospect::recording::Recording;
use entrospect::simulate::{self, Example};
use rayon::prelude::*;

pub fn run(arguments: &Simulate) -> Result<()> {
    let (count, seconds, outputs) = (arguments.subjects as usize, arguments.seconds.into(), Outputs::default());
    let write = |path: String, recording: Recording| {
        outputs.stream(&arguments.out.join(path), |sink| edf::write(&recording, sink)).map(drop)
    };
    let is_asked = |example: &Example| arguments.example.as_deref() == Some(example.recipe());
    if let Some(example) = [Example::Evoked, Example::Microstates].into_iter().find(is_asked) {
        let subject = |index: usize| write(example.path(index), example.recording(index, seconds, arguments.seed));
        return (0..count).into_par_iter().try_for_each(subject);
    }
    let children = simulate::cohort(count, arguments.seed);
    children.par_iter().try_for_each(|child| write(child.path(), child.recording(seconds)))?;
    outputs.write(&arguments.out.join("participants.tsv"), simulate::participants(&children))
}
