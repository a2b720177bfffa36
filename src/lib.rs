//! Entropies, spectra, connectivity and group statistics of MEG and EEG recordings.
//!
//! ```text
//! bytes → formats → Recording → prepare → epochs → measures → study → figures, report
//! ```
//!
//! Each module imports only those listed before it. None knows of a browser, a file system or a thread.

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

pub mod problem;

pub mod text;

pub mod csv;

pub mod numeric;

pub mod settings;

pub mod signal;

pub mod entropy;

pub mod recording;

pub mod formats;

pub mod prepare;

pub mod cleaning;

pub mod measures;

pub mod statistics;

pub mod study;

pub mod findings;

pub mod clinical;

pub mod figures;

pub mod report;

pub mod simulate;

pub mod lessons;

#[cfg(target_arch = "wasm32")]
mod wasm;
