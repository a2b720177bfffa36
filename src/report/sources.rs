//! What a reader must know of sources: whose head they are on, and how much the parcels leak into each other.

use super::details::Details;
use super::{Draft, on_map, wording};
use crate::figures::cortex::CORTEX_KEY;
use crate::figures::maps::{Map, Maps};
use crate::figures::{Chart, Palette};
use crate::findings::Conclusions;
use crate::findings::leads::Lead;
use crate::measures::{Form, is_inflated_by_leakage};
use crate::numeric::{extent, mean, median};
use crate::problem::{Problem, Result};
use crate::recording::Channel;
use crate::sources::{ENOUGH_ELECTRODES, parcels};
use crate::study::cohort::distinct;
use crate::study::{Level, Recipe, Summary};
use crate::text;

const TEMPLATE: &str = "The sources are estimates on an adult template, not on each person's own head, and fit a child's \
    less well. Parcels leak into each other, so a difference in one may come from its neighbours.";

/// A finding is said to be doubtful in its place where less of that site's estimate is its own.
const LEAST_OWN_SHARE: f64 = 1.0 / 3.0;

pub(super) const OWN_SHARES: &str = "How much of each parcel's estimate is its own";

/// For the first lines of a report. Empty without sources.
pub(super) fn cautions(recipe: &Recipe, summaries: &[&Summary]) -> Vec<String> {
    if !recipe.has_sources() {
        return Vec::new();
    }
    let placed = Vec::from_iter(summaries.iter().map(|summary| summary.cleaned_channels(recipe).len()));
    let good = summaries.iter().zip(&placed).map(|(own, placed)| placed.saturating_sub(own.quality.bad_channels.len()));
    let few = Vec::from_iter(good.filter(|&count| count < ENOUGH_ELECTRODES));
    let mut cautions = Vec::new();
    if !few.is_empty() {
        let whose = if few.len() == summaries.len() {
            String::new()
        } else {
            format!(" in {} of {} recordings", few.len(), summaries.len())
        };
        cautions.push(format!(
            "The sources rest on only {} good electrodes{whose}. With fewer than {ENOUGH_ELECTRODES}, read them by the large lobes and not by parcel.",
            span(&few)
        ));
    }
    if distinct(&placed).len() > 1 {
        cautions.push(format!(
            "The caps differ, with {} electrodes. Power and leakage depend on the cap, so that alone can make a difference. \
             Keep the same channels for all.",
            span(&placed)
        ));
    }
    if recipe.entry_of(Form::Evoked).is_some() && summaries.len() > 1 {
        cautions.push(
            "A parcel's waveform follows the direction of each recording's strongest activity there. Its sign can differ \
             between people, and cancel in their mean."
                .into(),
        );
    }
    cautions.extend((0..recipe.measures.len()).filter_map(|entry| inflation(recipe, entry)));
    // What is particular to this study comes first.
    distinct(cautions.into_iter().chain([TEMPLATE.to_owned()]))
}

/// "19", or "17 to 19".
fn span(counts: &[usize]) -> String {
    let (least, most) = extent(counts.iter().map(|&count| count as f64));
    if least == most { least.to_string() } else { format!("{least} to {most}") }
}

/// The warning for one of the recipe's measures, if leakage inflates it.
pub(super) fn inflation(recipe: &Recipe, entry: usize) -> Option<String> {
    let entry = &recipe.measures[entry];
    (recipe.has_sources() && is_inflated_by_leakage(entry.definition, &entry.settings)).then(|| {
        format!(
            "{} is inflated by leakage here: one source, seen in two parcels, looks like a connection. The debiased weighted \
             phase-lag index and the orthogonalised envelope correlation ignore what has no lag.",
            entry.title
        )
    })
}

/// Of the cap of the first recording that is compared.
pub(super) struct Leakage<'a> {
    parcels: &'a [Channel],
    /// By the parcel that is estimated, and then the one that is active.
    shares: Vec<Vec<f64>>,
    /// "these 64 electrodes".
    cap: String,
}

impl<'a> Leakage<'a> {
    pub fn of(details: &Details<'a>) -> Result<Self> {
        let first = details.cohort.included().first().copied().unwrap_or(0);
        let outcome = (details.outcome)(first)?;
        let missing = || Problem::new("this analysis has no sources", "Switch them on under Analysis.");
        let fitted = outcome.detail.cleaning.source_fit().ok_or_else(missing)?;
        let cap = match details.cohort.recordings {
            [_] => format!("these {} electrodes", fitted.used.len()),
            all => format!("the {} electrodes of {}", fitted.used.len(), all[first].0.recording),
        };
        Ok(Self { parcels: &details.cohort.sensors, shares: fitted.inverse()?.leakage(), cap })
    }

