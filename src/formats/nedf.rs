//! Neuroelectrics' NEDF, from Enobio and Starstim: an XML header padded with zeros, then blocks of samples.
//!
//! A block is one reading of the accelerometer and five frames. A frame is a sample of each EEG channel, two samples
//! of each channel's current if there was stimulation, and a trigger code. All numbers are big-endian.

use super::source::cut_short;
use super::{Format, Input, Source, check_channel_count, damaged, encoding, sheet};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Channel, ChannelKind, Recording, Samples, Segment, labels};
use crate::text;
use std::ops::Range;

pub(super) const FORMAT: Format = Format { name: "Neuroelectrics NEDF", recognises, read };

const FRAMES_PER_BLOCK: u64 = 5;
const SAMPLE_BYTES: usize = 3;
const CURRENTS_PER_SAMPLE: usize = 2;
const MAX_ACCELEROMETER_AXES: u64 = 16;
/// A range of 2.4 V, a gain of 6 and 24 bits.
const VOLTS_PER_STEP: f64 = 2.4 / (6.0 * 8_388_607.0);
/// Few reads suit the browser, and a tile that fits the cache suits turning frames into rows.
const READ_BYTES: u64 = 1 << 20;
const TILE_FRAMES: usize = 256;

/// The sizes that changed when the header began to state a version.
struct Version {
    header_bytes: u64,
    axis_bytes: usize,
    trigger_bytes: usize,
}

const NUMBERED: Version = Version { header_bytes: 10_240, axis_bytes: 2, trigger_bytes: 4 };
const UNNUMBERED: Version = Version { header_bytes: 5120, axis_bytes: 3, trigger_bytes: 1 };

fn recognises(input: &Input) -> bool {
    let has = |tag: &str| memchr::memmem::find(&input.head, tag.as_bytes()).is_some();
    let is_xml = input.head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&input.head).trim_ascii_start().starts_with(b"<");
    is_xml && (has("<NEDFversion>") || has("<NumberOfRecordsOfEEG>"))
}

fn read(input: &Input) -> Result<Recording> {
    let bytes = input.source.up_to(0, NUMBERED.header_bytes as usize)?;
    let text = encoding::eight_bit(bytes.split(|&byte| byte == 0).next().unwrap_or_default());
    let header = Element(&text);
    let version = if header.find("NEDFversion").is_some() { NUMBERED } else { UNNUMBERED };
    if input.source.size() < version.header_bytes {
        return Err(cut_short("header"));
    }
    if !["", "OFF"].contains(&header.text("AdditionalChannelStatus")) {
        return Err(Problem::new(
            "it was recorded with an additional channel, and Entrospect does not read such NEDF files",
            "Export it as EDF from NIC.",
        ));
    }
    // Before version 1.3, the settings were not grouped.
    let settings = header.find("EEGSettings").unwrap_or(header);
    let rate = settings.number("EEGSamplingRate").ok_or_else(|| {
        Problem::new("its header describes no EEG", "Choose a step of the protocol in which EEG was recorded.")
    })?;
    let count = check_channel_count(settings.count("TotalNumberOfChannels"))?;
    let has_currents = ["STIMSettings", "NumberOfRecordsOfStimulation"].iter().any(|name| header.find(name).is_some());
    let axes = header.count("NumberOfChannelsOfAccelerometer");
    if axes > MAX_ACCELEROMETER_AXES {
        return Err(damaged(&format!("its header lists {axes} accelerometer channels")));
    }
    let samples_per_channel = if has_currents { 1 + CURRENTS_PER_SAMPLE } else { 1 };
    let blocks = Blocks {
        source: input.source.span(version.header_bytes, u64::MAX),
        eeg_channels: count,
        accelerometer_bytes: axes as usize * version.axis_bytes,
        frame_bytes: count * samples_per_channel * SAMPLE_BYTES + version.trigger_bytes,
        trigger_bytes: version.trigger_bytes,
    };

    let mut warnings = Vec::new();
    let sample_count = samples_to_read(settings.count("NumberOfRecordsOfEEG"), blocks.frames_held(), &mut warnings);
    let lost = settings.count("NumberOfPacketsLost");
    if lost > 0 {
        let lost = text::count(lost as usize, "packet");
        warnings.push(warning!("the device lost {lost}, and the file does not say when. Check the traces for jumps."));
    }
    if has_currents {
        warnings.push(warning!(
            "it was recorded with stimulation. Left out the currents. Mark the stimulating electrodes as bad."
        ));
    }

    let montage = header.find("EEGMontage");
    let channel = |index: usize| {
        let name = montage.map_or("", |montage| montage.text(&format!("Channel{}", index + 1)));
        let name = if name.is_empty() { labels::numbered_name(index) } else { name.to_owned() };
        Channel::new(&name, "V", rate)
    };
    let trigger = Channel::of_kind("Trigger", ChannelKind::Trigger, "", rate);
    let channels = (0..count).map(channel).chain([trigger]).collect();
    let segments = vec![Segment { onset: 0.0, seconds: sample_count as f64 / rate }];
    let mut recording = Recording::new("Neuroelectrics NEDF", channels, segments, blocks);
    recording.warnings = warnings;
    recording.unstated.names = montage.is_none();
    recording.note_identifying([
        ("date", [header.text("StartDate_firstEEGTimestamp"), header.text("StartDateEEG")].concat()),
        ("comment", header.text("UserNotes").to_owned()),
    ]);
    Ok(recording)
}

