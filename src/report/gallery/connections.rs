//! The groups' connections between regions, and where they differ.

use super::{Gallery, Side};
use crate::figures::boxes::Style;
use crate::figures::head::{Head, Heads, node_key};
use crate::figures::{Chart, Palette, Scale};
use crate::measures::{Form, pairs};
use crate::numeric::{median, present};
use crate::recording::ChannelKind;
use crate::report::heads::{self, Quantity};
use crate::report::{Draft, kinds, wording};
use crate::sources::Scheme;
use crate::study::cohort::Feature;
use crate::study::sites::kind_at;
use crate::study::{Cohort, Level};

/// In the order that a head diagram takes them. Empty without positions.
pub(in crate::report) fn connection_sites(cohort: &Cohort, feature: &Feature, kind: ChannelKind) -> Vec<usize> {
    let is_of_kind = |site: &usize| kind_at(&feature.sites[*site].0, &cohort.sensors) == Some(kind);
    feature.at(Level::Connection).into_iter().filter(is_of_kind).collect()
}

impl Gallery<'_> {
    pub(super) fn connections(&self, section: &mut Draft, own: &[usize], kind: &str) {
        if kind == pairs::COHERENCE.kind {
            let epochs = median(&self.cohort.per_subject(|summary| summary.quality.kept as f64)) as usize;
            section.paragraphs.push(format!(
                "Chance level: over the median of {epochs} epochs, unrelated signals have a coherence of {:.3}.",
                pairs::chance_coherence(epochs).0
            ));
        }
        for &index in own {
            if self.cohort.features[index].at(Level::Connection).is_empty() {
                self.categories(section, index, &[Level::All], Style::Boxes);
            }
            kinds(&self.cohort.sensors).into_iter().for_each(|first| self.heads(section, index, first.kind));
        }
    }

    fn heads(&self, section: &mut Draft, index: usize, kind: ChannelKind) {
        let feature = &self.cohort.features[index];
        let sites = connection_sites(self.cohort, feature, kind);
        if sites.is_empty() {
            return;
        }
        let label = feature.heading.label();
        let of_side = |side: &Side| {
            (
                Head { title: side.name.clone(), values: sites.iter().map(|&site| side.mean(feature, site)).collect() },
                None,
            )
        };
        let mut heads: Vec<(Head, Option<(Scale, String)>)> = self.sides.iter().map(of_side).collect();
        let has_arrows = self.recipe.form_of(&feature.heading) == Form::OrderedPairs;
        let scale = heads::scale_of(heads.iter().map(|(head, _)| head), has_arrows);
        let bar = (scale, Quantity { name: label.clone(), unit: String::new(), kind }.label());
        heads.last_mut().into_iter().for_each(|last| last.1 = Some(bar.clone()));
        let tests = self.comparisons(index, Level::Connection);
        for rows in &tests {
            let effect = |&site: &usize| {
                rows.iter()
                    .find(|row| row.site == feature.sites[site].0 && row.is_significant())
                    .and_then(|row| row.effect)
            };
            let values: Vec<f64> =
                sites.iter().map(|site| effect(site).map_or(f64::NAN, |effect| effect.value)).collect();
            let compared = crate::report::summary::compared(self.cohort, &rows[0]);
            let title = if present(values.iter().copied()).is_empty() {
                format!("{compared}: none significant")
            } else {
                compared
            };
            let effect_kind = sites.iter().find_map(effect).map_or("", |effect| effect.kind);
            let bar_label = format!("{effect_kind}: {label}, {}", wording::sensor_kind(kind));
            heads.push(heads::scaled(Head { title, values }, Palette::Diverging, bar_label));
        }
        let all_kinds = kinds(&self.cohort.sensors);
        let shown = if all_kinds.len() > 1 { format!(", {} sensors", kind.name()) } else { String::new() };
        let of_kind = if kind == all_kinds[0].kind { "" } else { kind.name() };
        let name = format!("{} {} {of_kind}", feature.heading.measure, feature.heading.band);
        let means = if has_arrows { heads::ARROW_KEY } else { "means within regions (discs) and between them (lines)" };
        let (means, scheme) = (self.about(means), Scheme::of(&self.cohort.sensors));
        let differences =
            format!("the differences with corrected p < 0.05, hollow if negative {}", self.credit(&tests));
        let mut figure = |part: &str, what: String, heads| {
            let with_arrows = if has_arrows && part == "connections" { self.sides.len() } else { 0 };
            section.figure(
                &format!("{name} {part}"),
                format!("{label}{shown}: {what}. {}", node_key(scheme)),
                Chart::Heads(Heads { heads, with_arrows, scheme }),
            );
        };
        match tests.len() {
            0 => figure("connections", format!("{means}. These connections were not tested"), heads),
            1 => figure("connections", format!("{means}, then {differences}"), heads),
            // As for maps, several tests get a figure of their own.
            _ => {
                let of_tests = heads.split_off(self.sides.len());
                figure("connections", means, heads);
                figure("differences", differences, of_tests);
            }
        }
    }
}
