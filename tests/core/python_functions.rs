//! The Python package has a typed function for each measure. They are written from the table of measures.

use crate::common::project;
use entrospect::measures::{Definition, Family, MEASURES};
use entrospect::settings::{Parameter, Shape};

const FILE: &str = "packages/python/entrospect/measures.py";
const HEAD: &str = r#""""A function for each measure. None of them filters or cleans, and NaN is a missing value.

Each measure of one channel takes every row along ``axis`` as a signal of its own, and gives arrays with the other axes.
Measures of pairs take (epochs, channels, times), and give square matrices. All read an array of float64 where it lies.
"""

# Written from the code's tables; ENTROSPECT_REWRITE=1 cargo test updates it.

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from numpy.typing import ArrayLike

from ._arrays import Array, Bands, Spectrum, of_each_row, of_pairs, single
"#;

/// An argument's name, its type with any default, and what it means.
type Argument = (&'static str, String, String);

fn argument(name: &'static str, typed: &str, help: &str) -> Argument {
    (name, typed.into(), help.into())
}

fn of_parameter(own: &Parameter) -> Argument {
    let words = format!("Literal[{}]", Vec::from_iter(own.words.iter().map(|word| format!("\"{word}\""))).join(", "));
    let shape = match own.shape {
        Shape::Number(..) => "float",
        Shape::Whole(..) => "int",
        Shape::Range(..) => "Sequence[float]",
        Shape::Flag => "bool",
        Shape::Text => "str",
        Shape::Names if own.key == "bands" => "Bands",
        Shape::Names => "Sequence[str]",
        Shape::Word => &words,
    };
    let shape =
        if own.words.is_empty() || own.shape == Shape::Word { shape.into() } else { format!("{shape} | {words}") };
    let typed = match own.default {
        Some("false") => format!("{shape} = False"),
        Some(default) => format!("{shape} = {}", default.replace('[', "(").replace(']', ")")),
        None => format!("{shape} | None = None"),
    };
    let edges = if own.key == "bands" { " Give their names, or a dict of their edges in hertz." } else { "" };
    (own.key, typed, format!("{}{edges}", own.help.replace("the recipe's bands", "the five usual bands")))
}

fn wrapped(text: &str, indent: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < 112) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(" ".repeat(indent) + word),
        }
    }
    lines.join("\n") + "\n"
}

fn function(measure: &Definition) -> String {
    let (kind, is_of_pairs) = (measure.kind, measure.family == Family::Pairs);
    let is_single =
        !measure.needs_rate() && ![Family::Grid, Family::Multiscale].contains(&measure.family) && kind != "hjorth";
    let is_offered = |own: &&Parameter| {
        own.key != "time_course" && (measure.needs_rate() || !["bands", "surrogates"].contains(&own.key))
    };
    let mut settings = Vec::from_iter(measure.parameters.iter().filter(is_offered).map(of_parameter));
    let takes = |key: &str| measure.parameters.iter().any(|own| own.key == key);
    if takes("ratios") || takes("phase") {
        settings.push(argument("bands", "Bands | None = None", "A dict of the bands' edges in hertz."));
    }
    if (measure.family == Family::Spectral && measure.needs_rate() && !takes("phase")) || kind == "spectral_similarity"
    {
        let help = "\"autocorrelation\" if absent, \"welch\" or \"multitaper\"; or a recipe's section of this name.";
        settings.push(argument("spectrum", "Spectrum | None = None", help));
    }
    if measure.needs_rate() {
        let typed = if measure.family == Family::Stationarity { "float" } else { "float | None = None" };
        settings.push(argument("seconds", typed, "Cut the signal into epochs of this length, and measure over those."));
    }
    let samples = match kind {
        "phase_locking" | "envelope_correlation" => {
            "Epochs, channels and times; or channels and times. Each epoch is filtered by itself, and its edges then move \
             the value, most in slow bands. Where you have the continuous signal, give that with `seconds`."
        }
        _ if is_of_pairs => "Epochs, channels and times; or channels and times.",
        _ => "Of any shape.",
    };
    let mut leading = vec![argument("samples", "ArrayLike", samples)];
    leading.extend(measure.needs_rate().then(|| argument("rate", "float", "In hertz.")));
    let shared_out = if is_of_pairs { " They share out the bands." } else { "" };
    let last = vec![
        argument("axis", "int = -1", "That of time."),
        argument("jobs", "int = 1", &format!("How many threads to use, or -1 for one on each core.{shared_out}")),
    ];

    let declared =
        |all: &[Argument]| String::from_iter(all.iter().map(|(name, typed, _)| format!("    {name}: {typed},\n")));
    let described = [&leading, &settings, &last]
        .into_iter()
        .flatten()
        .map(|(name, _, help)| format!("    {name}\n{}", wrapped(help, 8)));
    let passed = String::from_iter(settings.iter().map(|(name, ..)| format!("        \"{name}\": {name},\n")));
    let (result, call) = match (is_single, is_of_pairs, measure.needs_rate()) {
        (true, ..) => ("Array", format!("single(\"{kind}\", samples, axis, jobs")),
        (_, true, _) => ("dict[str, Array]", format!("of_pairs(\"{kind}\", samples, rate, axis, jobs")),
        (.., true) => ("dict[str, Array]", format!("of_each_row(\"{kind}\", samples, rate, axis, jobs")),
        _ => ("dict[str, Array]", format!("of_each_row(\"{kind}\", samples, None, axis, jobs")),
    };
    let ending = match passed.is_empty() {
        true => format!("    return {call}, {{}})\n"),
        false => format!("    settings = {{\n{passed}    }}\n    return {call}, settings)\n"),
    };
    format!(
        "\n\ndef {kind}(\n{}    *,\n{}{}) -> {result}:\n    \"\"\"{} ({}){}.\n\n{}\n{}\n    Parameters\n    ----------\n{}    \"\"\"\n{ending}",
        declared(&leading),
        declared(&settings),
        declared(&last),
        measure.title,
        measure.source,
        if is_single { "" } else { ", by output" },
        wrapped(measure.formula, 4),
        wrapped(measure.peers, 4),
        String::from_iter(described),
    )
}

#[test]
fn pythons_functions_say_what_the_table_of_measures_says() {
    let names = String::from_iter(MEASURES.iter().map(|measure| format!("    \"{}\",\n", measure.kind)));
    let wanted = format!("{HEAD}\n__all__ = [\n{names}]\n{}", String::from_iter(MEASURES.iter().map(function)));
    match std::env::var_os("ENTROSPECT_REWRITE") {
        Some(_) => std::fs::write(project(FILE), wanted).unwrap(),
        None => assert!(
            std::fs::read_to_string(project(FILE)).unwrap().replace("\r\n", "\n") == wanted,
            "{FILE} is out of date"
        ),
    }
}
