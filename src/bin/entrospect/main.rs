//! The command line.

mod arguments;
mod export;
mod files;
mod info;
mod run;
mod simulate;

use arguments::{Arguments, Command};
use clap::Parser;
use std::process::ExitCode;

const BAD_INPUT: u8 = 1;
const SOME_FAILED: u8 = 3;

fn main() -> ExitCode {
    let done = match Arguments::parse().command {
        Command::Info(arguments) => info::run(&arguments).map(|()| 0),
        Command::Export(arguments) => export::run(&arguments).map(|()| 0),
        Command::Run(arguments) => run::run(&arguments).map(|failed| if failed > 0 { SOME_FAILED } else { 0 }),
        Command::Simulate(arguments) => simulate::run(&arguments).map(|()| 0),
    };
    ExitCode::from(done.unwrap_or_else(|problem| {
        say(problem);
        BAD_INPUT
    }))
}

/// A line on standard error. Names come from files, so their control characters must not reach the terminal.
fn say(message: impl std::fmt::Display) {
    eprintln!("{}", entrospect::text::shortened(&message.to_string(), usize::MAX));
}
