//! `outcomes/N.cbor`. CBOR names its fields, as JSON does, and also keeps missing values and every digit.

use super::contents::{ChannelKind, Warning};
use super::{Stored, stored};
use crate::cleaning::{self, ica};
use crate::sources::SourceFit;
use crate::{measures, prepare, recording, study};
use serde::{Deserialize, Serialize};

stored!(struct Outcome for study::Outcome { summary: Summary, detail: Detail });

stored!(struct Summary for study::Summary {
    facts: Facts,
    sensors: Vec<Channel>,
    regions: Vec<(String, Vec<usize>)>,
    applied: Applied,
    bands: Vec<Band>,
    series: Vec<Series>,
    spectra: Spectra,
    excerpt: (String, Vec<f32>),
    quality: Quality,
    warnings: Vec<Warning>,
});
stored!(struct Facts for study::Facts {
    format: String,
    rate: f64,
    seconds: f64,
    channels: Vec<Channel>,
    segments: Vec<Segment>,
    annotations: Vec<Annotation>,
    warnings: Vec<Warning>,
    unstated: Unstated,
    noise_reduction: Option<String>,
    identifying: Vec<String>,
    fingerprint: String,
});
stored!(struct Channel for recording::Channel {
    name: String,
    kind: ChannelKind,
    unit: Unit,
    scale: f64,
    rate: f64,
    position: Option<[f64; 3]>,
    is_marked_bad: bool,
});
stored!(enum Unit for recording::Unit { Volt, Tesla, TeslaPerMetre, Unknown, Other(written: String) });
stored!(struct Segment for recording::Segment { onset: f64, seconds: f64 });
stored!(struct Annotation for recording::Annotation { onset: f64, duration: f64, label: String });
stored!(struct Unstated for recording::Unstated { rate: bool, names: bool });
stored!(struct Applied for prepare::Applied {
    recorded_rate: f64,
    rate: f64,
    band_pass: Option<(f64, f64)>,
    notch: Option<f64>,
    average_reference: bool,
    epoch_samples: usize,
});
stored!(struct Band for measures::Band { name: String, low: f64, high: f64 });
stored!(struct Series for study::Series { heading: Heading, sites: Vec<SiteValue>, intervals: Vec<(f64, usize)> });
stored!(struct Heading for study::Heading {
    measure: String,
    band: String,
    title: String,
    detail: String,
    unit: String,
    family: Family,
    entry: usize,
    output: usize,
});
stored!(#[serde(rename_all = "snake_case")] enum Family for measures::Family {
    Complexity, Grid, Multiscale, Stationarity, Spectral, Pairs,
});
stored!(struct SiteValue for study::SiteValue { name: String, level: Level, value: f64, epochs: u32 });
stored!(enum Level for study::Level { Channel, Region, Connection, All });
stored!(struct Spectra for study::Spectra { frequencies: Vec<f64>, densities: Vec<Vec<f64>> });
stored!(struct Quality for study::Quality {
    epochs: usize,
    kept: usize,
    bad_channels: Vec<(String, String)>,
    components: usize,
    removed: Vec<String>,
    decided_by_hand: usize,
    recorded: Survey,
    distance_correlation: Option<f64>,
});
stored!(struct Survey for prepare::mains::Survey { frequencies: Vec<f64>, density: Vec<f64>, mains: Option<Mains> });
stored!(struct Mains for prepare::mains::Mains { frequency: f64, decibels: f64 });

stored!(struct Detail for study::Detail { cleaning: Cleaning, epochs: Vec<Epoch>, measured: Vec<Measured> });
stored!(struct Epoch for prepare::Epoch { stretch: usize, start: u64, onset: f64 });
stored!(struct Verdict for cleaning::Verdict { bad: bool, by_hand: bool, reason: Option<String> });
stored!(struct Spatial for prepare::Spatial {
    dropped: Vec<usize>,
    averaged: Vec<usize>,
    projections: Vec<Projection>,
    rebuilt: Vec<usize>,
});
stored!(struct Projection for prepare::Projection { weights: Vec<f64>, pattern: Vec<f64> });
stored!(struct Decomposition for ica::Decomposition {
    components: Vec<Component>,
    frequencies: Vec<f64>,
    warnings: Vec<Warning>,
});
stored!(struct Component for ica::Component {
    projection: Projection,
    variance_share: f64,
    label: Label,
    evidence: String,
    trace: Vec<f32>,
    density: Vec<f32>,
});
stored!(#[serde(rename_all = "snake_case")] enum Label for ica::Label { Eye, Heart, Muscle, Mains, Brain });

stored!(struct Suggestion for ica::Suggestion { class: Class, evidence: String });
stored!(#[serde(rename_all = "snake_case")] enum Class for ica::Class {
    Eye, SidewaysEye, Heart, Muscle, Mains, ChannelNoise, Unclassified,
});

