//! BCI2000's `.dat`: a text header, then frames that hold a sample of each channel and a vector of states.
//!
//! The header's first line gives the sizes. Its other lines define the states, which are fields of bits in the vector,
//! and the parameters.

use super::binary::{I16_RANGE, Number, Scaling};
use super::source::cut_short;
use super::{Format, Input, Place, Source, check_channel_count, damaged, encoding, sheet};
use crate::problem::{Result, warning};
use crate::recording::{Channel, ChannelKind, Recording, Samples, Segment, Steps, Unit, labels};
use crate::text;
use std::ops::Range;

pub(super) const FORMAT: Format = Format { name: "BCI2000", recognises, read };

/// The states that say what the subject was shown or asked to do. Each becomes a trigger channel.
const TRIGGER_STATES: [&str; 2] = ["StimulusCode", "TargetCode"];
const MAX_STATE_VECTOR_BYTES: u64 = 1 << 20;
const MAX_STATE_BITS: u64 = 32;
/// Few reads suit the browser, and a tile that fits the cache suits turning frames into rows.
const READ_BYTES: usize = 1 << 20;
const TILE_FRAMES: usize = 128;

/// Only since version 1.1 does the first line start with the version.
fn recognises(input: &Input) -> bool {
    input.head.starts_with(b"BCI2000V=") || input.head.starts_with(b"HeaderLen=")
}

fn read(input: &Input) -> Result<Recording> {
    let sizes = Sizes::read(&input.place, &input.head)?;
    if input.source.size() < sizes.header_bytes {
        return Err(cut_short("header"));
    }
    let bytes = input.source.span(0, sizes.header_bytes).small("header")?;
    let text = encoding::eight_bit(&bytes);
    let header = Header(&text);
    let rate = header.rate().ok_or_else(|| damaged("its header gives no sampling rate"))?;

    let mut warnings = Vec::new();
    let names = header.list("ChannelNames", sizes.channels);
    let gains = header.list("SourceChGain", sizes.channels);
    let offsets = header.list("SourceChOffset", sizes.channels);
    let mut channels = Vec::new();
    let mut columns = Vec::new();
    let mut uncalibrated = 0;
    for index in 0..sizes.channels {
        let name = names.get(index).map_or_else(|| labels::numbered_name(index), |name| unescaped(name));
        let gain = gains.get(index).and_then(|gain| quantity(gain));
        let offset = offsets.get(index).and_then(|offset| sheet::number(offset)).unwrap_or(0.0);
        uncalibrated += usize::from(gain.is_none());
        channels.push(signal_channel(&name, gain.map(|(_, unit)| unit), rate));
        let gain = gain.map_or(1.0, |(gain, _)| gain);
        let scaling = Scaling { gain, offset: -gain * offset };
        columns.push(Column::Signal { at: index * sizes.number.bytes(), scaling });
    }
    if uncalibrated > 0 {
        let uncalibrated = text::count(uncalibrated, "channel");
        warnings.push(warning!("the header gives no gain for {uncalibrated}. Read the stored numbers, with no unit."));
    }
    for name in TRIGGER_STATES {
        if let Some(column) = header.state(name, &sizes)? {
            channels.push(Channel::of_kind(name, ChannelKind::Trigger, "", rate));
            columns.push(column);
        }
    }

    // The header does not state the number of samples.
    let source = input.source.span(sizes.header_bytes, u64::MAX);
    let frame_bytes = sizes.signal_bytes() + sizes.state_bytes;
    let held = source.size() / frame_bytes as u64;
    if held < source.size().div_ceil(frame_bytes as u64) {
        warnings.push(warning!(
            "the file ends partway through a sample. Read the {held} whole ones. \
             If the copy was interrupted, copy it again."
        ));
    }
    let segments = vec![Segment { onset: 0.0, seconds: held as f64 / rate }];
    let frames = Frames { source, frame_bytes, number: sizes.number, columns };
    let mut recording = Recording::new("BCI2000", channels, segments, frames);
    recording.warnings = warnings;
    recording.unstated.names = names.is_empty();
    let identifying = [("patient", "SubjectName"), ("date", "StorageTime")];
    recording.note_identifying(identifying.map(|(field, name)| (field, unescaped(header.value(name)))));
    Ok(recording)
}

