//! Each measure's figures for one recording.

use crate::figures::boxes::{Boxes, Category, Style};
use crate::figures::head::{Head, Heads, node_key};
use crate::figures::heat::{Cells, Heat};
use crate::figures::lines::{Line, Plot};
use crate::figures::maps::{Map, Maps};
use crate::figures::{Chart, Dot, Palette, Scale};
use crate::measures::{Family, Form, Placing, pairs};
use crate::numeric::{mean_of, present};
use crate::recording::{Channel, ChannelKind, labels, regions};
use crate::report::heads::{self, Quantity};
use crate::report::{Draft, axis_label, kinds, on_map, shown_unit, wording};
use crate::sources::{Scheme, parcels};
use crate::study::recipe::MeasureEntry;
use crate::study::sites::kind_at;
use crate::study::{Detail, Level, Outcome, Recipe, Series, Summary};
use crate::text;
use crate::values::{AxisName, Point, Space, Values};

pub fn measure(
    mut section: Draft,
    recipe: &Recipe,
    entry: &MeasureEntry,
    series: &[&Series],
    outcome: &Outcome,
) -> Draft {
    let Outcome { summary, detail } = outcome;
    let is_major = |own: &&Series| {
        !own.heading.is_minor()
            && own.at(Level::All).next().is_some()
            && recipe.placing(&own.heading) != Placing::WholeHead
    };
    let major: Vec<&Series> = series.iter().copied().filter(is_major).collect();
    let about = |words: &str| wording::about(&summary.sensors, words);
    let overall = |series: &Series| series.at(Level::All).next().map_or(f64::NAN, |site| site.value);
    // Of the first kind of sensor.
    let by_band = || {
        let values = outcome.values(recipe, &entry.name, Space::WholeHead);
        values
            .and_then(|values| values.at_site(values.sites().first()?))
            .map(|values| values.along(AxisName::Band))
            .unwrap_or_default()
    };
    match entry.definition.family {
        Family::Pairs => connectivity(&mut section, entry, series, outcome),
        Family::Grid => {
            for (band, values) in by_band() {
                let caption = format!("{} {band}", about("The all-channel mean at each point of the grid."));
                section.figure(&format!("{} {band}", entry.name), caption, entropy_grid(&values, kinds(&summary.sensors)[0].kind));
            }
        }
        Family::Multiscale => {
            let line = |(band, values): (Point, Values)| Line {
                name: band.to_string(),
                points: values.numbers(AxisName::Scale).into_iter().zip(values.cells().iter().copied()).collect(),
                ..Line::default()
            };
            let plot = Plot::new("Scale (samples)", "Entropy (unitless)", (300.0, 170.0));
            let chart = plot.chart(by_band().into_iter().map(line).collect());
            section.figure(&format!("{} scales", entry.name), about("The all-channel mean at each scale."), chart);
        }
        Family::Stationarity if series.len() > 1 => section.paragraphs.push(about(&format!(
            "The mean over channels is {} s, against {} s for stationary surrogates. Only a difference between the two says anything of stationarity.",
            wording::value(overall(series[0])),
            wording::value(overall(series[1]))
        ))),
        _ => {}
    }
    if entry.definition.family != Family::Pairs {
        by_channel(&mut section, entry, &major, summary);
    }
    let has_course = entry.keeps_time_course() || entry.definition.family == Family::Stationarity;
    for series in if major.is_empty() { &series[..1] } else { &major }.iter().filter(|_| has_course) {
        let (heading, is_timeline) = (&series.heading, entry.definition.family == Family::Stationarity);
        let caption = if is_timeline {
            "How much each window differs from the one before; bars mark transitions.".into()
        } else {
            format!("{} in each epoch; rejected epochs are blank.", heading.label())
        };
        section.figure(
            &format!("{} {} time course", heading.measure, heading.band),
            caption,
            time_course(series, summary, detail),
        );
    }
    section
}

