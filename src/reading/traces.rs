//! A recording's lines under one [`Display`], read a few seconds at a time.

use super::lines::{BODY, Derivation, Line, Mixer};
use super::montage::Cap;
use super::{Display, Filters, Montage};
use crate::numeric::{all_finite, extent, median, present, variance};
use crate::prepare::bridge_holes;
use crate::prepare::mains::{self, Mains};
use crate::problem::Result;
use crate::recording::{Channel, Recording};
use crate::signal::fir::Fir;
use crate::text;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

/// At the scale that suits it, a row holds this many SDs of a usual second of brain signal.
const DEVIATIONS_PER_ROW: f64 = 8.0;
/// Over the frequencies beside it.
const STRONG_HUM_DECIBELS: f64 = 25.0;

pub struct Traces {
    /// The signal whose channels come first, and the recording that the others are taken from.
    sources: [Rc<Recording>; 2],
    pub(super) channels: Vec<Channel>,
    /// For each of those, its source and its index there.
    origins: Vec<(usize, usize)>,
    bad: Vec<usize>,
    pub(super) derivations: Vec<Derivation>,
    lines: Vec<Line>,
    pub(super) groups: Vec<Group>,
    /// The one that is shown, which is the signal's own if the wanted one does not fit.
    pub(crate) montage: Montage,
    /// As the first line has them.
    pub(crate) filters: Filters,
    /// Each channel that the montage does not show by itself, and whether it is shown below.
    pub(crate) others: Vec<(String, bool)>,
    notes: Vec<String>,
}

/// Lines that are read together.
pub(super) struct Group {
    source: usize,
    pub rate: f64,
    filters: Filters,
    fir: Fir,
    pub lines: Vec<usize>,
}

/// Samples without a gap, a row for each line, in the lines' units.
pub(super) struct Stretch {
    /// Of the first sample.
    pub onset: f64,
    pub rows: Vec<Vec<f64>>,
}

/// Those of a segment's `count` samples that lie within these seconds.
pub(crate) fn samples_within(seconds: &Range<f64>, onset: f64, rate: f64, count: u64) -> Range<u64> {
    let [start, end] =
        [seconds.start, seconds.end].map(|time| (((time - onset) * rate - 1e-6).ceil() as u64).min(count));
    start..end
}

impl Traces {
    /// It reads no samples.
    pub fn of(recording: Rc<Recording>, display: &Display) -> Self {
        Self::beside(recording.clone(), recording, display)
    }

    /// Of a `signal` that was made from some of the `recording`'s channels. The others are there as recorded.
    pub(crate) fn beside(signal: Rc<Recording>, recording: Rc<Recording>, display: &Display) -> Self {
        let is_new = |&index: &usize| signal.channels.iter().all(|own| own.name != recording.channels[index].name);
        let added = (0..recording.channels.len()).filter(is_new).map(|index| (1, index));
        let origins = Vec::from_iter((0..signal.channels.len()).map(|index| (0, index)).chain(added));
        let sources = [signal, recording];
        let channels = Vec::from_iter(origins.iter().map(|&(source, index)| sources[source].channels[index].clone()));
        let bad = Vec::from_iter((0..channels.len()).filter(|&index| display.bad.contains(&channels[index].name)));
        let mut traces = Self {
            sources,
            channels,
            origins,
            bad,
            derivations: Vec::new(),
            lines: Vec::new(),
            groups: Vec::new(),
            montage: display.montage.clone(),
            filters: display.filters,
            others: Vec::new(),
            notes: Vec::new(),
        };
        traces.fit_montage();
        traces.add_others(display);
        traces.group();
        traces
    }

