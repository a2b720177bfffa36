//! The library and the command line, through their public faces. One program, so that it links once.

// Expected values may use the platform's own functions, and the released names are called to show that they still work.
#![allow(clippy::disallowed_methods, deprecated)]

mod checks;
mod cleaning;
mod clinical;
mod cohorts;
mod command_line;
mod common;
mod edf;
mod events;
mod exports;
mod figures;
mod formats;
mod invented;
mod measures;
mod microstates;
mod models;
mod networks;
mod output_folder;
mod preparation;
mod project;
mod python_functions;
mod quality;
mod reading;
mod recipes;
mod references;
mod released;
mod reports;
mod sources;
mod standard;
mod statistics;
mod subjects;
mod summary;
mod survival;
mod tables;
mod workflows;
