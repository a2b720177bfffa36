//! A reader's selection in words and figures.

use super::charts::PackedChart;
use crate::figures::lines::{Line, Plot};
use crate::figures::maps::{Map, Maps};
use crate::figures::{Chart, Palette};
use crate::problem::Result;
use crate::reading::selection::{Field, LEAST_SECONDS, Selection};
use crate::reading::{Display, Traces};
use crate::recording::ChannelKind;
use crate::report::on_map;
use crate::text;
use serde::Serialize;
use std::ops::Range;
use tsify::Tsify;

/// Unless the highest peak or the low-pass lies above it.
const SHOWN_HERTZ: f64 = 40.0;

#[derive(Serialize, Tsify)]
pub struct Selected {
    /// Each with its name.
    values: Vec<(&'static str, String)>,
    spectrum: Option<PackedChart>,
    map: Option<PackedChart>,
    /// Of what is there, and why the rest is not.
    caption: String,
}

impl Selected {
    pub(super) fn of(
        (traces, line): (&Traces, usize),
        seconds: Range<f64>,
        display: &Display,
        traces_in: impl Fn(&Display) -> Traces,
    ) -> Result<Self> {
        let Selection { peak_to_peak, spectrum, hertz, moment } = Selection::of(traces, line, seconds.clone())?;
        let field = Field::at(moment, (traces, line), display, traces_in)?;
        let (unit, time) = (&traces.lines()[line].unit, text::clock(moment));
        let mut values = Vec::new();
        values.extend(peak_to_peak.map(|size| ("Peak to peak", format!("{} {unit}", text::significant(size, 3)))));
        values.extend(hertz.map(|hertz| ("Highest peak", format!("{hertz:.1} Hz"))));
        let when = if seconds.is_empty() { time } else { format!("{time}, the line's largest deflection") };
        let mut caption = match &field {
            Some(own) if own.sensors[0].0.kind == ChannelKind::Eeg => {
                format!("The map is at {when}, against the average.")
            }
            Some(_) => format!("The map is at {when}."),
            None => {
                "There is no map. That needs sensors with positions, and a file that is not bipolar already.".into()
            }
        };
        if spectrum.is_empty() {
            caption += &format!(" A spectrum needs {LEAST_SECONDS} s of unbroken signal.");
        }
        let highest = hertz.map_or(SHOWN_HERTZ, |hertz| SHOWN_HERTZ.max(1.25 * hertz));
        let points = Vec::from_iter(spectrum.into_iter().filter(|own| own.0 > 0.0 && own.0 <= highest));
        let plot = Plot { logarithmic_y: true, ..Plot::new("Frequency (Hz)", &format!("{unit}²/Hz"), (220.0, 80.0)) };
        Ok(Self {
            values,
            spectrum: (!points.is_empty())
                .then(|| PackedChart::of(&plot.chart(vec![Line { points, ..Line::default() }]))),
            map: field.map(|Field { sensors, unit }| {
                let sensors = sensors.iter().filter_map(|(sensor, value)| on_map(sensor, *value, false)).collect();
                PackedChart::of(&Chart::Maps(Maps::new(
                    [(Map::new("", sensors, Palette::Diverging, &unit), unit)],
                    54.0,
                )))
            }),
            caption,
        })
    }
}
