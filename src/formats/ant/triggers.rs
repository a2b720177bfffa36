//! EEProbe's triggers, which are short codes: in the `evt ` chunk, or in a `.trg` file of text.

use super::super::binary::{Endian::Little, Fields};
use super::super::{MAX_ANNOTATIONS, Source};
use super::riff::Word;
use crate::problem::Result;

const CODE_BYTES: usize = 8;

pub struct Trigger {
    pub sample: f64,
    pub code: String,
}

impl Trigger {
    /// `__` marks a discontinuity, and `Rs` a reset of the amplifier's offset.
    pub fn breaks_signal(&self) -> bool {
        self.code == "__" || self.code.eq_ignore_ascii_case("Rs")
    }
}

/// Each is a sample's number and a code.
pub fn from_chunk(chunk: &Source, word: Word) -> Result<Vec<Trigger>> {
    let width = word.bytes + CODE_BYTES;
    let table = Fields { bytes: chunk.up_to(0, width * MAX_ANNOTATIONS)?, endian: Little };
    let trigger = |at: usize| Trigger {
        sample: word.read(&table.bytes[at..]) as f64,
        code: table.text(at + word.bytes, CODE_BYTES),
    };
    Ok((0..table.bytes.len() / width).map(|index| trigger(index * width)).collect())
}

/// The first line starts with the seconds between samples. Each later one has a time in seconds, often a byte offset,
/// the code, and sometimes `cls` with a class. `None` if it is not that, or was written for another sampling rate.
pub fn from_text(text: &str, rate: f64) -> Option<Vec<Trigger>> {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with(['#', ';']));
    let period: f64 = lines.next()?.split_whitespace().next()?.parse().ok()?;
    if !(0.999..1.001).contains(&(period * rate)) {
        return None;
    }
    let trigger = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().take_while(|&word| word != "cls").take(4).collect();
        let ([seconds, code] | [seconds, _, code]) = words[..] else { return None };
        Some(Trigger { sample: (seconds.parse::<f64>().ok()? * rate).round(), code: code.to_owned() })
    };
    lines.take(MAX_ANNOTATIONS).map(trigger).collect()
}
