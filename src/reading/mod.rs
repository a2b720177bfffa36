//! A recording as a clinician reads it: [`Traces`] in a [`Montage`] with display [`Filters`], [`Trends`] over all of it,
//! and the [`ReaderNotes`] that are left on it. No montage or filter here touches an analysis.
//!
//! ```
//! use entrospect::reading::{Display, Montage, Traces};
//! use entrospect::recording::{Channel, Recording, labels};
//! use std::rc::Rc;
//!
//! let mut channels = ["C3", "Cz"].map(|name| Channel::new(name, "V", 100.0));
//! labels::place(&mut channels);
//! let recording = Rc::new(Recording::from_rows(channels.to_vec(), vec![vec![5e-6; 100], vec![3e-6; 100]]));
//! let traces = Traces::of(recording, &Display::of(Montage::Transverse));
//! assert_eq!((traces.lines()[0].name.as_str(), traces.lines()[0].unit.as_str()), ("C3–Cz", "µV"));
//! assert!((traces.samples(0, 0.0..1.0)?[0] - 2.0).abs() < 1e-9);
//! # Ok::<(), entrospect::problem::Problem>(())
//! ```

mod display;
mod layer;
mod lines;
mod montage;
mod notes;
mod own_montage;
mod page;
#[cfg(any(test, target_arch = "wasm32"))]
pub(crate) mod selection;
mod traces;
mod trends;

pub use display::{Display, Filters};
pub use layer::Layer;
pub(crate) use layer::SCREEN_COLUMNS;
pub use lines::{Line, Side};
pub use montage::Montage;
pub use notes::{NamedMontage, ReaderNotes};
pub use page::{ChosenPage, Page};
pub use traces::Traces;
pub(crate) use traces::samples_within;
pub use trends::Trends;
pub(crate) use trends::{SPECTROGRAM_HERTZ, SideTrend};
