//! Weighted graphs with no direction, whose nodes' neighbours are bit sets.

use super::random::Random;
use super::{argmax, mean};

/// A null graph tries this many swaps for each edge.
pub const SWAPS_PER_EDGE: usize = 10;

/// Two nodes and a weight.
pub type Edge = (usize, usize, f64);

#[derive(Clone)]
pub struct Graph {
    nodes: usize,
    /// Each with the cube root of its weight's share of the largest.
    edges: Vec<Edge>,
    /// A row of words for each node.
    neighbours: Vec<u64>,
}

fn members(words: impl Iterator<Item = u64>, mut take: impl FnMut(usize)) {
    for (index, mut word) in words.enumerate() {
        while word != 0 {
            take(64 * index + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
}

impl Graph {
    /// The weights are above zero, and no pair of nodes comes twice.
    pub fn new(nodes: usize, edges: &[Edge]) -> Self {
        let largest = super::extent(edges.iter().map(|edge| edge.2)).1;
        let scaled = edges.iter().map(|&(a, b, weight)| (a, b, libm::cbrt(weight / largest))).collect();
        let mut graph = Self { nodes, edges: scaled, neighbours: vec![0; nodes * nodes.div_ceil(64)] };
        edges.iter().for_each(|&(a, b, _)| graph.toggle(a, b));
        graph
    }

    fn row(&self, node: usize) -> &[u64] {
        let words = self.nodes.div_ceil(64);
        &self.neighbours[node * words..][..words]
    }

    fn joins(&self, a: usize, b: usize) -> bool {
        self.row(a)[b / 64] >> (b % 64) & 1 == 1
    }

    fn toggle(&mut self, a: usize, b: usize) {
        let words = self.nodes.div_ceil(64);
        self.neighbours[a * words + b / 64] ^= 1 << (b % 64);
        self.neighbours[b * words + a / 64] ^= 1 << (a % 64);
    }

    fn degree(&self, node: usize) -> f64 {
        self.row(node).iter().map(|word| word.count_ones()).sum::<u32>().into()
    }

    /// Of each node: over the pairs of its neighbours, the geometric mean of their triangle's weights (Onnela et al. 2005).
    pub fn clustering(&self) -> Vec<f64> {
        let mut roots = vec![0.0; self.nodes * self.nodes];
        for &(a, b, root) in &self.edges {
            (roots[a * self.nodes + b], roots[b * self.nodes + a]) = (root, root);
        }
        let mut triangles = vec![0.0; self.nodes];
        for &(a, b, root) in &self.edges {
            let shared = self.row(a).iter().zip(self.row(b)).map(|(a, b)| a & b);
            let mut sum = 0.0;
            members(shared, |third| sum += roots[a * self.nodes + third] * roots[b * self.nodes + third]);
            triangles[a] += root * sum;
            triangles[b] += root * sum;
        }
        let share = |(node, sum): (usize, f64)| sum / (self.degree(node) * (self.degree(node) - 1.0)).max(1.0);
        triangles.into_iter().enumerate().map(share).collect()
    }

    /// How many ordered pairs of nodes lie one edge apart, two, and so on.
    fn distances(&self) -> Vec<u32> {
        let mut counts: Vec<u32> = Vec::new();
        let [mut seen, mut front, mut next] = [(); 3].map(|()| vec![0u64; self.nodes.div_ceil(64)]);
        for start in 0..self.nodes {
            front.fill(0);
            front[start / 64] = 1 << (start % 64);
            seen.copy_from_slice(&front);
            for distance in 0.. {
                next.fill(0);
                members(front.iter().copied(), |node| {
                    next.iter_mut().zip(self.row(node)).for_each(|(own, row)| *own |= row)
                });
                let mut reached = 0;
                for ((front, seen), next) in front.iter_mut().zip(&mut seen).zip(&next) {
                    *front = next & !*seen;
                    *seen |= next;
                    reached += front.count_ones();
                }
                if reached == 0 {
                    break;
                }
                counts.resize(counts.len().max(distance + 1), 0);
                counts[distance] += reached;
            }
        }
        counts
    }

    /// The mean over pairs of nodes of one over the edges between them (Latora and Marchiori 2001).
    pub fn efficiency(&self) -> f64 {
        let inverses = (1..).zip(self.distances()).map(|(distance, count)| f64::from(count) / f64::from(distance));
        inverses.sum::<f64>() / (self.nodes * (self.nodes - 1)) as f64
    }

    /// The most edges between two nodes that are connected.
    pub fn diameter(&self) -> usize {
        self.distances().len()
    }

    pub fn leaves(&self) -> usize {
        (0..self.nodes).filter(|&node| self.degree(node) == 1.0).count()
    }

    /// Swaps the ends of random pairs of edges, which keeps every degree and weight (Maslov and Sneppen 2002).
    fn rewire(&mut self, random: &mut Random) {
        let count = self.edges.len() as u64;
        for _ in 0..SWAPS_PER_EDGE * self.edges.len() {
            // One draw gives both edges, and which way round the second is taken.
            let bits = random.bits(63);
            let [first, second] = [bits >> 32, bits >> 1 & 0x7FFF_FFFF].map(|own| ((own * count) >> 31) as usize);
            let ((a, b, weight), (c, d, other_weight)) = (self.edges[first], self.edges[second]);
            let (c, d) = if bits & 1 == 0 { (c, d) } else { (d, c) };
            if (a != d) & (c != b) & !self.joins(a, d) & !self.joins(c, b) {
                for (from, to) in [(a, b), (c, d), (a, d), (c, b)] {
                    self.toggle(from, to);
                }
                (self.edges[first], self.edges[second]) = ((a, d, weight), (c, b, other_weight));
            }
        }
    }

    /// The mean clustering and the efficiency, each averaged over so many rewired graphs.
    pub fn by_chance(&self, nulls: usize, random: &mut Random) -> [f64; 2] {
        let (mut null, mut sums) = (self.clone(), [0.0; 2]);
        for _ in 0..nulls {
            null.rewire(random);
            sums = [sums[0] + mean(&null.clustering()), sums[1] + null.efficiency()];
        }
        sums.map(|sum| sum / nulls as f64)
    }

    /// The tree of greatest weight, by Prim's method. Its edges all weigh 1.
    pub fn spanning_tree(nodes: usize, weight: impl Fn(usize, usize) -> f64) -> Self {
        // Each node outside the tree, with its strongest edge into it.
        let mut outside = Vec::from_iter((1..nodes).map(|node| (node, 0, weight(0, node))));
        let mut edges = Vec::new();
        while !outside.is_empty() {
            let (joined, to, _) = outside.remove(argmax(outside.iter().map(|edge| edge.2)));
            edges.push((joined, to, 1.0));
            for edge in outside.iter_mut().filter(|edge| weight(joined, edge.0) > edge.2) {
                *edge = (edge.0, joined, weight(joined, edge.0));
            }
        }
        Self::new(nodes, &edges)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each node is joined to the two nearest on either side.
    fn ring(nodes: usize) -> Graph {
        Graph::new(nodes, &Vec::from_iter((0..nodes).flat_map(|a| [1, 2].map(|step| (a, (a + step) % nodes, 0.3)))))
    }

    #[test]
    fn a_ring_has_its_known_clustering_and_diameter() {
        for nodes in [12, 64, 130] {
            assert!(ring(nodes).clustering().iter().all(|own| (own - 0.5).abs() < 1e-12));
            assert_eq!(ring(nodes).diameter(), nodes.div_ceil(4));
        }
    }

    #[test]
    fn rewiring_keeps_the_degrees_and_loses_the_triangles() {
        let mut graph = ring(130);
        graph.rewire(&mut Random::seeded(1));
        assert!((0..130).all(|node| graph.degree(node) == 4.0 && !graph.joins(node, node)));
        assert!(graph.edges.iter().all(|&(a, b, _)| graph.joins(a, b)));
        assert!(mean(&graph.clustering()) < 0.06);
    }
}
