//! What a signal's two fields of free text say: its filters, and in our own exports its kind.

use super::super::sheet;
use crate::recording::{Channel, ChannelKind, stated};

const KIND: &str = "type:";
const BAD: &str = " status:bad";

/// For the transducer field, since EDF has no other place for these.
pub fn spell_kind(channel: &Channel) -> String {
    format!("{KIND}{}{}", channel.kind.name(), if channel.is_marked_bad { BAD } else { "" })
}

/// The kind, and whether it is marked bad.
pub fn read_kind(transducer: &str) -> Option<(ChannelKind, bool)> {
    let kind = transducer.strip_prefix(KIND)?;
    Some((ChannelKind::parse(kind.trim_end_matches(BAD))?, kind.ends_with(BAD)))
}

/// The cut-off in hertz after `HP` or `LP` in a prefiltering field such as `HP:0.1Hz LP:75Hz`.
pub fn cut_off(prefiltering: &str, filter: &str) -> Option<f64> {
    let lower = prefiltering.to_lowercase();
    let value = lower.split_once(filter)?.1.trim_start_matches([':', '=', ' ']);
    if value.starts_with("dc") {
        return Some(0.0);
    }
    let (digits, unit) =
        value.split_at(value.find(|c: char| !c.is_ascii_digit() && !".,".contains(c)).unwrap_or(value.len()));
    let number = sheet::number(digits.trim_end_matches(','))?;
    Some(match unit.trim_start().split([' ', ';', ',']).next() {
        Some("khz") => number * 1e3,
        Some("s" | "sec") => stated::of_time_constant(number),
        _ => number,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filters_are_read_as_amplifiers_write_them() {
        let both = |field: &str| ["hp", "lp"].map(|filter| cut_off(field, filter));
        assert_eq!(both("HP:0.1Hz LP:75Hz N:50Hz"), [Some(0.1), Some(75.0)]);
        assert_eq!(both("HP: DC; LP: 1,5 kHz"), [Some(0.0), Some(1500.0)]);
        assert_eq!(both("HP:1s LP:NaN"), [Some(1.0 / std::f64::consts::TAU), None]);
        assert_eq!(both("No filtering"), [None, None]);
    }
}
