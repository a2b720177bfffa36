//! The statistics in words for a paper, from the rows that each test gave.

use crate::findings::checks::MOST_LEFT;
use crate::findings::options::Options;
use crate::findings::robustness::SHUFFLES;
use crate::findings::{CONTRAST, Conclusions, Tested};
use crate::measures::curves::{MOST_MAP_CELLS, MOST_WAVEFORM_CELLS};
use crate::recording::Channel;
use crate::report::wording;
use crate::statistics::compare::{COHENS_D, COHENS_DZ};
use crate::statistics::ten_fold::{FOLDS, REPEATS};
use crate::study::cohort::distinct;
use crate::study::quality::traits::TRAITS;
use crate::study::recipe::CONDITION;
use crate::study::{LINEAR_MODEL, Level, TestKind};
use crate::text;

pub(super) fn paragraphs(all: &Conclusions) -> Vec<String> {
    let rows = &all.inference.rows;
    let of_entry = |rows: &[Tested]| of_test(all, rows);
    let mut paragraphs = Vec::from_iter(rows.chunk_by(|a, b| a.entry == b.entry).map(of_entry));
    paragraphs.extend(crate::report::statistics::untaken(all, false));
    paragraphs.extend(checks(all));
    paragraphs.extend(robustness(all));
    if !rows.is_empty() {
        let kinds = distinct(rows.iter().filter_map(|row| row.effect).map(|effect| effect.kind));
        let unit = if rows[0].is_over_trials {
            "the trial, so that the results hold for this person alone"
        } else {
            "the subject"
        };
        let mut general = format!("The unit of every test was {unit}, and the significance level 0.05.");
        if kinds.contains(&COHENS_D) || kinds.contains(&COHENS_DZ) {
            general += " The 95% intervals of standardised differences came from the noncentral t distribution (Cumming and Finch 2001).";
        }
        if rows.iter().filter_map(|row| row.effect).any(|effect| !effect.has_direction()) {
            general += " Those of shares of variance came from the noncentral F distribution (Steiger 2004).";
        }
        paragraphs.push(general);
    }
    paragraphs
}

fn of_test(all: &Conclusions, rows: &[Tested]) -> String {
    let (definition, options) = (rows[0].definition, Options::new(&all.recipe.tests[rows[0].entry].settings));
    let features = distinct(rows.iter().filter_map(|row| row.feature));
    let titles = distinct(features.iter().map(|&feature| &all.cohort.features[feature].heading.title));
    let measures = if titles.is_empty() { String::new() } else { format!(", on {}", text::list(titles)) };
    let compared = distinct(
        rows.iter()
            .filter(|row| row.comparison().is_some() || definition.kind != LINEAR_MODEL)
            .map(|row| crate::report::summary::compared(all.cohort, row)),
    );
    let how = match definition.id {
        _ if definition.kind == LINEAR_MODEL => linear_model(rows),
        TestKind::MaxPermutation | TestKind::ClusterPermutation => shuffled(rows, &options, &all.cohort.sensors),
        _ => format!("{}{}", definition.description, particulars(definition.id, &options)),
    };
    let ten_fold = match rows.iter().any(|row| row.ten_fold.is_some()) {
        true => format!(
            " Accuracy was also estimated by stratified {FOLDS}-fold cross-validation repeated {REPEATS} times, with every choice made inside the folds. Its intervals follow Wilson 1927, and those of areas under the curve DeLong et al. 1988."
        ),
        false => String::new(),
    };
    let compared = if compared.is_empty() { String::new() } else { format!(", for {}", text::list(compared)) };
    format!(
        "{}{compared}{measures}. {how}{ten_fold}{}",
        definition.title,
        wording::about(&all.cohort.sensors, &family(rows))
    )
}

