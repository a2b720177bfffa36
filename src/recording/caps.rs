//! Caps whose electrodes go by socket numbers, told by which names a recording has.

use super::{Channel, ChannelKind, positions};
use crate::problem::{Warning, warning};

/// Each cap's name, and its electrodes as `name polar azimuth`.
fn caps() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("caps.txt").lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(": "))
}

/// Places the EEG channels that have no position, if they are nearly all of one cap and none is beyond it. `sockets`
/// are the channels' names in lower case.
pub fn place(channels: &mut [Channel], sockets: &[&str]) -> Option<Warning> {
    let is_socket = |name: &str| {
        name.len() > 1 && name.as_bytes()[0].is_ascii_lowercase() && name.bytes().skip(1).all(|c| c.is_ascii_digit())
    };
    let is_open = |&index: &usize| channels[index].kind == ChannelKind::Eeg && channels[index].position.is_none();
    let open: Vec<usize> = (0..channels.len()).filter(is_open).filter(|&index| is_socket(sockets[index])).collect();
    let fitted = |(cap, electrodes): (&'static str, &'static str)| {
        let electrodes: Vec<Vec<&str>> = electrodes.split(", ").map(|entry| entry.split(' ').collect()).collect();
        let position = |&index: &usize| {
            let entry = electrodes.iter().find(|entry| entry[0] == sockets[index])?;
            Some(positions::from_angles(entry[1].parse().ok()?, entry[2].parse().ok()?))
        };
        (open.len() * 10 >= electrodes.len() * 9).then_some(())?;
        Some((cap, open.iter().map(position).collect::<Option<Vec<_>>>()?))
    };
    let (cap, places) = caps().filter(|_| open.len() > 16).find_map(fitted)?;
    open.into_iter().zip(places).for_each(|(index, position)| channels[index].position = Some(position));
    Some(warning!(
        "placed the electrodes by their names as a {cap} cap. If it is another, give its .ced or .locs file."
    ))
}
