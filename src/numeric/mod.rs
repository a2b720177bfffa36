//! Arithmetic that knows nothing of recordings: summaries, vectors, linear algebra and seeded noise.

pub mod exponents;
pub mod lanes;
pub mod linear;
pub mod panels;
pub mod random;
mod summary;

pub use summary::*;
