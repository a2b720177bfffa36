//! A recording's spectra as figures.

use crate::figures::Chart;
use crate::figures::lines::{Line, Panel, Plot};
use crate::measures::Band;
use crate::prepare::mains::Survey;
use crate::recording::{Channel, Unit};
use crate::report::kinds;
use crate::sources::parcels;
use crate::study::{Outcome, Summary};
use crate::values::{AxisName, Space, Values};
use std::ops::RangeInclusive;

pub fn spectrum_plot(sensor: &Channel, bands: &[Band]) -> (Plot, f64) {
    let (unit, factor) = sensor.unit.customary();
    let zones = bands.iter().map(|band| (band.name.clone(), band.low, band.high)).collect();
    (
        Plot {
            logarithmic_y: true,
            zones,
            ..Plot::new("Frequency (Hz)", &format!("Power density ({})", Unit::within("{}²/Hz", unit)), (460.0, 200.0))
        },
        factor * factor,
    )
}

fn density_line(name: &str, frequencies: &[f64], density: &[f64], factor: f64) -> Line {
    Line {
        name: name.replace('_', " "),
        points: frequencies.iter().zip(density).map(|(&frequency, density)| (frequency, density * factor)).collect(),
        ..Line::default()
    }
}

/// A line for each site of a spectrum.
fn density_lines(spectrum: &Values, factor: f64) -> Vec<Line> {
    let frequencies = spectrum.numbers(AxisName::Frequency);
    let line = |site: &String| Some(density_line(site, &frequencies, spectrum.at_site(site)?.cells(), factor));
    spectrum.sites().iter().filter_map(line).collect()
}

pub fn spectrum(summary: &Summary) -> Chart {
    let (plot, factor) = spectrum_plot(kinds(&summary.sensors)[0], &summary.bands);
    let regions = summary.spectrum(Space::Regions);
    let shown = if regions.sites().is_empty() { summary.spectrum(Space::WholeHead) } else { regions };
    let mut lines = density_lines(&shown, factor);
    if !parcels::are_parcels(&summary.sensors) {
        return plot.chart(lines);
    }
    // A lobe has the same colour in both hemispheres.
    let panel = |side: &str| {
        let own = lines.extract_if(.., |line| line.name.starts_with(side));
        let lines = own.map(|line| Line { name: line.name[side.len()..].into(), ..line }).collect();
        Panel { title: format!("The {side}hemisphere"), lines }
    };
    Plot { size: (290.0, 180.0), ..plot }.chart_of_panels(["left ", "right "].map(panel).into())
}

/// With its caption.
pub fn before_and_after(outcome @ Outcome { summary, detail }: &Outcome) -> (&'static str, Chart) {
    let (plot, factor) = spectrum_plot(kinds(outcome.cleaned_channels())[0], &[]);
    let (low, high) = summary.applied.pass_band();
    let line = |name: &str, survey: &Survey, shown: RangeInclusive<f64>| {
        let mut line = density_line(name, &survey.frequencies, &survey.density, factor);
        line.points.retain(|(frequency, _)| *frequency > 0.0 && shown.contains(frequency));
        line
    };
    let mut lines = vec![line("as recorded", &summary.quality.recorded, 0.0..=high.max(70.0))];
    let analysed = &detail.cleaning.survey;
    // A study file of version 1 has no second survey.
    let caption = if analysed.density.is_empty() {
        "The median spectrum of up to 16 channels over 20 s, as recorded."
    } else {
        lines.push(line("as analysed", analysed, low..=high));
        "The median spectrum of up to 16 good channels, over up to 30 s of kept epochs. Both lines are of the same channels and times."
    };
    (caption, Plot { size: (400.0, 150.0), ..plot }.chart(lines))
}