/// `gain_unit` is `None` where there is no gain, and empty for a bare number, which means microvolts.
fn signal_channel(name: &str, gain_unit: Option<&str>, rate: f64) -> Channel {
    let unit = match gain_unit {
        None => "",
        Some("" | "muV") => "uV",
        Some(unit) => unit,
    };
    let channel = Channel::new(name, unit, rate);
    if channel.unit == Unit::Unknown && !unit.is_empty() {
        return Channel { kind: ChannelKind::Other, unit: Unit::Other(unit.to_owned()), ..channel };
    }
    channel
}

/// A number and the unit that may follow it, as in `0.1muV`.
fn quantity(word: &str) -> Option<(f64, &str)> {
    let end = word.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c)).unwrap_or(word.len());
    let (number, unit) = word.split_at(end);
    Some((sheet::number(number)?, unit))
}

/// Text in which `%20` stands for a space, `%%` for a percent sign and a lone `%` for nothing.
fn unescaped(word: &str) -> String {
    let mut bytes = Vec::new();
    let mut rest = word;
    while let Some((before, after)) = rest.split_once('%') {
        bytes.extend_from_slice(before.as_bytes());
        rest = after;
        if let Some(byte) = after.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            bytes.push(byte);
            rest = &after[2..];
        } else if let Some(remainder) = after.strip_prefix('%') {
            bytes.push(b'%');
            rest = remainder;
        }
    }
    bytes.extend_from_slice(rest.as_bytes());
    encoding::eight_bit(&bytes).replace('\0', "")
}

/// What the first line states.
struct Sizes {
    header_bytes: u64,
    channels: usize,
    number: Number,
    state_bytes: usize,
}

impl Sizes {
    fn read(place: &Place, head: &[u8]) -> Result<Self> {
        let end = head.iter().position(|&byte| byte == b'\n').ok_or_else(|| cut_short("header"))?;
        let line = encoding::eight_bit(&head[..end]).to_lowercase();
        let word = |key: &str| line.split_once(key).and_then(|(_, rest)| rest.split_whitespace().next());
        let size = |key: &str| word(key).and_then(|word| word.parse::<u64>().ok());
        let lacks = |what: &str| damaged(&format!("its first line gives no possible {what}"));
        let number = match word("dataformat=") {
            Some("int16") | None => Number::I16,
            Some("int32") => Number::I32,
            Some("float32") => Number::F32,
            Some(other) => return Err(damaged(&format!("it has the unknown number type {}", place.quote(other)))),
        };
        let state_bytes = size("statevectorlen=").or_else(|| size("statevectorlength="));
        let state_bytes = state_bytes.filter(|&bytes| bytes <= MAX_STATE_VECTOR_BYTES);
        Ok(Self {
            header_bytes: size("headerlen=").ok_or_else(|| lacks("header length"))?,
            channels: check_channel_count(size("sourcech=").ok_or_else(|| lacks("number of channels"))?)?,
            number,
            state_bytes: state_bytes.ok_or_else(|| lacks("state vector length"))? as usize,
        })
    }

    fn signal_bytes(&self) -> usize {
        self.channels * self.number.bytes()
    }
}

/// The header's text.
#[derive(Clone, Copy)]
struct Header<'a>(&'a str);

