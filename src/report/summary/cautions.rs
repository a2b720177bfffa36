//! What differs between the sides of a comparison beside the brain, which a reader needs before any finding.

use super::statements::Names;
use crate::findings::Conclusions;
use crate::findings::balance::{Balance, Balances, Demographics, Spread};
use crate::findings::leads::Lead;
use crate::numeric::{extent, mean, median, sample_variance};
use crate::report::{Draft, Table, wording};
use crate::study::Cohort;
use crate::study::cohort::distinct;
use crate::study::quality::traits::{AMPLITUDE, EPOCH_SECONDS, Reading, Trait};
use crate::text;

/// Epochs within this ratio of each other count as equally long.
const SAME_LENGTH: f64 = 1.01;

pub(crate) fn cautions(all: &Conclusions) -> Vec<String> {
    let mut cautions = Vec::from_iter(unequal_epochs(all.cohort).or_else(|| shorter_epochs(all)));
    cautions.extend(all.checks.balances.iter().filter_map(acquisition));
    cautions.extend(all.checks.balances.iter().filter_map(|balances| quality(all.cohort, balances)));
    cautions.extend(unadjusted_columns(all));
    // Each starts a paragraph, perhaps with "group 1".
    let opened = |caution: String| match ["group ", "condition "].iter().any(|noun| caution.starts_with(noun)) {
        true => wording::capitalised(&caution),
        false => caution,
    };
    distinct(cautions.into_iter().map(opened))
}

/// The shortest and the longest, in seconds.
fn epoch_lengths(cohort: &Cohort) -> (f64, f64) {
    extent(cohort.included().into_iter().map(|own| cohort.recordings[own].1.applied.epoch_seconds()))
}

fn shorter_epochs(all: &Conclusions) -> Option<String> {
    let (asked, (_, longest)) = (all.recipe.epochs.maybe_number("seconds")?, epoch_lengths(all.cohort));
    (longest > 0.0 && asked > longest * SAME_LENGTH).then(|| {
        let [asked, longest] = [asked, longest].map(text::number);
        format!(
            "The recipe asks for epochs of {asked} s, but the recordings are too short for that. They are {longest} s long."
        )
    })
}

fn unequal_epochs(cohort: &Cohort) -> Option<String> {
    let (shortest, longest) = epoch_lengths(cohort);
    (longest > shortest * SAME_LENGTH).then(|| {
        format!(
            "The epochs differ in length, from {} to {} s, and entropies and spectra depend on that length. It alone can make a \
             difference. Set seconds under [epochs] in the recipe, to at most {0}.",
            text::number(shortest),
            text::number(longest)
        )
    })
}

/// "ADHD and Control (rest) differ".
fn opening(balances: &Balances) -> String {
    let names = Names::of(balances.model.evidence.cohort, &balances.question);
    match balances.question.is_interaction() {
        true => format!("Between the conditions, {} change differently", text::list(names.sides())),
        false => format!("{}{} differ", text::list(names.sides()), names.within()),
    }
}

fn acquisition(balances: &Balances) -> Option<String> {
    let setting = |(own, _, balance): &(&Trait, _, Balance)| {
        let (Reading::Setting(_), Spread::Levels(names, counts)) = (&own.reading, &balance.spread) else { return None };
        let side = |(side, counts): (&String, &Vec<usize>)| {
            let had = names.iter().zip(counts).filter(|(_, count)| **count > 0);
            format!(
                "{side}: {}",
                text::list(had.map(|(name, count)| format!("{} in {count}", text::shortened(name, 40))))
            )
        };
        balance.differs().then(|| {
            format!("{} ({})", own.words, Vec::from_iter(balances.sides.names.iter().zip(counts).map(side)).join("; "))
        })
    };
    let settings = text::list(balances.traits.iter().filter_map(setting));
    // An interaction's cells differ whenever its groups do, and that is said of the groups.
    (!settings.is_empty() && !balances.question.is_interaction()).then(|| {
        format!(
            "{} in how they were recorded or stored: in {settings}. That alone can make the differences below. Compare recordings \
             that were made alike, or give all of them the narrowest filter, the same channels and one reference.",
            opening(balances)
        )
    })
}

