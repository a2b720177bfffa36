//! A measure over the head, over subjects and over time.

use super::{NO_POSITIONS, Panel, Scene};
use crate::figures::boxes::{Boxes, Category, Style};
use crate::figures::lines::{self, Curves, Line, Plot};
use crate::figures::{Chart, Dot};
use crate::measures::Family;
use crate::numeric::{mean_of, present};
use crate::problem::Result;
use crate::report::gallery::sensor_means;
use crate::report::sides::{self, Side};
use crate::report::{axis_label, shown_unit, wording};
use crate::study::{Level, Series};
use crate::text;

impl Scene<'_> {
    pub(super) fn maps(&self) -> Panel {
        let means = sensor_means(self.cohort, &self.sides, self.feature, self.first);
        if !means.has_positions() {
            return Panel::missing(&self.topic.label, NO_POSITIONS);
        }
        let is_significant = |sensor: &str| self.result_at(sensor).is_some_and(|own| own.is_significant);
        let count = means.sensors.iter().filter(|sensor| is_significant(&sensor.name)).count();
        let caption = if self.is_of_one_recording() {
            wording::view_of(&self.cohort.sensors).to_owned()
        } else if means.sensors.iter().all(|sensor| self.result_at(&sensor.name).is_none()) {
            "Unadjusted means. Single sensors were not tested.".to_owned()
        } else if self.difference.is_some() && count > 0 {
            format!("Unadjusted means. Large dots mark {} with corrected p < 0.05.", text::count(count, "sensor"))
        } else if count == 0 {
            "Unadjusted means. No sensor on its own has corrected p < 0.05.".to_owned()
        } else {
            format!("Unadjusted means. Corrected p < 0.05 at {}.", text::count(count, "sensor"))
        };
        let caption = self.explorer.about(&caption);
        let title = format!("{}: {}", self.topic.label, if self.sides.len() > 1 { "maps" } else { "map" });
        Panel::new(title, caption, self.map_chart(&means, self.sensor_in_focus(), &is_significant))
    }

    pub(super) fn subjects(&self) -> Panel {
        let site = &self.feature.sites[self.site].0;
        let groups = Vec::from_iter(self.sides.iter().map(|side| side.dots(self.cohort, self.feature, self.site)));
        let counted =
            |(side, dots): (&Side, &Vec<Dot>)| side.counting(dots.iter().filter(|dot| dot.value.is_finite()).count());
        let names = self.sides.iter().zip(&groups).map(counted).collect();
        let result = self.result_at(site);
        let is_significant = result.is_some_and(|own| own.is_significant);
        let unit = shown_unit(&self.feature.heading, sides::sensor_at(self.cohort, site)).0;
        let category = Category { name: self.site_words(), groups, is_significant };
        let compared = self.topic.outcome.as_ref().map(|own| &own.compared).filter(|_| is_significant);
        let boxes = Boxes {
            paired: sides::paired(&self.sides),
            brackets: Vec::from_iter(compared.and_then(|own| own.bracket(0, &self.sides, true))),
            ..Boxes::new(vec![category], names, &axis_label(&self.feature.heading.label(), &unit), Style::Boxes)
        };
        let caption = result.map_or("Not tested at this site.".into(), |own| format!("At this site, {}.", own.words));
        Panel::new(format!("Every subject, {}", self.site_words()), caption, Chart::Boxes(boxes))
    }

    /// Of the topic, or else of the first measure that has one.
    pub(super) fn time_course(&self) -> Result<Panel> {
        let outcome = (self.explorer.outcome)(0)?;
        let (summary, detail) = (&outcome.summary, &outcome.detail);
        let has_course = |series: &&Series| {
            ![Family::Pairs, Family::Stationarity].contains(&series.heading.family)
                && !series.heading.is_minor()
                && !series.sites.is_empty()
                && detail.sites(&series.heading).first().is_some_and(|site| site.course.len() == detail.epochs.len())
        };
        let own = summary.series.iter().filter(|series| series.heading == self.feature.heading);
        let Some(series) = own.chain(&summary.series).find(has_course) else {
            let why = "No measure of this recipe keeps a value for each epoch. Under Analysis, switch on a measure's time course.";
            return Ok(Panel::missing("Time course", why));
        };
        let (site, level) = match self.sensor {
            Some(row) => (&self.cohort.sensors[row].name, Level::Channel),
            None => (&self.feature.sites[self.site].0, self.feature.sites[self.site].1),
        };
        let (place, rows) = match summary.regions.iter().find(|(name, _)| name == site && level != Level::Channel) {
            Some((_, rows)) => (self.explorer.site_words(site, level), rows.clone()),
            None if level == Level::Channel => (
                self.explorer.site_words(site, level),
                Vec::from_iter(summary.sensors.iter().position(|own| own.name == *site)),
            ),
            None => (self.explorer.about("all channels"), self.rows()),
        };
        let ((unit, factor), sites) = (shown_unit(&series.heading, self.first), detail.sites(&series.heading));
        let epoch = |(index, epoch): (usize, &crate::prepare::Epoch)| {
            let is_kept = !detail.cleaning.epochs[index].bad;
            let mean = mean_of(present(rows.iter().map(|&row| sites[row].course[index] * factor))).filter(|_| is_kept);
            let said = if is_kept { mean.map_or("no value".into(), wording::value) } else { "left out".into() };
            (epoch.onset, mean.unwrap_or(f64::NAN), format!("{} s: {said}", text::significant(epoch.onset, 6)))
        };
        let epochs = Vec::from_iter(detail.epochs.iter().enumerate().map(epoch));
        let line =
            Line { points: epochs.iter().map(|(seconds, value, _)| (*seconds, *value)).collect(), ..Line::default() };
        let label = series.heading.label();
        let curves = Curves {
            plot: Plot::new("Start of epoch (s)", &axis_label(&label, &unit), (620.0, 140.0)),
            panels: vec![lines::Panel { title: String::new(), lines: vec![line] }],
            epochs,
            ..Curves::default()
        };
        let caption = "Each point is one epoch. Hollow points on the axis were left out.".into();
        Ok(Panel::new(format!("{label} over time, {place}"), caption, Chart::Curves(curves)))
    }
}
