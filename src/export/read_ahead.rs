//! A writer asks for a second or so at a time, and a filter works through seconds more on each side of any request.

use crate::problem::Result;
use crate::recording::{Recording, Samples};
use std::cell::RefCell;
use std::ops::Range;

const HELD_VALUES: u64 = 1 << 20;

struct ReadAhead {
    source: Box<dyn Samples>,
    channels: usize,
    samples: u64,
    held: RefCell<(Range<u64>, Vec<Vec<f64>>)>,
}

impl Samples for ReadAhead {
    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let (held, rows) = &mut *self.held.borrow_mut();
        if rows.is_empty() || range.start < held.start || range.end > held.end {
            let ahead = range.start..range.end.max(self.samples.min(range.start + HELD_VALUES / self.channels as u64));
            *rows = self.source.read(&Vec::from_iter(0..self.channels), ahead.clone())?;
            *held = ahead;
        }
        rows.read(channels, range.start - held.start..range.end - held.start)
    }
}

/// The same recording, read in long pieces. Its channels share one rate.
pub fn read_ahead(recording: Recording) -> Recording {
    let (channels, samples) = (recording.channels.len(), recording.sample_count(recording.rate()));
    let reader = ReadAhead { source: recording.samples, channels, samples, held: RefCell::default() };
    Recording { samples: Box::new(reader), ..recording }
}
