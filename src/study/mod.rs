//! A [`Recipe`] applied to recordings. An [`Analysis`] of one recording splits into [`Job`]s whose pieces make an
//! [`Outcome`]; the outcomes' [`Summary`]s and the study's [`Member`]s make a [`Cohort`].

mod analysis;
pub mod arrays;
mod axes;
pub mod cohort;
pub mod companion;
pub(crate) mod curves;
pub mod design;
mod facts;
mod limits;
mod microstates;
mod outcome;
pub mod quality;
pub mod recipe;
pub mod saved;
mod site_reader;
pub(crate) mod sites;
mod summarise;
mod survey;
mod test_kinds;
pub mod traces;
pub(crate) mod trials;

pub use analysis::{Analysis, Job, Piece};
pub use cohort::{Cohort, Member};
pub use facts::Facts;
pub use microstates::Microstates;
pub(crate) use outcome::Measured;
pub use outcome::{Detail, Heading, Outcome, Quality, Series, Spectra, Summary};
pub use recipe::Recipe;
#[cfg(target_arch = "wasm32")]
pub(crate) use sites::drawn_region;
pub use sites::{Level, SiteValue};
pub(crate) use test_kinds::{LINEAR_MODEL, NETWORK};
pub use test_kinds::{TESTS, TestDefinition, TestKind};
pub use trials::Trials;