/// Maps where there are positions, and otherwise a dot for each channel.
fn by_channel(section: &mut Draft, entry: &MeasureEntry, series: &[&Series], summary: &Summary) {
    for first in kinds(&summary.sensors).into_iter().filter(|_| !series.is_empty()) {
        let own = |series: &Series| {
            let factor = shown_unit(&series.heading, first).1;
            summary
                .sensors
                .iter()
                .zip(&series.sites)
                .filter(|(sensor, _)| sensor.kind == first.kind)
                .map(|(sensor, site)| (sensor, site.value * factor))
                .collect::<Vec<_>>()
        };
        let name = format!("{} {}", entry.name, first.kind.name());
        let map = |series: &&Series| {
            let (heading, sensors) = (
                &series.heading,
                own(series).into_iter().filter_map(|(sensor, value)| on_map(sensor, value, false)).collect(),
            );
            let title = [heading.detail.as_str(), &heading.band].join(" ");
            let quantity = Quantity { name: heading.label(), unit: shown_unit(heading, first).0, kind: first.kind };
            let title = if title == " " { &heading.title } else { title.trim() };
            (Map::new(title, sensors, Palette::Sequential, &quantity.unit), quantity.label())
        };
        let maps: Vec<(Map, String)> = series.iter().map(map).collect();
        if !maps[0].0.sensors.is_empty() {
            let caption = format!(
                "{} {} {}",
                entry.title,
                wording::about(&summary.sensors, "at each sensor."),
                wording::view_of(&summary.sensors)
            );
            section.figure(
                &format!("{name} map"),
                caption,
                Chart::Maps(Maps::new(maps, if series.len() == 1 { 112.0 } else { 64.0 })),
            );
            continue;
        }
        for series in series {
            let category = |(sensor, value): (&Channel, f64)| Category {
                name: sensor.name.clone(),
                groups: vec![vec![Dot { value, ..Dot::default() }]],
                is_significant: false,
            };
            let (categories, label): (Vec<_>, _) =
                (own(series).into_iter().map(category).collect(), series.heading.label());
            let boxes = Boxes::new(
                categories,
                vec![String::new()],
                &axis_label(&label, &shown_unit(&series.heading, first).0),
                Style::Means,
            );
            section.figure(
                &format!("{name} {}", series.heading.band),
                format!("{label}. A map needs positions."),
                Chart::Boxes(boxes),
            );
        }
    }
}

/// The values of one site, with a column for each point of the last axis and a row for each combination of the others'.
pub fn grid(
    values: &Values,
    shade: fn(f64) -> f64,
    text: fn(f64) -> String,
    palette: Palette,
    unit: &str,
    bar_label: String,
) -> Chart {
    let mut row_names = vec![String::new()];
    let mut column_names = vec![String::new()];
    for axis in values.axes() {
        let joined =
            |row: &String, column: &String| [row.as_str(), column].join(", ").trim_matches([',', ' ']).to_owned();
        row_names = row_names.iter().flat_map(|row| column_names.iter().map(|column| joined(row, column))).collect();
        column_names = axis.points.iter().map(|point| format!("{}={point}", axis.name.name())).collect();
    }
    let shades: Vec<f64> = values.cells().iter().map(|&value| shade(value)).collect();
    let scale = Scale::over(shades.iter().copied(), palette, unit);
    let texts = values.cells().iter().map(|&value| text(value)).collect();
    let heat = Heat { row_names, column_names, values: shades, texts, ..Heat::default() };
    Chart::Cells(Cells { heat, scale, bar_label, size: (210.0, 176.0), span: None })
}

pub fn entropy_grid(values: &Values, kind: ChannelKind) -> Chart {
    let label = Quantity { name: "Fuzzy entropy".into(), unit: String::new(), kind }.label();
    grid(values, |value| value, |value| text::significant(value, 3), Palette::Sequential, "fuzzy entropy", label)
}

fn short_names(summary: &Summary) -> Vec<String> {
    summary.sensors.iter().map(|sensor| labels::short_name(&sensor.name).to_owned()).collect()
}

fn time_course(series: &Series, summary: &Summary, detail: &Detail) -> Chart {
    let (heading, sites, seconds) = (&series.heading, detail.sites(&series.heading), summary.applied.epoch_seconds());
    let (unit, factor) = if heading.family == Family::Stationarity {
        ("SD".to_owned(), 1.0)
    } else {
        shown_unit(heading, &summary.sensors[0])
    };
    let kept = |course: &[f64]| {
        course
            .iter()
            .zip(&detail.cleaning.epochs)
            .map(|(value, verdict)| if verdict.bad { f64::NAN } else { value * factor })
            .collect::<Vec<_>>()
    };
    let column = |time: f64| {
        let epoch = detail.epochs.partition_point(|epoch| epoch.onset <= time + 1e-9).saturating_sub(1);
        epoch as f64 + (time - detail.epochs[epoch].onset) / seconds
    };
    let heat = Heat {
        row_names: short_names(summary),
        column_names: detail.epochs.iter().map(|epoch| format!("{:.0}", epoch.onset)).collect(),
        column_label: "Start of epoch (s)".into(),
        values: sites.iter().flat_map(|site| kept(&site.course)).collect(),
        marks: sites
            .iter()
            .enumerate()
            .flat_map(|(row, site)| {
                present(site.marks.iter().copied()).into_iter().map(move |time| (row, column(time)))
            })
            .collect(),
        texts: Vec::new(),
    };
    let name = if heading.family == Family::Stationarity { "Change between windows".into() } else { heading.label() };
    let sensors = text::list(kinds(&summary.sensors).iter().map(|first| wording::sensor_kind(first.kind)));
    Chart::Cells(Cells {
        span: None,
        scale: Scale::over(heat.values.iter().copied(), Palette::Sequential, &unit),
        heat,
        bar_label: format!("{}, {sensors}", axis_label(&name, &unit)),
        size: (620.0, (12.0 * sites.len() as f64).clamp(60.0, 320.0)),
    })
}

