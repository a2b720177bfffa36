//! The core as the page calls it. [`study`] holds the open study on the page's own thread; the rest runs on its workers.
//!
//! Small values cross as plain objects, whose TypeScript types are generated from the Rust ones. Results cross as bytes,
//! which the page keeps in blobs and never reads. Errors are thrown as `Problem` objects.

mod charts;
mod clinical;
mod explorer;
mod exports;
mod file_store;
mod form_edits;
mod formulas;
mod growing_blob;
mod kernels;
mod lessons;
mod opened;
mod outcomes;
mod renaming;
mod results;
mod selected;
mod setup;
mod slices;
mod study;
mod verdicts;
mod viewed;
mod vocabulary;
mod wire;
