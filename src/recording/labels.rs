//! What a channel's name says about it, in the ways that people and amplifiers write names.

pub use super::kinds::kind_of;
pub use super::placement::place;

use super::{Channel, ChannelKind, positions};
use crate::problem::{Warning, warning};
use crate::text;
use std::collections::{HashMap, HashSet};

/// What follows an electrode's name when it is the reference, not a second electrode of a bipolar chain.
const REFERENCES: [&str; 14] =
    ["ref", "le", "ar", "av", "avg", "car", "a1", "a2", "m1", "m2", "a12", "a1a2", "lm", "org"];

/// On the ears and the mastoids.
const EARS: [&str; 4] = ["a1", "a2", "m1", "m2"];

/// Those of a label in lower case that say which channel it is.
fn words_of(label: &str) -> impl Iterator<Item = &str> {
    label.split(|c: char| !c.is_alphanumeric()).filter(|word| !["", "eeg", "raw", "meg"].contains(word))
}

/// A label split into its electrode and, where that is another scalp electrode, what it was measured against.
/// `EEG Fp1-REF` is ("fp1", None), and `Fp1-F7` is ("fp1", Some("f7")).
pub(super) fn electrodes(name: &str) -> (String, Option<String>) {
    let lower = name.to_lowercase();
    let mut words = words_of(&lower);
    let first = words.next().unwrap_or_default();
    let first = first.strip_prefix("eeg").unwrap_or(first);
    let second = words.next();
    if let Some(second) = second.filter(|second| EARS.contains(&first) && EARS.contains(second)) {
        // One ear against the other is the signal of neither.
        return (format!("{first}-{second}"), None);
    }
    let second = second.filter(|word| !REFERENCES.contains(word) && positions::of_electrode(word).is_some());
    (first.to_owned(), second.map(str::to_owned))
}

/// Whether the label names two scalp sites, as `Fp1-F7` does.
pub(crate) fn is_between_sites(name: &str) -> bool {
    let (first, second) = electrodes(name);
    second.is_some() && positions::of_electrode(&first).is_some()
}

/// Whether a bipolar label starts at the site that the one `before` it ended at.
pub(crate) fn continues(before: &str, name: &str) -> bool {
    electrodes(before).1 == Some(electrodes(name).0)
}

/// Whether it was placed on an ear or a mastoid, which belong to no region of the scalp.
pub(crate) fn is_at_an_ear(channel: &Channel) -> bool {
    EARS.contains(&electrode(&channel.name).as_str()) && channel.position == standard_position(&channel.name)
}

/// Whether a heading or an id can only mean a site. `A1`, `M2` and `T1` also name people, measures and visits.
pub(crate) fn is_unmistakable_site(name: &str) -> bool {
    let site = electrode(name);
    positions::of_electrode(&site).is_some()
        && !EARS.contains(&site.as_str())
        && !["t1", "t2", "n1", "n2"].contains(&site.as_str())
}

pub const BIPOLAR: &str = "a bipolar chain";

/// A common reference is one electrode; a chain has many. A label such as `POL T1` names one site, and is no link.
pub fn is_bipolar(channels: &[Channel]) -> bool {
    let links = channels.iter().filter(|channel| is_between_sites(&channel.name));
    links.filter_map(|channel| electrodes(&channel.name).1).collect::<HashSet<_>>().len() > 1
}

/// What the labels say that the EEG was measured against, such as `CPZ` or `LE`. `REF` says nothing.
pub fn referencing(channels: &[Channel]) -> Option<String> {
    let first = channels.iter().find(|channel| channel.kind == ChannelKind::Eeg)?;
    let stated = first.name.rsplit_once('-').map(|(_, reference)| reference.trim().to_uppercase());
    if is_bipolar(channels) { Some(BIPOLAR.into()) } else { stated.filter(|reference| reference != "REF") }
}

/// The electrode that a label names, in lower case and by today's name.
pub fn electrode(name: &str) -> String {
    positions::modern_name(&electrodes(name).0).to_owned()
}

/// Both sites of a bipolar label, in lower case and by today's names.
pub(crate) fn derivation(name: &str) -> String {
    let (first, second) = electrodes(name);
    [first, second.unwrap_or_default()].map(|site| positions::modern_name(&site).to_owned()).join("-")
}

/// Whether a name that the user typed means this channel: its own name in any case, or the same standard site.
pub fn refers_to(typed: &str, name: &str) -> bool {
    let site = electrode(typed);
    let is_one_site = !typed.contains('-') && words_of(&typed.to_lowercase()).count() == 1;
    typed.trim().eq_ignore_ascii_case(name)
        || (is_one_site && positions::of_electrode(&site).is_some() && site == electrode(name))
}

/// The typed names that mean one of the channels, and those that mean none.
pub(crate) fn split_by_match<'a>(typed: &'a [String], channels: &[Channel]) -> (Vec<&'a str>, Vec<&'a str>) {
    typed.iter().map(String::as_str).partition(|name| channels.iter().any(|channel| refers_to(name, &channel.name)))
}

/// The electrode as its label spells it, without its reference.
pub(crate) fn site_name(label: &str) -> &str {
    let name = short_name(label);
    name.split_once('-').map_or(name, |(site, _)| site).trim()
}

/// The name without what every label of the file repeats, for figures.
pub fn short_name(name: &str) -> &str {
    let name = name.strip_prefix("EEG ").unwrap_or(name).trim_end_matches('.');
    match name.rsplit_once('-') {
        Some((electrode, reference)) if reference.eq_ignore_ascii_case("ref") => electrode,
        _ => name,
    }
}

pub fn standard_position(name: &str) -> Option<positions::Position> {
    positions::of_electrode(&electrode(name))
}

/// Names the nameless and numbers the repeats, so that a name means one channel.
pub fn make_distinct(channels: &mut [Channel]) -> Option<Warning> {
    let (mut taken, mut copies) = (HashSet::new(), HashMap::new());
    let mut repeated = Vec::new();
    for (index, channel) in channels.iter_mut().enumerate() {
        if channel.name.is_empty() {
            channel.name = numbered_name(index);
        }
        let written = channel.name.clone();
        let copy: &mut usize = copies.entry(written.clone()).or_insert(1);
        let was_single = *copy == 1;
        while !taken.insert(channel.name.clone()) {
            *copy += 1;
            channel.name = format!("{written} ({copy})");
        }
        if was_single && *copy > 1 {
            repeated.push(written);
        }
    }
    (!repeated.is_empty())
        .then(|| warning!("more than one channel is named {}. Numbered the repeats.", text::list(&repeated)))
}

pub fn numbered_name(index: usize) -> String {
    format!("Ch{}", index + 1)
}