/// What the recipe set that the test's description leaves open.
fn particulars(test: TestKind, options: &Options) -> String {
    match test {
        TestKind::GridChoice | TestKind::Classifier => format!(" The p-value came from {} shuffles of the groups.", options.permutations),
        TestKind::Correlation => format!(" The score was {}, and the coefficient {}.", options.score, if options.by_rank { "Spearman's" } else { "Pearson's" }),
        TestKind::AgeRegression => format!(" Age was the column {}.", options.age),
        TestKind::MixedAnova => " That correction follows Greenhouse and Geisser 1959.".into(),
        TestKind::Roc if options.significant_only => " Only sites that passed a Mann–Whitney test at a false discovery rate of 0.05 were candidates, or else the one with the lowest p.".into(),
        TestKind::Logistic => {
            let prevalence = options.prevalence.map_or(String::new(), |share| format!(" The intercept is also given for a prevalence of {share}."));
            format!(" Age was the column {}, where the table had it, and the penalised model follows Firth 1993.{prevalence}", options.age)
        }
        _ => String::new(),
    }
}

fn linear_model(rows: &[Tested]) -> String {
    let Some(question) = rows.iter().find_map(|row| row.question.as_ref()) else { return String::new() };
    let fitted = match question.formula.has(CONDITION) {
        true => {
            "with a random intercept for each subject who had several visits, by restricted maximum likelihood, and Satterthwaite's degrees of freedom (Satterthwaite 1946; Kuznetsova et al. 2017). Subjects who missed a condition were kept"
        }
        false => "by least squares",
    };
    let covariates = match question.formula.covariates().is_empty() {
        true => "",
        false => " Numeric covariates were centred, and means are adjusted for the covariates.",
    };
    let contrasts = match rows.iter().any(|row| row.term == CONTRAST) {
        true => {
            " Pairs of levels were compared by contrasts of the model's means, with Holm's correction at each site (Holm 1979)."
        }
        false => "",
    };
    format!(
        "At each site, a model of {} was fitted {fitted}. Terms had type III tests with sum-to-zero contrasts.{covariates}{contrasts}",
        question.formula.in_words()
    )
}

fn shuffled(rows: &[Tested], options: &Options, sites: &[Channel]) -> String {
    let questions = distinct(rows.iter().filter_map(|row| row.question.as_ref()));
    let count = options.permutations;
    let how = |question: &&crate::findings::question::Question| {
        let moved = match (question.is_of_conditions(), question.formula.terms.len()) {
            _ if rows[0].is_over_trials => {
                "shuffles of the trials, which were taken as independent, after each file's own mean was subtracted"
            }
            (true, _) => "random flips of the sign of each subject's differences between conditions",
            (false, 1) => "shuffles of the groups",
            (false, _) => "shuffles of the subjects' residuals (Freedman and Lane 1983)",
        };
        if distinct(questions.iter().map(|own| &own.term)).len() > 1 {
            format!("{count} {moved} for the term {}", question.term.0.join(" × "))
        } else {
            format!("{count} {moved}")
        }
    };
    let (moved, p) = (distinct(questions.iter().map(how)).join(", and in "), options.forming_p);
    let [channel, sensor] = ["channel", "sensor"].map(|noun| wording::about(sites, noun));
    let weighed = match rows[0].test {
        _ if rows[0].is_network() => format!(
            "Pairs of {channel}s with p < {p} that shared a {channel} and a sign formed a network, weighed by its sum of F (Zalesky et al. 2010). Each network's p, which says nothing of any one pair, came from the heaviest network in {moved}."
        ),
        TestKind::ClusterPermutation => format!(
            "Neighbouring {sensor}s with p < {p} and effects of one sign formed a cluster, weighed by its sum of F (Maris and Oostenveld 2007). Each cluster's p, which says nothing of its edges, came from the heaviest cluster in {moved}."
        ),
        _ => format!(
            "Each site's F was compared with the largest F over the sites (Nichols and Holmes 2002) in {moved}."
        ),
    };
    let covariates = text::list(&rows[0].covariates);
    let adjusted =
        if covariates.is_empty() { String::new() } else { format!(" The test was adjusted for {covariates}.") };
    let complete = if !rows[0].is_over_trials && questions.iter().any(|own| own.conditions.len() > 1) {
        " Only subjects with every condition took part."
    } else {
        ""
    };
    let over_time = match rows.iter().any(|row| row.extent.is_some()) {
        true => format!(
            " A waveform was averaged in up to {MOST_WAVEFORM_CELLS} cells of time, and a time–frequency map in up to {} of frequency by {} of \
             time. Clusters also spread between neighbouring cells.",
            MOST_MAP_CELLS.0, MOST_MAP_CELLS.1
        ),
        false => String::new(),
    };
    let of_trials = match rows.iter().any(|row| row.is_over_trials && row.extent.is_some()) {
        true => {
            " Each trial's power was taken in dB against its own baseline, so the test's means are not those of the figures."
        }
        false => "",
    };
    format!("{weighed}{over_time}{of_trials}{adjusted}{complete}")
}

