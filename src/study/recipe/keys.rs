//! The keys that belong to no stage or measure.

use crate::settings::{Parameter, Shape};

pub const GENERAL: &[Parameter] = &[
    Parameter::new("title", "Title", Shape::Text, "Heads the report."),
    Parameter::new("about", "About", Shape::Text, "What the recipe is for."),
    Parameter::new("seed", "Seed", Shape::Whole(0, u32::MAX), "Seeds everything random.").default("1"),
];

pub const SPECTRUM: &[Parameter] = &[
    Parameter::new(
        "method",
        "Method",
        Shape::Word,
        "The transform of each epoch's autocorrelation, Welch's average of Hann windows, or Slepian tapers.",
    )
    .or(&["autocorrelation", "welch", "multitaper"])
    .default("\"autocorrelation\""),
    Parameter::new(
        "window_seconds",
        "Welch window (s)",
        Shape::Number(0.01, 1e4),
        "Windows overlap by half, within each epoch.",
    )
    .default("2"),
    Parameter::new(
        "half_bandwidth",
        "Multitaper half-bandwidth",
        Shape::Number(1.0, 32.0),
        "Time × half the bandwidth.",
    )
    .default("4"),
];

pub const NAME: Parameter = Parameter::new(
    "name",
    "Name",
    Shape::Text,
    "Its name in the tables. If absent, its kind, and for repeats the settings that differ.",
);
