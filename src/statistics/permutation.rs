//! Permutation tests over many sites at once, corrected by the largest F (Nichols and Holmes 2002) or the heaviest cluster
//! (Maris and Oostenveld 2007) or network (Zalesky et al. 2010). With covariates, residuals are shuffled as by
//! Freedman and Lane (1983).

use super::ALPHA;
use super::distributions::f_critical;
use super::regression::Basis;
use crate::numeric::random::Random;
use crate::numeric::{dot, extent, median, present};

/// Columns with a value for each subject.
pub struct Design {
    pub adjusting: Vec<Vec<f64>>,
    pub tested: Vec<Vec<f64>>,
    /// Flip signs, and do not shuffle.
    pub paired: bool,
}

impl Design {
    /// Groups are numbered from 0, and a positive sign says that the first is higher.
    pub fn groups(labels: &[usize], covariates: Vec<Vec<f64>>) -> Self {
        let indicator = |group: usize| labels.iter().map(|&label| f64::from(label == group)).collect();
        let tested = (0..labels.iter().copied().max().unwrap_or(0)).map(indicator).collect();
        Self { adjusting: [vec![vec![1.0; labels.len()]], covariates].concat(), tested, paired: false }
    }

    pub fn differences(subjects: usize) -> Self {
        Self { adjusting: Vec::new(), tested: vec![vec![1.0; subjects]], paired: true }
    }

    /// The model on some of the subjects.
    pub fn basis(&self, subjects: &[usize]) -> Basis {
        let [adjusting, tested] = [&self.adjusting, &self.tested].map(|columns| {
            columns.iter().map(|column| subjects.iter().map(|&subject| column[subject]).collect()).collect::<Vec<_>>()
        });
        Basis::new(&adjusting, &tested)
    }
}

pub enum Family<'a> {
    LargestF,
    /// Sites that pass `forming_p` and are neighbours, with effects of one sign, make a cluster, weighed by its sum of F.
    Clusters {
        neighbours: &'a [Vec<usize>],
        forming_p: f64,
    },
}

/// For each site; NaN where the test is undefined.
pub struct Permuted {
    pub f: Vec<f64>,
    /// From the same shuffles.
    pub p: Vec<f64>,
    pub corrected: Vec<f64>,
    /// The F or cluster weight above which a site is significant.
    pub critical: f64,
}

/// The sites that have values for the same subjects.
struct Pattern {
    subjects: Vec<usize>,
    basis: Basis,
    /// Each site's place, its residuals after adjusting, and their sum of squares.
    sites: Vec<(usize, Vec<f64>, f64)>,
}

fn patterns(sites: &[Vec<f64>], design: &Design) -> Vec<Pattern> {
    let mut patterns: Vec<Pattern> = Vec::new();
    for (site, values) in sites.iter().enumerate() {
        let subjects: Vec<usize> = (0..values.len()).filter(|&subject| values[subject].is_finite()).collect();
        let values: Vec<f64> = subjects.iter().map(|&subject| values[subject]).collect();
        let place = patterns.iter().position(|pattern| pattern.subjects == subjects).unwrap_or_else(|| {
            patterns.push(Pattern { basis: design.basis(&subjects), subjects, sites: Vec::new() });
            patterns.len() - 1
        });
        let Pattern { basis, sites, .. } = &mut patterns[place];
        let residuals = basis.without(&values, basis.adjusting);
        let ((df1, df2), squares) = (basis.degrees(values.len()), dot(&residuals, &residuals));
        if df1 >= 1.0 && df2 >= 2.0 && squares > 1e-24 * dot(&values, &values) {
            sites.push((site, residuals, squares));
        }
    }
    patterns.retain(|pattern| !pattern.sites.is_empty());
    patterns
}

/// Each site's F, signed by the effect where there is one tested column, with the subjects in `order` and `signs` flipped.
fn signed_f(patterns: &[Pattern], order: &[usize], signs: &[f64], into: &mut [f64]) {
    for Pattern { subjects, basis, sites } in patterns {
        // Dropping the absent from a random order leaves a random order of the present.
        let places: Vec<usize> = match subjects.len() == order.len() {
            true => order.to_vec(),
            false => order.iter().filter_map(|subject| subjects.binary_search(subject).ok()).collect(),
        };
        let moved = |column: &Vec<f64>| {
            places.iter().zip(subjects).map(|(&place, &subject)| column[place] * signs[subject]).collect()
        };
        let (columns, (df1, df2)): (Vec<Vec<f64>>, _) =
            (basis.columns.iter().map(moved).collect(), basis.degrees(subjects.len()));
        for (site, residuals, squares) in sites {
            let (mut explained, mut tested, mut sign) = (0.0, 0.0, 1.0);
            for (index, along) in columns.iter().map(|column| dot(column, residuals)).enumerate() {
                explained += along * along;
                if index >= basis.adjusting {
                    (tested, sign) = (tested + along * along, if df1 == 1.0 { along.signum() } else { 1.0 });
                }
            }
            into[*site] = sign * tested / df1 / ((squares - explained).max(1e-14 * squares) / df2);
        }
    }
}

