//! Arithmetic that knows nothing of recordings: summaries, vectors, linear algebra and seeded noise.

pub mod exponents;
pub(crate) mod graph;
pub(crate) mod kmeans;
pub mod lanes;
pub mod linear;
pub mod panels;
pub mod random;
pub(crate) mod rows;
mod summary;

#[allow(deprecated)]
pub use crate::compat::place_of_largest;
pub use summary::*;
