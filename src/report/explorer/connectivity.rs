//! A measure of pairs: from one seed, between all sensors, and between regions.

use super::{NO_POSITIONS, Panel, Scene};
use crate::figures::head::{Head, Heads, node_key};
use crate::figures::{Chart, Palette};
use crate::measures::Form;
use crate::problem::Result;
use crate::recording::positions::nearest_vertex;
use crate::report::gallery::connection_sites;
use crate::report::heads::{self, Quantity, SensorMeans};
use crate::report::recording::matrix;
use crate::report::sides::Side;
use crate::report::sources::parcels_of;
use crate::sources::Scheme;
use crate::study::Level;
use crate::text;

/// More significant connections than this are only counted.
const MOST_NAMED: usize = 2;

/// One value for all sides: their difference where they have one, and else their mean.
struct Combined {
    title: String,
    palette: Palette,
    bar_label: String,
}

impl Scene<'_> {
    fn quantity(&self) -> Quantity {
        Quantity { name: self.feature.heading.label(), unit: String::new(), kind: self.first.kind }
    }

    fn is_directed(&self) -> bool {
        self.topic.form == Form::OrderedPairs
    }

    fn combined(&self) -> Combined {
        match &self.difference {
            Some(own) => Combined {
                title: own.title.clone(),
                palette: Palette::Diverging,
                bar_label: self.quantity().difference_label(),
            },
            None => {
                let title = if self.sides.len() > 1 { "Mean of the groups" } else { "" };
                let palette = if self.is_directed() { Palette::Diverging } else { Palette::Sequential };
                Combined { title: title.into(), palette, bar_label: self.quantity().label() }
            }
        }
    }

    /// `mean` takes the place of a side among those that are shown.
    fn combine(&self, mean: impl Fn(usize) -> f64) -> f64 {
        match &self.difference {
            Some(difference) => difference.of(mean),
            None => (0..self.sides.len()).map(mean).sum::<f64>() / self.sides.len() as f64,
        }
    }

    fn untested(&self) -> &'static str {
        if self.is_of_one_recording() { "" } else { " No test of single pairs is shown." }
    }

    /// If the site is a connection of lobes, the parcel of the first that has the largest `value` with one of the second.
    fn seed_of_lobes(&self, value: impl Fn(usize, usize) -> f64) -> Option<usize> {
        let (site, _) = self.feature.sites.get(self.site).filter(|_| self.topic.has_sources)?;
        let (first, second) = site.split_once('-')?;
        let [first, second] = [first, second].map(|lobe| parcels_of(&self.cohort.recordings[0].1, lobe));
        let largest = |a: usize| second.iter().flatten().map(|&b| value(a, b).abs()).fold(0.0, f64::max);
        first?.into_iter().max_by(|&a, &b| largest(a).total_cmp(&largest(b)))
    }

    pub(super) fn seed_maps(&self) -> Result<Panel> {
        let (pooled, rows, sensors) = (self.explorer.pooled()?, self.rows(), &self.cohort.sensors);
        let pair = |side: usize, a: usize, b: usize| pooled.pair(side, self.topic.feature, a, b);
        let has_no_value =
            |seed: usize| !rows.contains(&seed) || rows.iter().all(|&row| pair(self.shown[0], seed, row).is_nan());
        let of_connection = || self.seed_of_lobes(|a, b| self.combine(|side| pair(self.shown[side], a, b)));
        let seed = self.sensor.or_else(of_connection).unwrap_or_else(|| nearest_vertex(sensors, has_no_value));
        let name = self.explorer.site_words(&sensors[seed].name, Level::Channel);
        let quantity = self.quantity();
        let means = SensorMeans {
            is_signed: self.is_directed(),
            quantity: Quantity { name: format!("{}, with {name}", quantity.name), ..quantity },
            sensors: rows.iter().map(|&row| &sensors[row]).collect(),
            means: self.shown.iter().map(|&side| rows.iter().map(|&row| pair(side, seed, row)).collect()).collect(),
        };
        let title = format!("Seed {name}");
        if !means.has_positions() {
            return Ok(Panel::missing(&title, NO_POSITIONS));
        }
        let leads = if self.is_directed() { " Above zero, the ringed one leads." } else { "" };
        let rest = format!("the ringed one.{leads}{}", self.untested());
        let caption =
            format!("{} {name}, {}", self.explorer.about("Each sensor's value with"), self.explorer.about(&rest));
        Ok(Panel::new(title, caption, self.map_chart(&means, Some(seed), &|_| false)))
    }

    pub(super) fn matrix(&self) -> Result<Panel> {
        let (pooled, Combined { title, palette, bar_label }) = (self.explorer.pooled()?, self.combined());
        let value = |a: usize, b: usize| self.combine(|side| pooled.pair(self.shown[side], self.topic.feature, a, b));
        let chart = matrix(&self.cohort.sensors, self.first.kind, value, palette, bar_label);
        let title = if title.is_empty() { "Matrix".into() } else { format!("Matrix, {title}") };
        let leads = if self.is_directed() { heads::ROWS_LEAD } else { "" };
        Ok(Panel::new(title, format!("Every pair, in the order of the regions.{leads}{}", self.untested()), chart))
    }

    pub(super) fn connections(&self) -> Panel {
        let sites = connection_sites(self.cohort, self.feature, self.first.kind);
        if sites.is_empty() {
            return Panel::missing("Regions", NO_POSITIONS);
        }
        let Combined { title, palette, bar_label } = self.combined();
        let values = sites.iter().map(|&site| self.combine(|side| self.sides[side].mean(self.feature, site))).collect();
        let results = Vec::from_iter(sites.iter().filter_map(|&site| self.result_at(&self.feature.sites[site].0)));
        let significant = Vec::from_iter(results.iter().filter(|own| own.is_significant));
        let tested = match significant.len() {
            _ if self.is_of_one_recording() => String::new(),
            _ if results.is_empty() => "Not tested. ".into(),
            1..=MOST_NAMED => {
                let names = significant.iter().map(|own| self.explorer.site_words(&own.site, Level::Connection));
                format!("Corrected p < 0.05 only in {}. ", text::list(names))
            }
            count => format!("All are drawn; {count} of {} have corrected p < 0.05. ", results.len()),
        };
        let (head, scheme) = (Head { title, values }, Scheme::of(&self.cohort.sensors));
        let (name, key) = (if scheme == Scheme::Cortex { "Lobes" } else { "Regions" }, node_key(scheme));
        if !self.is_directed() {
            let chart =
                Chart::Heads(Heads { heads: vec![heads::scaled(head, palette, bar_label)], with_arrows: 0, scheme });
            return Panel::new(name.into(), format!("{tested}{key}"), chart);
        }
        // An arrow of a difference would not say who leads, so each side has its own head.
        let of_side = |side: &Side| Head {
            title: if self.is_of_one_recording() { String::new() } else { side.name.clone() },
            values: sites.iter().map(|&site| side.mean(self.feature, site)).collect(),
        };
        let mut all = Vec::from_iter(self.sides.iter().map(|side| (of_side(side), None)));
        let bar = (heads::scale_of(all.iter().map(|own| &own.0), true), self.quantity().label());
        all[self.sides.len() - 1].1 = Some(bar);
        let caption = format!("{}. {tested}{key}", crate::report::wording::capitalised(heads::ARROW_KEY));
        Panel::new(name.into(), caption, Chart::Heads(Heads { with_arrows: all.len(), heads: all, scheme }))
    }
}
