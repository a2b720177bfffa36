//! Entropies, spectra, connectivity and group statistics of MEG and EEG recordings.
//!
//! ```text
//! bytes → formats → Recording → steps → epochs → measures → Values → statistics → findings → figures, report
//!                       └──────────────────────── Workspace ────────────────────────┘
//! ```
//!
//! | Type | Is |
//! |---|---|
//! | [`Recording`](recording::Recording) | Channels over segments of time, read lazily. [`formats::open`] gives one |
//! | [`Step`](steps::Step) | Turns a recording into another: a reference, a montage, filtering and cleaning, sources |
//! | [`Traces`](reading::Traces) | A recording as a clinician reads it, in a montage with display filters |
//! | [`Recipe`](study::Recipe) | What to do, checked once: preparation, epochs, measures and tests |
//! | [`Analysis`](study::Analysis) | A recipe fitted to one recording. It gives an [`Outcome`](study::Outcome) |
//! | [`Values`](values::Values) | A measure as a labelled array: sites, by bands, scales or frequencies |
//! | [`Export`](export::Export) | A recording as a recipe cleans it, written for other programs |
//! | [`Workspace`](workspace::Workspace) | The open study: who is who, the recipe, decisions, results and undo |
//! | [`Results`](report::files::Results) | A finished study, from which the report and every file are made |
//! | [`Problem`](problem::Problem), [`Notice`](notice::Notice) | What stops the work, and what the user should know |
//!
//! The relative power of a 10 Hz rhythm, from a file's bytes:
//!
//! ```
//! use entrospect::cleaning::Decisions;
//! use entrospect::formats::{self, Assumptions, Source};
//! use entrospect::study::{Analysis, Recipe};
//! use entrospect::values::{AxisName, Point, Space};
//!
//! let line = |sample: u32| {
//!     let seconds = f64::from(sample) / 200.0;
//!     format!("{seconds},{}\n", (std::f64::consts::TAU * 10.0 * seconds).sin())
//! };
//! let file = "time,Oz\n".to_owned() + &(0..4000).map(line).collect::<String>();
//! let recording = formats::open("alpha.csv", Source::new(file.into_bytes()), &Assumptions::default())?;
//!
//! let recipe = Recipe::built_in("overview").unwrap();
//! let outcome = Analysis::new(&recording, &recipe)?.whole(&Decisions::default(), None)?;
//!
//! let power = outcome.values(&recipe, "relative_power", Space::Channels).unwrap();
//! let alpha = power.at(AxisName::Band, &Point::Name("alpha".into())).unwrap();
//! assert!(alpha.at_site("Oz").unwrap().cells()[0] > 0.95);
//! # Ok::<(), entrospect::problem::Problem>(())
//! ```
//!
//! [`workspace`] has an example of a whole study. Each module imports only those listed before it in this file, and none
//! but the command line knows of a browser, a file system or a thread.

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

pub mod problem;

pub mod text;

pub mod notice;

pub mod csv;

pub mod numeric;

pub mod values;

pub mod settings;

pub mod signal;

pub mod entropy;

pub mod recording;

pub mod formats;

pub mod sources;

pub mod prepare;

pub mod cleaning;

pub mod steps;

pub mod reading;

pub mod measures;

pub mod statistics;

pub mod study;

pub mod export;

pub mod findings;

pub mod clinical;

pub mod figures;

pub mod report;

pub mod workspace;

pub mod simulate;

pub mod lessons;

// No stage: it keeps the released interface of them all.
mod compat;

#[cfg(target_arch = "wasm32")]
mod wasm;

#[cfg(feature = "cli")]
pub mod cli;
// The command line names the core as any other program would.
#[cfg(feature = "cli")]
extern crate self as entrospect;