fn quality(cohort: &Cohort, balances: &Balances) -> Option<String> {
    let figure = |(own, _, balance): &(&Trait, _, Balance)| {
        let Spread::Numbers(sides) = &balance.spread else { return None };
        let (unit, factor) = match own.column {
            AMPLITUDE => cohort.sensors.first()?.unit.customary(),
            "mains_db" | "muscle_db" => ("dB", 1.0),
            "seconds" | EPOCH_SECONDS => ("s", 1.0),
            _ => ("", 1.0),
        };
        let medians =
            Vec::from_iter(sides.iter().map(|side| text::significant(median(side) * factor, 3))).join(" against ");
        let medians = if balances.question.is_interaction() {
            String::new()
        } else {
            format!("medians {}, ", format!("{medians} {unit}").trim_end())
        };
        let surely =
            if balance.is_disjoint { "with no overlap".into() } else { format!("p = {}", wording::p(balance.p)) };
        balance.differs().then(|| format!("{} ({medians}{surely})", own.words))
    };
    let figures = text::list(balances.traits.iter().filter_map(figure));
    (!figures.is_empty()).then(|| {
        format!(
            "{} in {figures}. Each finding between them is tested again with whatever differs as a covariate.",
            opening(balances)
        )
    })
}

fn unadjusted_columns(all: &Conclusions) -> Option<String> {
    all.checks.balances.first()?;
    let is_adjusted = |name: &str| {
        let key = crate::formats::sheet::key;
        let of_groups = |lead: &&Lead| !lead.question.is_of_conditions();
        all.leads.iter().filter(of_groups).all(|lead| lead.best.covariates.iter().any(|own| key(own) == key(name)))
    };
    let columns = Demographics::of(all.evidence).columns;
    let differing =
        columns.iter().filter(|(name, balance, _)| balance.p < crate::statistics::ALPHA && !is_adjusted(name));
    let names = text::list(differing.map(|(name, balance, _)| format!("{name} (p = {})", wording::p(balance.p))));
    (!names.is_empty()).then(|| {
        format!("By the participants table, the groups differ in {names}, which not every result below is adjusted for. Unless a column is part of what defines the groups, add it to the formula of a linear model.")
    })
}

pub(in crate::report) fn demographics(all: &Conclusions) -> Draft {
    let (mut section, Demographics { groups, columns }) = (Draft::new("Participants"), Demographics::of(all.evidence));
    if columns.is_empty() {
        return section;
    }
    let row = |(name, balance, test): &(String, Balance, &str)| {
        let cells: Vec<String> = match &balance.spread {
            Spread::Numbers(sides) => {
                sides.iter().zip(&groups).map(|(side, (_, size))| described(side, *size)).collect()
            }
            Spread::Levels(names, counts) => {
                let side = |counts: &Vec<usize>| {
                    Vec::from_iter(names.iter().zip(counts).map(|(name, count)| format!("{name}: {count}"))).join(", ")
                };
                counts.iter().map(side).collect()
            }
        };
        let tested = (groups.len() > 1).then(|| [wording::p(balance.p), (*test).to_owned()]);
        [name.clone()].into_iter().chain(cells).chain(tested.into_iter().flatten()).collect()
    };
    let names = groups.iter().map(|(name, size)| {
        format!("{} (n = {size})", if name.is_empty() { "All subjects".into() } else { wording::named("group", name) })
    });
    let names: Vec<String> = names.collect();
    let tested = ["p", "Test"].into_iter().filter(|_| groups.len() > 1);
    let header = Vec::from_iter(["Column"].into_iter().chain(names.iter().map(String::as_str)).chain(tested));
    section.tables.push(Table::new(
        "Demographics: mean ± SD (range), or counts",
        &header,
        columns.iter().map(row).collect(),
    ));
    section
}

/// `size` is the group's, of whom some may have no value.
fn described(values: &[f64], size: usize) -> String {
    if values.is_empty() {
        return "all missing".into();
    }
    let number = |value: f64| if value.is_finite() { text::significant(value, 3) } else { "–".into() };
    let ((low, high), missing) = (extent(values.iter().copied()), size - values.len());
    let missing = if missing > 0 { format!(", {missing} missing") } else { String::new() };
    format!(
        "{} ± {} ({} to {}){missing}",
        number(mean(values)),
        number(sample_variance(values).sqrt()),
        number(low),
        number(high)
    )
}
