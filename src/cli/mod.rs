//! The command line, which is the crate's one face that knows of files and threads.

mod arguments;
mod bids;
mod clinical;
mod disk;
mod export;
mod find;
mod info;
mod memory;
mod outputs;
mod run;
mod simulate;
mod verify;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use std::ffi::OsString;
use std::io::Write;

const BAD_INPUT: u8 = 1;
const SOME_FAILED: u8 = 3;

/// Does what the program's name and the words after it say, and gives the exit status. Wrong usage ends the process.
///
/// ```
/// assert_eq!(entrospect::cli::main(["entrospect", "info", "no such file.edf"].map(Into::into)), 1);
/// ```
pub fn main(words: impl IntoIterator<Item = OsString>) -> u8 {
    memory::keep_freed_blocks();
    let status = |failed: usize| if failed > 0 { SOME_FAILED } else { 0 };
    let done = match Arguments::parse_from(words).command {
        Command::Info(arguments) => info::run(&arguments).map(|()| 0),
        Command::Export(arguments) => export::run(&arguments).map(status),
        Command::Run(arguments) => run::run(&arguments).map(status),
        Command::Verify(arguments) => verify::run(&arguments).map(|()| 0),
        Command::Reference(arguments) => clinical::reference(&arguments).map(status),
        Command::Review(arguments) => clinical::review(&arguments).map(|()| 0),
        Command::Bids(arguments) => bids::run(&arguments).map(status),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "entrospect", &mut script);
            _ = std::io::stdout().write_all(&script);
            Ok(0)
        }
        Command::Simulate(arguments) => simulate::run(&arguments).map(|()| 0),
        Command::Licence => {
            _ = std::io::stdout().write_all(include_bytes!("../../LICENSE-FREESURFER"));
            Ok(0)
        }
    };
    done.unwrap_or_else(|problem| {
        say(problem);
        BAD_INPUT
    })
}

/// A line on standard error. Names come from files, so their control characters must not reach the terminal.
fn say(message: impl std::fmt::Display) {
    eprintln!("{}", entrospect::text::shortened(&message.to_string(), usize::MAX));
}

/// The same on standard output, whose reader may have left.
fn tell(message: impl std::fmt::Display) {
    _ = writeln!(std::io::stdout(), "{}", entrospect::text::shortened(&message.to_string(), usize::MAX));
}
