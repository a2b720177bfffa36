//! One result in a sentence. Every direction, count and number is taken from the rows of `statistics.csv`.

use crate::findings::leads::Lead;
use crate::findings::question::Question;
use crate::findings::{CONTRAST, Conclusions, Tested};
use crate::report::{shown_unit, sides, wording};
use crate::study::recipe::{CONDITION, GROUP};
use crate::study::sites::CLASS_PREFIX;
use crate::study::{Cohort, Level, TestKind};
use crate::text;

pub(in crate::report) fn measure_name(cohort: &Cohort, feature: usize) -> String {
    let heading = &cohort.features[feature].heading;
    // The band's name is the user's, commas and all.
    let label = heading.label();
    label.strip_suffix(&heading.band).unwrap_or(&label).replace(", ", " · ") + &heading.band
}

pub(super) fn site(row: &Tested) -> String {
    if row.is_network() {
        Vec::from_iter(row.site.split('–').map(|name| wording::site(name, row.level))).join("–")
    } else {
        wording::site(&row.site, row.level)
    }
}

/// A question's groups and conditions, as sentences name them.
pub(super) struct Names {
    pub groups: Vec<String>,
    pub conditions: Vec<String>,
    is_of_conditions: bool,
}

impl Names {
    pub fn of(cohort: &Cohort, question: &Question) -> Self {
        let named = |noun: &str, names: Vec<String>| names.iter().map(|name| wording::named(noun, name)).collect();
        Self {
            groups: named(GROUP, question.group_names(cohort)),
            conditions: named(CONDITION, question.condition_names(cohort)),
            is_of_conditions: question.is_of_conditions(),
        }
    }

    /// Those that are compared.
    pub fn sides(&self) -> &[String] {
        if self.is_of_conditions { &self.conditions } else { &self.groups }
    }

    /// The one group or condition that they are compared within, in brackets after a space; or empty.
    pub fn within(&self) -> String {
        match &(if self.is_of_conditions { &self.groups } else { &self.conditions })[..] {
            [name] if !name.is_empty() => format!(" ({name})"),
            _ => String::new(),
        }
    }
}

/// "ADHD vs Control (rest)", or for an interaction "ADHD vs Control × rest vs task".
pub(in crate::report) fn compared(cohort: &Cohort, row: &Tested) -> String {
    let Some(question) = row.comparison() else { return row.contrast.label() };
    let names = Names::of(cohort, question);
    let rest =
        if question.is_interaction() { format!(" × {}", names.conditions.join(" vs ")) } else { names.within() };
    names.sides().join(" vs ") + &rest
}

/// With a comma on each side, or empty.
pub(in crate::report) fn adjusted_for(row: &Tested) -> String {
    if row.covariates.is_empty() { String::new() } else { format!(", adjusted for {},", text::list(&row.covariates)) }
}

/// What the comparison lies within, or is averaged over.
fn scope(names: &Names) -> String {
    match names.is_of_conditions {
        true if names.groups.len() > 1 => " (over all groups)".into(),
        false if names.conditions.len() > 1 => " (over all conditions)".into(),
        _ => names.within(),
    }
}

/// "difference between ADHD and Control (rest)".
pub(super) fn difference(cohort: &Cohort, lead: &Lead) -> String {
    let names = Names::of(cohort, lead.question);
    let sides = text::list(names.sides());
    match lead.question.is_interaction() {
        true => format!("difference between {sides} in the change between {}", text::list(&names.conditions)),
        false => format!("difference between {sides}{}", scope(&names)),
    }
}

fn claim(cohort: &Cohort, lead: &Lead) -> String {
    let (best, names) = (lead.best, Names::of(cohort, lead.question));
    match (names.sides(), best.is_higher()) {
        (all, _) if lead.question.is_interaction() => {
            format!("changes differently between {} in {}", text::list(&names.conditions), text::list(all))
        }
        ([a, b], Some(is_higher)) => {
            // Ranks and means can point opposite ways.
            let is_contrary = matches!(best.means[..], [(_, first), (_, second)] if is_higher != (first > second));
            // A voltage's sign is a direction, and not an amount.
            let sides = if cohort.features[lead.feature].heading.unit == "{}" {
                ["more positive", "more negative"]
            } else {
                ["higher", "lower"]
            };
            let (side, by_rank) = (sides[usize::from(!is_higher)], if is_contrary { " by rank" } else { "" });
            format!("is {side}{by_rank} in {a} than in {b}{}", scope(&names))
        }
        (all, _) => format!("differs between {}{}", text::list(all), scope(&names)),
    }
}

