//! CSV: the time in seconds, then a column for each channel in its SI unit.

use super::{Continuous, Sink};
use crate::csv;
use crate::problem::Result;

pub fn write(continuous: &Continuous, sink: Sink) -> Result<()> {
    let names: Vec<String> = continuous.channels.iter().map(|channel| csv::text(&channel.name)).collect();
    sink(format!("time,{}\n", names.join(",")).as_bytes())?;
    let clock = continuous.recording.clock(continuous.rate);
    for piece in continuous.pieces() {
        let columns = continuous.read(piece.clone())?;
        let mut lines = String::new();
        for (row, sample) in piece.enumerate() {
            lines += &csv::number(clock(sample));
            columns.iter().for_each(|column| lines.extend([",", &csv::number(column[row])]));
            lines.push('\n');
        }
        sink(lines.as_bytes())?;
    }
    Ok(())
}
