//! From a recording's measured values to its [`Summary`], with every warning that they call for.

use super::site_reader::SiteReader;
use super::sites::Layout;
use super::{Analysis, Detail, Facts, Heading, Level, Measured, Quality, Series, Spectra, Summary};
use crate::cleaning::{Cleaning, order};
use crate::measures::{Band, Form, Placing, Site, named_bands, power, time_frequency};
use crate::numeric::{mean_of, present};
use crate::prepare::mains::Survey;
use crate::prepare::{self, Spatial};
use crate::problem::{Result, Warning, warning};
use crate::recording::positions;
use crate::text;

const EXCERPT_SAMPLES: usize = 1250;
const SCANNED_SAMPLES: usize = 1 << 20;

impl Analysis<'_> {
    pub(super) fn series(&self, measured: &[Measured]) -> Vec<Series> {
        let layout = Layout::new(&self.sites, self.recipe);
        let mut series = Vec::new();
        for (index, entry) in self.recipe.measures.iter().enumerate() {
            let (form, named) = (entry.definition.form(), self.built(index).into_iter().flat_map(|own| &own.outputs));
            for (place, (output, sites)) in named.zip(&measured[index].outputs).enumerate() {
                let placing = form.placing(place);
                // Evoked responses differ only in their intervals, and share one waveform.
                let is_waveform = form == Form::Evoked && placing == Placing::Unplaced;
                if is_waveform
                    && self.recipe.entry_of(form).is_some_and(|first| first != index && self.built(first).is_some())
                {
                    continue;
                }
                let title = match placing {
                    Placing::Unplaced => entry.definition.title.to_owned(),
                    _ => entry.title.clone(),
                };
                series.push(Series {
                    heading: Heading {
                        measure: format!("{}{}", entry.name, output.suffix),
                        band: output.band.clone(),
                        title,
                        detail: output.detail.clone(),
                        unit: output.unit.clone(),
                        family: entry.definition.family,
                        entry: index,
                        output: place,
                    },
                    intervals: if placing == Placing::Channels { intervals(sites) } else { Vec::new() },
                    sites: layout.values(placing, sites),
                });
            }
        }
        series
    }

    pub(super) fn summarise(&self, detail: &Detail, recorded: Survey) -> Result<Summary> {
        let (sensors, layout) = (&self.sites, Layout::new(&self.sites, self.recipe));
        let series = self.series(&detail.measured);
        let (regions, spectrum) = (layout.groups(), &detail.measured[self.recipe.measures.len()].outputs);
        let density = |(_, members): &(String, Vec<usize>)| {
            spectrum
                .iter()
                .map(|bin| mean_of(present(members.iter().map(|&row| bin[row].value))).unwrap_or(f64::NAN))
                .collect()
        };
        let spectra = Spectra {
            frequencies: power::figure_frequencies(&self.context),
            densities: regions.iter().map(density).collect(),
        };
        let excerpt = self.excerpt(&detail.cleaning)?;
        let quality = self.quality(&detail.cleaning, recorded)?;
        let warnings = self.warnings(detail, &series, &quality)?;
        let (facts, applied, bands) =
            (Facts::of(self.recording)?, self.context.applied.clone(), self.context.bands.clone());
        Ok(Summary {
            facts,
            sensors: sensors.clone(),
            regions,
            applied,
            bands,
            series,
            spectra,
            excerpt,
            quality,
            warnings,
        })
    }

    fn excerpt(&self, cleaning: &Cleaning) -> Result<(String, Vec<f32>)> {
        let sensors = &self.sites;
        let row = positions::nearest_vertex(sensors, |row| cleaning.sources.is_none() && cleaning.channels[row].bad);
        let Some(epoch) = cleaning.epochs.iter().position(|verdict| !verdict.bad) else {
            return Ok(Default::default());
        };
        let reader = SiteReader::new(self.stream(&cleaning.spatial), cleaning, row..row + 1, true)?;
        let block = reader.block(epoch..epoch + 1, 0)?.sites;
        Ok((
            sensors[row].name.clone(),
            block.epoch(0, epoch).unwrap_or_default().iter().take(EXCERPT_SAMPLES).map(|&value| value as f32).collect(),
        ))
    }

    fn quality(&self, cleaning: &Cleaning, recorded: Survey) -> Result<Quality> {
        let bad = self.preparation.sensors.iter().zip(&cleaning.channels).filter(|(_, verdict)| verdict.bad);
        let removed = cleaning.suggestions.iter().zip(&cleaning.components).filter(|(_, verdict)| verdict.bad);
        let as_recorded = Spatial { dropped: cleaning.spatial.dropped.clone(), ..Spatial::default() };
        Ok(Quality {
            epochs: cleaning.epochs.len(),
            kept: cleaning.epochs.iter().filter(|verdict| !verdict.bad).count(),
            bad_channels: bad
                .map(|(sensor, verdict)| (sensor.name.clone(), verdict.explanation().to_owned()))
                .collect(),
            components: cleaning.components.len(),
            removed: removed.map(|(suggestion, _)| suggestion.class.name().to_owned()).collect(),
            decided_by_hand: [&cleaning.channels, &cleaning.components, &cleaning.epochs]
                .into_iter()
                .flatten()
                .filter(|verdict| verdict.by_hand)
                .count(),
            recorded,
            distance_correlation: order::distance_correlation(self.stream(&as_recorded))?,
        })
    }

    fn warnings(&self, detail: &Detail, series: &[Series], quality: &Quality) -> Result<Vec<Warning>> {
        let mut warnings =
            [&self.recording.warnings[..], &self.preparation.warnings, &detail.cleaning.warnings].concat();
        warnings.extend(prepare::unknown_unit_warning(self.recording, &self.preparation)?);
        warnings.extend(
            self.measures.iter().filter_map(|measure| measure.as_ref().err()).map(|problem| warning!("{problem}")),
        );
        for (region, typed) in self.recipe.regions.iter().chain(&self.recipe.connection_regions) {
            let verb = format!("gives the region {region}");
            let known = if self.recipe.has_sources() { &self.sites } else { &self.recording.channels };
            warnings.extend(prepare::unmatched_warning(&verb, typed, known));
        }
        if self.preparation.epochs_per_length() > 1 && self.recipe.has_pairs() {
            warnings.push(warning!(
                "its epochs overlap, so they are not independent. Connectivity by chance is then higher than their number suggests."
            ));
        }
        warnings.extend(self.about_measures());
        if let Some(rho) = quality.distance_correlation.filter(|&rho| rho > order::DOUBTFUL_FROM) {
            warnings.push(warning!(
                "the correlation between channels does not fall with their distance (rank correlation {rho:.2}; a right order gives \
                 about −0.5 to −0.9). Check that the channel names are in the file's order."
            ));
        }
        let (low, high) = self.context.applied.pass_band();
        let is_used = |name: &str| {
            let names_it = |entry: usize| named_bands(&self.recipe.measures[entry].settings).contains(&name);
            series.iter().any(|series| series.heading.band == name || names_it(series.heading.entry))
        };
        let named = self.recipe.measures.iter().flat_map(|entry| named_bands(&entry.settings));
        let ranges = Vec::from_iter(named.filter_map(Band::of_range));
        let outside: Vec<_> = super::cohort::distinct(self.context.bands.iter().chain(&ranges))
            .into_iter()
            .filter(|band| is_used(&band.name) && (band.low < low || band.high > high))
            .collect();
        if !outside.is_empty() {
            let (names, low, high) =
                (text::list(outside.iter().map(|band| &band.name)), text::number(low), text::number(high));
            warnings.push(warning!(
                "the filter passes {low}–{high} Hz, which cuts into {names}. Widen the filter or narrow the bands."
            ));
        }
        warnings.extend(self.missing_values(detail, series, quality.kept)?);
        Ok(warnings)
    }

    fn about_measures(&self) -> Vec<Warning> {
        let kinds = Vec::from_iter(self.preparation.sensors.iter().map(|sensor| sensor.kind));
        let about = |entry: &super::recipe::MeasureEntry| match entry.definition.form() {
            Form::TimeFrequency => time_frequency::edge_warning(&entry.settings, &self.recipe.events()?),
            Form::Graph if kinds.iter().any(|kind| *kind != kinds[0]) => Some(warning!(
                "its graphs are of the {} sensors alone. Choose another kind with sensors under [prepare].",
                kinds.iter().min()?.name()
            )),
            _ => None,
        };
        let built = self.recipe.measures.iter().zip(&self.measures).filter(|(_, measure)| measure.is_ok());
        super::cohort::distinct(built.filter_map(|(entry, _)| about(entry)))
    }

    /// Names the channels with flat or missing epochs, and counts the values that a measure left undefined.
    fn missing_values(&self, detail: &Detail, series: &[Series], kept: usize) -> Result<Vec<Warning>> {
        let sensors = &self.preparation.sensors;
        let Some(first_bin) = detail.measured[self.recipe.measures.len()].outputs.first() else {
            return Ok(Vec::new());
        };
        let usable: Vec<usize> = first_bin.iter().map(|site| site.epochs as usize).collect();
        let (mut flat, mut holed) = (Vec::new(), Vec::new());
        let is_known = |row: usize| detail.cleaning.channels[row].bad || self.preparation.is_the_reference(row);
        // Sources have said which electrodes cost them epochs.
        let own_rows = if self.recipe.has_sources() { 0 } else { sensors.len() };
        for row in (0..own_rows).filter(|&row| usable[row] < kept && !is_known(row)) {
            let count = self.recording.sample_count(sensors[row].rate);
            let mut has_holes = false;
            for start in (0..count).step_by(SCANNED_SAMPLES) {
                let range = start..count.min(start + SCANNED_SAMPLES as u64);
                has_holes |= !crate::numeric::all_finite(&self.preparation.recorded(self.recording, &[row], range)?[0]);
            }
            if has_holes { &mut holed } else { &mut flat }.push(format!(
                "{} ({} of {kept})",
                sensors[row].name,
                kept - usable[row]
            ));
        }
        let mut warnings = Vec::new();
        for (names, cause) in [(flat, "are flat"), (holed, "have missing (NaN) samples in or near them")]
            .into_iter()
            .filter(|(names, _)| !names.is_empty())
        {
            warnings.push(warning!("epochs of {} {cause}, and have no value. Check those sensors.", text::list(names)));
        }
        let mut undefined = Vec::new();
        // A spectrum may well have no alpha peak.
        let should_have_values = |series: &&Series| {
            !self.recipe.form_of(&series.heading).needs_all_channels()
                && !series.heading.measure.ends_with("_alpha_peak")
        };
        for series in series.iter().filter(should_have_values) {
            let lost: usize = series
                .at(Level::Channel)
                .zip(&usable)
                .map(|(site, &usable)| usable.saturating_sub(site.epochs as usize))
                .sum();
            undefined.extend((lost > 0).then(|| {
                format!("{} ({lost})", [series.heading.measure.as_str(), &series.heading.band].join(" ").trim())
            }));
        }
        if !undefined.is_empty() {
            let (names, total) = (text::list(undefined), usable.iter().sum::<usize>());
            warnings.push(warning!("of {total} channel epochs, some give no value for {names}. They are left out, and the epochs column counts the rest."));
        }
        Ok(warnings)
    }
}

fn intervals(sites: &[Site]) -> Vec<(f64, usize)> {
    let gaps =
        sites.iter().flat_map(|site| site.marks.windows(2)).map(|pair| ((pair[1] - pair[0]) * 1e3).round() / 1e3);
    let mut gaps = present(gaps);
    gaps.sort_by(f64::total_cmp);
    gaps.chunk_by(|a, b| a == b).map(|equal| (equal[0], equal.len())).collect()
}