fn connectivity(section: &mut Draft, entry: &MeasureEntry, series: &[&Series], Outcome { summary, detail }: &Outcome) {
    if entry.definition.kind == pairs::COHERENCE.kind {
        let ((usual, limit), epochs) = (pairs::chance_coherence(summary.quality.kept), summary.quality.kept);
        section.paragraphs.push(format!("Chance level: over {epochs} epochs unrelated signals have a coherence of {usual:.3} on average, and above {limit:.3} in 5% of bins."));
    }
    let (all_kinds, form) = (kinds(&summary.sensors), entry.definition.form());
    let (has_arrows, scheme) = (form == Form::OrderedPairs, Scheme::of(&summary.sensors));
    for kind in all_kinds.iter().map(|first| first.kind) {
        let label = |series: &Series| Quantity { name: series.heading.label(), unit: String::new(), kind }.label();
        // The first kind's figures have the plain names, as its sites do.
        let name = format!("{} {}", entry.name, if kind == all_kinds[0].kind { "" } else { kind.name() });
        let head = |series: &&Series| {
            let sites = series.at(Level::Connection).filter(|site| kind_at(&site.name, &summary.sensors) == Some(kind));
            let head = Head { title: series.heading.band.clone(), values: sites.map(|site| site.value).collect() };
            let bar = (heads::scale_of([&head].into_iter(), has_arrows), label(series));
            mean_of(present(head.values.iter().copied())).map(|_| (head, Some(bar)))
        };
        let heads = Vec::from_iter(series.iter().filter_map(head));
        if !heads.is_empty() {
            let key = if has_arrows {
                heads::ARROW_KEY
            } else {
                "discs are the mean within a region, and lines the mean between two"
            };
            let (caption, with_arrows) = (
                format!("{}. {}", wording::capitalised(&wording::about(&summary.sensors, key)), node_key(scheme)),
                if has_arrows { heads.len() } else { 0 },
            );
            section.figure(&format!("{name} connections"), caption, Chart::Heads(Heads { heads, with_arrows, scheme }));
        }
        let count = summary.sensors.len();
        let (palette, rows_lead) =
            if has_arrows { (Palette::Diverging, heads::ROWS_LEAD) } else { (Palette::Sequential, "") };
        for series in series {
            let mut values = vec![f64::NAN; count * count];
            for ((a, b), site) in pairs::all(count).zip(detail.sites(&series.heading)) {
                (values[a * count + b], values[b * count + a]) = (site.value, form.reversal() * site.value);
            }
            section.figure(
                &format!("{name} {} matrix", series.heading.band),
                format!("{}, by region.{rows_lead}", series.heading.label()),
                matrix(&summary.sensors, kind, |a, b| values[a * count + b], palette, label(series)),
            );
        }
    }
}

/// Every pair of the sensors of one kind, in the order of the regions, so that it shows blocks.
pub fn matrix(
    sensors: &[Channel],
    kind: ChannelKind,
    value: impl Fn(usize, usize) -> f64,
    palette: Palette,
    bar_label: String,
) -> Chart {
    let region = |&row: &usize| {
        let name = sensors[row].position.and_then(regions::of_eight);
        regions::EIGHT.iter().position(|known| Some(*known) == name).unwrap_or(regions::EIGHT.len())
    };
    let mut order = Vec::from_iter((0..sensors.len()).filter(|&row| sensors[row].kind == kind));
    order.sort_by_key(|row| (parcels::place(&sensors[*row].name), region(row)));
    let names = Vec::from_iter(order.iter().map(|&row| labels::short_name(&sensors[row].name).to_owned()));
    let values = Vec::from_iter(order.iter().flat_map(|&a| Vec::from_iter(order.iter().map(|&b| value(a, b)))));
    let scale = Scale::over(values.iter().copied(), palette, "");
    let heat = Heat { row_names: names.clone(), column_names: names, values, ..Heat::default() };
    Chart::Cells(Cells { heat, scale, bar_label, size: (222.0, 222.0), span: None })
}
