//! The network that a symmetric measure of pairs makes of the channels.

use super::common::BANDS;
use super::{Accumulator, Context, Definition, Family, Input, MEASURES, Measure, Output, Placing, Setup, Site, pairs};
use crate::numeric::graph::{Edge, Graph};
use crate::numeric::random::Random;
use crate::numeric::{add_scaled, mean};
use crate::problem::{Problem, Result};
use crate::settings::{Parameter, Settings, Shape};
use std::ops::RangeInclusive;

pub(super) const KIND: &str = "graph";
const NODES: RangeInclusive<usize> = 6..=400;
/// How many densities are spread over their range.
const DENSITIES: usize = 5;
/// Each band has these outputs, of which the first two have a value at each channel. After all the bands' come those
/// of the measure of pairs itself.
const OUTPUTS: [(&str, &str); 6] = [
    ("_strength", "strength"),
    ("_clustering", "clustering"),
    ("_efficiency", "global efficiency"),
    ("_small_worldness", "small-worldness"),
    ("_leaf_fraction", "leaf fraction"),
    ("_diameter", "tree diameter"),
];
const OF_CHANNELS: usize = 2;

pub(super) const GRAPH: Definition = Definition {
    kind: KIND,
    title: "Graph",
    family: Family::Spectral,
    formula: "The nodes are the good channels of the first kind of sensor, and a node's strength is the sum of its values \
              with the others. At five densities spread over the range, only that share of the pairs is kept, the strongest \
              of those above zero. Weighted clustering (Onnela et al. 2005), global efficiency by the number of edges, and \
              small-worldness are averaged over those densities. Small-worldness is the product of the first two, each divided \
              by its mean in null graphs with the same degrees and weights (Maslov and Sneppen 2002). The maximum spanning \
              tree gives its leaves as a share of its edges, and its diameter in edges.",
    source: "Rubinov and Sporns 2010",
    peers: "Equals networkx's weighted degree and clustering, global_efficiency and maximum_spanning_tree. Its sigma needs a \
            connected graph, so efficiency stands in for path length here. Each value depends on the number of good channels, \
            and can follow the mean strength, which is graph_strength at the site all.",
    parameters: &[
        Parameter::new("edges", "Edges", Shape::Word, "The measure of pairs that weighs the edges.")
            .or(&[
                "debiased_phase_lag",
                "weighted_phase_lag",
                "imaginary_coherence",
                "coherence",
                "phase_locking",
                "envelope_correlation",
                "spectral_similarity",
            ])
            .default("\"debiased_phase_lag\""),
        Parameter::new(
            "densities",
            "Densities",
            Shape::Range(0.01, 1.0),
            "The least and the greatest share of the pairs that is kept.",
        )
        .default("[0.1, 0.3]"),
        Parameter::new("nulls", "Null graphs", Shape::Whole(1, 1000), "For small-worldness, at each density.")
            .default("50"),
        BANDS,
    ],
    build: |settings, context| measure(settings, context, &Setup::default()),
};

pub(super) fn placing(output: usize) -> Placing {
    if output % OUTPUTS.len() < OF_CHANNELS { Placing::Channels } else { Placing::WholeHead }
}

/// The output that is the strength in this one's band.
pub(crate) fn strength_of(output: usize) -> usize {
    output - output % OUTPUTS.len()
}

/// The values of the pairs that an output was taken from.
pub(crate) fn pairs_of(outputs: &[Vec<Site>], output: usize) -> Option<&[Site]> {
    let bands = outputs.len() / (OUTPUTS.len() + 1);
    outputs.get(bands * OUTPUTS.len() + output / OUTPUTS.len()).map(Vec::as_slice)
}

/// The measure that weighs the edges.
pub(crate) fn edges(settings: &Settings) -> &'static Definition {
    MEASURES.iter().find(|own| own.kind == settings.word("edges")).expect("each word is a measure's kind")
}

pub(super) fn measure(settings: &Settings, context: &Context, setup: &Setup) -> Result<Measure> {
    let kind = setup.sensors.iter().map(|sensor| sensor.kind).min();
    let nodes = Vec::from_iter((0..setup.sensors.len()).filter(|&row| Some(setup.sensors[row].kind) == kind));
    if !NODES.contains(&nodes.len()) {
        let cause = format!(
            "it takes {} to {} channels of one kind, and there are {}",
            NODES.start(),
            NODES.end(),
            nodes.len()
        );
        return Err(Problem::new(cause, "Choose other channels, or remove the measure."));
    }
    let inner = (edges(settings).build)(settings, context)?;
    let in_band = |own: &Output| {
        OUTPUTS.map(|(suffix, detail)| Output { band: own.band.clone(), ..Output::named(suffix, detail) })
    };
    let outputs = inner.outputs.iter().flat_map(in_band).collect();
    let (low, high) = settings.range("densities").expect("it has a default");
    let plan = Plan {
        channels: setup.sensors.len(),
        nodes,
        densities: std::array::from_fn(|step| low + (high - low) * step as f64 / (DENSITIES - 1) as f64),
        nulls: settings.whole("nulls"),
        seed: context.seed,
    };
    let margin = inner.margin;
    Ok(Measure {
        margin,
        ..Measure::new(outputs, move |rows| Graphs { pairs: (inner.start)(rows), plan: plan.clone() })
    })
}