/// Each cluster's sites.
fn clusters(f: &[f64], thresholds: &[f64], neighbours: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut is_free = Vec::from_iter(f.iter().zip(thresholds).map(|(f, threshold)| f.abs() > *threshold));
    let grown = |seed: usize| {
        let mut cluster = std::mem::take(&mut is_free[seed]).then(|| vec![seed])?;
        let mut next = 0;
        while let Some(&site) = cluster.get(next) {
            cluster.extend(
                neighbours[site]
                    .iter()
                    .filter(|&&other| f[other] * f[seed] > 0.0 && std::mem::take(&mut is_free[other])),
            );
            next += 1;
        }
        Some(cluster)
    };
    (0..f.len()).filter_map(grown).collect()
}

/// The weight of each site's cluster; zero outside any.
fn cluster_weights(f: &[f64], thresholds: &[f64], neighbours: &[Vec<usize>]) -> Vec<f64> {
    let mut weights = vec![0.0; f.len()];
    for cluster in clusters(f, thresholds, neighbours) {
        let weight = cluster.iter().map(|&site| f[site].abs()).sum();
        cluster.into_iter().for_each(|site| weights[site] = weight);
    }
    weights
}

fn cluster_numbers(f: &[f64], thresholds: &[f64], neighbours: &[Vec<usize>]) -> Vec<Option<usize>> {
    let mut numbers = vec![None; f.len()];
    for (number, cluster) in clusters(f, thresholds, neighbours).into_iter().enumerate() {
        cluster.into_iter().for_each(|site| numbers[site] = Some(number));
    }
    numbers
}

/// For each pair of channels, the number of its network: pairs past their threshold that share a channel and a sign.
pub(crate) fn networks(f: &[f64], thresholds: &[f64], pairs: &[(usize, usize)]) -> Vec<Option<usize>> {
    let channels = pairs.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap_or(0);
    // Each channel is there twice, once for each sign, and points towards the first of its network.
    let mut towards: Vec<usize> = (0..2 * channels).collect();
    let first = |towards: &mut [usize], mut node: usize| {
        while towards[node] != node {
            towards[node] = towards[towards[node]];
            node = towards[node];
        }
        node
    };
    let ends = |pair: usize| {
        let shift = if f[pair] < 0.0 { channels } else { 0 };
        (f[pair].abs() > thresholds[pair]).then(|| [pairs[pair].0 + shift, pairs[pair].1 + shift])
    };
    for ends in (0..pairs.len()).filter_map(ends) {
        let [a, b] = ends.map(|node| first(&mut towards, node));
        towards[a.max(b)] = a.min(b);
    }
    (0..pairs.len()).map(|pair| Some(first(&mut towards, ends(pair)?[0]))).collect()
}

fn network_weights(f: &[f64], thresholds: &[f64], pairs: &[(usize, usize)]) -> Vec<f64> {
    let networks = networks(f, thresholds, pairs);
    let mut weights = vec![0.0; networks.iter().flatten().max().map_or(0, |last| last + 1)];
    for (network, f) in networks.iter().zip(f) {
        network.iter().for_each(|&network| weights[network] += f.abs());
    }
    networks.into_iter().map(|network| network.map_or(0.0, |network| weights[network])).collect()
}

/// Each run of `count` sites is one site in several variants of an analysis, and all weigh their median t.
fn median_weights(f: &[f64], count: usize) -> Vec<f64> {
    let weight = |own: &[f64]| median(&present(own.iter().map(|f| f.signum() * f.abs().sqrt()))).abs();
    f.chunks(count).flat_map(|own| std::iter::repeat_n(weight(own), own.len())).collect()
}