    fn cap(&self) -> Cap<'_> {
        Cap { channels: &self.channels, usual: self.sources[0].channels.len(), bad: &self.bad }
    }

    /// How many lines a montage would give, with what there is to say of them; or else why it gives none.
    pub(crate) fn tried(&self, montage: &Montage) -> std::result::Result<(usize, Vec<String>), String> {
        montage.fit(&self.cap()).map(|(derivations, notes)| (derivations.len(), notes))
    }

    /// Why this signal cannot be shown in a montage.
    pub fn unfit_for(&self, montage: &Montage) -> Option<String> {
        match montage {
            // Its weights take a while, and are not needed to know.
            Montage::Laplacian => self.cap().electrodes().and_then(|own| own.for_a_laplacian()).err(),
            _ => self.tried(montage).err(),
        }
    }

    fn fit_montage(&mut self) {
        (self.derivations, self.notes) = self.montage.fit(&self.cap()).unwrap_or_else(|why| {
            let wanted = std::mem::take(&mut self.montage).title();
            let note = format!("{wanted} cannot be shown, since {why}. The channels are shown as they are.");
            (self.montage.fit(&self.cap()).unwrap_or_default().0, vec![note])
        });
    }

    fn add_others(&mut self, display: &Display) {
        let alone = self.derivations.iter().filter(|own| own.inputs().len() == 1).map(|own| own.channel);
        let (alone, used) =
            (Vec::from_iter(alone), BTreeSet::from_iter(self.derivations.iter().flat_map(|own| own.inputs())));
        let chain = self.derivations.last().map_or(0, |last| last.chain + 1);
        let is_all_there_is = self.derivations.is_empty();
        for (index, Channel { name, kind, .. }) in
            self.channels.iter().enumerate().filter(|own| !alone.contains(&own.0))
        {
            let is_usual = BODY.contains(kind) && !used.contains(&index) && !display.hidden.contains(name);
            let is_shown = is_usual || is_all_there_is || display.shown.contains(name);
            self.others.push((name.clone(), is_shown));
            self.derivations.extend(is_shown.then(|| Derivation::difference(&self.channels, chain, index, Vec::new())));
        }
    }

    /// Makes the lines of the derivations, and sorts them into those that can be read together.
    fn group(&mut self) {
        self.lines = self.derivations.iter().map(|own| own.line(&self.channels, &self.bad)).collect();
        self.groups.clear();
        for (line, derivation) in self.derivations.iter().enumerate() {
            let (Channel { rate, kind, .. }, (source, _)) =
                (&self.channels[derivation.channel], self.origins[derivation.channel]);
            let filters = if kind.is_brain() || BODY.contains(kind) { self.filters } else { Filters::default() };
            match self.groups.iter_mut().find(|own| (own.source, own.rate, own.filters) == (source, *rate, filters)) {
                Some(group) => group.lines.push(line),
                None => {
                    self.groups.push(Group { source, rate: *rate, filters, fir: filters.fir(*rate), lines: vec![line] })
                }
            }
        }
        self.filters = self.groups.first().map_or(self.filters, |first| first.filters.at(first.rate));
    }

    /// Only these lines, in this order.
    pub(super) fn keeping(mut self, lines: &[usize]) -> Self {
        self.derivations = lines.iter().map(|&line| self.derivations[line].clone()).collect();
        self.group();
        self
    }

    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// What a reader must know of them: what is missing, and what is not as it was asked for.
    pub fn notes(&self) -> Vec<String> {
        let unfiltered = BTreeSet::from_iter(self.groups.iter().filter_map(|own| own.filters.left_out_at(own.rate)));
        let recorded = self.groups.iter().filter(|group| group.source == 1).flat_map(|group| &group.lines);
        let recorded = recorded.filter(|&&line| self.is_brain(line));
        let recorded = text::list(recorded.map(|&line| &self.lines[line].name));
        let recorded = (!recorded.is_empty()).then(|| format!("Not analysed, and so not cleaned: {recorded}."));
        self.notes.iter().cloned().chain(unfiltered).chain(recorded).collect()
    }

    /// Mains hum that is strong enough to hide the signal, and that the filters let through.
    pub(crate) fn hum(&self) -> Result<Option<Mains>> {
        let Some(group) = self.groups.first() else { return Ok(None) };
        let shown = group.lines.iter().map(|&line| self.origins[self.derivations[line].channel].1);
        let found = mains::survey(&self.sources[group.source], &Vec::from_iter(shown))?.mains;
        let is_passed = |own: &Mains| group.fir.gain_at(own.frequency, group.rate).abs() > 0.5;
        Ok(found.filter(|own| own.decibels > STRONG_HUM_DECIBELS && is_passed(own)))
    }

    pub(super) fn is_brain(&self, line: usize) -> bool {
        self.channels[self.derivations[line].channel].kind.is_brain()
    }

    pub(super) fn end(&self) -> f64 {
        self.sources[1].end()
    }

    pub(super) fn group_of(&self, line: usize) -> &Group {
        self.groups.iter().find(|group| group.lines.contains(&line)).expect("each line is in a group")
    }

    /// One line's samples within these seconds, in its unit. Any gap is closed up.
    pub fn samples(&self, line: usize, seconds: Range<f64>) -> Result<Vec<f64>> {
        Ok(self.read(self.group_of(line), &[line], seconds)?.into_iter().flat_map(|own| own.rows.concat()).collect())
    }

    /// Some of a group's lines. It reads only these seconds, and the filter's reach around them.
    pub(super) fn read(&self, group: &Group, lines: &[usize], seconds: Range<f64>) -> Result<Vec<Stretch>> {
        let (signal, reach) = (&self.sources[group.source], group.fir.reach() as u64);
        let inputs = BTreeSet::from_iter(lines.iter().flat_map(|&line| self.derivations[line].inputs()));
        let in_source = Vec::from_iter(inputs.iter().map(|&input| self.origins[input].1));
        let mut stretches = Vec::new();
        for (segment, whole) in signal.segments.iter().zip(signal.ranges(group.rate)) {
            let count = whole.end - whole.start;
            let wanted = samples_within(&seconds, segment.onset, group.rate, count);
            if wanted.is_empty() || lines.is_empty() {
                continue;
            }
            let read = wanted.start.saturating_sub(reach)..count.min(wanted.end + reach);
            let mut rows = vec![Vec::new(); self.channels.len()];
            let recorded = signal.read(&in_source, whole.start + read.start..whole.start + read.end)?;
            inputs.iter().zip(recorded).for_each(|(&input, row)| rows[input] = row);
            let (mut mixer, kept) =
                (Mixer::new(&rows), [wanted.start, wanted.end].map(|own| (own - read.start) as usize));
            let row = |&line: &usize| {
                let derivation = &self.derivations[line];
                let factor = derivation.unit(&self.channels).1;
                filtered(&group.fir, mixer.samples(derivation))[kept[0]..kept[1]]
                    .iter()
                    .map(|own| own * factor)
                    .collect()
            };
            let onset = segment.onset + wanted.start as f64 / group.rate;
            stretches.push(Stretch { onset, rows: lines.iter().map(row).collect() });
        }
        Ok(stretches)
    }

    /// For each of the lines' scales but the `known`, the signal that suits one row. It is taken from seconds all over the recording,
    /// so that artifacts hardly move it. A scale whose lines are flat has none.
    pub(crate) fn usual_sizes(&self, known: &[(String, f64)]) -> Result<Vec<(String, f64)>> {
        const EXCERPTS: usize = 7;
        let mut sizes: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
        let segments = &self.sources[1].segments;
        for share in (0..EXCERPTS).map(|index| (index as f64 + 0.5) / EXCERPTS as f64 * segments.len() as f64) {
            let Some(segment) = segments.get(share as usize) else { continue };
            for (group, is_brain) in self.groups.iter().flat_map(|group| [(group, true), (group, false)]) {
                let is_new = |line: usize| known.iter().all(|(scale, _)| *scale != self.lines[line].scale);
                let is_wanted = |&line: &usize| self.is_brain(line) == is_brain && is_new(line);
                let lines = Vec::from_iter(group.lines.iter().copied().filter(is_wanted));
                // A breath takes several seconds.
                let seconds = if is_brain { 1.0 } else { 10.0 };
                let start = segment.onset + share.fract() * (segment.seconds - seconds).max(0.0);
                let stretches = self.read(group, &lines, start..start + seconds)?;
                for (&line, row) in stretches.iter().flat_map(|stretch| lines.iter().zip(&stretch.rows)) {
                    let row = present(row.iter().copied());
                    let (low, high) = extent(row.iter().copied());
                    let size = if is_brain { DEVIATIONS_PER_ROW * variance(&row).sqrt() } else { high - low };
                    // A filter leaves rounding errors of a constant.
                    sizes.entry(&self.lines[line].scale).or_default().extend((size > 1e-9).then_some(size));
                }
            }
        }
        Ok(sizes.into_iter().filter(|(_, all)| !all.is_empty()).map(|(own, all)| (own.into(), median(&all))).collect())
    }
}

