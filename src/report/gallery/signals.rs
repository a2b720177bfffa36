//! The groups' spectra, and a glimpse of one subject of each.

use super::{Gallery, Side};
use crate::figures::lines::{Line, Panel, Plot};
use crate::report::{Draft, kinds, recording};
use crate::study::Summary;
use crate::values::{AxisName, Space, Values};

impl Gallery<'_> {
    pub fn signals(&self) -> Draft {
        let mut section = Draft::new("Spectra and traces");
        let Some(first) = self.sides.first().and_then(|side| self.summaries(side).next()) else { return section };
        let sensor = kinds(&first.sensors)[0];
        let frequencies = first.spectrum(Space::WholeHead).numbers(AxisName::Frequency);
        let (plot, factor) = recording::spectrum_plot(sensor, &first.bands);
        let alike = |summary: &Summary| {
            let spectrum = summary.spectrum(Space::WholeHead);
            let has_same_axis = spectrum.points(AxisName::Frequency).len() == frequencies.len();
            (has_same_axis && kinds(&summary.sensors)[0].unit == sensor.unit).then_some(spectrum)
        };
        let spectra: Vec<Vec<Values>> =
            self.sides.iter().map(|side| self.summaries(side).filter_map(alike).collect()).collect();
        let logarithms =
            |side: usize, bin: usize| spectra[side].iter().map(|own| libm::log10(own.cells()[bin] * factor)).collect();
        let lines = self.mean_lines(&frequencies, logarithms, libm::exp10);
        section.figure(
            "spectra",
            self.about("The geometric mean over subjects of the all-channel spectrum, with 95% bands. The curves were not tested."),
            plot.chart(lines),
        );

        let (unit, factor) = sensor.unit.customary();
        let panel = |side: &Side| {
            let summary = self.summaries(side).next().filter(|summary| !summary.excerpt.1.is_empty())?;
            let points = summary
                .excerpt
                .1
                .iter()
                .enumerate()
                .map(|(sample, &value)| (sample as f64 / summary.applied.rate, f64::from(value) * factor))
                .collect();
            let title =
                format!("{}: {}, {}", side.name, self.cohort.subjects[side.subjects[0]].name, summary.excerpt.0);
            Some(Panel { title, lines: vec![Line { points, ..Line::default() }] })
        };
        // A saved study holds no samples.
        let panels: Vec<Panel> = self.sides.iter().take(6).filter_map(panel).collect();
        if !panels.is_empty() {
            let chart = Plot::new("Time (s)", &format!("Signal ({unit})"), (400.0, 110.0)).chart_of_panels(panels);
            section.figure("traces", "The first kept epoch of each group's first subject.", chart);
        }
        section
    }
}
