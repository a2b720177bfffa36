//! A recording's spectra as figures.

use crate::figures::Drawing;
use crate::figures::lines::{Line, Plot};
use crate::measures::Band;
use crate::recording::Channel;
use crate::report::kinds;
use crate::study::Summary;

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

/// The first kind of sensor's regions and `all`, which lead the list.
pub fn leading_regions(summary: &Summary) -> usize {
    summary.regions.iter().position(|(name, _)| name == "all").map_or(0, |place| place + 1)
}

pub fn spectrum(summary: &Summary) -> Drawing {
    let (plot, factor) = spectrum_plot(kinds(&summary.sensors)[0], &summary.bands);
    let regions = summary.regions.iter().zip(&summary.spectra.densities).take((leading_regions(summary) - 1).max(1));
    plot.draw(
        regions.map(|((name, _), density)| density_line(name, &summary.spectra.frequencies, density, factor)).collect(),
    )
}

pub fn before_and_after(summary: &Summary) -> Drawing {
    let ((plot, factor), recorded) = (spectrum_plot(kinds(&summary.sensors)[0], &[]), &summary.quality.recorded);
    let mut before = density_line("as recorded", &recorded.frequencies, &recorded.density, factor);
    before.points.retain(|&(frequency, _)| frequency > 0.0 && frequency <= summary.applied.pass_band().1.max(70.0));
    let after = density_line(
        "as analysed",
        &summary.spectra.frequencies,
        &summary.spectra.densities[leading_regions(summary) - 1],
        factor,
    );
    Plot { size: (400.0, 150.0), ..plot }.draw(vec![before, after])
}