fn family(rows: &[Tested]) -> String {
    let rows = Vec::from_iter(rows.iter().filter(|row| row.term != CONTRAST));
    let Some(row) = rows.iter().max_by_key(|row| row.family_size).filter(|row| row.family_size > 1) else {
        return String::new();
    };
    let channels = match () {
        _ if row.is_network() => "pairs",
        _ if row.extent.is_some() => "cells or fewer",
        _ => "channels",
    };
    let noun = |row: &Tested| match row.level {
        Level::Channel => channels,
        Level::Region if row.site.starts_with(crate::study::sites::CLASS_PREFIX) => "classes",
        Level::Region => "regions",
        Level::Connection => "connections",
        Level::All => "values",
    };
    let levels = [channels, "regions", "classes", "connections", "values"];
    let largest = |name: &str| {
        let sizes = rows.iter().filter(|row| noun(row) == name).map(|row| row.family_size);
        Some(format!("{} {name}", sizes.max().filter(|&size| size > 1)?))
    };
    let sites = levels.into_iter().filter_map(largest).collect::<Vec<_>>().join(" or ");
    let (how, across) = match row.correction.as_str() {
        "none" => return format!(" The p-values at its {sites} were not corrected."),
        "fdr" => (", corrected by the false discovery rate (Benjamini and Hochberg 1995)", "the same method"),
        "holm" => (", corrected by Holm's method (Holm 1979)", "the same method"),
        "bonferroni" => (", corrected by Bonferroni's method", "the same method"),
        _ => ("", "Bonferroni's method"),
    };
    let has_several = rows.iter().any(|own| own.feature != row.feature && !own.p_across.is_nan());
    let across = if has_several {
        format!(" A second p was corrected across all measures and bands by {across}.")
    } else {
        String::new()
    };
    format!(" Each family was the {sites} of one measure, band and comparison{how}.{across}")
}

fn checks(all: &Conclusions) -> Option<String> {
    all.checks.balances.first()?;
    let figures = Vec::from_iter(TRAITS.iter().filter(|own| own.is_checked).map(|own| own.words)).join(", ");
    Some(format!(
        "Each comparison was also made of the following: {figures}. Numbers were compared by the Mann–Whitney or Kruskal–Wallis test \
         between groups, and otherwise by the linear model on their ranks, and settings by Fisher's exact test or the χ² test. Each finding was fitted again with each one that differed as a \
         covariate, and an entropy, a complexity or a share of power always with the aperiodic exponent. A finding was said to add \
         nothing beyond a covariate if its uncorrected p was then at least 0.05, at most {}% of it was left, and the covariate's own p \
         was below 0.05.",
        100.0 * MOST_LEFT
    ))
}

fn robustness(all: &Conclusions) -> Option<String> {
    let robustness = &all.robustness;
    robustness.variants.first()?;
    let values = |key: &String| {
        format!("{key} ({})", distinct(robustness.variants.iter().map(|(_, own)| own.shown(key))).join(" or "))
    };
    Some(format!(
        "The analysis was repeated in {} of {} (Simonsohn et al. 2020). The median t over the variants was tested in {SHUFFLES} \
         permutations, the same in every variant, against the largest median over the sites.",
        text::count(robustness.variants.len(), "combination"),
        Vec::from_iter(robustness.keys.iter().map(values)).join(", ")
    ))
}
