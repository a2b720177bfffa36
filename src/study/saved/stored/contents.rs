//! `study.json`.

use super::{Stored, stored};
use crate::study::saved;
use crate::{cleaning, formats, problem, reading, recording, study};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Serialize, Deserialize)]
pub(super) struct Contents {
    pub version: u64,
    pub written_by: String,
    #[serde(flatten)]
    pub study: Study,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origins: Option<Origins>,
    #[serde(default)]
    pub quality: Vec<QualityNotes>,
    #[serde(default)]
    pub notes: Vec<ReaderNotes>,
    #[serde(default)]
    pub montages: Vec<NamedMontage>,
}

stored!(#[derive(Default)] #[serde(default)] struct Study for saved::Study {
    recipe: String,
    assumptions: Assumptions,
    recordings: Vec<Entry>,
    warnings: Vec<Warning>,
    has_codes: bool,
});
stored!(#[derive(Default)] #[serde(default)] struct Entry for saved::Entry {
    member: Member,
    sha256: String,
    decisions: Decisions,
    parts: Vec<Part>,
});
stored!(#[derive(Default)] #[serde(default)] struct Part for saved::Part {
    member: Member,
    within: Option<String>,
    problem: Option<Problem>,
});
stored!(#[derive(Default)] #[serde(default)] struct Member for study::Member {
    recording: String,
    subject: String,
    group: String,
    condition: String,
    covariates: BTreeMap<String, String>,
});

stored!(struct Warning(String) for problem::Warning);
stored!(struct Problem for problem::Problem { file: Option<String>, cause: String, remedy: String, kind: ProblemKind });
stored!(#[serde(rename_all = "snake_case")] enum ProblemKind for problem::ProblemKind {
    BadInput, NeedsRate, MissingPart, TooShort, Crashed, NotARecording,
});

stored!(#[derive(Default)] #[serde(default)] struct Assumptions for formats::Assumptions {
    rate: Option<f64>,
    channels: Option<ChannelList>,
    unit: Option<String>,
    corrections: ChannelList,
    table: TableChoices,
});
stored!(struct ChannelList(Vec<ListedChannel>) for formats::channel_list::ChannelList);
stored!(#[derive(Default)] #[serde(default)] struct ListedChannel for formats::channel_list::ListedChannel {
    name: String,
    new_name: Option<String>,
    is_bad: Option<bool>,
    kind: Option<ChannelKind>,
    unit: Option<String>,
    position: Option<[f64; 3]>,
});
stored!(#[serde(rename_all = "snake_case")] enum ChannelKind for recording::ChannelKind {
    Magnetometer, Gradiometer, Eeg, MegReference, Eog, Ecg, Emg, Trigger, Other,
});
stored!(#[derive(Default)] #[serde(default)] struct TableChoices for formats::table::Choices {
    separator: Option<char>,
    decimal_comma: Option<bool>,
    rows_are_channels: Option<bool>,
    rate: Option<f64>,
});

stored!(#[derive(Default)] #[serde(default)] struct Decisions for cleaning::Decisions {
    channels: Vec<ChannelDecision>,
    spans: Vec<SpanDecision>,
    components: Vec<ComponentDecision>,
    within: Option<String>,
});
stored!(struct ChannelDecision for cleaning::ChannelDecision { name: String, bad: bool });
stored!(struct SpanDecision for cleaning::SpanDecision { from: f64, to: f64, bad: bool });
stored!(struct ComponentDecision for cleaning::ComponentDecision { map: Vec<(String, f64)>, bad: bool });

stored!(struct Origins for saved::Origins {
    recordings: Vec<Origin>,
    removed: Vec<String>,
    tables: Vec<(Table, bool)>,
    carried: Vec<String>,
    kept_columns: BTreeMap<String, bool>,
    uses_codes: bool,
});
stored!(struct Origin for saved::Origin {
    path: Option<String>,
    guessed: Member,
    is_settled: bool,
    labels: Labels,
    quoted: Vec<String>,
});
stored!(struct Labels for saved::Labels { subject: Option<String>, group: Option<String>, condition: Option<String> });
stored!(struct Table for study::design::table::Participants {
    file: String,
    sheet: Option<String>,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
});

stored!(struct QualityNotes for study::quality::QualityNotes { stated: Stated, review: Review, folder: Option<String> });
stored!(struct Stated for recording::Stated { high_pass: Option<f64>, low_pass: Option<f64>, reference: Option<String> });
stored!(struct Review for study::quality::Review { is_reviewed: bool, excluded: Option<String> });

stored!(struct ReaderNotes for reading::ReaderNotes {
    annotations: Vec<Annotation>,
    pages: Vec<ChosenPage>,
    text: String,
    identifier: String,
    age: Option<String>,
});
stored!(struct Annotation for recording::Annotation { onset: f64, duration: f64, label: String });
stored!(struct ChosenPage for reading::ChosenPage {
    start: f64,
    seconds: f64,
    display: Display,
    first_line: usize,
    lines: usize,
    sensitivities: Vec<(String, f64)>,
    is_negative_up: bool,
});
stored!(struct Display for reading::Display {
    montage: Montage,
    filters: Filters,
    shown: Vec<String>,
    hidden: Vec<String>,
    bad: Vec<String>,
});
stored!(#[serde(rename_all = "snake_case")] enum Montage for reading::Montage {
    Referential, DoubleBanana, Transverse, Ears, Cz, Average, Laplacian, Own(derivations: String),
});
stored!(struct Filters for reading::Filters { high_pass: Option<f64>, low_pass: Option<f64>, notch: Option<f64> });
stored!(struct NamedMontage for reading::NamedMontage { name: String, derivations: String });