fn noun(row: &Tested) -> Option<&'static str> {
    match row.level {
        _ if row.is_network() => Some("pair"),
        Level::Channel => Some("channel"),
        Level::Region if row.site.starts_with(CLASS_PREFIX) => Some("microstate"),
        Level::Region => Some("region"),
        Level::Connection => Some("connection"),
        Level::All => None,
    }
}

fn place(cohort: &Cohort, lead: &Lead) -> String {
    let (best, about) = (lead.best, |words: &str| wording::about(&cohort.sensors, words));
    if let Some(extent) = &best.extent {
        let strongest = format!("in {} {}", site(best), extent.peak_words());
        return match lead.family.iter().filter(|row| row.is_significant()).count() {
            0 => format!("in any cluster, nearest {strongest}"),
            1 => format!("in a cluster ({}), strongest {strongest}", about(&extent.words())),
            count => {
                format!(
                    "in the heaviest of {count} significant clusters ({}), strongest {strongest}",
                    about(&extent.words())
                )
            }
        };
    }
    let Some(noun) = noun(best) else { return about("over all channels") };
    let (alike, opposite): (Vec<&Tested>, Vec<_>) =
        lead.family.iter().filter(|row| row.is_significant()).partition(|row| row.is_higher() == best.is_higher());
    let reversed =
        if opposite.is_empty() { String::new() } else { format!(" (and the reverse at {})", opposite.len()) };
    let count = if alike.is_empty() { "any".to_owned() } else { alike.len().to_string() };
    let (sites, strongest) =
        (text::count(best.family_size, &about(noun)), if alike.is_empty() { "nearest" } else { "strongest" });
    format!("at {count} of {sites}{reversed}, {strongest} in {}", site(best))
}

fn means(cohort: &Cohort, row: &Tested, feature: usize) -> String {
    let (unit, factor) = shown_unit(&cohort.features[feature].heading, sides::sensor_at(cohort, &row.site));
    let values = Vec::from_iter(row.means.iter().map(|(_, mean)| wording::value(mean * factor)));
    let values = match row.comparison().filter(|question| question.is_interaction()).map(|own| Names::of(cohort, own)) {
        Some(Names { groups, conditions, .. }) => {
            let with_unit = |values: &[String]| format!("{} {unit}", values.join(" to ")).trim_end().to_owned();
            let of_group = |(group, values): (&String, &[String])| format!("{} in {group}", with_unit(values));
            Vec::from_iter(groups.iter().zip(values.chunks(conditions.len())).map(of_group)).join(", ")
        }
        None => format!("{} {unit}", values.join(" against ")),
    };
    format!("{}{values}", if row.covariates.is_empty() { "" } else { "adjusted means " }).trim_end().to_owned()
}

/// The effect, the p and the test.
pub(in crate::report) fn numbers(row: &Tested) -> String {
    let effect = row.effect.map_or(String::new(), |effect| format!("{} {}, ", effect.kind, wording::interval(&effect)));
    let whose = match row.test {
        _ if row.is_network() => "its network's ",
        TestKind::ClusterPermutation => "its cluster's ",
        _ => "",
    };
    let corrected = match row.correction.as_str() {
        _ if row.family_size < 2 => "",
        "none" => "uncorrected ",
        _ => "corrected ",
    };
    format!(
        "{effect}{whose}{corrected}p = {} ({}; n = {}{})",
        wording::p(row.p_corrected),
        row.definition.title,
        text::list(row.counts.iter().map(usize::to_string)),
        if row.is_over_trials { " trials of one person" } else { "" }
    )
}