    fn chart(&self, shares: &[f64], label: &str) -> Maps {
        let sensors =
            self.parcels.iter().zip(shares).filter_map(|(parcel, share)| on_map(parcel, 100.0 * share, false));
        Maps::new([(Map::new("", sensors.collect(), Palette::Sequential, "%"), format!("{label} (%)"))], 100.0)
    }

    fn own_shares(&self) -> Vec<f64> {
        self.shares.iter().enumerate().map(|(parcel, shares)| shares[parcel]).collect()
    }

    pub fn of_every_parcel(&self) -> Chart {
        Chart::Maps(self.chart(&self.own_shares(), "Leakage: each parcel's own share"))
    }

    /// For each parcel, its share of what is estimated in these.
    fn shares_in(&self, parcels: &[usize]) -> Vec<f64> {
        let share = |source: usize| mean(&Vec::from_iter(parcels.iter().map(|&own| self.shares[own][source])));
        (0..self.shares.len()).map(share).collect()
    }

    fn own_share(&self, parcels: &[usize]) -> f64 {
        let shares = self.shares_in(parcels);
        parcels.iter().map(|&own| shares[own]).sum()
    }

    /// Where the estimate in a parcel or a lobe comes from, with a caption.
    #[cfg(any(test, target_arch = "wasm32"))]
    pub fn of_site(&self, name: &str, parcels: &[usize]) -> (String, Chart) {
        let shares = self.shares_in(parcels);
        let largest = crate::numeric::argmax(
            (0..shares.len()).map(|own| if parcels.contains(&own) { -1.0 } else { shares[own] }),
        );
        let caption = format!(
            "Leakage into {name}, with {}: of its power, {} is its own and {} from {}, if all the cortex is equally active.",
            self.cap,
            wording::percent(self.own_share(parcels)),
            wording::percent(shares[largest]),
            wording::site(&self.parcels[largest].name, Level::Channel)
        );
        let chosen = if let [parcel] = parcels { self.parcels[*parcel].position } else { None };
        (caption, Chart::Maps(Maps { chosen, ..self.chart(&shares, &format!("Leakage into {name}")) }))
    }
}

/// The places of the parcels of a site that is one, or a region of them.
pub(super) fn parcels_of(summary: &Summary, site: &str) -> Option<Vec<usize>> {
    let region = summary.regions.iter().find(|(name, _)| name == site).map(|(_, rows)| rows.clone());
    parcels::index_of(site).map(|parcel| vec![parcel]).or(region)
}

/// For a finding whose site, or an end of its connection, holds little but leakage.
pub(super) fn doubt_of_place(all: &Conclusions, lead: &Lead) -> Option<String> {
    let (best, outcome) = (lead.best, all.evidence.outcome.filter(|_| all.recipe.has_sources() && lead.is_finding())?);
    let leakage =
        Leakage::of(&Details { cohort: all.cohort, recipe: all.recipe, outcome, sides: &[], leads: &[] }).ok()?;
    let (ends, level) = match best.level {
        _ if best.is_network() => (best.site.split('–').collect(), Level::Channel),
        Level::Connection => (best.site.split('-').collect(), Level::Region),
        level => (vec![best.site.as_str()], level),
    };
    let doubt = |end: &str| {
        let share = leakage.own_share(&parcels_of(&all.cohort.recordings[0].1, end)?);
        (share < LEAST_OWN_SHARE)
            .then(|| format!("{} of the estimate in {}", wording::percent(share), wording::site(end, level)))
    };
    let doubts = text::list(distinct(ends).into_iter().filter_map(doubt));
    (!doubts.is_empty())
        .then(|| format!("By this cap's leakage, only {doubts} is its own, so the difference may lie elsewhere."))
}

/// Empty without sources.
pub(super) fn section(details: &Details) -> Draft {
    let mut section = Draft::new("Leakage between parcels");
    if !details.recipe.has_sources() || details.sides.is_empty() {
        return section;
    }
    match Leakage::of(details) {
        Ok(leakage) => {
            let own = leakage.own_shares();
            section.paragraphs.push(format!(
                "The {} are mixtures of no more signals than there are electrodes. With {}, and all the cortex equally \
                 active, the median parcel has {} of its estimated power from itself, and the best {}. Small and deep parcels have least.",
                text::count(own.len(), "parcel"),
                leakage.cap,
                wording::percent(median(&own)),
                wording::percent(extent(own.iter().copied()).1)
            ));
            section.figure("leakage", format!("{OWN_SHARES}. {CORTEX_KEY}"), leakage.of_every_parcel());
        }
        Err(problem) => section.warnings.push(format!("Its figure is missing: {problem}")),
    }
    section
}
