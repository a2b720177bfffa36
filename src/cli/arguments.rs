use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  entrospect info night.edf
  entrospect run night.edf --recipe overview --out results
  entrospect run cohort --recipe gomez-2013 --sampling-rate 128 --channels cap.ced --out results
  entrospect run cohort --pattern \"{group}/{subject}_{condition}\" --controls Healthy --out results
  entrospect run results/study.entrospect --recipe other-tests.toml --out again
  entrospect verify results/study.entrospect cohort
  entrospect reference cohort --recipe gomez-2013 --out reference.json
  entrospect review visit.edf --reference reference.json --age 9 --out summary.html
  entrospect bids dataset derivatives participant --participant-label 01 02

Exit status: 0 done; 1 bad input; 2 wrong usage; 3 done, but some recordings failed.";

/// Entropies, spectra, connectivity and group statistics of MEG and EEG recordings. A research tool: it gives no diagnosis.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Say what a recording holds
    Info(Info),
    /// Write a recording as CSV, in SI units, or as EDF
    Export(Export),
    /// Analyse recordings by a recipe, and write tables, figures and a report
    Run(Run),
    /// Compute a saved study again from its recordings, and report any difference
    Verify(Verify),
    /// Summarise a cohort's controls as a reference, with no names and nobody's own values
    Reference(Reference),
    /// Write a summary of one recording, by itself or beside a reference or an earlier visit. It gives no diagnosis
    Review(Review),
    /// Analyse a BIDS dataset as a BIDS App: each participant, then the group
    Bids(Bids),
    /// Print a script that completes this command's words in a shell
    Completions { shell: clap_complete::Shell },
    /// Write a simulated cohort of 148-magnetometer recordings
    Simulate(Simulate),
    /// Print the licence of the template head that sources are estimated on
    Licence,
}

/// For files that do not state these themselves.
#[derive(Args, Clone, Default)]
pub struct Unstated {
    /// The sampling rate of files that state none
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    pub sampling_rate: Option<f64>,
    /// Channel names for files that state none: a .ced, a .locs, or a table with a `name` column
    #[arg(long, value_name = "FILE")]
    pub channels: Option<PathBuf>,
    /// The unit of brain channels that state none
    #[arg(long, value_parser = ["V", "mV", "uV", "nV", "T", "pT", "fT"])]
    pub unit: Option<String>,
    /// What separates the cells of text tables [default: guessed]
    #[arg(long, value_parser = ["comma", "semicolon", "tab", "space"])]
    pub separator: Option<String>,
    /// The decimal sign of text tables [default: guessed]
    #[arg(long, value_parser = ["point", "comma"])]
    pub decimal: Option<String>,
    /// Where text tables have their channels [default: guessed]
    #[arg(long, value_parser = ["columns", "rows"])]
    pub channels_in: Option<String>,
}

/// For when the guess of who is who is wrong. A recipe can hold each of these too.
#[derive(Args, Clone, Default)]
pub struct Who {
    /// Which parts of a path are the subject, group and condition, such as "{group}/{subject}_{condition}"; * is a part that means nothing [default: guessed]
    #[arg(long)]
    pub pattern: Option<String>,
    /// The group that the others are compared with [default: the one that is named as controls]
    #[arg(long, value_name = "GROUP")]
    pub controls: Option<String>,
    /// The participants table's column of subjects [default: by its heading]
    #[arg(long, value_name = "HEADING")]
    pub subject_column: Option<String>,
    /// Its column of groups, or none [default: group or diagnosis]
    #[arg(long, value_name = "HEADING")]
    pub group_column: Option<String>,
    /// Its column of conditions or visits, or none [default: by its heading]
    #[arg(long, value_name = "HEADING")]
    pub condition_column: Option<String>,
}

#[derive(Args)]
pub struct Info {
    pub file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub unstated: Unstated,
}

#[derive(Args)]
pub struct Export {
    /// Recordings, or folders or zips of them. With a saved study among them, they are cleaned by its recipe and its decisions
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// A file that ends in .fif, .set, .vhdr, .edf or .csv; or a folder
    #[arg(long, value_name = "OUT")]
    pub to: PathBuf,
    /// Of the files in a folder [default with a recipe: fif]
    #[arg(long, value_parser = ["fif", "set", "vhdr", "edf", "csv"])]
    pub format: Option<String>,
    /// Write the signal as this recipe prepares and cleans it, with tables of what was done
    #[arg(long, value_name = "NAME_OR_FILE")]
    pub recipe: Option<String>,
    /// Name the files in a folder by codes
    #[arg(long)]
    pub codes: bool,
    /// List the header fields that were removed, and the annotations' texts for review. Names, record numbers and dates in the header are never exported
    #[arg(long)]
    pub anonymize: bool,
    #[command(flatten)]
    pub unstated: Unstated,
}

