//! The text of Curry's parameter, label and event files: named blocks of parameters, and named lists.

use crate::formats::source::cut_short;
use crate::formats::{damaged, sheet};
use crate::problem::Result;

/// A file has about ten for each group of channels.
const MAX_BLOCKS: usize = 1000;
const PARAMETERS_END: &str = "END";
const LIST_END: &str = "END_LIST";

/// The lines between `NAME START` and `NAME END`, or between `NAME START_LIST` and `NAME END_LIST`.
struct Block<'a> {
    name: &'a str,
    /// The word that closes it, which tells its kind.
    end: &'static str,
    body: &'a str,
}

pub struct Blocks<'a>(Vec<Block<'a>>);

/// Lines of `Key = value`.
#[derive(Clone, Copy)]
pub struct Parameters<'a>(&'a str);

impl<'a> Blocks<'a> {
    /// `part` is what a message calls the file.
    pub fn parse(text: &'a str, part: &str) -> Result<Self> {
        let mut blocks = Vec::new();
        // The open block's name, its closing word and the offset of its body.
        let mut open: Option<(&str, &'static str, usize)> = None;
        let mut offset = 0;
        for line in text.split_inclusive('\n') {
            let next = offset + line.len();
            let mut words = line.split_whitespace();
            let first = words.next().unwrap_or_default();
            let second = words.next().unwrap_or_default();
            match open {
                Some((name, end, start)) if first == name && second == end => {
                    blocks.push(Block { name, end, body: &text[start..offset] });
                    open = None;
                }
                None if second == "START" => open = Some((first, PARAMETERS_END, next)),
                None if second == "START_LIST" => open = Some((first, LIST_END, next)),
                _ => {}
            }
            if blocks.len() > MAX_BLOCKS {
                return Err(damaged(&format!("its {part} has more than {MAX_BLOCKS} sections")));
            }
            offset = next;
        }
        if open.is_some() { Err(cut_short(part)) } else { Ok(Self(blocks)) }
    }

    fn body(&self, name: &str, end: &str) -> Option<&'a str> {
        self.0.iter().find(|block| block.name == name && block.end == end).map(|block| block.body)
    }

    pub fn parameters(&self, name: &str) -> Option<Parameters<'a>> {
        self.body(name, PARAMETERS_END).map(Parameters)
    }

    /// Each block of parameters whose name starts with `prefix`, with the rest of its name.
    pub fn parameters_starting(&self, prefix: &str) -> Vec<(&'a str, Parameters<'a>)> {
        let blocks = self.0.iter().filter(|block| block.end == PARAMETERS_END);
        blocks.filter_map(|block| Some((block.name.strip_prefix(prefix)?, Parameters(block.body)))).collect()
    }

    /// A list's rows, blank ones too; none if there is no such list.
    pub fn rows(&self, name: &str) -> std::str::Lines<'a> {
        self.body(name, LIST_END).unwrap_or_default().lines()
    }
}

impl<'a> Parameters<'a> {
    /// Empty if absent. `NumSamples` also finds `NUM_SAMPLES`, as Curry 6 spells it.
    pub fn text(self, key: &str) -> &'a str {
        let mut entries = self.0.lines().filter_map(|line| line.split_once('='));
        let found = entries.find(|(written, _)| written.trim().replace('_', "").eq_ignore_ascii_case(key));
        found.map_or("", |(_, value)| value.trim())
    }

    pub fn number(self, key: &str) -> Option<f64> {
        sheet::number(self.text(key))
    }

    /// Zero if absent or negative.
    pub fn count(self, key: &str) -> u64 {
        self.number(key).unwrap_or(0.0) as u64
    }
}

/// The numbers that a row starts with.
pub fn numbers<const N: usize>(row: &str) -> Option<[f64; N]> {
    let mut cells = row.split_whitespace();
    let mut numbers = [0.0; N];
    for number in &mut numbers {
        *number = sheet::number(cells.next()?)?;
    }
    Some(numbers)
}
