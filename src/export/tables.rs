//! The tables that go with a cleaned recording.

use crate::cleaning::ica::Component;
use crate::cleaning::{Cleaning, Decisions, Verdict};
use crate::csv;
use crate::prepare::{Preparation, Stream};
use crate::problem::{Result, Warning, warning};
use crate::recording::Channel;
use crate::sources::{SourceFit, parcel_names, parcels};
use crate::text;

const CHANNELS: &str = "_channels.csv";
const BAD_CHANNELS: &str = "_bad_channels.csv";
const BAD_SPANS: &str = "_bad_spans.csv";
const EPOCHS: &str = "_epochs.csv";
const COMPONENTS: &str = "_ica_components.csv";
const MIXING: &str = "_ica_mixing.csv";
const UNMIXING: &str = "_ica_unmixing.csv";
const PARCELS: &str = "_parcel_weights.csv";
const METHODS: &str = "_methods.txt";

pub const ENDINGS: [&str; 9] =
    [CHANNELS, BAD_CHANNELS, BAD_SPANS, EPOCHS, COMPONENTS, MIXING, UNMIXING, PARCELS, METHODS];

/// Whether this is one of the tables. Every export has that of bad spans, so they are known by it.
pub(crate) fn is_table_of_an_export(path: &str, exists: impl Fn(&str) -> bool) -> bool {
    ENDINGS.iter().filter_map(|ending| path.strip_suffix(ending)).any(|stem| exists(&format!("{stem}{BAD_SPANS}")))
}

/// Seconds of the recording as it was read, gaps counted.
#[derive(Clone)]
pub struct Span {
    pub from: f64,
    pub to: f64,
    /// Nothing need be wrong with it, but the recipe has no use for it.
    pub is_unused: bool,
    /// Empty for all.
    channel: String,
    reason: String,
    by_hand: bool,
}

/// The epochs that are not used, and whatever was marked by hand after the last of them, in order.
pub fn bad_spans(cleaning: &Cleaning, decisions: &Decisions) -> Vec<Span> {
    let grounds = &cleaning.grounds;
    let span = |from: f64, to: f64, verdict: &Verdict, is_unused: bool| {
        let reason = verdict.explanation().to_owned();
        Span { from, to, is_unused, channel: String::new(), reason, by_hand: verdict.by_hand }
    };
    let epochs = grounds.onsets.iter().zip(&cleaning.epochs).zip(grounds.standings(decisions));
    let mut spans: Vec<Span> = epochs
        .filter(|((_, verdict), _)| verdict.bad)
        .map(|((&onset, verdict), standing)| span(onset, onset + grounds.seconds, verdict, standing.unused.is_some()))
        .collect();
    let touches_an_epoch = |from: f64, to: f64| {
        grounds.onsets.iter().any(|onset| from < onset + grounds.seconds - grounds.slack && to > onset + grounds.slack)
    };
    let between = decisions.spans.iter().filter(|own| own.bad && !touches_an_epoch(own.from, own.to));
    spans.extend(between.map(|own| span(own.from, own.to, &Verdict::new(None, Some(true)), false)));
    spans.sort_by(|a, b| a.from.total_cmp(&b.from));
    spans
}

/// The epochs in which one good channel gave no value. The cleaned signal does not show that they were flat or missing.
pub fn unusable_spans(stream: Stream) -> Result<(Vec<Span>, Option<Warning>)> {
    let preparation = stream.preparation;
    let count = preparation.sensors.len();
    let is_good = |row: &usize| !stream.spatial.dropped.contains(row) && !preparation.is_the_reference(*row);
    let mut spans = Vec::new();
    for epochs in stream.blocks() {
        let block = stream.block(0..count, epochs.clone(), 0)?;
        for (epoch, row) in epochs.flat_map(|epoch| (0..count).filter(is_good).map(move |row| (epoch, row))) {
            let from = preparation.epochs[epoch].onset;
            spans.extend((!block.is_usable(row, epoch)).then(|| Span {
                from,
                to: from + preparation.applied.epoch_seconds(),
                is_unused: false,
                channel: preparation.sensors[row].name.clone(),
                reason: "flat or missing as recorded".into(),
                by_hand: false,
            }));
        }
    }
    let names = text::list(crate::study::cohort::distinct(spans.iter().map(|span| &span.channel)));
    let warning = warning!(
        "some epochs of {names} were flat or missing, and are filled in. The table of bad spans lists them; leave them out."
    );
    Ok((spans, (!names.is_empty()).then_some(warning)))
}

