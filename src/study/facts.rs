use crate::problem::{Result, Warning};
use crate::recording::{Annotation, Channel, Recording, Segment, Unstated};
use serde::{Deserialize, Serialize};

/// What is known of a recording before it is analysed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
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
    /// Equal for copies of one recording, whichever build of Entrospect reads them.
    pub fingerprint: String,
}

impl Facts {
    pub fn is_simulated(&self) -> bool {
        self.annotations.iter().any(|note| note.label == crate::recording::SIMULATED)
    }

    pub(crate) fn is_table(&self) -> bool {
        self.format == crate::formats::table::FORMAT_NAME
    }

    /// A study file of version 1 has only the first of a fingerprint's hashes, and is compared by that.
    pub(crate) fn has_same_samples(&self, other: &Self) -> bool {
        self.fingerprint.split('-').zip(other.fingerprint.split('-')).all(|(own, other)| own == other)
    }

    /// As a recording still does after its header or a part of it was edited.
    pub(crate) fn shares_samples(&self, other: &Self) -> bool {
        self.fingerprint.split('-').zip(other.fingerprint.split('-')).any(|(own, other)| own == other)
    }

    pub fn of(recording: &Recording) -> Result<Self> {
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
            fingerprint: fingerprint(recording)?,
        })
    }
}

/// A hash of a few samples at the middle, and another of some elsewhere, since recordings can share a dropout.
fn fingerprint(recording: &Recording) -> Result<String> {
    const SAMPLED: u64 = 64;
    let (rate, channels) =
        recording.channels_by_rate().into_iter().max_by_key(|(_, channels)| channels.len()).unwrap_or_default();
    let count = recording.sample_count(rate);
    let hash = |starts: &[u64]| -> Result<u64> {
        let mut bits = Vec::new();
        for &start in starts {
            let rows = recording.read(&channels, start..count.min(start + SAMPLED))?;
            bits.extend(rows.iter().flatten().map(|value| value.to_bits().to_string()));
        }
        // The very bytes and hash function of the study files of version 1, so that their copies are still known.
        let bytes = [format!("({count}, [{}])", bits.join(", ")).as_bytes(), &[0xff]].concat();
        Ok(siphasher::sip::SipHasher13::new_with_keys(0, 0).hash(&bytes))
    };
    Ok(format!("{:x}-{:x}", hash(&[count / 2])?, hash(&[count / 9, count * 2 / 7, count * 5 / 7])?))
}
