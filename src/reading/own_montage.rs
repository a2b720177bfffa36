//! A montage as its user types it.

use super::lines::Derivation;
use super::montage::{Cap, Fitted, are_alike};
use crate::recording::labels;
use crate::text;

const MINUS: [char; 3] = ['-', '–', '−'];
const AVERAGE: [&str; 3] = ["avg", "av", "average"];
const MOST_LINES: usize = 400;

pub(super) fn fit(written: &str, cap: &Cap) -> Fitted {
    let (mut derivations, mut unknown, mut unlike) = (Vec::new(), Vec::new(), Vec::new());
    let chains = written.split(['\n', ';']).enumerate();
    let entries = chains.flat_map(|(chain, own)| own.split([',', '\t']).map(move |entry| (chain, entry.trim())));
    let entries = Vec::from_iter(entries.filter(|(_, entry)| !entry.is_empty()));
    if entries.is_empty() || entries.len() > MOST_LINES {
        return Err(format!("a montage has from 1 to {MOST_LINES} derivations, such as Fp1-F7"));
    }
    for (chain, entry) in entries {
        let is_usual = |index: usize| index < cap.usual;
        let can_mix = |a: usize, b: usize| are_alike(&cap.channels[a], &cap.channels[b]) && is_usual(a) == is_usual(b);
        match read(entry, cap) {
            None => unknown.push(text::quoted(entry)),
            Some((channel, less)) if less.iter().any(|&other| !can_mix(channel, other)) => {
                unlike.push(text::quoted(entry));
            }
            Some((channel, less)) => derivations.push(Derivation::difference(cap.channels, chain, channel, less)),
        }
    }
    let faults = [
        (unknown, "is no channel of this recording, and no pair of them such as Fp1-F7"),
        (unlike, "mixes channels that differ in rate or unit, or of which only some are cleaned"),
    ];
    let faults = faults.into_iter().filter(|(entries, _)| !entries.is_empty()).map(|(entries, fault)| {
        format!("{}{} {fault}", if entries.len() > 1 { "each of " } else { "" }, text::list(entries))
    });
    match derivations.is_empty() {
        true => Err(Vec::from_iter(faults).join("; ")),
        false => Ok((derivations, faults.map(|fault| format!("Not shown: {fault}.")).collect())),
    }
}

/// The channel, and those whose mean is subtracted. Names may hold dashes themselves, so each dash is tried.
fn read(entry: &str, cap: &Cap) -> Option<(usize, Vec<usize>)> {
    if let Some(channel) = named(entry, cap) {
        return Some((channel, Vec::new()));
    }
    entry.match_indices(MINUS).find_map(|(at, dash)| {
        let reference = entry[at + dash.len()..].trim().trim_matches(['(', ')']);
        let less = match AVERAGE.contains(&reference.to_lowercase().as_str()) {
            true => Some(cap.electrodes().ok()?.good()).filter(|good| !good.is_empty())?,
            false => reference.split('+').map(|name| named(name, cap)).collect::<Option<_>>()?,
        };
        Some((named(&entry[..at], cap)?, less))
    })
}

/// By its whole name, its name as the viewer shows it, or its site; `ECG1` also finds `ECG ECG1`.
fn named(typed: &str, cap: &Cap) -> Option<usize> {
    let typed = typed.trim().replace(MINUS, "-");
    let find = |is_it: &dyn Fn(&str) -> bool| cap.channels.iter().position(|own| is_it(&own.name));
    let is_chain = labels::is_bipolar(cap.channels);
    find(&|name| typed.eq_ignore_ascii_case(name) || typed.eq_ignore_ascii_case(labels::short_name(name)))
        .or_else(|| find(&|name| labels::refers_to(&typed, name) && !(is_chain && labels::is_between_sites(name))))
        .or_else(|| find(&|name| name.split_once(' ').is_some_and(|(_, rest)| typed.eq_ignore_ascii_case(rest))))
}
