//! The filters in the tables that BrainVision Recorder writes into a header's comment: the amplifier's, and the software's.

use super::super::{Input, sheet};
use crate::recording::{Channel, stated};

/// A cell may hold single spaces.
fn cells(line: &str) -> Vec<&str> {
    line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect()
}

pub fn state(header: &str, channels: &[Channel], input: &Input) {
    let mut headings = Vec::new();
    for row in header.lines().map(cells) {
        let Some(number) = row.first().and_then(|first| first.parse::<usize>().ok()) else {
            headings = row;
            continue;
        };
        if !channels.get(number.wrapping_sub(1)).is_some_and(|channel| channel.kind.is_brain()) {
            continue;
        }
        let hertz = |name: &str| {
            let (heading, cell) = headings.iter().zip(&row).find(|(heading, _)| heading.starts_with(name))?;
            let value = if *cell == "DC" { 0.0 } else { sheet::number(cell)? };
            Some(if heading.ends_with("[s]") { stated::of_time_constant(value) } else { value })
        };
        input.state_filters(hertz("Low Cutoff"), hertz("High Cutoff"));
    }
}
