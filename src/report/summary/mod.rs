//! "What was found": who was analysed, what should make a reader careful, and then each result with its checks.

mod cautions;
mod checks;
mod statements;

pub(crate) use cautions::cautions;
pub(super) use cautions::demographics;
pub(super) use checks::checked;
pub(super) use statements::{adjusted_for, compared, measure_name, numbers};

use super::{Draft, Table, overview, robustness, sources, statistics, wording};
use crate::figures::Chart;
use crate::figures::forest::{Forest, ForestPanel};
use crate::findings::leads::Lead;
use crate::findings::{Conclusions, Score, Selection};
use crate::measures::Band;
use crate::problem::Problem;
use crate::study::Cohort;
use crate::study::cohort::distinct;
use crate::text;

/// How many results get a paragraph. The table has them all.
const MOST_STATEMENTS: usize = 8;
const OPEN_UP_TO: usize = 20;

/// `about_the_data` follows the first sentence.
pub(super) fn section(all: &Conclusions, about_the_data: Vec<String>, failures: &[Problem]) -> Draft {
    let mut section = Draft::new("What was found");
    section.paragraphs.push(who(all.cohort));
    section.paragraphs.extend(of_one_person(all).into_iter().chain(about_the_data));
    let stated = stated(all);
    section.paragraphs.extend(stated.iter().flat_map(|lead| sentences(all, lead)));
    section.paragraphs.extend(the_rest(all, &stated));
    section.paragraphs.extend(robustness::nulls_that_vary(all));
    section.paragraphs.extend(only_covariates(all));
    section.paragraphs.extend(across_tests(all));
    section.paragraphs.extend(selections(all));
    for panel in overview::forest(all).panels.iter().flat_map(ForestPanel::in_parts) {
        let caption = format!("{}. {}", wording::capitalised(&panel.title), overview::FOREST_CAPTION);
        section.figure("effects", caption, Chart::Forest(Forest { panels: vec![panel] }));
    }
    section.tables.extend((!all.leads.is_empty()).then(|| every_result(all)));
    if !failures.is_empty() {
        let names = text::list(failures.iter().filter_map(|problem| problem.file.as_ref()));
        section.warnings.push(format!("Missing from these results: {names}. The reasons are under Quality."));
    }
    section.warnings.extend(without_values(all.cohort));
    section.warnings.extend(all.cohort.warnings.iter().chain(&all.inference.notes).map(ToString::to_string));
    section.warnings.extend(statistics::untaken(all, true));
    section
}

/// A result's paragraph, and for a finding a second on its checks and variants.
pub(super) fn sentences(all: &Conclusions, lead: &Lead) -> Vec<String> {
    let curve = all.robustness.curve(lead).filter(|_| lead.is_finding());
    let varied = curve.and_then(|curve| robustness::sentence(&all.robustness, curve));
    let is_own_band = Band::of_range(&all.cohort.features[lead.feature].heading.band).is_some();
    let picked = is_own_band.then(|| "If this band was picked by looking at the results, its p is too small.".into());
    let after = sources::doubt_of_place(all, lead).into_iter().chain(statements::moderation(all, lead));
    let after = after.chain(checks::of(all, lead)).chain(varied).chain(picked);
    let after = Vec::from_iter(after).join(" ");
    [statements::of(all, lead), after].into_iter().filter(|words| !words.is_empty()).collect()
}

pub(super) fn of_one_person(all: &Conclusions) -> Option<String> {
    let words = "These results are about this person alone. The conditions were compared over trials, which says nothing of \
                 whether anyone else would differ so, and holds only if the events came in a random order.";
    all.leads.iter().any(|lead| lead.best.is_over_trials).then(|| words.into())
}

fn is_analysed(cohort: &Cohort, subject: usize) -> bool {
    (0..cohort.conditions.len()).any(|condition| cohort.has_values(subject, condition))
}

fn who(cohort: &Cohort) -> String {
    let size =
        |group: &String| cohort.members_of(group).into_iter().filter(|&subject| is_analysed(cohort, subject)).count();
    let sizes = cohort
        .groups
        .iter()
        .filter(|group| !group.is_empty())
        .map(|group| format!("{} {}", size(group), wording::named("in group", group)));
    let count = (0..cohort.subjects.len()).filter(|&subject| is_analysed(cohort, subject)).count();
    let mut who = [text::count(count, "subject"), text::list(sizes)].join(": ").trim_end_matches(": ").to_owned();
    if cohort.conditions.len() > 1 {
        who += &format!(", under the conditions {}", text::list(&cohort.conditions));
    }
    let simulated = " These recordings are simulated, and their differences were planted.";
    format!("{who}.{}", if cohort.is_simulated() { simulated } else { "" })
}

fn without_values(cohort: &Cohort) -> Option<String> {
    let subjects = (0..cohort.subjects.len()).filter(|&subject| !is_analysed(cohort, subject));
    let names = text::list(subjects.map(|subject| &cohort.subjects[subject].name));
    (!names.is_empty()).then(|| {
        format!("Missing from every test and count, for want of any value: {names}. The warnings here and under Quality say why.")
    })
}

/// Adjusted results first. Each of the recipe's measures has its turn before any has a second.
fn stated<'a>(all: &'a Conclusions) -> Vec<&'a Lead<'a>> {
    let is_notable =
        |lead: &Lead| lead.is_finding() || lead.unadjusted.is_some() || !statements::moderators(all, lead).is_empty();
    let topic = |lead: &'a Lead| (all.cohort.features[lead.feature].heading.entry, lead.question);
    let is_repeat = |place: usize| all.leads[..place].iter().any(|earlier| topic(earlier) == topic(&all.leads[place]));
    let has_few = all.leads.len() <= MOST_STATEMENTS / 2;
    let mut places: Vec<usize> =
        (0..all.leads.len()).filter(|&place| has_few || is_notable(&all.leads[place])).collect();
    places.sort_by_key(|&place| (all.leads[place].best.covariates.is_empty(), is_repeat(place), place));
    places.truncate(MOST_STATEMENTS);
    places.sort_by_key(|&place| (all.leads[place].best.covariates.is_empty(), place));
    places.into_iter().map(|place| &all.leads[place]).collect()
}

