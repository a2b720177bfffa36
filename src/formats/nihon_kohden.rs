//! Nihon Kohden's `.EEG`, with electrode names from the `.21E` and annotations from the `.LOG` beside it.

use super::binary::{Endian::Little, Fields, Number, Scaling};
use super::stored::{Encoding, Order, Stored};
use super::{Format, Input, Place, Source, check_channel_count, damaged};
use crate::problem::{Problem, Result, warning};
use crate::recording::{Annotation, Channel, ChannelKind, Recording, labels};
use std::collections::HashMap;

const DEVICES: [&[u8]; 4] = [b"EEG-1", b"EEG-2", b"QI-403A", b"DAE-2100"];
const FIRST_ELECTRODES: &str = "Fp1 Fp2 F3 F4 C3 C4 P3 P4 O1 O2 F7 F8 T3 T4 T5 T6 Fz Cz Pz E PG1 PG2 A1 A2 T1 T2";
/// Where each file has its number of blocks, and then their offsets twenty bytes apart.
const BLOCKS_AT: usize = 0x91;
/// The first control block's mark, which the other files of a recording lack.
const WAVEFORM_MARK_AT: usize = 0x17fe;

pub(super) const FORMAT: Format = Format {
    name: "Nihon Kohden",
    recognises: |input| {
        let is_other_part = ["log", "pnt"].contains(&super::files::extension(&input.place.path).as_str());
        is_signed(&input.head) && !is_other_part
    },
    read,
};

pub(super) fn is_signed(head: &[u8]) -> bool {
    DEVICES.iter().any(|device| head.starts_with(device)) && !super::encoding::is_text(head)
}

/// The offsets in a list that is preceded by its length.
fn offsets(source: &Source, at: u64) -> Result<Vec<u64>> {
    let count = Fields::read(source, at, 1, Little)?.u8(0);
    let list = Fields::read(source, at + 1, 20 * count, Little)?;
    Ok((0..count).map(|index| list.u32(20 * index)).collect())
}

fn read(Input { place, source, head, .. }: &Input) -> Result<Recording> {
    let [names, log, patient] = ["21E", "LOG", "PNT"].map(|extension| place.with_extension(extension));
    let names = names.map(|names| names.text()).transpose()?;
    let (annotations, patient) =
        (log.map(|log| annotations(&log)).transpose()?, patient.map(|patient| patient.take()).transpose()?);
    let extended = if head.starts_with(b"EEG-1200") { extended_block(source)? } else { None };
    if Fields::read(source, WAVEFORM_MARK_AT as u64, 1, Little)?.u8(0) != 1 {
        return Err(damaged("it has no block of waveforms"));
    }
    let (mut stored, mut layout, mut breaks, mut listed) = (Stored::new(Vec::new()), None, Vec::new(), 0);
    for control in offsets(source, BLOCKS_AT as u64)? {
        for block in offsets(source, control + 17)? {
            let fixed = Fields::read(source, block, 0x27, Little)?;
            let rate = fixed.u16(0x1a) as u64 & 0x3fff;
            let (count, first) = extended.unwrap_or((fixed.u8(0x26), block + 0x27));
            let electrodes = Fields::read(source, first, 10 * count, Little)?;
            let code = |at: usize| if extended.is_some() { electrodes.u16(at) } else { electrodes.u8(at) };
            let codes: Vec<usize> = (0..count).map(|index| code(10 * index)).collect();
            if extended.is_some() && layout.is_some() {
                return Err(Problem::new(
                    "it is an EEG-1200 file with pauses, which Entrospect does not read",
                    "Export it as EDF from the review software.",
                ));
            }
            if *layout.get_or_insert_with(|| (codes.clone(), rate)) != (codes.clone(), rate) {
                return Err(Problem::new(
                    "its electrodes or its rate change during the recording",
                    "Export each part as EDF from the review software.",
                ));
            }
            // Each frame ends in a word of marks.
            stored.scalings = codes.into_iter().map(scaling).chain([Scaling::NONE]).collect();
            let data = source.span(first + 10 * count as u64, u64::MAX);
            let to_the_end = data.size().div_ceil(stored.frame_bytes(Number::U16));
            let length = if extended.is_some() { to_the_end } else { fixed.u32(0x1c) * rate / 10 };
            breaks.push(stored.count());
            stored.add(data, Encoding { number: Number::U16, endian: Little, order: Order::ByTime }, length);
            listed += length;
        }
    }
    let (codes, rate) =
        layout.map(|(codes, rate)| (codes, rate as f64)).ok_or_else(|| damaged("it has no block of waveforms"))?;
    let mut warnings: Vec<_> = stored.shortfall(listed, rate).into_iter().collect();
    warnings.extend(names.is_none().then(|| {
        warning!("its .21E file is missing, so the electrodes have their factory names. Add it if they were changed.")
    }));
    let names = electrode_names(names.as_deref().unwrap_or_default());
    let channels = codes.into_iter().map(|code| channel(code, names.get(&code).copied(), rate)).collect();
    let annotations = annotations.unwrap_or_default();
    let mut recording = Recording {
        annotations,
        warnings,
        ..Recording::new("Nihon Kohden", channels, stored.segments(breaks, rate), stored)
    };
    recording.identifying.extend(patient.map(|_| "patient file (.PNT)"));
    Ok(recording)
}

