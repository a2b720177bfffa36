//! The command line. Its code is in the library, since the Python wheel carries it too.

fn main() -> std::process::ExitCode {
    entrospect::cli::main(std::env::args_os()).into()
}
