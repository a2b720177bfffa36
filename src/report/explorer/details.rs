//! The views of evoked responses, time–frequency maps, microstates, graphs and leakage.

use super::{Explorer, MAP_RADIUS, Moment, NO_POSITIONS, Panel, Scene};
use crate::problem::Result;
use crate::report::details::Details;
use crate::report::microstates::{self, Fitted};
use crate::report::networks;
use crate::report::responses::{Averages, Cursor, Responses};
use crate::report::sides::Compared;
use crate::report::sources::{Leakage, OWN_SHARES, parcels_of};
use crate::study::Level;
use crate::study::curves::CohortCurves;
use serde::Serialize;
use std::rc::Rc;

/// The place of a curve among the features, and what is compared in it.
pub(super) type AveragesKey = (usize, Option<Compared>);

/// Where the cursor stands in a curve, and the points that it can stand at.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ShownCursor {
    time: usize,
    frequency: usize,
    times: Vec<f64>,
    frequencies: Vec<f64>,
}

impl Scene<'_> {
    fn details(&self) -> Details<'_> {
        Details { sides: &self.sides, ..self.explorer.details() }
    }

    /// They take a pass over the cohort, so the last ones are kept while the cursor moves.
    fn averages(&self) -> Result<Option<Rc<Averages>>> {
        let Details { cohort, recipe, outcome, .. } = self.details();
        let Some(feature) = CohortCurves::behind(cohort, recipe, self.topic.feature) else { return Ok(None) };
        let key = (feature, self.topic.outcome.as_ref().map(|own| own.compared.clone()));
        let mut kept = self.explorer.averages.borrow_mut();
        if kept.as_ref().is_none_or(|(known, _)| *known != key) {
            *kept = None;
            let Some(curves) = CohortCurves::new(cohort, recipe, feature, outcome) else { return Ok(None) };
            *kept = Some((key, Rc::new(Averages::of(&curves, &self.sides, self.difference.as_ref())?)));
        }
        Ok(kept.as_ref().map(|(_, averages)| averages.clone()))
    }

    /// What the user has not chosen is where the response is strongest.
    fn of_responses(&self, moment: Moment, panel: impl FnOnce(&Responses, Cursor) -> Panel) -> Result<Panel> {
        let Some(averages) = self.averages()? else {
            return Ok(Panel::missing(&self.topic.label, "This measure has no course over the time from an event."));
        };
        let clusters = self.topic.outcome.as_ref().and_then(|own| own.clusters.as_ref());
        let responses = Responses::new(&averages, &self.cohort.sensors, self.first, clusters);
        let (strongest, axes) = (responses.strongest(), &averages.axes);
        let cursor = Cursor {
            sensor: self.sensor_in_focus().unwrap_or(strongest.sensor),
            frequency: moment.hertz.map_or(strongest.frequency, |own| axes.nearest_frequency(own)),
            time: moment.seconds.map_or(strongest.time, |own| axes.nearest_time(own)),
        };
        let (times, frequencies) = (axes.times.clone(), axes.frequencies.clone());
        Ok(Panel {
            cursor: Some(ShownCursor { time: cursor.time, frequency: cursor.frequency, times, frequencies }),
            ..panel(&responses, cursor)
        })
    }

    pub(super) fn maps_at(&self, moment: Moment) -> Result<Panel> {
        self.of_responses(moment, |responses, cursor| {
            let title = format!("{} at {}", responses.averages.heading.label(), responses.moment(cursor));
            match responses.maps(cursor, MAP_RADIUS) {
                Some((caption, chart)) => Panel::new(title, caption, chart),
                None => Panel::missing(&title, NO_POSITIONS),
            }
        })
    }

    /// At one sensor: every waveform, or the time–frequency map of the `choice` among the sides and their difference.
    pub(super) fn response(&self, choice: Option<usize>) -> Result<Panel> {
        self.of_responses(Moment::default(), |responses, cursor| {
            let title = format!("{} at {}", responses.averages.heading.label(), responses.sensor_name(cursor));
            if responses.is_waveform() {
                let (caption, chart) = responses.waveforms(cursor.sensor);
                return Panel::new(title, caption, chart);
            }
            let which = chosen(responses, choice);
            let caption = format!(
                "{}. The wavelets blur each point over time and frequency.",
                responses.averages.all[which].name
            );
            offering(responses, which, Panel::new(title, caption, responses.time_frequency(which, cursor.sensor)))
        })
    }

    pub(super) fn butterfly(&self, choice: Option<usize>) -> Result<Panel> {
        self.of_responses(Moment::default(), |responses, cursor| {
            let which = chosen(responses, choice);
            let caption = format!(
                "A line for each {}, with {} in bold. Drag the time to see its maps.",
                responses.about("sensor"),
                responses.sensor_name(cursor)
            );
            let chart = responses.butterfly([which].into_iter(), Some(cursor.sensor));
            offering(responses, which, Panel::new(responses.about("Every sensor"), caption, chart))
        })
    }

    fn of_microstates(&self, title: &str, shown: impl FnOnce(&Fitted) -> Panel) -> Result<Panel> {
        let missing = || Panel::missing(title, &self.explorer.why_no_microstates());
        Ok(Fitted::of(&self.details())?.map_or_else(missing, |own| shown(&own)))
    }

    pub(super) fn classes(&self) -> Result<Panel> {
        let title = "Classes of microstates";
        self.of_microstates(title, |fitted| match fitted.maps(MAP_RADIUS) {
            Some(chart) => Panel::new(title.into(), format!("{} {}", fitted.origin(), microstates::MAPS_KEY), chart),
            None => Panel::missing(title, NO_POSITIONS),
        })
    }

    pub(super) fn class_count(&self) -> Result<Panel> {
        let title = "How many classes?";
        self.of_microstates(title, |fitted| {
            let (caption, chart) = fitted.choice();
            Panel::new(title.into(), caption, chart)
        })
    }

    pub(super) fn against_strength(&self) -> Panel {
        let title = "Against the mean strength";
        match networks::against_strength(&self.details(), self.topic.feature) {
            Some(chart) => Panel::new(title.into(), networks::FOLLOWS_STRENGTH.into(), chart),
            None => Panel::missing(title, "No recording has a graph."),
        }
    }

    pub(super) fn leakage(&self) -> Result<Panel> {
        let leakage = Leakage::of(&self.details())?;
        let parcel = self.sensor_in_focus().map(|row| (&self.cohort.sensors[row].name, Level::Channel));
        let lobe = self.feature.sites.get(self.site).filter(|own| own.1 == Level::Region).map(|own| (&own.0, own.1));
        let found = |(name, level): (&String, Level)| {
            Some((self.explorer.site_words(name, level), parcels_of(&self.cohort.recordings[0].1, name)?))
        };
        let Some((name, parcels)) = parcel.or(lobe).and_then(found) else {
            let caption = format!("Leakage, not the measure. {OWN_SHARES}; click one to see what leaks into it.");
            return Ok(Panel::new("Leakage".into(), caption, leakage.of_every_parcel()));
        };
        let (caption, chart) = leakage.of_site(&name, &parcels);
        Ok(Panel::new(format!("Leakage into {name}"), caption, chart))
    }

    pub(super) fn links(&self) -> Result<Panel> {
        let title = format!("Strongest links, {}", self.feature.heading.band);
        Ok(match networks::chart(&self.details(), self.topic.feature)? {
            Some((caption, chart)) => Panel::new(title, caption, chart),
            None => Panel::missing(&title, NO_POSITIONS),
        })
    }
}

fn chosen(responses: &Responses, choice: Option<usize>) -> usize {
    choice.filter(|&own| own <= responses.last()).unwrap_or(responses.last())
}

fn offering(responses: &Responses, which: usize, panel: Panel) -> Panel {
    Panel { choices: responses.averages.all.iter().map(|own| own.name.clone()).collect(), choice: which, ..panel }
}

impl Explorer<'_> {
    fn details(&self) -> Details<'_> {
        Details { cohort: &self.cohort, recipe: self.recipe, outcome: &*self.outcome, sides: &[], leads: &[] }
    }

    pub(super) fn why_no_microstates(&self) -> String {
        let first = self.cohort.included().first().copied().unwrap_or(0);
        format!("There are no microstates. {}", microstates::why_missing(&self.details(), first))
    }
}
