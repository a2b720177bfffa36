//! What a channel's name says about it, in the ways that people and amplifiers write names.

use super::{Channel, ChannelKind, Unit, positions};
use crate::problem::{Warning, warning};
use crate::text;
use std::collections::{HashMap, HashSet};

/// Words that mark a channel as something other than brain signal, once digits are dropped.
const WORDS: [(ChannelKind, &str); 5] = [
    (ChannelKind::Eog, "eog heog veog reog leog eogl eogr eogh eogv heogl heogr veogu veogl heo veo loc roc eye"),
    (ChannelKind::Ecg, "ecg ekg ecgl ecgr heart"),
    (ChannelKind::Emg, "emg chin leg"),
    (
        ChannelKind::Trigger,
        "status trigger triggers trig dtrig sti stim event events marker markers mark class label labels annotation",
    ),
    (
        ChannelKind::Other,
        "resp respiration sao spo pulse pleth ppg temp gsr eda acc accel accelerometer accx accy accz gyro gyrox \
         gyroy gyroz aux misc other analog digital dig dc exg erg ergo photic snore flow airflow thor abdo battery \
         counter index sample samples packet timestamp timestamps time times interpolated cq quality id subject",
    ),
];

/// What follows an electrode's name when it is the reference, not a second electrode of a bipolar chain.
const REFERENCES: [&str; 14] =
    ["ref", "le", "ar", "av", "avg", "car", "a1", "a2", "m1", "m2", "a12", "a1a2", "lm", "org"];

pub fn kind_of(name: &str, unit: &Unit) -> ChannelKind {
    let lower = name.to_lowercase();
    let words = || lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let named = WORDS.iter().find(|(_, known)| words().any(|word| known.split(' ').any(|known| known == word)));
    match (named, unit) {
        (Some((kind, _)), _) => *kind,
        (None, Unit::Tesla) => ChannelKind::Magnetometer,
        (None, Unit::TeslaPerMetre) => ChannelKind::Gradiometer,
        (None, Unit::Other(_)) => ChannelKind::Other,
        // Nihon Kohden's mark for a polygraph input.
        (None, _) if lower.starts_with("pol ") => ChannelKind::Other,
        (None, _) => ChannelKind::Eeg,
    }
}

/// A label split into its electrode and, where that is another scalp electrode, what it was measured against.
/// `EEG Fp1-REF` is ("fp1", None), and `Fp1-F7` is ("fp1", Some("f7")).
fn electrodes(name: &str) -> (String, Option<String>) {
    let lower = name.to_lowercase();
    let mut words =
        lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !["", "eeg", "raw", "meg"].contains(word));
    let first = words.next().unwrap_or_default();
    let first = first.strip_prefix("eeg").unwrap_or(first);
    let second = words.next().filter(|word| !REFERENCES.contains(word) && positions::of_electrode(word).is_some());
    (first.to_owned(), second.map(str::to_owned))
}

pub const BIPOLAR: &str = "a bipolar chain";

/// A common reference is one electrode; a chain has many.
pub fn is_bipolar(channels: &[Channel]) -> bool {
    channels.iter().filter_map(|channel| electrodes(&channel.name).1).collect::<HashSet<_>>().len() > 1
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

/// Whether a name that the user typed means this channel: its own name in any case, or the same standard site.
pub fn refers_to(typed: &str, name: &str) -> bool {
    let site = electrode(typed);
    typed.trim().eq_ignore_ascii_case(name)
        || (!typed.contains('-') && positions::of_electrode(&site).is_some() && site == electrode(name))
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

/// Gives positions by name. A standard site has its standard position even where the file has another, so that regions
/// are the same in every file.
pub fn place(channels: &mut [Channel]) -> Vec<Warning> {
    let labels: Vec<_> = channels.iter().map(|channel| electrodes(&channel.name)).collect();
    let is_chain = is_bipolar(channels);
    // In BioSemi's banks, C3 is the third socket of bank C and nowhere near the 10–20 site.
    let has_banks = ["a3", "b3"].iter().all(|socket| labels.iter().any(|(first, _)| first == socket));
    let mut bipolar = Vec::new();
    for (channel, (first, second)) in channels.iter_mut().zip(&labels) {
        match channel.kind {
            ChannelKind::Eeg if is_chain && second.is_some() => {
                bipolar.extend(channel.position.is_none().then(|| channel.name.clone()))
            }
            ChannelKind::Eeg if !has_banks => channel.position = positions::of_electrode(first).or(channel.position),
            _ => {}
        }
    }
    place_magnes(channels, &labels);
    let cap = super::caps::place(channels, &labels.iter().map(|(first, _)| first.as_str()).collect::<Vec<_>>());
    let bipolar = (!bipolar.is_empty()).then(|| {
        warning!(
            "{} are bipolar derivations, not single electrodes, so they have no place on maps or in regions. \
             For maps, export a referential montage.",
            text::list(&bipolar)
        )
    });
    cap.into_iter().chain(bipolar).collect()
}

/// Only the 148-sensor helmet is known; the 248-sensor one reuses its names at other places.
fn place_magnes(channels: &mut [Channel], labels: &[(String, Option<String>)]) {
    let number = |label: &str| label.strip_prefix('a').and_then(|digits| digits.parse::<usize>().ok());
    let highest = labels.iter().filter_map(|(label, _)| number(label)).max().unwrap_or(0);
    if !(140..=148).contains(&highest) {
        return;
    }
    for (channel, (label, _)) in channels.iter_mut().zip(labels) {
        // A table or a matrix states no unit, which leaves its sensors looking like EEG.
        let could_be = channel.kind == ChannelKind::Magnetometer || channel.unit == Unit::Unknown;
        if let Some(position) = number(label).filter(|_| could_be).and_then(positions::of_magnes_sensor) {
            channel.kind = ChannelKind::Magnetometer;
            channel.position.get_or_insert(position);
        }
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn placed(names: &[&str]) -> Vec<Channel> {
        let mut channels: Vec<_> = names.iter().map(|name| Channel::new(name, "uV", 100.0)).collect();
        place(&mut channels);
        channels
    }

    #[test]
    fn labels_as_people_write_them_find_their_site() {
        let cases = [
            ("EEG Fp1-CPz", "fp1"),
            ("FP1", "fp1"),
            ("Fc5.", "fc5"),
            ("fp1-le", "fp1"),
            ("T3", "t7"),
            ("EEG O2-REF", "o2"),
        ];
        for (label, site) in cases {
            assert_eq!(placed(&[label])[0].position, Some(positions::of_electrode(site).unwrap()), "{label}");
        }
    }

    #[test]
    fn a_bipolar_chain_is_not_taken_for_single_electrodes() {
        assert!(placed(&["Fp1-F7", "F7-T7", "T7-P7"]).iter().all(|channel| channel.position.is_none()));
    }

    #[test]
    fn a_socket_of_a_bank_is_not_a_site() {
        assert!(placed(&["A3", "B3", "C3"]).iter().all(|channel| channel.position.is_none()));
    }

    #[test]
    fn channels_that_are_not_brain_signal_are_told_by_name() {
        use ChannelKind::*;
        let names = ["EOG VEOG_I", "ECG ECG1", "Status", "acc1", "EXG1", "POL DC01", "SaO2 X9", "Cz", "E12"];
        let kinds: Vec<_> = placed(&names).iter().map(|channel| channel.kind).collect();
        assert_eq!(kinds, [Eog, Ecg, Trigger, Other, Other, Other, Other, Eeg, Eeg]);
    }
}