/// Which pairs differ, where the linear model compared three or more.
fn pairs(all: &Conclusions, lead: &Lead) -> String {
    let best = lead.best;
    let is_its = |row: &&Tested| {
        (row.entry, row.feature, &row.site, row.term.as_str(), &row.contrast.within)
            == (best.entry, best.feature, &best.site, CONTRAST, &best.contrast.within)
            && row.contrast.compared.iter().all(|name| best.contrast.compared.contains(name))
    };
    let rows = Vec::from_iter(all.inference.rows.iter().filter(is_its));
    let words = |row: &&Tested| {
        let (names, side) = (&row.contrast.compared, if row.is_higher() == Some(true) { "above" } else { "below" });
        let [first, second] = [0, 1].map(|own| wording::named(&best.term, &names[own]));
        format!("{first} is {side} {second} (p = {})", wording::p(row.p_corrected))
    };
    match text::list(rows.iter().filter(|row| row.is_significant()).map(words)) {
        _ if rows.is_empty() || lead.question.is_interaction() => String::new(),
        found if found.is_empty() => " No single pair differs there after Holm's correction.".into(),
        found => format!(" In pairs, with Holm's correction, {found}."),
    }
}

/// For each significant interaction of the lead's term with a covariate, its row with the lowest p.
pub(super) fn moderators<'a>(all: &'a Conclusions, lead: &Lead) -> Vec<&'a Tested> {
    let (best, own) = (lead.best, lead.question);
    let extends_it = |other: &Question| {
        !other.term.is_of_the_design()
            && own.term.0.iter().all(|name| other.term.has(name))
            && other.conditions == own.conditions
    };
    let is_its = |row: &&Tested| {
        (row.entry, row.feature) == (best.entry, best.feature) && row.question.as_ref().is_some_and(extends_it)
    };
    let mut rows = Vec::from_iter(all.inference.rows.iter().filter(is_its).filter(|row| row.is_significant()));
    rows.sort_by(|a, b| a.term.cmp(&b.term).then(a.p_corrected.total_cmp(&b.p_corrected)));
    rows.dedup_by_key(|row| row.term.clone());
    rows
}

/// What qualifies a result whose size depends on a covariate.
pub(super) fn moderation(all: &Conclusions, lead: &Lead) -> Vec<String> {
    let sentence = |row: &Tested| {
        let variables = row.question.as_ref().map_or(&[][..], |question| &question.term.0);
        let others = variables.iter().filter(|name| !lead.question.term.has(name));
        format!(
            "This difference depends on {}, so it is given at the average and does not hold for everyone. The term {} is \
             strongest in {}: {}.",
            text::list(others),
            variables.join(" × "),
            site(row),
            numbers(row)
        )
    };
    moderators(all, lead).into_iter().map(sentence).collect()
}

/// Leakage spreads a difference over the cortex, and it is often steadiest, and so most significant, far from where it arose.
fn widest_gap(all: &Conclusions, lead: &Lead) -> String {
    let gap = |row: &Tested| if let [(_, first), (_, second)] = row.means[..] { (first - second).abs() } else { 0.0 };
    let is_wider =
        |row: &&Tested| row.is_at_a_site() && row.is_higher() == lead.best.is_higher() && gap(row) > gap(lead.best);
    let widest = lead.family.iter().filter(is_wider).max_by(|a, b| gap(a).total_cmp(&gap(b)));
    widest.filter(|_| all.recipe.has_sources() && lead.best.is_at_a_site()).map_or(String::new(), |row| {
        let doubt = if row.is_significant() { "" } else { ", which is not significant" };
        format!(" The means lie furthest apart in {}: {}{doubt}.", site(row), means(all.cohort, row, lead.feature))
    })
}

pub(super) fn of(all: &Conclusions, lead: &Lead) -> String {
    let (cohort, best) = (all.cohort, lead.best);
    let (label, adjusted) = (measure_name(cohort, lead.feature), adjusted_for(best));
    if let Some(why) = best.why_undefined() {
        return format!(
            "{label}{adjusted} could not be tested for a {}: {}.",
            difference(cohort, lead),
            why.replace(" here", "")
        );
    }
    let result = format!("{}: {}; {}.", place(cohort, lead), means(cohort, best, lead.feature), numbers(best));
    if lead.is_finding() {
        let edges = if best.extent.is_some() {
            " That p does not fix where or when the difference begins and ends."
        } else {
            ""
        };
        return format!(
            "{label}{adjusted} {} {result}{edges}{}{}",
            claim(cohort, lead),
            widest_gap(all, lead),
            pairs(all, lead)
        );
    }
    let after = match lead.unadjusted {
        Some(plain) => {
            format!("Without that adjustment the difference is significant, in {}: {}.", site(plain), numbers(plain))
        }
        None => "That does not show that there is none.".into(),
    };
    format!("{label}{adjusted} shows no significant {} {result} {after}", difference(cohort, lead))
}
