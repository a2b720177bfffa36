//! Samples that BrainVision or Curry saved as text.

use super::encoding::TextFile;
use super::stored::Order;
use super::{Place, Source, sheet};
use crate::problem::{Problem, Result};
use std::ops::ControlFlow;

const MAX_BYTES: u64 = 256 << 20;

/// The numbers as little-endian doubles, in the file's order.
pub fn as_binary(
    place: &Place,
    lines_above: usize,
    columns_before: usize,
    order: Order,
    channels: usize,
) -> Result<Source> {
    let data = place.take()?;
    if data.size() > MAX_BYTES {
        return Err(Problem::new("samples saved as text are limited to 256 MB", "Export them in a binary format."));
    }
    let (file, mut bytes, mut number) = (TextFile::open(data)?, Vec::new(), 0);
    let (mut width, mut uneven) = ((order == Order::ByTime).then_some(channels), None);
    file.lines(file.start, |_, line| {
        number += 1;
        let cells: Vec<&str> = line.split_whitespace().skip(columns_before).collect();
        if number <= lines_above || cells.is_empty() {
            return Ok(ControlFlow::Continue(()));
        }
        let fault = |number: usize, what: String| {
            Problem::new(format!("line {number} of its samples {what}"), "Export the recording again.")
        };
        // Only the last line may be incomplete, as it is in a file that was cut short.
        if let Some(number) = uneven.take() {
            return Err(fault(number, "has another number of values than the header says".into()));
        }
        uneven = (*width.get_or_insert(cells.len()) != cells.len()).then_some(number);
        for cell in cells {
            let value = sheet::number(cell).or(sheet::is_missing(cell).then_some(f64::NAN));
            bytes.extend(value.ok_or_else(|| fault(number, format!("holds {}", place.quote(cell))))?.to_le_bytes());
        }
        Ok(ControlFlow::Continue(()))
    })?;
    if order == Order::ByChannel && width.map(|width| 8 * width * channels) != Some(bytes.len()) {
        return Err(Problem::new(
            "its samples do not fill a line for each channel",
            "If the copy was interrupted, copy it again.",
        ));
    }
    Ok(Source::new(bytes))
}
