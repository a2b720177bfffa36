//! The figures that need more of a recording than its tabled values: curves, graphs and the maps of microstates.

use super::sides::Side;
use super::{Draft, microstates, networks, responses};
use crate::findings::leads::Lead;
use crate::measures::{Form, Placing, graph};
use crate::problem::Result;
use crate::study::{Cohort, Outcome, Recipe};

#[derive(Clone, Copy)]
pub(super) struct Details<'a> {
    pub cohort: &'a Cohort<'a>,
    pub recipe: &'a Recipe,
    /// By the place of a recording in the cohort.
    pub outcome: &'a dyn Fn(usize) -> Result<Outcome>,
    pub sides: &'a [Side],
    pub leads: &'a [Lead<'a>],
}

impl Details<'_> {
    /// Of one of the recipe's measures. An outcome that cannot be read costs these figures, and not the report.
    pub fn add_figures(&self, section: &mut Draft, entry: usize) {
        section.warnings.extend(super::sources::inflation(self.recipe, entry));
        for (feature, heading) in self.cohort.features.iter().map(|own| &own.heading).enumerate() {
            let added = match (self.recipe.form_of(heading), self.recipe.placing(heading)) {
                _ if heading.entry != entry => continue,
                (Form::Microstates, Placing::Unplaced) => microstates::figures(section, self, feature),
                _ if self.sides.is_empty() => continue,
                (_, Placing::Unplaced) => responses::figures(section, self, feature),
                (Form::Graph, _) if graph::strength_of(heading.output) == heading.output => {
                    networks::figure(section, self, feature)
                }
                (Form::Pairs, _) if self.recipe.has_sources() => networks::figure(section, self, feature),
                _ => continue,
            };
            section.warnings.extend(added.err().map(|problem| format!("Some figures are missing: {problem}")));
        }
    }
}
