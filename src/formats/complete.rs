//! What every reader's result still needs: what lies beside the file, the user's corrections, positions, events and
//! breaks.

use super::{Assumptions, Input, MAX_ANNOTATIONS, Place, annotation_file, bids, breaks, triggers};
use crate::problem::{Problem, Result, warning};
use crate::recording::{Channel, Recording, Unit, kinds, labels};
use crate::text;

/// `place` is the recording's main file, or the folder that `input` is in.
pub fn apply(place: &Place, input: &Input, recording: &mut Recording) -> Result<()> {
    bids::apply(place, input, recording)?;
    recording.mains = recording.mains.filter(|mains| [50.0, 60.0].contains(mains));
    doubt_given_rate(recording, input.assumptions);
    settle_channels(recording, input)?;
    triggers::add_events(recording, &input.notes.borrow())?;
    annotation_file::attach(place, input.notes.borrow().start, recording)?;
    tidy_annotations(recording)?;
    breaks::apply(recording)?;
    recording.warnings.extend(place.take_doubts());
    Ok(())
}

fn doubt_given_rate(recording: &mut Recording, assumptions: &Assumptions) {
    let stated = recording.rate();
    if let Some(given) =
        assumptions.rate.filter(|given| !recording.unstated.rate && (given / stated - 1.0).abs() > 1e-3)
    {
        let (stated, given) = (text::hertz(stated), text::hertz(given));
        recording.warnings.push(warning!("the file states {stated}, so the given rate of {given} was not used."));
    }
}

/// Gives them distinct names, their kinds and their positions.
fn settle_channels(recording: &mut Recording, input: &Input) -> Result<()> {
    let assumptions = input.assumptions;
    if let Some(list) = &assumptions.channels {
        list.apply(recording)?;
    } else if recording.unstated.names {
        recording.warnings.push(warning!(
            "the file names no channels. Numbered them. For maps and regions, give the channel names in order."
        ));
    }
    recording.warnings.extend(labels::make_distinct(&mut recording.channels));
    if let Some(written) = &assumptions.unit {
        for channel in recording.channels.iter_mut().filter(|c| c.kind.is_brain() && c.unit == Unit::Unknown) {
            channel.set_unit(written);
        }
    }
    assumptions.corrections.correct(&mut recording.channels);
    recording.warnings.extend(labels::make_distinct(&mut recording.channels));
    recording.warnings.extend(labels::place(&mut recording.channels));

    if !input.notes.borrow().are_kinds_stated {
        let lists = || assumptions.channels.iter().chain([&assumptions.corrections]);
        let is_stated = |channel: &Channel| lists().any(|list| list.gives_kind_of(&channel.name));
        recording.warnings.extend(kinds::set_aside_unknown(&mut recording.channels, is_stated));
    }
    Ok(())
}

/// Puts them in order, and leaves out those outside the recording.
fn tidy_annotations(recording: &mut Recording) -> Result<()> {
    let (end, before) = (recording.end(), recording.annotations.len());
    // Readers stop collecting at the limit.
    if before >= MAX_ANNOTATIONS {
        return Err(Problem::new(
            "it has a million annotations or more",
            "Export it without the ones that you do not need.",
        ));
    }
    recording.annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
    recording
        .annotations
        .iter_mut()
        .for_each(|note| note.duration = crate::numeric::finite(note.duration).unwrap_or(0.0).clamp(0.0, 1e10));
    recording.annotations.retain(|annotation| annotation.onset + annotation.duration >= 0.0 && annotation.onset <= end);
    if recording.annotations.len() < before {
        let outside = text::count(before - recording.annotations.len(), "annotation");
        recording.warnings.push(warning!("left out {outside} outside the recording's {} s.", text::number(end)));
    }
    Ok(())
}