/// How the sites are weighed against each other: a [`Family`], or what that released type has no room for.
pub(crate) enum Weighing<'a> {
    Of(Family<'a>),
    /// The sites are these pairs of channels.
    Networks {
        pairs: &'a [(usize, usize)],
        forming_p: f64,
    },
    Median {
        variants: usize,
    },
}

pub(crate) struct Shuffling {
    pub count: usize,
    pub seed: u64,
    /// How many rows of the design each subject has. They follow each other, and move together.
    pub rows_per_subject: usize,
}

/// `sites` have a value, or NaN, for each subject.
pub fn test(sites: &[Vec<f64>], design: &Design, family: Family, shuffles: usize, seed: u64) -> Permuted {
    weighed(sites, design, &Weighing::Of(family), &Shuffling { count: shuffles, seed, rows_per_subject: 1 }).0
}

/// As [`test`], and with the number of each site's cluster or network, if the sites are weighed so.
pub(crate) fn weighed(
    sites: &[Vec<f64>],
    design: &Design,
    weighing: &Weighing,
    &Shuffling { count: shuffles, seed, rows_per_subject }: &Shuffling,
) -> (Permuted, Vec<Option<usize>>) {
    let (patterns, count) = (patterns(sites, design), sites.first().map_or(0, Vec::len));
    let mut thresholds = vec![f64::NAN; sites.len()];
    if let Weighing::Of(Family::Clusters { forming_p, .. }) | Weighing::Networks { forming_p, .. } = *weighing {
        for pattern in &patterns {
            let (df1, df2) = pattern.basis.degrees(pattern.subjects.len());
            let threshold = f_critical(forming_p, df1, df2);
            pattern.sites.iter().for_each(|(site, ..)| thresholds[*site] = threshold);
        }
    }
    let weigh = |f: &[f64]| match *weighing {
        Weighing::Of(Family::LargestF) => f.iter().map(|f| f.abs()).collect(),
        Weighing::Of(Family::Clusters { neighbours, .. }) => cluster_weights(f, &thresholds, neighbours),
        Weighing::Networks { pairs, .. } => network_weights(f, &thresholds, pairs),
        Weighing::Median { variants } => median_weights(f, variants),
    };
    let (mut order, mut signs, mut f): (Vec<usize>, _, _) =
        ((0..count).collect(), vec![1.0; count], vec![f64::NAN; sites.len()]);
    signed_f(&patterns, &order, &signs, &mut f);
    let (observed, weights): (Vec<f64>, Vec<f64>) = (f.iter().map(|f| f.abs()).collect(), weigh(&f));
    let found = match *weighing {
        Weighing::Networks { pairs, .. } => networks(&f, &thresholds, pairs),
        Weighing::Of(Family::Clusters { neighbours, .. }) => cluster_numbers(&f, &thresholds, neighbours),
        _ => Vec::new(),
    };
    let mut subjects: Vec<usize> = (0..count / rows_per_subject).collect();

    // A shuffle that repeats the real grouping must count, whatever its rounding.
    let reaches = |value: f64, observed: f64| value >= observed * (1.0 - 1e-9);
    let (mut random, mut largest, mut reached) = (Random::seeded(seed), Vec::new(), vec![0; sites.len()]);
    for _ in 0..shuffles {
        if design.paired {
            signs.chunks_mut(rows_per_subject).for_each(|own| own.fill([-1.0, 1.0][random.below(2)]));
        } else {
            random.shuffle(&mut subjects);
            for (row, moved) in order.iter_mut().enumerate() {
                *moved = subjects[row / rows_per_subject] * rows_per_subject + row % rows_per_subject;
            }
        }
        signed_f(&patterns, &order, &signs, &mut f);
        (0..f.len()).for_each(|site| reached[site] += usize::from(reaches(f[site].abs(), observed[site])));
        largest.push(extent(weigh(&f)).1);
    }
    largest.sort_by(|a, b| b.total_cmp(a));
    let share = |site: usize, count: usize| {
        if observed[site].is_nan() { f64::NAN } else { (1 + count) as f64 / (1 + shuffles) as f64 }
    };
    let permuted = Permuted {
        p: (0..sites.len()).map(|site| share(site, reached[site])).collect(),
        corrected: (0..sites.len())
            .map(|site| share(site, largest.partition_point(|&value| reaches(value, weights[site]))))
            .collect(),
        critical: largest.get((ALPHA * shuffles as f64) as usize).copied().unwrap_or(f64::NAN),
        f: observed,
    };
    (permuted, found)
}
