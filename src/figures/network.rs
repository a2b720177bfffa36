//! Sensors on a head, joined by their strongest links.

use super::Dot;
use super::chart::{Drawn, Link, Room};
use super::colours::{INK, Scale};
use super::maps::{outline, reach_of};
use super::tiles::{self, Tile};
use crate::recording::positions::{Position, flattened};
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
        let drawn = tiles::draw(&tiles, RADIUS, room, |canvas, index, centre, radius| {
            let links = &self.networks[index].links;
            let at = |node: usize| {
                let [x, y] = flattened(self.nodes[node].1).map(|own| own * radius / reach);
                (centre.0 + x, centre.1 - y)
            };
            outline(canvas, centre, radius);
            links.iter().for_each(|&(a, b, value)| canvas.line([at(a), at(b)], self.scale.of(value), 1.25));
            for (node, (name, _)) in self.nodes.iter().enumerate() {
                let degree = links.iter().filter(|link| link.0 == node || link.1 == node).count() as f64;
                canvas.disc(at(node), (1.0 + 0.8 * degree.sqrt()).min(5.0), INK);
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