/// Warns where the header and the file's size disagree.
fn samples_to_read(listed: u64, held: u64, warnings: &mut Vec<Warning>) -> u64 {
    if held < listed {
        warnings.push(warning!(
            "the header lists {listed} samples but the file holds {held}. Read those. \
             If the copy was interrupted, copy it again."
        ));
        held
    } else if held - listed > FRAMES_PER_BLOCK {
        warnings.push(warning!(
            "the header lists {listed} samples but the file has room for {held}. Read all of them. Check the traces."
        ));
        held
    } else {
        listed
    }
}

/// What is inside an element of the header. The outermost is named after the recording, in words that XML may not
/// allow, so the header is searched and not parsed.
#[derive(Clone, Copy)]
struct Element<'a>(&'a str);

impl<'a> Element<'a> {
    /// The first element of this name, at any depth.
    fn find(self, name: &str) -> Option<Self> {
        let (_, rest) = self.0.split_once(&format!("<{name}>"))?;
        let (inside, _) = rest.split_once(&format!("</{name}>"))?;
        Some(Self(inside))
    }

    /// Empty if absent.
    fn text(self, name: &str) -> &'a str {
        self.find(name).map_or("", |element| element.0.trim())
    }

    fn number(self, name: &str) -> Option<f64> {
        sheet::number(self.text(name))
    }

    /// Zero if absent.
    fn count(self, name: &str) -> u64 {
        self.number(name).unwrap_or(0.0) as u64
    }
}

/// The samples of the EEG channels, and then of the trigger channel.
struct Blocks {
    /// From the first block. The last may have fewer frames.
    source: Source,
    eeg_channels: usize,
    accelerometer_bytes: usize,
    frame_bytes: usize,
    trigger_bytes: usize,
}

impl Blocks {
    fn block_bytes(&self) -> u64 {
        self.accelerometer_bytes as u64 + FRAMES_PER_BLOCK * self.frame_bytes as u64
    }

    fn frames_held(&self) -> u64 {
        let whole_blocks = self.source.size() / self.block_bytes();
        let rest = (self.source.size() % self.block_bytes()).saturating_sub(self.accelerometer_bytes as u64);
        whole_blocks * FRAMES_PER_BLOCK + rest / self.frame_bytes as u64
    }

    fn offset_of(&self, frame: u64) -> u64 {
        let within_block = self.accelerometer_bytes as u64 + frame % FRAMES_PER_BLOCK * self.frame_bytes as u64;
        frame / FRAMES_PER_BLOCK * self.block_bytes() + within_block
    }

    /// Adds a channel's sample in each of the `frames` to `row`.
    fn decode(&self, frames: &[&[u8]], channel: usize, row: &mut Vec<f64>) {
        if channel < self.eeg_channels {
            let at = channel * SAMPLE_BYTES;
            let steps = |frame: &[u8]| i32::from_be_bytes([frame[at], frame[at + 1], frame[at + 2], 0]) >> 8;
            row.extend(frames.iter().map(|&frame| f64::from(steps(frame)) * VOLTS_PER_STEP));
        } else {
            let at = self.frame_bytes - self.trigger_bytes;
            let code = |frame: &[u8]| frame[at..].iter().fold(0, |code: i32, &byte| (code << 8) | i32::from(byte));
            row.extend(frames.iter().map(|&frame| f64::from(code(frame))));
        }
    }
}

impl Samples for Blocks {
    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let mut rows: Vec<Vec<f64>> =
            channels.iter().map(|_| Vec::with_capacity((range.end - range.start) as usize)).collect();
        let batch = (READ_BYTES / self.frame_bytes as u64).max(1);
        for first in range.clone().step_by(batch as usize) {
            let end = range.end.min(first + batch);
            let start = self.offset_of(first);
            let length = (self.offset_of(end - 1) - start) as usize + self.frame_bytes;
            let bytes = self.source.exactly(start, length, "samples")?;
            let frames: Vec<&[u8]> = (first..end)
                .map(|frame| &bytes[(self.offset_of(frame) - start) as usize..][..self.frame_bytes])
                .collect();
            for tile in frames.chunks(TILE_FRAMES) {
                for (row, &channel) in rows.iter_mut().zip(channels) {
                    self.decode(tile, channel, row);
                }
            }
        }
        Ok(rows)
    }
}
