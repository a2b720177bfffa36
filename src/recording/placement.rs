//! Gives electrodes their positions by name, and checks the file's own positions against those.

use super::caps::{self, Cap};
use super::labels::{electrodes, is_bipolar};
use super::orientation::{self, Pair, Verdict};
use super::positions::{self, Position};
use super::{Channel, ChannelKind, Unit};
use crate::problem::{Warning, warning};
use crate::text;

/// A file's positions are those of a known cap if they lie this near them, in degrees on average.
const SAME_CAP_DEGREES: f64 = 15.0;

/// Gives positions by name. A standard site, or a socket of a known cap, has its standard position even where the file
/// has another, so that regions are the same in every file. The file's other positions are turned to agree with them.
pub fn place(channels: &mut [Channel]) -> Vec<Warning> {
    let labels: Vec<_> = channels.iter().map(|channel| electrodes(&channel.name)).collect();
    place_magnes(channels, &labels);
    let (known, cap) = known_positions(channels);
    let mut warnings = Vec::new();
    if let Some(cap) = cap.filter(|cap| pairs(channels, &cap.positions).is_empty()) {
        warnings.push(warning!(
            "placed the electrodes by their names as a {} cap. If it is another, give its .ced or .locs file.",
            cap.name
        ));
    }
    warnings.extend(agree_with(channels, &known));
    for (channel, position) in channels.iter_mut().zip(known) {
        channel.position = position.or(channel.position);
    }
    let is_chain = is_bipolar(channels);
    let bipolar = channels.iter().zip(&labels).filter(|(channel, (_, second))| {
        is_chain && second.is_some() && channel.kind == ChannelKind::Eeg && channel.position.is_none()
    });
    let bipolar = text::list(bipolar.map(|(channel, _)| &channel.name));
    if !bipolar.is_empty() {
        warnings.push(warning!(
            "{bipolar} are bipolar derivations, not single electrodes. Maps and regions take each at the midpoint of its \
             pair."
        ));
    }
    warnings
}

/// For a reader that had to assume which way the nose points: says so, unless the electrodes' names can show it.
pub(crate) fn doubt_orientation(channels: &[Channel], assumed_nose: &str) -> Option<Warning> {
    let (known, _) = known_positions(channels);
    let is_unchecked = pairs(channels, &known).len() < orientation::FEWEST_PAIRS;
    (is_unchecked && !placed_only_by_file(channels, &known).is_empty()).then(|| {
        warning!(
            "it does not say which way its electrode positions face, and their names do not show it. Took \
             {assumed_nose} as the nose. Check a map, or give a .ced or .locs file."
        )
    })
}

/// Each EEG channel's position as its name gives it, and the cap that the sockets are of.
fn known_positions(channels: &[Channel]) -> (Vec<Option<Position>>, Option<Cap>) {
    let is_chain = is_bipolar(channels);
    let electrode = |channel: &Channel| match electrodes(&channel.name) {
        (first, second) if channel.kind == ChannelKind::Eeg && !(is_chain && second.is_some()) => first,
        _ => String::new(),
    };
    let names: Vec<String> = channels.iter().map(electrode).collect();
    let banks = banks(&names);
    let in_bank = |name: &str| socket(name).is_some_and(|(letter, _)| banks.contains(&letter));
    let sockets: Vec<Option<&str>> = names.iter().map(|name| in_bank(name).then_some(name.as_str())).collect();

    let misfit = |cap: &Cap| orientation::least_misfit(&pairs(channels, &cap.positions));
    let is_placed = |(channel, socket): (&Channel, &Option<&str>)| socket.is_some() && channel.position.is_some();
    let cap = if channels.iter().zip(&sockets).any(is_placed) {
        caps::having(&sockets)
            .filter(|cap| misfit(cap) < SAME_CAP_DEGREES)
            .min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
    } else {
        caps::having(&sockets).find(|cap| cap.is_told_by_names)
    };
    let position = |index: usize| match sockets[index] {
        Some(_) => cap.as_ref()?.positions[index],
        None => positions::of_electrode(&names[index]),
    };
    ((0..channels.len()).map(position).collect(), cap)
}

/// The letter and the number of a name such as `c3`.
fn socket(name: &str) -> Option<(char, u32)> {
    let letter = name.chars().next().filter(char::is_ascii_lowercase)?;
    Some((letter, name[1..].parse().ok()?))
}

/// The letters that number a row of sockets. In BioSemi's banks, C3 is the third of bank C and nowhere near the 10–20
/// site. Many names show this, so that it stays known when some channels are dropped.
fn banks(names: &[String]) -> Vec<char> {
    let no_sites = names.iter().filter(|name| positions::of_electrode(name).is_none());
    let letters: Vec<char> = no_sites.filter_map(|name| Some(socket(name)?.0)).collect();
    let count = |letter: char| letters.iter().filter(|&&other| other == letter).count();
    let is_biosemi = count('a') > 0 && count('b') > 0;
    // Some caps go on past the 10–10 sites, to F11 and F12, but none has a third ear.
    let is_bank = |&letter: &char| match letter {
        'a' | 'm' => count(letter) > 0,
        'b'..='h' if is_biosemi => true,
        _ => count(letter) > 2,
    };
    ('a'..='z').filter(is_bank).collect()
}

fn pairs(channels: &[Channel], known: &[Option<Position>]) -> Vec<Pair> {
    let pair =
        |(channel, known): (&Channel, &Option<Position>)| Some(Pair { given: channel.position?, known: (*known)? });
    channels.iter().zip(known).filter_map(pair).collect()
}

