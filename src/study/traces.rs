//! The released interface of the trace viewer. [`reading`](crate::reading) has all of its montages.

pub use crate::compat::traces::{Derivation, Montage, tile};
pub use crate::reading::Layer;