/// The EEG-1200 may keep its electrodes, and the samples after them, at the end of a chain of three blocks. Gives their
/// number and the first one's offset.
fn extended_block(source: &Source) -> Result<Option<(usize, u64)>> {
    let offset = |at: u64| Fields::read(source, at, 4, Little).map(|field| field.u32(0));
    let first = offset(0x3ee)?;
    if first == 0 {
        return Ok(None);
    }
    let third = offset(offset(first + 18)? + 20)?;
    let count = check_channel_count(Fields::read(source, third + 68, 2, Little)?.u16(0) as u64)?;
    Ok(Some((count, third + 72)))
}

fn is_direct_current(code: usize) -> bool {
    matches!(code, 42..=73 | 76 | 77)
}

/// To microvolts.
fn scaling(code: usize) -> Scaling {
    let range = if is_direct_current(code) { [-12_002_900.0, 12_002_560.0] } else { [-3200.0, 3199.902] };
    Scaling::between([0.0, 65_535.0], range).unwrap_or(Scaling::NONE)
}

fn channel(code: usize, name: Option<&str>, rate: f64) -> Channel {
    let usual = FIRST_ELECTRODES.split(' ').nth(code).map_or_else(|| format!("Input {code}"), str::to_owned);
    let mut channel = Channel::new(name.unwrap_or(&usual), "uV", rate);
    let is_site = labels::is_unmistakable_site(&channel.name)
        || ["t1", "t2"].contains(&labels::electrode(&channel.name).as_str());
    // Past the scalp's sockets come the ground, the ears and the polygraph's inputs.
    if channel.kind.is_brain() && (is_direct_current(code) || (code >= 19 && !is_site)) {
        channel.kind = ChannelKind::Other;
    }
    channel
}

fn electrode_names(text: &str) -> HashMap<usize, &str> {
    let sections =
        text.split('[').filter(|section| section.starts_with("ELECTRODE]") || section.starts_with("REFERENCE]"));
    let entries = sections.flat_map(str::lines).filter_map(|line| line.split_once('='));
    entries
        .filter_map(|(code, name)| Some((code.trim().parse().ok()?, name.trim())))
        .filter(|(_, name)| !name.is_empty())
        .collect()
}

/// A damaged log gives the entries that it still has.
fn annotations(log: &Place) -> Result<Vec<Annotation>> {
    const ENTRY_BYTES: usize = 45;
    /// The blocks that continue each entry's text and time are this far down the list.
    const CONTINUED: usize = 22;
    let log = Fields { bytes: log.take()?.small("log")?, endian: Little };
    let block = |index: usize| log.u32(BLOCKS_AT + 1 + 20 * index).min(log.bytes.len() as u64) as usize;
    let (count, mut annotations) = (log.u8(BLOCKS_AT), Vec::new());
    for index in 0..count {
        let (own, more) = (block(index), block(index + CONTINUED));
        let is_continued = count < CONTINUED && more > 0 && log.u8(more + 18) == log.u8(own + 18);
        for entry in (0..log.u8(own + 18)).map(|entry| 20 + ENTRY_BYTES * entry) {
            let digits = |at: usize, width: usize| log.text(at, width).parse::<f64>().ok();
            let [Some(hours), Some(minutes), Some(seconds)] = [20, 22, 24].map(|at| digits(own + entry + at, 2)) else {
                continue;
            };
            let (rest, fraction) = match is_continued {
                true => (log.text(more + entry, 20), digits(more + entry + 24, 6).unwrap_or(0.0) / 1e6),
                false => (String::new(), 0.0),
            };
            let onset = 3600.0 * hours + 60.0 * minutes + seconds + fraction;
            annotations.push(Annotation { onset, duration: 0.0, label: log.text(own + entry, 20) + &rest });
        }
    }
    Ok(annotations)
}
