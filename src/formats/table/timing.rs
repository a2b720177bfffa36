//! A table's rate and segments: as the user says, as its preamble states, or as its time column runs.

use super::super::{Assumptions, RATES, possible_rate};
use super::clock::{Clock, Reading};
use super::layout::{Layout, Role};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::Segment;
use crate::text;

const SLOWEST_RATE: f64 = 20.0;

pub struct Timing {
    pub rate: f64,
    pub segments: Vec<Segment>,
    /// The table itself gave the rate.
    pub is_stated: bool,
    pub warning: Option<Warning>,
}

pub fn find(layout: &Layout, times: Vec<f64>, rows: u64, assumptions: &Assumptions) -> Result<Timing> {
    let continuous = |rate: f64, is_stated: bool| Timing {
        rate,
        segments: vec![Segment { onset: 0.0, seconds: rows as f64 / rate }],
        is_stated,
        warning: None,
    };
    let chosen = assumptions.table.rate.map(possible_rate).transpose()?;
    // A headset that states its rate stamps its rows only as they reach the computer.
    if let Some(rate) = chosen.or(layout.rate.filter(|rate| RATES.contains(rate))) {
        return Ok(continuous(rate, true));
    }
    let unit =
        layout.columns.iter().find_map(|column| if let Role::Time(unit) = column.role { Some(unit) } else { None });
    let reading = match unit {
        Some(unit) => {
            let times: Vec<f64> = times.iter().map(|time| time * unit.unwrap_or(1.0)).collect();
            // A clock that was computed starts near zero.
            let is_wall_clock = times[0] > 3600.0;
            Clock::read(times, is_wall_clock)?
        }
        None => Reading::Unusable,
    };
    match reading {
        Reading::Clock(clock) if clock.rate >= SLOWEST_RATE && RATES.contains(&clock.rate) => {
            let warning = clock.is_uneven.then(|| {
                warning!(
                    "its time stamps are not evenly spaced. Read the rows in the file's order at a steady {}, which the \
                     stamps give to within 1%.",
                    text::hertz(clock.rate)
                )
            });
            Ok(Timing { rate: clock.rate, segments: clock.segments(clock.rate, 1.0), is_stated: true, warning })
        }
        Reading::Clock(clock) if unit.flatten().is_some() => Err(Problem::new(
            format!("its rows come at {}, too slowly to be raw EEG or MEG", text::hertz(clock.rate)),
            "Record or export every sample, not summaries at intervals.",
        )),
        Reading::Clock(clock) => {
            let step = text::number(1.0 / clock.rate);
            let rate = assumptions
                .rate_or_ask(&format!("its time column steps by {step} of an unstated unit, so its rate is unknown"))?;
            Ok(Timing { segments: clock.segments(rate, clock.rate / rate), ..continuous(rate, false) })
        }
        Reading::Scrambled(resets) => {
            let rate = assumptions.rate_or_ask("its time column steps back too far or too often to give a rate")?;
            let breaks = if resets.is_empty() { "" } else { ", with a break wherever it steps back by more than 1 s" };
            let warning = Some(warning!("its time column is out of order. Read the rows in the file's order{breaks}."));
            let ends: Vec<usize> = [0].into_iter().chain(resets).chain([rows as usize]).collect();
            let segment =
                |ends: &[usize]| Segment { onset: ends[0] as f64 / rate, seconds: (ends[1] - ends[0]) as f64 / rate };
            Ok(Timing { rate, segments: ends.windows(2).map(segment).collect(), is_stated: false, warning })
        }
        Reading::Unusable => {
            let rate = assumptions.rate_or_ask("the table states no sampling rate and has no usable time column")?;
            Ok(continuous(rate, false))
        }
    }
}
