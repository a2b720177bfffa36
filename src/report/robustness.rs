//! "Would it hold?": for each finding, a sentence and a specification curve.

use super::summary::{compared, measure_name};
use super::{Draft, Table, wording};
use crate::figures::Chart;
use crate::figures::specification::{Specification, SpecificationCurve};
use crate::findings::Conclusions;
use crate::findings::robustness::{Curve, Robustness};
use crate::numeric::extent;
use crate::text;

pub(crate) const TITLE: &str = "Would it hold?";

/// `None` if no variant has a result at the finding's strongest site.
pub(super) fn sentence(robustness: &Robustness, curve: &Curve) -> Option<String> {
    let (points, (alike, significant)) = (curve.points(), curve.agreeing());
    let (kind, (low, high)) = (points.first()?.1.effect?.kind, extent(curve.effects()));
    let agreeing = match curve.lead.best.is_higher() {
        Some(_) => format!("keeps its direction in {alike} and is also significant in {significant}"),
        None => format!("is significant in {significant}"),
    };
    let reversing = match curve.reversing() {
        0 => String::new(),
        count => format!(", but is significant the other way in {count}"),
    };
    let moving = robustness
        .most_moving(curve)
        .map_or(String::new(), |(key, span)| format!(", and {key} moves it most, by {span:.2}"));
    let lacking = match robustness.variants.len() - points.len() {
        0 => String::new(),
        count => format!(", and has no result in {count}"),
    };
    let p = if curve.p_median.is_nan() {
        String::new()
    } else {
        format!("; permutation p = {}", wording::p(curve.p_median))
    };
    Some(format!(
        "Of {} of the analysis, it {agreeing}{reversing}{lacking}: the median {kind} is {:.2} ({low:.2} to {high:.2}{p}){moving}.",
        text::count(robustness.variants.len(), "variant"),
        curve.median()
    ))
}

fn every_result(all: &Conclusions) -> Table {
    let row = |curve: &Curve| {
        let (best, count, (alike, significant)) = (curve.lead.best, curve.points().len(), curve.agreeing());
        let median = best
            .effect
            .filter(|_| count > 0)
            .map_or("–".into(), |effect| format!("{} {:.2}", effect.kind, curve.median()));
        vec![
            measure_name(all.cohort, curve.lead.feature),
            compared(all.cohort, best),
            wording::site(&best.site, best.level),
            best.is_higher().map_or("–".into(), |_| format!("{alike} of {count}")),
            format!("{significant} of {count}"),
            best.is_higher().map_or("–".into(), |_| format!("{} of {count}", curve.reversing())),
            median,
            wording::p(curve.p_median),
        ]
    };
    let header = [
        "Measure",
        "Compared",
        "Site",
        "Same direction",
        "And significant",
        "Significant the other way",
        "Median effect",
        "Permutation p",
    ];
    Table::new("Every result over the variants", &header, all.robustness.curves.iter().map(row).collect()).folded()
}

/// The results that the recipe itself did not find significant, and that some variants do.
pub(super) fn nulls_that_vary(all: &Conclusions) -> Option<String> {
    let counted = |curve: &Curve| {
        let (count, lead) = (curve.significant(), curve.lead);
        let (name, sides) = (measure_name(all.cohort, lead.feature), compared(all.cohort, lead.best));
        (count > 0 && !lead.is_finding()).then(|| format!("{name} ({sides}) in {count} of {}", curve.points().len()))
    };
    let list = text::list(all.robustness.curves.iter().filter_map(counted));
    (!list.is_empty()).then(|| {
        format!(
            "Some results that are not significant by the recipe are so in variants of it: {list}. They depend on the \
             choice of analysis, and are no findings."
        )
    })
}

pub(super) fn section(all: &Conclusions) -> Draft {
    let (mut section, robustness) = (Draft::new(TITLE), &all.robustness);
    if robustness.variants.is_empty() {
        return section;
    }
    let (finished, planned) = (robustness.variants.len(), robustness.planned);
    let count = if finished < planned {
        format!("{finished} of {planned} variants so far")
    } else {
        text::count(planned, "variant")
    };
    section.paragraphs.push(format!(
        "The analysis was repeated in {count} of {}. Each curve is at the site where the recipe itself found the \
         strongest difference. The table has every result, and robustness.csv every site.",
        text::list(&robustness.keys)
    ));
    for curve in robustness.curves.iter().filter(|curve| curve.lead.is_finding()) {
        let best = curve.lead.best;
        let what = format!(
            "{}, {}, {}",
            measure_name(all.cohort, curve.lead.feature),
            compared(all.cohort, best),
            wording::site(&best.site, best.level)
        );
        let (Some(sentence), Some(effect)) = (sentence(robustness, curve), best.effect) else {
            section.warnings.push(format!("No variant has a result for {what}."));
            continue;
        };
        let specification = |(place, row): (usize, &crate::findings::Tested)| {
            let ((number, variant), effect) = (&robustness.variants[place], row.effect?);
            let choices = robustness.keys.iter().map(|key| variant.shown(key)).collect();
            Some(Specification {
                number: *number,
                effect: [effect.value, effect.low, effect.high],
                is_significant: row.is_significant(),
                choices,
            })
        };
        let chart = Chart::Specification(SpecificationCurve {
            variants: curve.points().into_iter().filter_map(specification).collect(),
            keys: robustness.keys.clone(),
            y_label: wording::capitalised(effect.kind),
        });
        let heading = &all.cohort.features[curve.lead.feature].heading;
        section.figure(
            &format!("robustness {} {} {}", heading.measure, heading.band, best.term),
            format!("{what}. {sentence}"),
            chart,
        );
    }
    section.tables.extend((!robustness.curves.is_empty()).then(|| every_result(all)));
    if !all.leads.iter().any(|lead| lead.is_finding()) {
        section.paragraphs.push("The recipe itself found nothing significant, so there is no curve to draw.".into());
    }
    if all.leads.iter().any(|lead| lead.is_finding() && lead.best.is_network()) {
        section.warnings.push(
            "The networks were not repeated, since a variant keeps no values of single pairs of channels.".into(),
        );
    }
    if all.leads.iter().any(|lead| lead.is_finding() && lead.best.extent.is_some()) {
        section.warnings.push(
            "The clusters over time were not repeated, since a variant keeps only the values in an interval.".into(),
        );
    }
    section.warnings.extend(robustness.idle_keys().into_iter().map(|key| {
        format!("{key} changed no result, so variants that differ only in it are repeats. Take it out of the variants.")
    }));
    if let Some((_, _, reason)) = robustness.failures.first() {
        let names = robustness
            .failures
            .iter()
            .map(|(recording, count, _)| format!("{} (in {count})", all.cohort.recordings[*recording].0.recording));
        section.warnings.push(format!(
            "Some variants could not measure {}, and leave them out. The first reason: {reason}.",
            text::list(names)
        ));
    }
    section
}
