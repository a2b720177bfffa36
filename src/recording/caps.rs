//! Caps whose electrodes go by socket numbers, told by which names a recording has.

use super::positions::{self, Position};

/// Fewer sockets could be of any cap.
const FEWEST_SOCKETS: usize = 17;

pub struct Cap {
    pub name: &'static str,
    /// For each of the recording's channels.
    pub positions: Vec<Option<Position>>,
    /// The recording has so much of this cap that it is unlikely to be of another.
    pub is_told_by_names: bool,
}

/// Each cap's name, with its sockets in lower case and their positions. The smallest of a make comes first.
pub fn layouts() -> impl Iterator<Item = (&'static str, Vec<(&'static str, Position)>)> {
    let electrode = |entry: &'static str| {
        let [socket, polar, azimuth] = entry.split(' ').collect::<Vec<_>>()[..] else { return None };
        Some((socket, positions::from_angles(polar.parse().ok()?, azimuth.parse().ok()?)))
    };
    let lines = include_str!("caps.txt").lines().filter(|line| !line.starts_with('#'));
    lines.filter_map(move |line| {
        let (name, electrodes) = line.split_once(": ")?;
        Some((name, electrodes.split(", ").map(electrode).collect::<Option<_>>()?))
    })
}

/// The caps that have every one of the `sockets`, smallest first. Those are in lower case, one for each channel.
pub fn having<'a>(sockets: &'a [Option<&str>]) -> impl Iterator<Item = Cap> + 'a {
    let count = sockets.iter().flatten().count();
    (count >= FEWEST_SOCKETS).then(layouts).into_iter().flatten().filter_map(move |(name, electrodes)| {
        let mut positions = vec![None; sockets.len()];
        let mut last = 0;
        for (position, socket) in positions.iter_mut().zip(sockets) {
            let Some(socket) = socket else { continue };
            let index = electrodes.iter().position(|(own, _)| own == socket)?;
            *position = Some(electrodes[index].1);
            last = last.max(index + 1);
        }
        // People drop the outer rings, which leaves the numbers spread over the whole cap.
        let is_told_by_names = count * 10 >= electrodes.len() * 6 && last * 10 >= electrodes.len() * 9;
        Some(Cap { name, positions, is_told_by_names })
    })
}