/// What is missing stays so, and spoils none of its neighbours.
fn filtered(fir: &Fir, row: Vec<f64>) -> Vec<f64> {
    match (fir.reach(), all_finite(&row)) {
        (0, _) => row,
        (_, true) => fir.apply(&row),
        (_, false) => {
            let mut bridged = row.clone();
            bridge_holes(&mut bridged);
            fir.apply(&bridged)
                .into_iter()
                .zip(row)
                .map(|(new, old)| if old.is_finite() { new } else { f64::NAN })
                .collect()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_size_is_that_of_the_signal_and_not_of_its_first_artifacts() {
        let wave = |sample: u32| {
            let microvolts = if sample < 2000 { 900.0 } else { 20.0 };
            1e-6 * microvolts * libm::sin(std::f64::consts::TAU * f64::from(sample) / 10.0)
        };
        let signal = Recording::from_rows(vec![Channel::new("Cz", "V", 100.0)], vec![(0..6000).map(wave).collect()]);
        let sizes = Traces::of(Rc::new(signal), &Display::default()).usual_sizes(&[]).unwrap();
        assert_eq!(sizes[0].0, "µV");
        assert!((sizes[0].1 - DEVIATIONS_PER_ROW * 20.0 / 2f64.sqrt()).abs() < 1e-9, "{sizes:?}");
    }
}