fn the_rest(all: &Conclusions, stated: &[&Lead]) -> Vec<String> {
    let rest = Vec::from_iter(all.leads.iter().filter(|lead| stated.iter().all(|own| !std::ptr::eq(*own, *lead))));
    let more = rest.iter().filter(|lead| lead.is_finding()).count();
    let mut paragraphs =
        Vec::from_iter((more > 0).then(|| format!("The table below has {}.", text::count(more, "more finding"))));
    let nulls = Vec::from_iter(rest.iter().filter(|lead| !lead.is_finding() && !lead.best.p.is_nan()));
    let topic =
        |lead: &Lead| format!("{}{}", statements::difference(all.cohort, lead), statements::adjusted_for(lead.best));
    for own in distinct(nulls.iter().map(|lead| topic(lead))) {
        let mut features = Vec::from_iter(nulls.iter().filter(|lead| topic(lead) == own).map(|lead| lead.feature));
        features.sort();
        let labels =
            text::list(features.iter().map(|&feature| all.cohort.features[feature].heading.label().replace(", ", " ")));
        paragraphs.push(format!("No significant {own} was found in: {labels}."));
    }
    if let Some(last) = paragraphs.last_mut().filter(|_| !nulls.is_empty()) {
        *last += " That does not show that there is none: the table below gives each interval.";
    }
    paragraphs
}

fn only_covariates(all: &Conclusions) -> Option<String> {
    let terms =
        text::list(distinct(all.inference.rows.iter().filter(|row| row.question.is_some()).map(|row| &row.term)));
    (all.leads.is_empty() && !terms.is_empty())
        .then(|| format!("No test compared groups or conditions. The results for {terms} are under Statistics."))
}

fn across_tests(all: &Conclusions) -> Vec<String> {
    let mut paragraphs = Vec::new();
    let (sets, found) =
        (all.inference.families().len(), Vec::from_iter(all.leads.iter().filter(|lead| lead.is_finding())));
    if sets > 1 {
        let remaining = found.iter().filter(|lead| lead.best.p_across < crate::statistics::ALPHA).count();
        let across = match found.len() {
            0 => String::new(),
            1 => format!(
                " Corrected across all of its test's measures too, the finding is {}significant.",
                if remaining == 1 { "still " } else { "not " }
            ),
            count => format!(
                " Corrected across all of a test's measures too, {} of the {count} findings {} significant.",
                if remaining == 0 { "none".into() } else { remaining.to_string() },
                if remaining <= 1 { "is" } else { "are" }
            ),
        };
        paragraphs.push(format!("Each p is corrected within its own test, measure and band, and not across these {sets} sets of tests.{across}"));
    }
    let is_factorial =
        all.cohort.groups.len() > 1 && distinct(all.leads.iter().flat_map(|lead| &lead.question.conditions)).len() > 1;
    if is_factorial && !all.leads.iter().any(|lead| lead.question.is_interaction()) {
        paragraphs.push(
            "No test asked whether the groups change differently between the conditions. A difference that is significant in one \
             place and not in another does not show that; the linear model's term group:condition tests it."
                .into(),
        );
    }
    paragraphs
}

/// For each test that chose something, its best.
fn selections(all: &Conclusions) -> Vec<String> {
    let accuracy = |selection: &&Selection| {
        if let Score::Accuracy { as_published, .. } = selection.score { as_published.accuracy().value } else { 0.0 }
    };
    let selections = &all.inference.selections;
    let best = |entry: usize| {
        let own: Vec<&Selection> = selections.iter().filter(|selection| selection.entry == entry).collect();
        let among = match own.len() {
            1 => String::new(),
            count => {
                format!(" This is the best of {count} such analyses, a choice that none of these figures allows for.")
            }
        };
        statistics::selection_sentence(all.cohort, all.inference, own[crate::numeric::argmax(own.iter().map(accuracy))])
            + &among
    };
    distinct(selections.iter().map(|selection| selection.entry)).into_iter().map(best).collect()
}

fn every_result(all: &Conclusions) -> Table {
    let row = |lead: &Lead| {
        let best = lead.best;
        let significant = lead.family.iter().filter(|row| row.is_significant()).count();
        vec![
            measure_name(all.cohort, lead.feature),
            format!("{}{}", compared(all.cohort, best), statements::adjusted_for(best).trim_end_matches(',')),
            if best.extent.is_some() {
                text::count(significant, "cluster")
            } else {
                format!("{significant} of {}", best.family_size)
            },
            statements::site(best),
            wording::counts(&best.counts),
            best.effect.map_or(best.note.clone(), |effect| format!("{} {}", effect.kind, wording::interval(&effect))),
            format!("{}{}", wording::p(best.p_corrected), if best.is_significant() { " *" } else { "" }),
            wording::p(best.p_across),
            checks::in_short(all, lead),
        ]
    };
    let header = [
        "Measure",
        "Compared",
        "Significant sites",
        "Strongest site",
        "n",
        "Effect [95% interval]",
        "Corrected p",
        "Across measures",
        "Checks",
    ];
    Table {
        is_detail: all.leads.len() > OPEN_UP_TO,
        ..Table::new("Every result", &header, all.leads.iter().map(row).collect())
    }
}