#[derive(Clone)]
struct Plan {
    channels: usize,
    /// The channels of the first kind.
    nodes: Vec<usize>,
    densities: [f64; DENSITIES],
    nulls: usize,
    seed: u64,
}

/// Each node's clustering, and then the efficiency, the small-worldness, the leaf fraction and the diameter.
/// `weights` has a row for each node.
pub(crate) fn describe(weights: &[Vec<f64>], densities: &[f64], nulls: usize, seed: u64) -> (Vec<f64>, [f64; 4]) {
    let (nodes, share) = (weights.len(), 1.0 / densities.len() as f64);
    let mut edges: Vec<Edge> =
        pairs::all(nodes).map(|(a, b)| (a, b, weights[a][b])).filter(|edge| edge.2 > 0.0).collect();
    edges.sort_by(|a, b| b.2.total_cmp(&a.2));
    let mut random = Random::seeded(seed);
    let (mut clustering, mut efficiency, mut small_worldness) = (vec![0.0; nodes], 0.0, 0.0);
    for density in densities {
        let kept = (density * pairs::count(nodes) as f64).round() as usize;
        let graph = Graph::new(nodes, &edges[..kept.min(edges.len())]);
        let (own_clustering, own_efficiency) = (graph.clustering(), graph.efficiency());
        let by_chance = graph.by_chance(nulls, &mut random);
        add_scaled(&mut clustering, share, &own_clustering);
        efficiency += share * own_efficiency;
        small_worldness += share * mean(&own_clustering) / by_chance[0] * own_efficiency / by_chance[1];
    }
    let tree = Graph::spanning_tree(nodes, |a, b| weights[a][b]);
    (clustering, [efficiency, small_worldness, tree.leaves() as f64 / (nodes - 1) as f64, tree.diameter() as f64])
}

impl Plan {
    /// The outputs of one band.
    fn sites(&self, of_pairs: &[Site]) -> Vec<Vec<Site>> {
        let mut square = vec![vec![f64::NAN; self.channels]; self.channels];
        for ((a, b), site) in pairs::all(self.channels).zip(of_pairs) {
            (square[a][b], square[b][a]) = (site.value, site.value);
        }
        let is_good = |&a: &usize| self.nodes.iter().any(|&b| square[a][b].is_finite());
        let nodes = Vec::from_iter(self.nodes.iter().copied().filter(is_good));
        let row =
            |&a: &usize| Vec::from_iter(nodes.iter().map(|&b| crate::numeric::finite(square[a][b]).unwrap_or(0.0)));
        let weights = Vec::from_iter(nodes.iter().map(row));
        let missing = |count: usize| vec![Site::new(f64::NAN, 0); count];
        let mut outputs =
            Vec::from_iter((0..OUTPUTS.len()).map(|own| missing(if own < OF_CHANNELS { self.channels } else { 1 })));
        if NODES.contains(&nodes.len()) {
            let epochs = of_pairs.iter().map(|site| site.epochs as usize).max().unwrap_or(0);
            let (clustering, whole) = describe(&weights, &self.densities, self.nulls, self.seed);
            for ((&channel, weights), clustering) in nodes.iter().zip(&weights).zip(clustering) {
                outputs[0][channel] = Site::new(weights.iter().sum(), epochs);
                outputs[1][channel] = Site::new(clustering, epochs);
            }
            outputs[OF_CHANNELS..].iter_mut().zip(whole).for_each(|(sites, value)| sites[0] = Site::new(value, epochs));
        }
        outputs
    }
}

struct Graphs {
    pairs: Box<dyn Accumulator>,
    plan: Plan,
}

impl Accumulator for Graphs {
    fn add(&mut self, input: &Input) {
        self.pairs.add(input);
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        let bands = self.pairs.finish();
        let outputs = Vec::from_iter(bands.iter().flat_map(|own| self.plan.sites(own)));
        outputs.into_iter().chain(bands).collect()
    }
}
