//! The project's commands. Each installs what it is missing.

mod build;
mod fuzz;
mod serve;
mod setup;

use anyhow::{Context, Result, bail, ensure};
use std::path::Path;
use std::process::Command;

const USAGE: &str = "\
cargo xtask serve [PORT]    build the page and serve it on this machine
cargo xtask test            run the Rust tests, the browser tests and those of the packages
cargo xtask build           write the page, the npm package and the wheel to dist/, and target/release/entrospect
cargo xtask page            write only dist/entrospect.html
cargo xtask bench [NAME]    time the page beside the Python peers; NAME picks benchmarks
cargo xtask fuzz [PARSER]   fuzz each parser for ten minutes
cargo xtask expected        make the tests' expected values again with the Python peers";

fn main() -> Result<()> {
    std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["serve", ref port @ ..] => {
            let port = port.first().map(|port| port.parse()).transpose().context("the port is not a number")?;
            build::page()?;
            serve::serve(port)
        }
        ["page"] => build::page(),
        ["build"] => build::everything(),
        ["test"] => test(),
        ["bench", ref names @ ..] => {
            build::page()?;
            build::command_line()?;
            run(cargo().args(["bench", "--locked", "--no-run", "--benches"]))?;
            run(npm_tool("tsx")
                .arg("benches/main.ts")
                .args(names)
                .envs(setup::browser()?)
                .env("ENTROSPECT_PYTHON", setup::peers()?))
        }
        ["fuzz", ref parsers @ ..] => fuzz::fuzz(parsers),
        ["expected"] => run(Command::new(setup::peers()?).arg("tests/expected/make.py")),
        _ => bail!("choose one of:\n{USAGE}"),
    }
}

fn test() -> Result<()> {
    setup::npm_packages()?;
    // Each of these leaves a core idle for long stretches, so they run side by side.
    let page = std::thread::spawn(|| {
        let browsers = [setup::browser()?, setup::firefox()];
        build::page()?;
        build::npm_package()?;
        build::wheel("wheel-test", &build::target_folder().join("wheels")).map(|()| browsers)
    });
    let core = run(cargo().args(["test", "--locked"]));
    let browsers = page.join().ok().context("building the page stopped")??;
    core?;
    run(npm_tool("playwright").arg("test").envs(browsers.into_iter().flatten()))
}

fn run(command: &mut Command) -> Result<()> {
    let status =
        command.status().with_context(|| format!("could not start {:?}; is it installed?", command.get_program()))?;
    ensure!(status.success(), "{command:?} failed");
    Ok(())
}

fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// Found by `which`, since on Windows it is a script.
fn npm() -> Command {
    Command::new(which::which("npm").unwrap_or("npm".into()))
}

fn npm_tool(name: &str) -> Command {
    let mut command = npm();
    command.args(["exec", "--no", "--", name]);
    command
}
