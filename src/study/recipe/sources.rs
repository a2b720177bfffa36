//! What a recipe with sources cannot also ask for.

use super::Recipe;
use crate::measures::Form;
use crate::prepare::Reference;
use crate::problem::{Problem, Result};
use crate::recording::ChannelKind;

impl Recipe {
    pub(crate) fn has_sources(&self) -> bool {
        self.pipeline().has_sources
    }

    pub(super) fn check_sources(&self) -> Result<()> {
        let pipeline = self.pipeline();
        let (cause, remedy) = if !pipeline.has_sources {
            return Ok(());
        } else if matches!(pipeline.reference, Reference::Laplacian | Reference::DoubleBanana) {
            (
                "sources need the potential at single electrodes, which this reference does not leave",
                "Choose the average reference",
            )
        } else if pipeline.sensors.is_some_and(|kind| kind != ChannelKind::Eeg) {
            ("sources are estimated from EEG alone, and the recipe takes only MEG", "Remove the restriction to sensors")
        } else if self.entry_of(Form::Microstates).is_some() {
            ("microstates are maps of the scalp, and sources replace those with parcels", "Remove the microstates")
        } else if !self.connection_regions.is_empty() {
            (
                "with sources, connections join the lobes, and the recipe has its own regions for them",
                "Reset those regions",
            )
        } else {
            return Ok(());
        };
        Err(Problem::new(cause, format!("{remedy}, or leave sources off.")))
    }
}