fn placed_only_by_file(channels: &[Channel], known: &[Option<Position>]) -> Vec<usize> {
    let is_placed = |channel: &Channel| channel.kind == ChannelKind::Eeg && channel.position.is_some();
    (0..channels.len()).filter(|&index| known[index].is_none() && is_placed(&channels[index])).collect()
}

/// Turns the positions that only the file gives, or drops them if it misplaces the known electrodes in some other way.
fn agree_with(channels: &mut [Channel], known: &[Option<Position>]) -> Option<Warning> {
    let others = placed_only_by_file(channels, known);
    if others.is_empty() {
        return None;
    }
    let names = text::list(others.iter().map(|&index| &channels[index].name));
    let (turn, warning) = match orientation::judge(&pairs(channels, known)) {
        Verdict::Agrees => return None,
        Verdict::Turned(turn) => (
            Some(turn),
            warning!("its positions are {turn} against the sites that their names give. Corrected {names} likewise."),
        ),
        Verdict::Disagrees => (
            None,
            warning!(
                "its positions are far from the sites that their names give, so did not use them for {names}. \
                 Give a .ced or .locs file."
            ),
        ),
    };
    for index in others {
        channels[index].position = turn.zip(channels[index].position).map(|(turn, position)| turn.applied(position));
    }
    Some(warning)
}

/// Only the 148-sensor helmet is known; the 248-sensor one reuses its names at other places.
fn place_magnes(channels: &mut [Channel], labels: &[(String, Option<String>)]) {
    let number = |label: &str| label.strip_prefix('a').and_then(|digits| digits.parse::<usize>().ok());
    let highest = labels.iter().filter_map(|(label, _)| number(label)).max().unwrap_or(0);
    if !(140..=148).contains(&highest) {
        return;
    }
    for (channel, (label, _)) in channels.iter_mut().zip(labels) {
        // A table or a matrix states no unit, which leaves its sensors looking like EEG.
        let could_be = channel.kind == ChannelKind::Magnetometer || channel.unit == Unit::Unknown;
        if let Some(position) = number(label).filter(|_| could_be).and_then(positions::of_magnes_sensor) {
            channel.kind = ChannelKind::Magnetometer;
            channel.position.get_or_insert(position);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn placed(names: &[&str]) -> Vec<Channel> {
        let mut channels: Vec<_> = names.iter().map(|name| Channel::new(name, "uV", 100.0)).collect();
        place(&mut channels);
        channels
    }

    #[test]
    fn labels_as_people_write_them_find_their_site() {
        let cases = [
            ("EEG Fp1-CPz", "fp1"),
            ("FP1", "fp1"),
            ("Fc5.", "fc5"),
            ("fp1-le", "fp1"),
            ("T3", "t7"),
            ("EEG O2-REF", "o2"),
        ];
        for (label, site) in cases {
            assert_eq!(placed(&[label])[0].position, Some(positions::of_electrode(site).unwrap()), "{label}");
        }
    }

    #[test]
    fn a_bipolar_chain_is_not_taken_for_single_electrodes() {
        assert!(placed(&["Fp1-F7", "F7-T7", "T7-P7"]).iter().all(|channel| channel.position.is_none()));
    }

    #[test]
    fn a_socket_of_a_bank_is_not_a_site() {
        assert!(placed(&["A3", "B3", "C3"]).iter().all(|channel| channel.position.is_none()));
    }

    #[test]
    fn dropping_any_socket_moves_no_other() {
        let names: Vec<String> = (0..128).map(|at| format!("{}{}", b"ABCD"[at / 32] as char, at % 32 + 1)).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let whole = placed(&names);
        for dropped in [0, 2, 34, 66, 127] {
            let fewer = [&names[..dropped], &names[dropped + 1..]].concat();
            assert_eq!(placed(&fewer), [&whole[..dropped], &whole[dropped + 1..]].concat());
        }
    }

    /// Five sites and an electrode of no standard name at FC1, all where `moved` puts them.
    fn with_positions(moved: impl Fn(Position) -> Position) -> (Option<Position>, Vec<Warning>) {
        let channel = |(name, site): (&str, &str)| Channel {
            position: positions::of_electrode(site).map(&moved),
            ..Channel::new(name, "uV", 100.0)
        };
        let sites = ["fz", "c3", "c4", "o1", "t7"].map(|site| (site, site));
        let mut channels: Vec<_> = sites.into_iter().chain([("mine", "fc1")]).map(channel).collect();
        let warnings = place(&mut channels);
        (channels[5].position, warnings)
    }

    #[test]
    fn a_files_positions_are_turned_or_mirrored_to_agree_with_the_known_sites() {
        let wanted = positions::of_electrode("fc1");
        assert_eq!(with_positions(|position| position), (wanted, vec![]));
        let moves: [fn(Position) -> Position; 4] =
            [|[x, y, z]| [-y, x, z], |[x, y, z]| [-x, -y, z], |[x, y, z]| [x, -y, z], |[x, y, z]| [y, x, z]];
        for moved in moves {
            let (position, warnings) = with_positions(moved);
            assert_eq!((position, warnings.len()), (wanted, 1));
        }
    }

    #[test]
    fn positions_that_no_turn_mends_are_not_used() {
        let (position, warnings) = with_positions(|[x, y, z]| [x, y, -z]);
        assert!(position.is_none() && warnings[0].0.contains("did not use them for mine"));
    }
}
