use crate::problem::{Result, Warning};
use crate::recording::{Annotation, Channel, Recording, Segment, Unstated};
use serde::{Deserialize, Serialize};

/// What is known of a recording before it is analysed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    pub format: String,
    pub rate: f64,
    pub seconds: f64,
    pub channels: Vec<Channel>,
    pub segments: Vec<Segment>,
    pub annotations: Vec<Annotation>,
    pub warnings: Vec<Warning>,
    pub unstated: Unstated,
    pub noise_reduction: Option<String>,
    /// The names of the header's fields that could identify a person.
    pub identifying: Vec<String>,
    /// Equal for copies of one recording.
    pub fingerprint: String,
}

impl Facts {
    pub fn is_simulated(&self) -> bool {
        self.annotations.iter().any(|note| note.label == crate::recording::SIMULATED)
    }

    pub fn of(recording: &Recording) -> Result<Self> {
        const SAMPLED: u64 = 64;
        let (rate, channels) =
            recording.channels_by_rate().into_iter().max_by_key(|(_, channels)| channels.len()).unwrap_or_default();
        let count = recording.sample_count(rate);
        let sampled = recording.read(&channels, count / 2..count.min(count / 2 + SAMPLED))?;
        let bits: Vec<u64> = sampled.iter().flatten().map(|value| value.to_bits()).collect();
        Ok(Self {
            format: recording.format.to_owned(),
            rate: recording.rate(),
            seconds: recording.seconds(),
            channels: recording.channels.clone(),
            segments: recording.segments.clone(),
            annotations: recording.annotations.clone(),
            warnings: recording.warnings.clone(),
            unstated: recording.unstated,
            noise_reduction: recording.noise_reduction.clone(),
            identifying: recording.identifying.iter().map(|&field| field.into()).collect(),
            fingerprint: format!("{:x}", crate::text::fingerprint((count, bits))),
        })
    }
}
