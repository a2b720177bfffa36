//! How far a run has got.

use crate::cli::tell;
use indicatif::{ProgressBar, ProgressStyle};

/// The Python package sets this, and draws its own bar from lines such as `3 121 recordings` on standard output.
const AS_LINES: &str = "ENTROSPECT_PROGRESS_LINES";

pub struct Counter {
    bar: ProgressBar,
    /// What is counted, if it is told in lines.
    told: Option<String>,
}

impl Counter {
    pub fn new(count: usize, steps: &str) -> Self {
        let template = format!("{{wide_bar}} {{pos}}/{{len}} {steps}, {{eta}} left");
        let style = ProgressStyle::with_template(&template).expect("a valid template");
        let counter = Self {
            bar: ProgressBar::new(count as u64).with_style(style),
            told: std::env::var_os(AS_LINES).map(|_| steps.to_owned()),
        };
        counter.add(0);
        counter
    }

    pub fn add(&self, done: u64) {
        self.bar.inc(done);
        if let Some(steps) = &self.told {
            tell(format_args!("{} {} {steps}", self.bar.position(), self.bar.length().unwrap_or(0)));
        }
    }

    pub fn finish(self) {
        self.bar.finish_and_clear();
    }
}
