//! Values between sensors by natural-neighbour interpolation, which never leaves the range of the sensors' values.

use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};
use std::cell::RefCell;
use std::f64::consts::TAU;
use std::rc::Rc;

/// Points along each side of the grid, which spans ±[`REACH`] in units of the map's radius.
pub const GRID: usize = 56;
pub const REACH: f64 = 1.06;
/// Made-up sensors this far out carry the outermost values to the rim.
const RIM: f64 = 1.25;
const RIM_POINTS: u32 = 32;

type Weights = Vec<(usize, f64)>;

struct Node {
    at: Point2<f64>,
    weights: Weights,
}

impl HasPosition for Node {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.at
    }
}

pub struct Surface {
    sensors: Vec<[f64; 2]>,
    /// For each point of the grid, row by row from the top.
    weights: Vec<Weights>,
}

thread_local! {
    /// Successive maps nearly always have the same sensors.
    static LAST: RefCell<Option<Rc<Surface>>> = const { RefCell::new(None) };
}

pub fn grid_point(index: usize) -> [f64; 2] {
    let along = |step: usize| REACH * ((2 * step + 1) as f64 / GRID as f64 - 1.0);
    [along(index % GRID), -along(index / GRID)]
}

impl Surface {
    /// `sensors` lie within the unit circle.
    pub fn over(sensors: Vec<[f64; 2]>) -> Rc<Self> {
        LAST.with_borrow_mut(|last| match last {
            Some(surface) if surface.sensors == sensors => surface.clone(),
            _ => last.insert(Rc::new(Self { weights: grid_weights(&sensors), sensors })).clone(),
        })
    }

    pub fn values(&self, at_sensors: &[f64]) -> Vec<f64> {
        self.weights
            .iter()
            .map(|weights| weights.iter().map(|&(sensor, weight)| weight * at_sensors[sensor]).sum())
            .collect()
    }
}

/// Falling steeply with distance, over the three nearest.
fn nearest(sensors: &[[f64; 2]], [x, y]: [f64; 2]) -> Weights {
    let mut weights: Weights =
        sensors.iter().map(|[u, v]| ((x - u).powi(2) + (y - v).powi(2) + 1e-12).powi(-3)).enumerate().collect();
    weights.sort_by(|a, b| b.1.total_cmp(&a.1));
    weights.truncate(3);
    let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
    weights.into_iter().map(|(sensor, weight)| (sensor, weight / total)).collect()
}

fn grid_weights(sensors: &[[f64; 2]]) -> Vec<Weights> {
    // Rounding keeps nearly equal and vanishingly small coordinates from the triangulation.
    let point = |[x, y]: [f64; 2]| Point2::new((x * 1e4).round() / 1e4, (y * 1e4).round() / 1e4);
    let rim = (0..RIM_POINTS)
        .map(|step| libm::sincos(TAU * f64::from(step) / f64::from(RIM_POINTS)))
        .map(|(sine, cosine)| [RIM * cosine, RIM * sine]);
    let mut nodes: Vec<Node> = rim.map(|at| Node { at: point(at), weights: nearest(sensors, at) }).collect();
    for &at in sensors {
        // Sensors at one place, such as a planar pair, share it.
        let together: Vec<usize> = (0..sensors.len()).filter(|&other| point(sensors[other]) == point(at)).collect();
        nodes.push(Node {
            at: point(at),
            weights: together.iter().map(|&sensor| (sensor, 1.0 / together.len() as f64)).collect(),
        });
    }
    let mut mesh = DelaunayTriangulation::<Node>::new();
    nodes.into_iter().for_each(|node| _ = mesh.insert(node));
    let (neighbours, mut found) = (mesh.natural_neighbor(), Vec::new());
    let weights = |index: usize| {
        let [x, y] = grid_point(index);
        let shrink = (1.1 / libm::hypot(x, y)).min(1.0);
        neighbours.get_weights(Point2::new(x * shrink, y * shrink), &mut found);
        let of_node = |&(node, share): &(_, f64)| {
            mesh.vertex(node)
                .data()
                .weights
                .iter()
                .map(move |&(sensor, weight)| (sensor, weight * share))
                .collect::<Vec<_>>()
        };
        let is_sound = !found.is_empty() && found.iter().all(|(_, share)| (-1e-9..=1.0 + 1e-9).contains(share));
        if is_sound { found.iter().flat_map(of_node).collect() } else { nearest(sensors, [x, y]) }
    };
    (0..GRID * GRID).map(weights).collect()
}