/// Without what is kept only to spare work.
#[derive(Serialize, Deserialize)]
struct Cleaning {
    channels: Vec<Verdict>,
    components: Vec<Verdict>,
    epochs: Vec<Verdict>,
    spatial: Spatial,
    warnings: Vec<Warning>,
    decomposition: Found,
    /// Version 1 has none of these.
    rejected: Option<usize>,
    suggestions: Option<Vec<Suggestion>>,
    survey: Option<Survey>,
    /// From version 5, for a recipe with sources.
    sources: Option<Sources>,
}

#[derive(Serialize, Deserialize)]
struct Sources {
    electrodes: Vec<Channel>,
    used: Vec<usize>,
}

impl Stored for Sources {
    type Live = SourceFit;

    fn store(live: Self::Live) -> Self {
        Self { electrodes: Stored::store(live.electrodes), used: live.used }
    }

    fn load(self) -> Self::Live {
        SourceFit { electrodes: self.electrodes.load(), used: self.used, covariance: Vec::new() }
    }
}

#[derive(Serialize, Deserialize)]
struct Found {
    value: Decomposition,
}

impl Stored for Cleaning {
    type Live = cleaning::Cleaning;

    fn store(live: Self::Live) -> Self {
        Self {
            decomposition: Found { value: Stored::store(live.decomposition().clone()) },
            sources: Stored::store(live.source_fit().cloned()),
            rejected: Some(live.rejected),
            suggestions: Some(Stored::store(live.suggestions)),
            survey: Some(Stored::store(live.survey)),
            channels: Stored::store(live.channels),
            components: Stored::store(live.components),
            epochs: Stored::store(live.epochs),
            spatial: Stored::store(live.spatial),
            warnings: Stored::store(live.warnings),
        }
    }

    fn load(self) -> Self::Live {
        let mut live = Self::Live::with_decomposition(self.decomposition.value.load(), self.suggestions.load());
        live.survey = self.survey.load().unwrap_or_default();
        live.sources = self.sources.load().map(|fitted| cleaning::Kept { inputs: 0, value: (fitted, Vec::new()) });
        live.channels = self.channels.load();
        live.components = self.components.load();
        live.epochs = self.epochs.load();
        live.rejected = self.rejected.unwrap_or_else(|| crate::compat::rejected_among(&live.epochs));
        live.spatial = self.spatial.load();
        live.warnings = self.warnings.load();
        live
    }
}

/// Without its cache key.
#[derive(Serialize, Deserialize)]
struct Measured {
    outputs: Vec<Vec<Site>>,
}

impl Stored for Measured {
    type Live = study::Measured;

    fn store(live: Self::Live) -> Self {
        Self { outputs: Stored::store(live.outputs) }
    }

    fn load(self) -> Self::Live {
        study::Measured { key: 0, outputs: self.outputs.load() }
    }
}

/// The value, its number of epochs, its course and its marks; the fields' names would outweigh them.
#[derive(Serialize, Deserialize)]
struct Site(f64, u32, Vec<f64>, Vec<f64>);

impl Stored for Site {
    type Live = measures::Site;

    fn store(live: Self::Live) -> Self {
        Self(live.value, live.epochs, live.course, live.marks)
    }

    fn load(self) -> Self::Live {
        measures::Site { value: self.0, epochs: self.1, course: self.2, marks: self.3 }
    }
}

stored!(struct Trials for crate::study::Trials { by_variant: std::collections::BTreeMap<String, Trial> });
stored!(struct Trial for crate::study::trials::Trial { values: Vec<Vec<f64>>, failure: Option<String> });
