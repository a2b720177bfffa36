use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  entrospect info night.edf
  entrospect run night.edf --recipe overview --out results
  entrospect run cohort --recipe gomez-2013 --sampling-rate 128 --channels cap.ced --out results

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
    /// Write a simulated cohort of 148-magnetometer recordings
    Simulate(Simulate),
}

/// For files that do not state these themselves.
#[derive(Args)]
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
    pub file: PathBuf,
    /// Ends in .csv or .edf
    #[arg(long, value_name = "OUT")]
    pub to: PathBuf,
    /// List the annotations' texts for review. Names, record numbers and dates in the header are never exported
    #[arg(long)]
    pub anonymize: bool,
    #[command(flatten)]
    pub unstated: Unstated,
}

#[derive(Args)]
pub struct Run {
    /// Recordings, or folders of them
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// A TOML file, or one of: overview, gomez-2013, monge-2015, khadmaoui-2016, fernandez-2009, latchoumane
    #[arg(long, value_name = "NAME_OR_FILE", default_value = "overview")]
    pub recipe: String,
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// A CSV, TSV or XLSX table with participant_id, group and any covariates [default: such a table in the folder]
    #[arg(long, value_name = "FILE")]
    pub participants: Option<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    #[command(flatten)]
    pub unstated: Unstated,
}

#[derive(Args)]
pub struct Simulate {
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Controls and children with ADHD, in turn
    #[arg(long, value_name = "N", default_value_t = 27, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub subjects: u32,
    #[arg(long, value_name = "S", default_value_t = 300, value_parser = clap::value_parser!(u32).range(1..=3600))]
    pub seconds: u32,
    #[arg(long, value_name = "K", default_value_t = 1)]
    pub seed: u64,
}
