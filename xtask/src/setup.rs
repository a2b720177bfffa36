//! Installs what is missing, and nothing that is there.

use crate::{build, cargo, npm, npm_tool, run};
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const WASM: &str = "wasm32-unknown-unknown";
const BROWSERS: [&str; 7] = [
    "chromium",
    "google-chrome",
    "google-chrome-stable",
    "chromium-browser",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
];

fn output(program: &str, arguments: &[&str]) -> Result<String> {
    Ok(String::from_utf8(Command::new(program).args(arguments).output()?.stdout)?.trim().to_owned())
}

pub fn wasm_target() -> Result<()> {
    if Path::new(&output("rustc", &["--print", "target-libdir", "--target", WASM])?).exists() {
        return Ok(());
    }
    run(Command::new("rustup").args(["target", "add", WASM])).with_context(|| format!("install Rust's {WASM} target"))
}

/// Does `install` unless `stamp` shows that it was done for this content of `list`.
fn once_for(list: &str, stamp: &Path, install: impl FnOnce() -> Result<()>) -> Result<()> {
    let wanted = std::fs::read(list)?;
    if std::fs::read(stamp).ok().as_ref() != Some(&wanted) {
        install()?;
        std::fs::write(stamp, wanted)?;
    }
    Ok(())
}

pub fn npm_packages() -> Result<()> {
    once_for("package-lock.json", Path::new("node_modules/.installed"), || {
        run(npm().args(["ci", "--no-audit", "--no-fund"]))
    })
}

/// The program that `variable` or the path gives. Where Debian's `packages` can be installed unasked, they are.
fn program_from(variable: &str, names: &[&str], packages: &[&str]) -> Option<PathBuf> {
    let installed = || {
        std::env::var_os(variable).map(PathBuf::from).or_else(|| names.iter().find_map(|name| which::which(name).ok()))
    };
    if installed().is_none() && output("id", &["-u"]).is_ok_and(|user| user == "0") && which::which("apt-get").is_ok() {
        let apt =
            |arguments: &[&str]| run(Command::new("apt-get").args(arguments).env("DEBIAN_FRONTEND", "noninteractive"));
        _ = apt(&["update", "-qq"]).and_then(|()| {
            apt(&[&["install", "-y", "-qq", "--no-install-recommends", "fonts-liberation"], packages].concat())
        });
    }
    installed()
}

/// The variable that tells the tests where Poppler's renderer is; without it, no printed page is measured.
pub fn pdf_renderer() -> Option<(&'static str, PathBuf)> {
    const VARIABLE: &str = "ENTROSPECT_PDFTOPPM";
    program_from(VARIABLE, &["pdftoppm"], &["poppler-utils"]).map(|path| (VARIABLE, path))
}

/// The variable that tells the tests where Firefox is; without it, its one test is skipped.
pub fn firefox() -> Option<(&'static str, PathBuf)> {
    const VARIABLE: &str = "ENTROSPECT_FIREFOX";
    let names = ["firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox"];
    program_from(VARIABLE, &names, &["firefox-esr"]).map(|path| (VARIABLE, path))
}

/// Likewise for the driver of WebKitGTK, which runs on a display of its own.
pub fn webkit() -> Option<(&'static str, PathBuf)> {
    const VARIABLE: &str = "ENTROSPECT_WEBKIT";
    let driver = program_from(VARIABLE, &["WebKitWebDriver"], &["webkit2gtk-driver", "xvfb", "xauth"])?;
    which::which("xvfb-run").is_ok().then_some((VARIABLE, driver))
}

/// The variable that tells the tests which browser to drive; none for Playwright's own.
pub fn browser() -> Result<Option<(&'static str, PathBuf)>> {
    const VARIABLE: &str = "ENTROSPECT_BROWSER";
    let installed = program_from(VARIABLE, &BROWSERS, &["chromium"]);
    if installed.is_none() {
        run(npm_tool("playwright").args(["install", "chromium"])).with_context(|| {
            format!("the browser tests need Chrome or Chromium: install one, or set {VARIABLE} to its path")
        })?;
    }
    Ok(installed.map(|path| (VARIABLE, path)))
}

/// Kept in the target folder. Unoptimised, it installs in a fraction of the time.
pub fn semver_checks() -> Result<PathBuf> {
    let root = build::target_folder().join("semver-tool");
    let program = root.join("bin/cargo-semver-checks").with_extension(std::env::consts::EXE_EXTENSION);
    if !program.exists() {
        run(cargo()
            .args(["install", "--locked", "--debug", "cargo-semver-checks", "--version", "0.51.0", "--root"])
            .arg(root))?;
    }
    Ok(program)
}

pub const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };

/// A Python that has the peer libraries.
pub fn peers() -> Result<PathBuf> {
    python_with("benches/requirements.txt", "peers")
}

/// A Python that builds the wheel and runs the workflow and the manual's examples.
pub fn tools() -> Result<PathBuf> {
    python_with("tests/packages/requirements.txt", "tools")
}

fn python_with(list: &str, name: &str) -> Result<PathBuf> {
    let folder = std::path::absolute(build::target_folder().join(name))?;
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    once_for(list, &folder.join(".installed"), || {
        run(Command::new(PYTHON).args(["-m", "venv"]).arg(&folder))?;
        run(Command::new(&python).args(["-m", "pip", "install", "--quiet", "-r", list]))
    })?;
    Ok(python)
}
