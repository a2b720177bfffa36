use crate::{cargo, checks, npm_tool, run, setup};
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const PAGE: &str = "dist/entrospect.html";

pub fn target_folder() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or("target".into(), PathBuf::from)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Tuning {
    /// As users get it, and as it is tested and timed.
    Released,
    /// Compiled in small pieces that are kept between builds. It gives the same values, perhaps more slowly.
    Quick,
}

pub fn page(tuning: Tuning) -> Result<()> {
    setup::wasm_target()?;
    setup::npm_packages()?;
    let mut compile = cargo();
    compile.args(["rustc", "--locked", "--lib", "--crate-type=cdylib", "--no-default-features"]);
    compile.args(["--profile=wasm", "--target", setup::WASM]);
    if tuning == Tuning::Quick {
        // For this package alone, so that both tunings share the compiled dependencies.
        compile.args(["--config", "profile.wasm.package.entrospect.incremental=true", "--", "-Clto=off"]);
    }
    run(&mut compile)?;
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(target_folder().join(setup::WASM).join("wasm/entrospect.wasm"))
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(std::env::var_os("ENTROSPECT_PROFILE").is_none())
        .remove_producers_section(true)
        .generate("www/generated")?;
    run(npm_tool("tsx").args(["www/bundle.ts", PAGE]))
}

/// The first release's page, for the benchmarks to race. It is built once, in a clone in the target folder.
pub fn released_page() -> Result<()> {
    let clone = target_folder().join("released");
    if clone.join(PAGE).exists() {
        return Ok(());
    }
    if !clone.exists() {
        run(Command::new("git").args(["clone", "--quiet", "--no-checkout", "."]).arg(&clone))?;
    }
    run(Command::new("git").args(["checkout", "--quiet", checks::RELEASED]).current_dir(&clone))?;
    run(cargo().args(["xtask", "page"]).env_remove("CARGO_TARGET_DIR").current_dir(clone))
}

pub fn command_line() -> Result<()> {
    run(cargo().args(["build", "--locked", "--release"]))
}

/// From the wasm that [`page`] built.
pub fn npm_package() -> Result<()> {
    run(npm_tool("tsx").arg("packages/npm/pack.ts"))
}

pub fn wheel(profile: &str, folder: &Path) -> Result<()> {
    let python = setup::tools()?;
    run(Command::new(python.with_file_name("maturin"))
        .args(["build", "--locked", "--profile", profile, "--out"])
        .arg(folder)
        .arg("--interpreter")
        .arg(python))
}

pub fn everything() -> Result<()> {
    page(Tuning::Released)?;
    npm_package()?;
    command_line()?;
    if which::which(setup::PYTHON).is_err() {
        eprintln!("The wheel was not built, because Python is not installed.");
        return Ok(());
    }
    wheel("release", Path::new("dist"))
}
