//! The text of the `eeph` chunk, which describes the samples, and of `info`, which describes the visit.

use super::super::{Source, check_channel_count, damaged, encoding, possible_rate};
use crate::problem::Result;
use crate::recording::{Channel, ChannelKind};
use std::str::FromStr;

/// Text in which a `[Heading]` on a line of its own is followed by its values.
#[derive(Default)]
pub struct Sections(String);

impl Sections {
    pub fn read(chunk: &Source) -> Result<Self> {
        Ok(Self(encoding::eight_bit(&chunk.small("header")?).replace('\0', "")))
    }

    /// Every line after a heading, to the end of the text.
    fn lines_after(&self, heading: &str) -> impl Iterator<Item = &str> {
        let bracketed = format!("[{heading}]");
        self.0.lines().map(str::trim).skip_while(move |line| *line != bracketed).skip(1)
    }

    /// The first line under a heading; empty if there is none.
    pub fn text(&self, heading: &str) -> &str {
        let is_heading = |line: &str| line.starts_with('[') && line.ends_with(']');
        self.lines_after(heading).find(|line| !line.is_empty()).filter(|line| !is_heading(line)).unwrap_or_default()
    }

    pub fn number<T: FromStr>(&self, heading: &str) -> Option<T> {
        self.text(heading).parse().ok()
    }
}

pub struct Header {
    pub rate: f64,
    pub sample_count: u64,
    pub electrodes: Vec<Electrode>,
}

pub struct Electrode {
    pub channel: Channel,
    /// Turns a stored integer into the unit that the header writes.
    pub gain: f64,
    pub reference: Option<String>,
}

impl Header {
    pub fn parse(sections: &Sections) -> Result<Self> {
        let lacks = |what: &str| damaged(&format!("its header has no usable {what}"));
        let rate = sections.number("Sampling Rate").and_then(|rate| possible_rate(rate).ok());
        let rate = rate.ok_or_else(|| lacks("sampling rate"))?;
        let sample_count = sections.number("Samples").ok_or_else(|| lacks("number of samples"))?;
        let count = check_channel_count(sections.number("Channels").ok_or_else(|| lacks("number of channels"))?)?;
        let mut lines = sections.lines_after("Basic Channel Data").filter(|line| !line.starts_with(';'));
        let electrode = |number: usize| {
            let parsed = lines.next().and_then(|line| Electrode::parse(line, rate));
            parsed.ok_or_else(|| lacks(&format!("description of channel {number}")))
        };
        Ok(Self { rate, sample_count, electrodes: (1..=count).map(electrode).collect::<Result<_>>()? })
    }
}

impl Electrode {
    /// From a line such as `Fp1 1.0 0.0039 uV REF:CPz`, whose two numbers multiply to the gain.
    fn parse(line: &str, rate: f64) -> Option<Self> {
        let words: Vec<&str> = line.split_whitespace().take(7).collect();
        let [name, first_factor, second_factor, unit, options @ ..] = &words[..] else { return None };
        let gain = first_factor.parse::<f64>().ok()? * second_factor.parse::<f64>().ok()?;
        if !gain.is_finite() {
            return None;
        }
        let option = |key: &str| options.iter().find_map(|word| word.strip_prefix(key));
        let reference = match options {
            // Older files give the reference without a key.
            [only] if !only.contains(':') => Some(*only),
            _ => option("REF:").filter(|reference| !reference.is_empty()),
        };
        let mut channel = Channel::new(name, unit, rate);
        if channel.kind == ChannelKind::Eeg {
            let unstated = if is_bipolar_input(name) { ChannelKind::Other } else { ChannelKind::Eeg };
            channel.kind = option("TYPE:").and_then(ChannelKind::parse).unwrap_or(unstated);
        }
        Some(Self { channel, gain, reference: reference.map(str::to_owned) })
    }
}

/// eego names the sockets for sensors outside the cap `BIP1`, `BIP2` and so on.
fn is_bipolar_input(name: &str) -> bool {
    name.strip_prefix("BIP").is_some_and(|number| number.parse::<u8>().is_ok())
}