#[derive(Args, Default)]
pub struct Run {
    /// Recordings, or folders or zips of them. With a saved study among them, only what it lacks is computed
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// A TOML file, or one of: standard, overview, gomez-2013, monge-2015, khadmaoui-2016, fernandez-2009, latchoumane, evoked, microstates, sources [default: a saved study's, or overview]
    #[arg(long, value_name = "NAME_OR_FILE")]
    pub recipe: Option<String>,
    /// The label of an event to cut epochs around, once for each. With no recipe, it is evoked [default for evoked: those that recur]
    #[arg(long, value_name = "LABEL")]
    pub event: Vec<String>,
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// A CSV, TSV or XLSX table of subjects, with any groups and covariates [default: such a table in the folder]
    #[arg(long, value_name = "FILE")]
    pub participants: Option<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// A journal's single column (85 mm) or double (175 mm), or whichever fits each figure
    #[arg(long, value_parser = ["fit", "single", "double"], default_value = "fit")]
    pub figure_width: String,
    /// Repeat the analysis over variants of the reference, ICA, rejection, epoch length and entropy parameters. A recipe with a robustness section lists its own, and needs no flag
    #[arg(long)]
    pub robustness: bool,
    /// Replace the names of files and subjects with codes in every output
    #[arg(long)]
    pub codes: bool,
    /// With codes, keep this column of the participants table though it could identify someone
    #[arg(long, value_name = "HEADING")]
    pub keep_column: Vec<String>,
    /// With codes, leave this column out too
    #[arg(long, value_name = "HEADING")]
    pub drop_column: Vec<String>,
    /// The paths are the participants' studies and folders of the BIDS dataset with this name.
    #[arg(skip)]
    pub dataset: Option<String>,
    #[command(flatten)]
    pub who: Who,
    #[command(flatten)]
    pub unstated: Unstated,
}

#[derive(Args)]
pub struct Verify {
    /// An .entrospect file
    pub study: PathBuf,
    /// Its recordings, or folders or zips of them, under any names
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
}

#[derive(Args, Clone)]
pub struct Reference {
    /// Recordings, folders of them, or a saved study
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// As for run
    #[arg(long, value_name = "NAME_OR_FILE")]
    pub recipe: Option<String>,
    /// Such as reference.json
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// As for run. With an age column, the reference is adjusted for age
    #[arg(long, value_name = "FILE")]
    pub participants: Option<PathBuf>,
    /// The controls [default: the only group, or the one named as controls]
    #[arg(long, value_name = "NAME")]
    pub group: Option<String>,
    /// Needed if the cohort has several
    #[arg(long, value_name = "NAME")]
    pub condition: Option<String>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    #[command(flatten)]
    pub who: Who,
    #[command(flatten)]
    pub unstated: Unstated,
}

#[derive(Args)]
pub struct Review {
    pub file: PathBuf,
    /// Controls to score it against, as `entrospect reference` saves them
    #[arg(long, value_name = "FILE")]
    pub reference: Option<PathBuf>,
    /// A built-in recipe or a file. A reference brings its own
    #[arg(long, value_name = "NAME_OR_FILE", default_value = "standard", conflicts_with = "reference")]
    pub recipe: String,
    /// Printed on every page, such as a case number and the dates
    #[arg(long, value_name = "TEXT", default_value = "")]
    pub identifier: String,
    /// Needed if the reference has ages
    #[arg(long, value_name = "YEARS")]
    pub age: Option<f64>,
    /// An earlier recording of the same person
    #[arg(long, value_name = "FILE")]
    pub earlier: Option<PathBuf>,
    /// Adds ten seconds of traces from this time, at 1–70 Hz with negative up. It can be repeated
    #[arg(long = "page", value_name = "SECONDS")]
    pub pages: Vec<f64>,
    /// Of those pages: double_banana, transverse, ears, cz, average, laplacian, referential, or your own, as in "Fp1-F7, F7-T3; Cz-A1+A2"
    #[arg(long, value_name = "NAME_OR_LINES", requires = "pages")]
    pub montage: Option<String>,
    /// Of those pages' EEG [default: 7]
    #[arg(long, value_name = "µV_PER_MM", requires = "pages")]
    pub sensitivity: Option<f64>,
    /// Of those pages
    #[arg(long, value_name = "HZ", requires = "pages")]
    pub notch: Option<f64>,
    /// Printed after the signal quality
    #[arg(long, value_name = "TEXT", default_value = "")]
    pub notes: String,
    /// Such as summary.html
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    #[command(flatten)]
    pub unstated: Unstated,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Level {
    Participant,
    Group,
}

#[derive(Args)]
pub struct Bids {
    #[arg(value_name = "BIDS_DIR")]
    pub dataset: PathBuf,
    #[arg(value_name = "OUT_DIR")]
    pub out: PathBuf,
    pub level: Level,
    /// Only these participants, with or without sub- [default: all]
    #[arg(long, alias = "participant_label", value_name = "LABEL", num_args = 1..)]
    pub participant_label: Vec<String>,
    /// As for run [default: overview; for the group, the participants' own]
    #[arg(long, value_name = "NAME_OR_FILE")]
    pub recipe: Option<String>,
    /// How many threads to use [default: one for each core]
    #[arg(long, alias = "n_cpus", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    #[command(flatten)]
    pub who: Who,
    #[command(flatten)]
    pub unstated: Unstated,
}

#[derive(Args)]
pub struct Simulate {
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// EEG with a known answer for the recipe of this name, in place of the children's MEG
    #[arg(long, value_parser = ["evoked", "microstates"])]
    pub example: Option<String>,
    /// Controls and cases, in turn
    #[arg(long, value_name = "N", default_value_t = 27, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub subjects: u32,
    #[arg(long, value_name = "S", default_value_t = 300, value_parser = clap::value_parser!(u32).range(1..=3600))]
    pub seconds: u32,
    #[arg(long, value_name = "K", default_value_t = 1)]
    pub seed: u64,
}
