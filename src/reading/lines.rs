//! One line of a page: what it is made of, and how it is shown.

use crate::numeric::add_scaled;
use crate::prepare::analysed_position;
use crate::recording::positions::{self, Position};
use crate::recording::regions::MIDLINE_WITHIN;
use crate::recording::{Channel, ChannelKind, DENSITY_UNIT, Unit, labels};
use crate::steps::mean_of_present;
use serde::{Deserialize, Serialize};

/// These are shown unasked, and filtered like the brain's signal.
pub(super) const BODY: [ChannelKind; 3] = [ChannelKind::Eog, ChannelKind::Ecg, ChannelKind::Emg];

/// Of the person's head.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Line {
    pub name: String,
    /// What its values are in, such as µV.
    pub unit: String,
    /// Lines with the same one are drawn at one scale. It is their unit for brain signal, and else the line's own name.
    pub scale: String,
    /// `None` on the midline, or where no position is known.
    pub side: Option<Side>,
    /// Neighbours with the same number are drawn as a group.
    pub chain: usize,
    /// The channel that it shows, and any single one that is subtracted.
    pub electrodes: Vec<String>,
    /// One of those is bad.
    pub is_bad: bool,
    /// EEG, EOG, ECG or EMG. Only these are turned over where negative is up.
    pub is_electric: bool,
}

/// How a line follows from channels, which are given by their indices.
#[derive(Clone, Debug)]
pub(super) enum Formula {
    /// The channel less the mean of these, which may be none.
    Less(Vec<usize>),
    /// The current source density at the channel, from these with their weights per square metre.
    Density(Vec<(usize, f64)>),
}

#[derive(Clone, Debug)]
pub(super) struct Derivation {
    pub name: String,
    pub chain: usize,
    pub channel: usize,
    pub formula: Formula,
}

impl Derivation {
    /// Named after its channels.
    pub fn difference(channels: &[Channel], chain: usize, channel: usize, less: Vec<usize>) -> Self {
        let site = |&index: &usize| site_of(&channels[index]);
        let name = match less.len() {
            0 => labels::short_name(&channels[channel].name).to_owned(),
            1..=2 => format!("{}–{}", site(&channel), Vec::from_iter(less.iter().map(site)).join("+")),
            _ => format!("{}–avg", site(&channel)),
        };
        Self { name, chain, channel, formula: Formula::Less(less) }
    }

    pub fn inputs(&self) -> Vec<usize> {
        let mut inputs = vec![self.channel];
        match &self.formula {
            Formula::Less(less) => inputs.extend(less),
            Formula::Density(weights) => inputs.extend(weights.iter().map(|(channel, _)| channel)),
        }
        inputs
    }

    fn single_reference(&self) -> Option<usize> {
        match &self.formula {
            Formula::Less(less) if less.len() == 1 => Some(less[0]),
            _ => None,
        }
    }

    /// A line between two sites of the scalp lies halfway.
    pub fn position(&self, channels: &[Channel]) -> Option<Position> {
        let own = analysed_position(&channels[self.channel], true)?;
        let second = self.single_reference().map(|index| &channels[index]).filter(|own| !labels::is_at_an_ear(own));
        let Some(second) = second.and_then(|own| own.position) else { return Some(own) };
        positions::direction([0, 1, 2].map(|axis| own[axis] + second[axis]))
    }

    /// The unit that it is read in, and the factor that takes its values there.
    pub fn unit(&self, channels: &[Channel]) -> (String, f64) {
        const PER_SQUARE_CENTIMETRE: f64 = 1e-4;
        let (own, is_density) = match &channels[self.channel].unit {
            Unit::Other(written) if written == DENSITY_UNIT => (&Unit::Volt, true),
            own => (own, matches!(self.formula, Formula::Density(_))),
        };
        let (unit, factor) = own.customary();
        if is_density { (format!("{unit}/cm²"), factor * PER_SQUARE_CENTIMETRE) } else { (unit.to_owned(), factor) }
    }

    pub fn line(&self, channels: &[Channel], bad: &[usize]) -> Line {
        let electrodes = Vec::from_iter([Some(self.channel), self.single_reference()].into_iter().flatten());
        let (unit, is_brain) = (self.unit(channels).0, channels[self.channel].kind.is_brain());
        let side = |[_, leftwards, _]: Position| {
            (leftwards.abs() > MIDLINE_WITHIN).then_some(if leftwards > 0.0 { Side::Left } else { Side::Right })
        };
        Line {
            name: self.name.clone(),
            scale: if is_brain { unit.clone() } else { self.name.clone() },
            unit,
            side: self.position(channels).filter(|_| is_brain).and_then(side),
            chain: self.chain,
            is_electric: channels[self.channel].kind == ChannelKind::Eeg || BODY.contains(&channels[self.channel].kind),
            is_bad: electrodes.iter().any(|index| bad.contains(index)),
            electrodes: electrodes.into_iter().map(|index| channels[index].name.clone()).collect(),
        }
    }
}

/// An electrode without its label's reference; any other channel by its whole name.
pub(super) fn site_of(channel: &Channel) -> &str {
    let is_electrode = channel.kind == ChannelKind::Eeg && channel.position.is_some();
    if is_electrode { labels::site_name(&channel.name) } else { labels::short_name(&channel.name) }
}

/// Works out derivations from the `rows` of their inputs, which lie at their channels' indices.
pub(super) struct Mixer<'a> {
    rows: &'a [Vec<f64>],
    /// Most montages have one reference, whose mean is then taken once.
    last_mean: (&'a [usize], Vec<f64>),
}

impl<'a> Mixer<'a> {
    pub fn new(rows: &'a [Vec<f64>]) -> Self {
        Self { rows, last_mean: (&[], Vec::new()) }
    }

    pub fn samples(&mut self, derivation: &'a Derivation) -> Vec<f64> {
        let mut samples = self.rows[derivation.channel].clone();
        match &derivation.formula {
            Formula::Less(less) if less.is_empty() => {}
            Formula::Less(less) => {
                if self.last_mean.0 != less {
                    self.last_mean = (less, mean_of_present(less.iter().map(|&index| &self.rows[index])));
                }
                add_scaled(&mut samples, -1.0, &self.last_mean.1);
            }
            Formula::Density(weights) => {
                samples.fill(0.0);
                weights.iter().for_each(|&(index, weight)| add_scaled(&mut samples, weight, &self.rows[index]));
            }
        }
        samples
    }
}
