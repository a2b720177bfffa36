//! A recording's spectra as figures.

use crate::figures::Drawing;
use crate::figures::lines::{Line, Plot};
use crate::measures::Band;
use crate::recording::Channel;
use crate::report::kinds;
use crate::study::Summary;
use crate::values::{AxisName, Space, Values};

pub fn spectrum_plot(sensor: &Channel, bands: &[Band]) -> (Plot, f64) {
    let (unit, factor) = sensor.unit.customary();
    let zones = bands.iter().map(|band| (band.name.clone(), band.low, band.high)).collect();
    (
        Plot {
            logarithmic_y: true,
            zones,
            ..Plot::new("Frequency (Hz)", &format!("Power density ({unit}²/Hz)"), (460.0, 200.0))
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

pub fn spectrum(summary: &Summary) -> Drawing {
    let (plot, factor) = spectrum_plot(kinds(&summary.sensors)[0], &summary.bands);
    let regions = summary.spectrum(Space::Regions);
    let shown = if regions.sites().is_empty() { summary.spectrum(Space::WholeHead) } else { regions };
    plot.draw(density_lines(&shown, factor))
}

pub fn before_and_after(summary: &Summary) -> Drawing {
    let (plot, factor) = spectrum_plot(kinds(&summary.sensors)[0], &[]);
    let recorded = &summary.quality.recorded;
    let mut before = density_line("as recorded", &recorded.frequencies, &recorded.density, factor);
    before.points.retain(|&(frequency, _)| frequency > 0.0 && frequency <= summary.applied.pass_band().1.max(70.0));
    let whole = summary.spectrum(Space::WholeHead);
    let after = density_line("as analysed", &whole.numbers(AxisName::Frequency), whole.cells(), factor);
    Plot { size: (400.0, 150.0), ..plot }.draw(vec![before, after])
}
