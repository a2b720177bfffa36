//! One person's recording: by itself, against a [`Reference`] of controls, and against an earlier visit. It describes, and never
//! diagnoses.

mod compare;
mod description;
mod eyes;
mod quality;
mod reference;
mod rhythm;
pub mod visits;

pub(crate) use compare::POSSIBLE_AGES;
pub use compare::{Comparison, Placed};
pub use description::Description;
pub(crate) use description::{LEAST_SECONDS, Rhythm};
pub(crate) use eyes::is_about_eyes;
pub(crate) use quality::poor;
pub use reference::Reference;
pub(crate) use rhythm::SOUGHT;

use crate::study::Recipe;

/// The recipe with each epoch's value kept wherever a measure can keep it. No other value changes.
pub fn with_time_courses(recipe: &Recipe) -> Recipe {
    let mut table = recipe.table();
    let measures = table.get_mut("measure").and_then(toml::Value::as_array_mut).into_iter().flatten();
    measures.filter_map(|measure| measure.get_mut("time_course")).for_each(|flag| *flag = true.into());
    Recipe::check(table).expect("only flags were changed")
}

fn refuse_sources(sites: &[crate::recording::Channel]) -> crate::problem::Result<()> {
    if crate::sources::parcels::are_parcels(sites) {
        return Err(crate::problem::Problem::new(
            "the clinical review is of sensors, since a template's sources say too little about one person",
            "Choose a recipe without sources, such as standard.",
        ));
    }
    Ok(())
}
