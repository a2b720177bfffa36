//! The library and the command line, through their public faces. One program, so that it links once.

mod cleaning;
mod cohorts;
mod command_line;
mod common;
mod edf;
mod measures;
mod preparation;
mod project;
mod recipes;
mod statistics;
mod tables;
