//! A participants table: `participant_id`, `group`, and any covariates.

pub use crate::study::design::table::Participants;
