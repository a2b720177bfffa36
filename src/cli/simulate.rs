use crate::cli::arguments::Simulate;
use crate::cli::outputs::Outputs;
use entrospect::formats::edf;
use entrospect::problem::Result;
use entrospect::simulate;
use rayon::prelude::*;

pub fn run(arguments: &Simulate) -> Result<()> {
    let (children, outputs) = (simulate::cohort(arguments.subjects as usize, arguments.seed), Outputs::default());
    children.par_iter().try_for_each(|child| {
        outputs
            .stream(&arguments.out.join(child.path()), |sink| {
                edf::write(&child.recording(arguments.seconds.into()), sink)
            })
            .map(drop)
    })?;
    outputs.write(&arguments.out.join("participants.tsv"), simulate::participants(&children))
}