/// Each with the ending of its name.
pub fn all(
    preparation: &Preparation,
    cleaning: &Cleaning,
    spans: &[Span],
    methods: &[String],
) -> Vec<(&'static str, String)> {
    let sensors = &preparation.sensors;
    let span = |span: &Span| {
        let texts = [&span.channel, &span.reason].map(|cell| csv::text(cell));
        format!("{},{},{},{}", csv::number(span.from), csv::number(span.to - span.from), texts.join(","), span.by_hand)
    };
    let epoch = |((epoch, verdict), is_at_an_edge): ((&crate::prepare::Epoch, &Verdict), bool)| {
        let [onset, duration] = [epoch.onset, preparation.applied.epoch_seconds()].map(csv::number);
        format!("{onset},{duration},{},{is_at_an_edge}", !verdict.bad)
    };
    let epochs = preparation.epochs.iter().zip(&cleaning.epochs).zip(preparation.at_an_edge()).map(epoch);
    let mut tables = vec![
        (CHANNELS, table("name,type,unit,x,y,z,status", sensors.iter().enumerate().map(|own| channel(own, cleaning)))),
        (BAD_CHANNELS, table("name,status,reason,by_hand", bad_channels(sensors, cleaning))),
        (BAD_SPANS, table("onset,duration,channel,reason,by_hand", spans.iter().map(span))),
        (EPOCHS, table("onset,duration,kept,filter_edge", epochs)),
        (METHODS, methods.iter().cloned().chain(by_hand(cleaning)).collect::<Vec<_>>().join(" ") + "\n"),
    ];
    if !cleaning.components.is_empty() {
        tables.extend(ica(sensors, cleaning));
    }
    tables
}

/// A row for each parcel, whose time course is the sum of the exported channels under these weights.
pub fn parcel_weights(fitted: &SourceFit) -> Result<(&'static str, String)> {
    let names = fitted.used.iter().map(|&row| fitted.electrodes[row].name.as_str());
    let rows = parcel_names().into_iter().zip(fitted.weights(0..parcels::COUNT)?);
    let header = csv::line(["parcel"].into_iter().chain(names), []);
    Ok((PARCELS, [header].into_iter().chain(rows.map(|(name, own)| csv::line([name], own))).collect()))
}

fn by_hand(cleaning: &Cleaning) -> Option<String> {
    let all = [(&cleaning.channels, "channel"), (&cleaning.components, "component"), (&cleaning.epochs, "epoch")];
    let counts = all.map(|(verdicts, noun)| (verdicts.iter().filter(|verdict| verdict.by_hand).count(), noun));
    let counts =
        text::list(counts.into_iter().filter(|(count, _)| *count > 0).map(|(count, noun)| text::count(count, noun)));
    (!counts.is_empty()).then(|| format!("A person decided on {counts} by hand."))
}

fn table(header: &str, lines: impl Iterator<Item = String>) -> String {
    [header.to_owned()].into_iter().chain(lines).map(|line| line + "\n").collect()
}

fn status(row: usize, cleaning: &Cleaning) -> &'static str {
    match cleaning.channels[row].bad {
        true if cleaning.spatial.rebuilt.contains(&row) => "rebuilt",
        true => "bad",
        false => "good",
    }
}

fn channel((row, sensor): (usize, &Channel), cleaning: &Cleaning) -> String {
    let texts = [&sensor.name, sensor.kind.name(), sensor.unit.symbol()].map(csv::text);
    let position = sensor.position.unwrap_or([f64::NAN; 3]).map(csv::number);
    format!("{},{},{}", texts.join(","), position.join(","), status(row, cleaning))
}

fn bad_channels(sensors: &[Channel], cleaning: &Cleaning) -> impl Iterator<Item = String> {
    cleaning.channels.iter().enumerate().filter(|(_, verdict)| verdict.bad).map(|(row, verdict)| {
        let texts = [&sensors[row].name, status(row, cleaning), verdict.explanation()].map(csv::text);
        format!("{},{}", texts.join(","), verdict.by_hand)
    })
}

fn ica(sensors: &[Channel], cleaning: &Cleaning) -> [(&'static str, String); 3] {
    let components = &cleaning.decomposition().components;
    let described = |(index, component): (usize, &Component)| {
        let (verdict, suggestion) = (&cleaning.components[index], &cleaning.suggestions[index]);
        let [share, evidence] = [csv::number(component.variance_share), csv::text(&suggestion.evidence)];
        format!("{},{},{},{},{share},{evidence}", index + 1, suggestion.class.name(), verdict.bad, verdict.by_hand)
    };
    let line = |first: String, numbers: Vec<f64>| {
        [first].into_iter().chain(numbers.into_iter().map(csv::number)).collect::<Vec<_>>().join(",")
    };
    let names = sensors.iter().map(|sensor| csv::text(&sensor.name)).collect::<Vec<_>>().join(",");
    let unmixing =
        (1..).zip(components).map(|(number, own): (usize, _)| line(number.to_string(), own.projection.weights.clone()));
    let numbers = (1..=components.len()).map(|number| number.to_string()).collect::<Vec<_>>().join(",");
    let mixing = sensors.iter().enumerate().map(|(row, sensor)| {
        line(csv::text(&sensor.name), components.iter().map(|own| own.projection.pattern[row]).collect())
    });
    [
        (
            COMPONENTS,
            table(
                "component,label,removed,by_hand,variance_share,evidence",
                components.iter().enumerate().map(described),
            ),
        ),
        (MIXING, table(&format!("channel,{numbers}"), mixing)),
        (UNMIXING, table(&format!("component,{names}"), unmixing)),
    ]
}
