//! From the time of day to a sample. Recording may pause, and the `.seg` file says when it resumed.

/// A moment, as a date in days since 1899 that is exact to the second, and the seconds to add to that.
#[derive(Clone, Copy)]
pub struct Timestamp {
    pub days: f64,
    pub seconds: f64,
}

impl Timestamp {
    fn seconds_since(self, earlier: Self) -> f64 {
        (self.days - earlier.days) * 86_400.0 + (self.seconds - earlier.seconds)
    }
}

/// The start of a segment other than the first.
pub struct Resumption {
    pub time: Timestamp,
    pub sample: u64,
}

/// A `.seg` file is `NumberSegments=` with a count, then a timestamp and a number of samples for each segment but the
/// first, which has the samples that are left. `None` if it is not that, or does not fit the recording.
pub fn parse_resumptions(text: &str, sample_count: u64) -> Option<Vec<Resumption>> {
    let mut words = text.trim_start().strip_prefix("NumberSegments=")?.split_whitespace();
    let segment_count: usize = words.next()?.parse().ok()?;
    let mut resumptions = Vec::new();
    let mut sample = sample_count;
    while let Some(length) = words.next_back() {
        sample = sample.checked_sub(length.parse().ok()?)?;
        let seconds = words.next_back()?.parse().ok()?;
        let days = words.next_back()?.parse().ok()?;
        resumptions.push(Resumption { time: Timestamp { days, seconds }, sample });
    }
    resumptions.reverse();
    (resumptions.len() + 1 == segment_count).then_some(resumptions)
}

pub struct Clock<'a> {
    pub start: Timestamp,
    pub resumptions: &'a [Resumption],
    pub rate: f64,
}

/// Where a moment falls among the samples.
pub enum Moment {
    /// The nearest sample, which may lie outside the recording.
    At(f64),
    /// In the pause that ends at this sample.
    InPause(f64),
}

impl Clock<'_> {
    pub fn locate(&self, time: Timestamp) -> Moment {
        let samples_since = |start: Timestamp| (time.seconds_since(start) * self.rate).round();
        let passed = self.resumptions.partition_point(|resumption| samples_since(resumption.time) >= 0.0);
        let (before, after) = self.resumptions.split_at(passed);
        let sample = match before.last() {
            Some(resumption) => resumption.sample as f64 + samples_since(resumption.time),
            None => samples_since(self.start),
        };
        match after.first() {
            Some(next) if sample > next.sample as f64 => Moment::InPause(next.sample as f64),
            _ => Moment::At(sample),
        }
    }
}
