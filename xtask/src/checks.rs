//! The commands that judge the code: the quick loop, every test, and the comparison with the released interface.

use crate::{build, cargo, npm_tool, run, setup};
use anyhow::{Context, Result};
use std::path::Path;
use std::process::Command;

/// The commit whose interface every later one keeps.
pub const RELEASED: &str = "745c218";

/// Tests that need the real recordings are marked as ignored, and are included where those are.
fn rust_tests(targets: &[&str], filters: &[&str]) -> Result<()> {
    let mut command = cargo();
    command.args(["test", "--locked"]).args(targets).arg("--").args(filters);
    if Path::new("../shared").exists() {
        command.arg("--include-ignored");
    }
    run(&mut command)
}

/// The Rust tests whose names hold any of the `filters`, with no browser and no packages.
pub fn check(filters: &[&str]) -> Result<()> {
    rust_tests(&["--lib", "--test", "core"], filters)
}

fn every_rust_test() -> Result<()> {
    rust_tests(&["--test", "core"], &[])?;
    rust_tests(&["--doc"], &[])?;
    // These need a second build of the whole crate. Optimising it would take longer than it saves them.
    rust_tests(&["--lib", "--config", "profile.dev.package.entrospect.opt-level=0"], &[])
}

/// The page's state against the wasm that was last built, in Node.
fn page_state() -> Result<()> {
    let paths = std::fs::read_dir("tests/page")?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    run(npm_tool("tsx").arg("--test").args(paths.iter().filter(|path| path.to_string_lossy().ends_with(".test.ts"))))
}

pub fn test() -> Result<()> {
    setup::npm_packages()?;
    // Each of these leaves a core idle for long stretches, so they run side by side.
    let page = std::thread::spawn(|| {
        let browsers = [setup::browser()?, setup::firefox(), setup::webkit(), setup::pdf_renderer()];
        build::page(build::Tuning::Released)?;
        page_state()?;
        build::npm_package()?;
        build::wheel("wheel-test", &build::target_folder().join("wheels")).map(|()| browsers)
    });
    let core = every_rust_test();
    let browsers = page.join().ok().context("building the page stopped")??;
    core?;
    run(npm_tool("playwright").args(["test", "--config", "tests"]).envs(browsers.into_iter().flatten()))
}

/// Fails if a program that compiles against the released crate would not compile against this one.
pub fn compat() -> Result<()> {
    run(Command::new(setup::semver_checks()?)
        .args(["semver-checks", "--package", "entrospect", "--baseline-rev", RELEASED])
        .args(["--release-type", "minor", "--default-features"]))
}
