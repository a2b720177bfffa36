//! The library and the command line, through their public faces. One program, so that it links once.

mod cleaning;
mod clinical;
mod cohorts;
mod command_line;
mod common;
mod edf;
mod formats;
mod measures;
mod preparation;
mod project;
mod recipes;
mod released;
mod reports;
mod statistics;
mod survival;
mod tables;
mod workflows;
