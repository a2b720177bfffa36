//! Sensors on a head, or parcels around a circle, joined by their strongest links.

use super::Dot;
use super::chart::{Drawn, Link, Room};
use super::circle::{self, Circle};
use super::colours::{INK, MUTED, Scale};
use super::maps::{outline, reach_of};
use super::tiles::{self, Shape, Tile};
use crate::recording::positions::{Position, flattened};
use crate::sources::parcels::{self, LOBES};
use serde::{Deserialize, Serialize};

const RADIUS: f64 = 86.0;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Network {
    pub title: String,
    /// Two of the nodes and a value. Later ones are drawn over earlier ones.
    pub links: Vec<(usize, usize, f64)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Networks {
    pub nodes: Vec<(String, Position)>,
    pub networks: Vec<Network>,
    pub scale: Scale,
    pub bar_label: String,
}

impl Networks {
    pub(super) fn draw(&self, room: Room) -> Drawn {
        let tiles = Vec::from_iter((1..).zip(&self.networks).map(|(number, own)| Tile {
            title: &own.title,
            bar: (number == self.networks.len()).then_some((&self.scale, self.bar_label.as_str())),
        }));
        let reach = reach_of(self.nodes.iter().map(|(_, position)| *position));
        let places: Option<Vec<_>> = self.nodes.iter().map(|(name, _)| parcels::place(name)).collect();
        let (shape, wanted) = if places.is_some() { (circle::SHAPE, circle::RADIUS) } else { (Shape::HEAD, RADIUS) };
        let drawn = tiles::draw(&tiles, shape, wanted, room, |canvas, index, centre, radius| {
            let (links, circle) = (&self.networks[index].links, Circle::within(centre, radius));
            let at = |node: usize| {
                let [x, y] = flattened(self.nodes[node].1).map(|own| own * radius / reach);
                places.as_ref().map_or((centre.0 + x, centre.1 - y), |places| circle.parcel(places[node]))
            };
            let is_circle = places.is_some();
            if is_circle {
                (0..LOBES.len()).for_each(|lobe| canvas.line(circle.arc(lobe), MUTED, 2.0));
                circle.name_lobes(canvas);
            } else {
                outline(canvas, centre, radius);
            }
            for &(a, b, value) in links {
                let line = if is_circle { circle.chord(at(a), at(b)) } else { vec![at(a), at(b)] };
                canvas.line(line, self.scale.of(value), if is_circle { 1.0 } else { 1.25 });
            }
            let size = if is_circle { (radius / 220.0).min(0.7) } else { 1.0 };
            for (node, (name, _)) in self.nodes.iter().enumerate() {
                let degree = links.iter().filter(|link| link.0 == node || link.1 == node).count() as f64;
                canvas.disc(at(node), (size * (1.0 + 0.8 * degree.sqrt()).min(5.0)).max(0.75), INK);
                let dot = Dot { value: degree, name: format!("{name}, links"), recording: None };
                canvas.answer(&dot, at(node), Some(Link::Sensor { name: name.clone() }));
            }
        });
        let lines = self.networks.iter().flat_map(|own| {
            own.links
                .iter()
                .map(|&(a, b, value)| crate::csv::line([&own.title, &self.nodes[a].0, &self.nodes[b].0], [value]))
        });
        drawn.with_numbers(&["head", "channel_a", "channel_b", "value"], lines)
    }
}