impl<'a> Header<'a> {
    /// The words after the name in `Section type Name= value default low high // comment`; none if it is absent.
    fn words(self, name: &str) -> impl Iterator<Item = &'a str> + use<'a> {
        let after_name = |line: &'a str| {
            let (before, after) = line.split_once('=')?;
            (before.split_whitespace().nth(2) == Some(name)).then_some(after)
        };
        let values = self.0.lines().find_map(after_name).unwrap_or_default();
        values.split_whitespace().take_while(|word| !word.starts_with("//"))
    }

    /// Empty if absent.
    fn value(self, name: &str) -> &'a str {
        self.words(name).next().unwrap_or_default()
    }

    /// At most `limit` entries of a list, which starts with its length or with a label for each entry in brackets.
    fn list(self, name: &str, limit: usize) -> Vec<&'a str> {
        let mut words = self.words(name);
        let length = match words.next() {
            Some("{" | "[") => words.by_ref().take_while(|word| !["}", "]"].contains(word)).count(),
            Some(length) => length.parse().unwrap_or(0),
            None => 0,
        };
        // `auto` stands for a list that the amplifier was to fill in.
        words.take(length.min(limit)).take_while(|&word| word != "auto").collect()
    }

    fn rate(self) -> Option<f64> {
        match quantity(self.value("SamplingRate"))? {
            (rate, "" | "Hz") => Some(rate),
            (rate, "kHz") => Some(1e3 * rate),
            _ => None,
        }
    }

    /// From the line `Name bits value byte bit`, if there is one.
    fn state(self, name: &str, sizes: &Sizes) -> Result<Option<Column>> {
        let Some(line) = self.0.lines().find(|line| line.split_whitespace().next() == Some(name)) else {
            return Ok(None);
        };
        let field = |index: usize| line.split_whitespace().nth(index)?.parse::<u32>().ok().map(u64::from);
        let misplaced = || damaged(&format!("its header does not place {name} inside the state vector"));
        let (Some(bits), Some(byte), Some(bit)) = (field(1), field(3), field(4)) else { return Err(misplaced()) };
        let first_bit = 8 * byte + bit;
        let end = (first_bit + bits).div_ceil(8);
        if bits > MAX_STATE_BITS || end > sizes.state_bytes as u64 {
            return Err(misplaced());
        }
        let bytes = sizes.signal_bytes() + (first_bit / 8) as usize..sizes.signal_bytes() + end as usize;
        Ok(Some(Column::State { bytes, shift: first_bit % 8, mask: (1 << bits) - 1 }))
    }
}

/// Where a channel lies in a frame.
enum Column {
    Signal {
        at: usize,
        scaling: Scaling,
    },
    /// The bytes as one little-endian number, shifted down and masked.
    State {
        bytes: Range<usize>,
        shift: u64,
        mask: u64,
    },
}

struct Frames {
    /// From the first frame.
    source: Source,
    frame_bytes: usize,
    number: Number,
    /// For each channel.
    columns: Vec<Column>,
}

impl Frames {
    /// Adds a channel's sample in each frame of `tile` to `row`.
    fn decode(&self, tile: &[u8], column: &Column, row: &mut Vec<f64>) {
        let frames = tile.chunks_exact(self.frame_bytes);
        match *column {
            Column::Signal { at, scaling } => {
                let scaled = |stored: f64| stored * scaling.gain + scaling.offset;
                match self.number {
                    Number::I16 => {
                        row.extend(frames.map(|frame| scaled(i16::from_le_bytes(bytes_at(frame, at)).into())))
                    }
                    Number::I32 => {
                        row.extend(frames.map(|frame| scaled(i32::from_le_bytes(bytes_at(frame, at)).into())))
                    }
                    _ => row.extend(frames.map(|frame| scaled(f32::from_le_bytes(bytes_at(frame, at)).into()))),
                }
            }
            Column::State { ref bytes, shift, mask } => row.extend(frames.map(|frame| {
                let bits = frame[bytes.clone()].iter().rev().fold(0, |bits: u64, &byte| (bits << 8) | u64::from(byte));
                ((bits >> shift) & mask) as f64
            })),
        }
    }
}

fn bytes_at<const N: usize>(frame: &[u8], at: usize) -> [u8; N] {
    frame[at..].first_chunk().copied().unwrap_or([0; N])
}

impl Samples for Frames {
    fn steps(&self, channel: usize) -> Option<Steps> {
        match self.columns[channel] {
            Column::Signal { scaling, .. } if self.number == Number::I16 => Some(scaling.steps(I16_RANGE)),
            _ => None,
        }
    }

    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let mut rows: Vec<Vec<f64>> =
            channels.iter().map(|_| Vec::with_capacity((range.end - range.start) as usize)).collect();
        let batch = (READ_BYTES / self.frame_bytes).max(1);
        for first in range.clone().step_by(batch) {
            let count = (range.end - first).min(batch as u64) as usize;
            let bytes = self.source.exactly(first * self.frame_bytes as u64, count * self.frame_bytes, "samples")?;
            for tile in bytes.chunks(TILE_FRAMES * self.frame_bytes) {
                for (row, &channel) in rows.iter_mut().zip(channels) {
                    self.decode(tile, &self.columns[channel], row);
                }
            }
        }
        Ok(rows)
    }
}
