//! How often each procedure finds something in cohorts where there is nothing: 14 against 14, with correlated sites.

use entrospect::numeric::random::Random;
use entrospect::numeric::{mean, sample_variance};
use entrospect::statistics::correction::Correction;
use entrospect::statistics::permutation::{self, Design, Family};
use entrospect::statistics::stepwise::Data;
use entrospect::statistics::{ALPHA, classifier, compare, mixed_anova, rank_tests, roc};
use rayon::prelude::*;

const COHORTS: u64 = 1000;
const SUBJECTS: usize = 28;
const SITES: usize = 24;
const SHUFFLES: usize = 999;

/// A name, and what one cohort gave.
type Figures = Vec<(&'static str, f64)>;

struct Null {
    /// Each like its neighbours, around a ring.
    sites: Vec<Vec<f64>>,
    is_case: Vec<bool>,
    /// Differs between the groups, as a confounder does.
    ages: Vec<f64>,
    seed: u64,
}

impl Null {
    fn new(seed: u64) -> Self {
        let mut random = Random::seeded(seed);
        let (own, shared): (Vec<_>, _) =
            ((0..SITES).map(|_| random.normals(SUBJECTS)).collect(), random.normals(SUBJECTS));
        let site =
            |site: usize| (0..SUBJECTS).map(|k| 10.0 + own[site][k] + own[(site + 1) % SITES][k] + shared[k]).collect();
        let is_case: Vec<bool> = (0..SUBJECTS).map(|subject| subject % 2 == 0).collect();
        let ages = is_case.iter().map(|&is_case| 10.0 + f64::from(is_case) + random.normal()).collect();
        Self { sites: (0..SITES).map(site).collect(), is_case, ages, seed: !seed }
    }

    fn errors(&self) -> Figures {
        let any = |p: &[f64]| f64::from(p.iter().any(|&p| p < ALPHA));
        let groups: Vec<[Vec<f64>; 2]> = self.sites.iter().map(|site| roc::split(site, &self.is_case)).collect();
        let t: Vec<f64> = groups.iter().filter_map(|[a, b]| compare::student_t(a, b)).map(|test| test.p).collect();
        let u: Vec<f64> =
            groups.iter().filter_map(|[a, b]| rank_tests::mann_whitney(a, b)).map(|test| test.p).collect();
        let labels: Vec<usize> = self.is_case.iter().map(|&is_case| usize::from(!is_case)).collect();
        let plain = Design::groups(&labels, Vec::new());
        let shuffled = |sites: &[Vec<f64>], design: &Design, family| {
            any(&permutation::test(sites, design, family, SHUFFLES, self.seed).corrected)
        };
        let neighbours: Vec<Vec<usize>> =
            (0..SITES).map(|site| vec![(site + 1) % SITES, (site + SITES - 1) % SITES]).collect();
        let changed = |change: &dyn Fn(&Vec<f64>) -> Vec<f64>| self.sites.iter().map(change).collect::<Vec<_>>();
        let aged = changed(&|site| site.iter().zip(&self.ages).map(|(value, age)| value + 2.0 * age).collect());
        let differences = changed(&|site| site.chunks(2).map(|pair| pair[0] - pair[1]).collect());
        let profiles = [0, 1].map(|side| {
            (side..SUBJECTS).step_by(2).map(|k| self.sites[..5].iter().map(|site| site[k]).collect()).collect()
        });
        vec![
            ("t tests, uncorrected", any(&t)),
            ("t tests, Bonferroni", any(&Correction::Bonferroni.apply(&t))),
            ("t tests, Holm", any(&Correction::Holm.apply(&t))),
            ("Mann–Whitney, FDR", any(&Correction::Fdr.apply(&u))),
            ("Max-F permutation", shuffled(&self.sites, &plain, Family::LargestF)),
            (
                "Max-F on ranks, as for the grid",
                shuffled(&changed(&|site| entrospect::numeric::ranks(site)), &plain, Family::LargestF),
            ),
            ("Max-F, paired", shuffled(&differences, &Design::differences(SUBJECTS / 2), Family::LargestF)),
            (
                "Max-F, adjusted for a confounder",
                shuffled(&aged, &Design::groups(&labels, vec![self.ages.clone()]), Family::LargestF),
            ),
            (
                "Cluster permutation",
                shuffled(&self.sites, &plain, Family::Clusters { neighbours: &neighbours, forming_p: 0.05 }),
            ),
            (
                "Mixed ANOVA's interaction, Greenhouse–Geisser",
                any(&[mixed_anova::mixed_anova(&profiles).expect("enough subjects").interaction.1]),
            ),
            (
                "Classifier's permutation p",
                any(&[classifier::classify(&self.sites, &self.is_case, 99, self.seed).expect("enough subjects").p]),
            ),
        ]
    }

    fn accuracies(&self) -> Figures {
        let choice = roc::choose(&self.sites, &self.is_case, |_| (0..SITES).collect()).expect("some sites");
        let classified = classifier::classify(&self.sites, &self.is_case, 0, self.seed).expect("enough subjects");
        let (data, everyone): (_, Vec<usize>) = (
            Data { forced: Some(&self.sites[12]), sites: &self.sites[..5], is_case: &self.is_case },
            (0..SUBJECTS).collect(),
        );
        let built = data.select(&everyone).expect("a model");
        let fitted: roc::Confusion =
            everyone.iter().map(|&subject| (self.is_case[subject], data.logit(&built, subject) > 0.0)).collect();
        [
            ("Best site's ROC, as published", choice.as_published),
            ("Best site's ROC, nested", choice.nested),
            ("Stepwise logistic model, as published", fitted),
            ("Stepwise logistic model, nested", data.nested().expect("a model in each fold").confusion),
            ("Classifier, as published", classified.as_published),
            ("Classifier, nested", classified.nested),
        ]
        .map(|(name, confusion)| (name, confusion.accuracy().value))
        .to_vec()
    }
}

fn table(heading: &str, figures: fn(&Null) -> Figures) {
    let all: Vec<Figures> = (0..COHORTS).into_par_iter().map(|seed| figures(&Null::new(seed))).collect();
    println!("| Procedure | {heading} ± its standard error |\n|---|---|");
    for (place, (name, _)) in all[0].iter().enumerate() {
        let values: Vec<f64> = all.iter().map(|figures| 100.0 * figures[place].1).collect();
        println!("| {name} | {:.1}% ± {:.1} |", mean(&values), (sample_variance(&values) / values.len() as f64).sqrt());
    }
    println!();
}

fn main() {
    table("Cohorts with a false finding", Null::errors);
    table("Mean accuracy", Null::accuracies);
}
