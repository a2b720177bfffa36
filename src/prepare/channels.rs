//! Which of a recording's channels are analysed.

use super::Pipeline;
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::positions::Position;
use crate::recording::{Channel, ChannelKind, bipolar, by_rate, kinds, labels};
use crate::sources::FEWEST_ELECTRODES;
use crate::text;

/// Their indices in the recording, and the sensors that they are analysed as.
pub(crate) fn choose(
    all: &[Channel],
    are_nameless: bool,
    pipeline: &Pipeline,
    warnings: &mut Vec<Warning>,
) -> Result<(Vec<usize>, Vec<Channel>)> {
    let steps = &pipeline.steps;
    warnings.extend(unmatched_warning("asks for", &steps.channels, all));
    warnings.extend(unmatched_warning("leaves out", &steps.exclude, all));
    let is_in = |names: &[String], channel: &Channel| names.iter().any(|name| labels::refers_to(name, &channel.name));
    let is_wanted = |channel: &Channel| {
        (channel.kind.is_brain() || (is_in(&steps.channels, channel) && kinds::could_be_eeg(channel)))
            && pipeline.sensors.is_none_or(|kind| kind == analysed_kind(channel))
            && (steps.channels.is_empty() || is_in(&steps.channels, channel))
            && !is_in(&steps.exclude, channel)
    };
    let wanted = |(_, members): (f64, Vec<usize>)| {
        members.into_iter().filter(|&index| is_wanted(&all[index])).collect::<Vec<_>>()
    };
    let mut groups: Vec<Vec<usize>> = by_rate(all).into_iter().map(wanted).filter(|group| !group.is_empty()).collect();
    if pipeline.has_sources {
        keep_eeg(all, &mut groups, warnings)?;
    }
    groups.sort_by(|a, b| a.len().cmp(&b.len()).then(all[a[0]].rate.total_cmp(&all[b[0]].rate)));
    let chosen = groups.pop().ok_or_else(|| nothing_to_analyse(all, pipeline))?;
    if !groups.is_empty() {
        let others = text::list(groups.iter().flatten().map(|&index| &all[index].name));
        let rate = text::hertz(all[chosen[0]].rate);
        warnings.push(warning!(
            "left out {others}, since the other channels are at {rate} and measures depend on the rate. \
             To analyse them, name them in the recipe's channels."
        ));
    }

    let is_chain = labels::is_bipolar(all);
    let sensor = |&index: &usize| {
        let channel = &all[index];
        Channel { kind: analysed_kind(channel), position: analysed_position(channel, is_chain), ..channel.clone() }
    };
    let sensors: Vec<Channel> = chosen.iter().map(sensor).collect();
    if pipeline.has_sources {
        return placed_electrodes(chosen.into_iter().zip(sensors).collect(), warnings);
    }
    let unplaced: Vec<_> = sensors.iter().filter(|sensor| sensor.position.is_none()).collect();
    let is_nameless = are_nameless && unplaced.len() == chosen.len();
    if !unplaced.is_empty() && !is_nameless {
        let names = text::list(unplaced.iter().map(|sensor| &sensor.name));
        warnings.push(warning!(
            "found no position for {names}. They count as brain signal, but lie in no map or region. If one is not, set \
             its type under Channels or in a channel list; a .ced or .locs file can give positions."
        ));
    }
    Ok((chosen, sensors))
}

fn keep_eeg(all: &[Channel], groups: &mut Vec<Vec<usize>>, warnings: &mut Vec<Warning>) -> Result<()> {
    const WHY: &str = "MEG's sensors are not fixed to the head, so a template cannot tell where they lay";
    let is_eeg = |&index: &usize| analysed_kind(&all[index]) == ChannelKind::Eeg;
    if groups.iter().flatten().all(is_eeg) {
        return Ok(());
    }
    groups.iter_mut().for_each(|group| group.retain(is_eeg));
    groups.retain(|group| !group.is_empty());
    if groups.is_empty() {
        return Err(Problem::new(
            format!("sources are estimated from EEG alone, and this is MEG. {WHY}"),
            "Switch sources off, or use MNE-Python with the head's measured position.",
        ));
    }
    warnings.push(warning!("its sources are from the EEG alone. {WHY}."));
    Ok(())
}

/// Those that sources can be estimated from.
fn placed_electrodes(chosen: Vec<(usize, Channel)>, warnings: &mut Vec<Warning>) -> Result<(Vec<usize>, Vec<Channel>)> {
    if labels::is_bipolar(&Vec::from_iter(chosen.iter().map(|(_, own)| own.clone()))) {
        return Err(Problem::new(
            "its channels are bipolar derivations, and sources need single electrodes",
            "Use a referential export of the recording, or switch sources off.",
        ));
    }
    let (placed, unplaced): (Vec<_>, Vec<_>) = chosen.into_iter().partition(|(_, own)| own.position.is_some());
    if placed.len() < FEWEST_ELECTRODES {
        let remedy = if placed.len() + unplaced.len() < FEWEST_ELECTRODES {
            "Fewer cannot tell the lobes apart. Switch sources off, or leave fewer channels out."
        } else {
            "Give the channels' names or a .ced or .locs file, or switch sources off."
        };
        let cause =
            format!("sources need {FEWEST_ELECTRODES} EEG electrodes with positions, and it has {}", placed.len());
        return Err(Problem::new(cause, remedy));
    }
    if !unplaced.is_empty() {
        let names = text::list(unplaced.iter().map(|(_, own)| &own.name));
        warnings.push(warning!("left out {names}, since sources need positions. A .ced or .locs file can give them."));
    }
    Ok(placed.into_iter().unzip())
}

/// In a bipolar chain, a channel with no position of its own lies between its two electrodes.
pub(crate) fn analysed_position(channel: &Channel, is_chain: bool) -> Option<Position> {
    channel.position.or_else(|| bipolar::position_by_label(&channel.name).filter(|_| is_chain))
}

/// One that the recipe names is taken as EEG, whatever it seemed to be.
fn analysed_kind(channel: &Channel) -> ChannelKind {
    if channel.kind.is_brain() { channel.kind } else { ChannelKind::Eeg }
}

fn nothing_to_analyse(all: &[Channel], pipeline: &Pipeline) -> Problem {
    let kind = match pipeline.sensors {
        None => "EEG or MEG",
        Some(ChannelKind::Eeg) => "EEG",
        Some(kind) => kind.name(),
    };
    let names = text::list(all.iter().map(|channel| &channel.name));
    Problem::new(
        format!("it has no {kind} channel to analyse among {names}"),
        format!(
            "Check the recipe's choice of channels, or give the channels' types in a channel list.{}",
            spacing_hint(&labels::split_by_match(&pipeline.steps.channels, all).1)
        ),
    )
}

/// Says which of the names that were typed mean no channel. `verb` is what the recipe does with them.
pub(crate) fn unmatched_warning(verb: &str, typed: &[String], channels: &[Channel]) -> Option<Warning> {
    let (_, unmatched) = labels::split_by_match(typed, channels);
    (!unmatched.is_empty()).then(|| {
        let names = text::list(&unmatched);
        warning!("the recipe {verb} {names}, which this recording does not have.{}", spacing_hint(&unmatched))
    })
}

pub(super) fn spacing_hint(unmatched: &[&str]) -> &'static str {
    let may_be_several = unmatched.iter().any(|name| name.trim().contains([' ', ',', ';', '+']));
    if may_be_several { " Each name must be an entry of its own in the list." } else { "" }
}
