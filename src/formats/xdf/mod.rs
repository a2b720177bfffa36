//! The Lab Streaming Layer's XDF. One regular stream is the recording, and streams of markers are its annotations.

mod chunks;

use super::binary::{Endian::Little, Fields, Number};
use super::{Format, Input, MAX_ANNOTATIONS, check_channel_count, encoding, xml};
use crate::problem::{Problem, Result, warning};
use crate::recording::{Annotation, Channel, ChannelKind, Recording, Segment, Unstated, labels};
use crate::text;
use chunks::{Chunk, Chunked};

/// Stamps jitter by tens of milliseconds, so only a step of this many seconds is a gap.
const SHORTEST_GAP: f64 = 1.0;

pub(super) const FORMAT: Format = Format { name: "XDF", recognises: |input| input.head.starts_with(b"XDF:"), read };

struct Stream<'a> {
    name: String,
    is_brain: bool,
    is_typed_as_markers: bool,
    count: usize,
    rate: f64,
    /// `None` for text.
    number: Option<Number>,
    /// Each channel's label, unit and type.
    described: Vec<[String; 3]>,
    samples: Vec<&'a Chunk>,
    /// By time, what to add to its clock to get the recorder's.
    offsets: Vec<(f64, f64)>,
}

impl<'a> Stream<'a> {
    fn read(header: &Chunk, own: &[&'a Chunk]) -> Result<Option<Self>> {
        let text = encoding::eight_bit(&header.content.small("stream header")?).into_owned();
        let mut offsets = Vec::new();
        for chunk in own.iter().filter(|chunk| chunk.tag == chunks::CLOCK_OFFSET) {
            offsets.push(Fields::read(&chunk.content, 0, 16, Little).map(|pair| (pair.f64(0), pair.f64(8)))?);
        }
        offsets.sort_by(|a, b| a.0.total_cmp(&b.0));
        let numbers = [
            ("int8", Number::I8),
            ("int16", Number::I16),
            ("int32", Number::I32),
            ("int64", Number::I64),
            ("float32", Number::F32),
            ("double64", Number::F64),
        ];
        let stream = |info: roxmltree::Node| {
            let channels = info.descendants().filter(|node| node.has_tag_name("channel"));
            let kind = xml::text(info, "type").to_lowercase();
            Some(Self {
                name: xml::text(info, "name").into(),
                is_brain: ["eeg", "meg", "exg"].contains(&kind.as_str()),
                is_typed_as_markers: ["marker", "event", "trigger", "stim"].iter().any(|word| kind.contains(word)),
                count: xml::number(info, "channel_count")? as usize,
                rate: xml::number(info, "nominal_srate")?,
                number: numbers
                    .iter()
                    .find(|(name, _)| *name == xml::text(info, "channel_format"))
                    .map(|(_, number)| *number),
                described: channels
                    .map(|channel| ["label", "unit", "type"].map(|key| xml::text(channel, key).to_owned()))
                    .collect(),
                samples: own
                    .iter()
                    .copied()
                    .filter(|chunk| chunk.tag == chunks::SAMPLES && chunk.content.size() > 5)
                    .collect(),
                offsets: offsets.clone(),
            })
        };
        Ok(xml::each(&text, "info", stream).into_iter().next())
    }

    /// By the offset that was measured nearest in time, which also bridges a clock that was reset.
    fn synchronised(&self, stamp: f64) -> f64 {
        let after = self.offsets.partition_point(|(time, _)| *time < stamp);
        let near = self.offsets.iter().skip(after.saturating_sub(1)).take(2);
        stamp
            + near.min_by(|a, b| (a.0 - stamp).abs().total_cmp(&(b.0 - stamp).abs())).map_or(0.0, |(_, offset)| *offset)
    }

    /// Text, or numbers that are said to be markers or that come singly at no rate.
    fn holds_markers(&self) -> bool {
        self.number.is_none() || self.is_typed_as_markers || (self.rate == 0.0 && self.count == 1)
    }

    /// Visits each marker's time and label. A regular stream of numbers has one where it changes to a code.
    fn each_marker(&self, mut visit: impl FnMut(f64, String)) -> Result<()> {
        let frame_bytes = self.number.map(|number| number.bytes().saturating_mul(self.count));
        let step = if self.rate > 0.0 { 1.0 / self.rate } else { 0.0 };
        let (mut last_stamp, mut last_code) = (0.0, 0.0);
        for chunk in &self.samples {
            chunks::each_sample(&chunk.content, frame_bytes, self.count, |stamp, bytes| {
                // A stamp is left out where it follows from the one before.
                last_stamp = stamp.unwrap_or(last_stamp + step);
                let Some(number) = self.number else {
                    return visit(self.synchronised(last_stamp), encoding::eight_bit(bytes).into_owned());
                };
                let code = number.all(Little, bytes).first().copied().unwrap_or(0.0);
                if self.rate == 0.0 || (code != last_code && code != 0.0) {
                    visit(self.synchronised(last_stamp), code.to_string());
                }
                last_code = code;
            })?;
        }
        Ok(())
    }

    fn channel(&self, index: usize) -> Channel {
        let [label, unit, kind] = self.described.get(index).cloned().unwrap_or_default();
        let channel =
            Channel::new(&if label.is_empty() { labels::numbered_name(index) } else { label }, &unit, self.rate);
        Channel {
            kind: ChannelKind::parse(&kind).filter(|_| channel.kind.is_brain()).unwrap_or(channel.kind),
            ..channel
        }
    }
}

/// Samples without a gap, with the first and last ones' times.
struct Stretch {
    count: u64,
    from: f64,
    to: f64,
}

fn read(Input { place, source, .. }: &Input) -> Result<Recording> {
    let (all, is_whole) = chunks::all(source)?;
    let mut by_stream: Vec<&Chunk> = all.iter().filter(|chunk| (2..=4).contains(&chunk.tag)).collect();
    by_stream.sort_by_key(|chunk| chunk.stream);
    let mut streams = Vec::new();
    for own in by_stream.chunk_by(|a, b| a.stream == b.stream).filter(|own| own[0].tag == chunks::STREAM_HEADER) {
        streams.extend(Stream::read(own[0], own)?);
    }
    let signals: Vec<&Stream> =
        streams.iter().filter(|stream| !stream.holds_markers() && !stream.samples.is_empty()).collect();
    let chosen =
        signals.iter().filter(|stream| stream.rate > 0.0).rev().max_by_key(|stream| (stream.is_brain, stream.count));
    let Some((stream, number)) = chosen.and_then(|&stream| Some((stream, stream.number?))) else {
        return Err(Problem::new(
            "none of its streams holds samples at a regular rate",
            "Check that the EEG stream was recorded, and that the copy is whole.",
        ));
    };
    let count = check_channel_count(stream.count as u64)?;
    let (samples, stretches) = index(stream, number, count)?;

    let segments = Segment::without_overlap(stretches.iter().map(|stretch| Segment {
        onset: stretch.from - stretches[0].from,
        seconds: stretch.count as f64 / stream.rate,
    }));
    let mut annotations = Vec::new();
    for markers in streams.iter().filter(|stream| stream.holds_markers()) {
        markers.each_marker(|time, label| {
            let onset = onset(time, &stretches, &segments, stream.rate).filter(|_| annotations.len() < MAX_ANNOTATIONS);
            annotations.extend(onset.map(|onset| Annotation::point(onset, label)));
        })?;
    }

    let mut warnings = Vec::new();
    warnings.extend((!is_whole).then(|| {
        warning!("it ends inside a chunk. Read what comes before. If the copy was interrupted, copy it again.")
    }));
    let others: Vec<_> =
        signals.iter().filter(|other| !std::ptr::eq(**other, stream)).map(|other| place.quote(&other.name)).collect();
    warnings.extend(
        (!others.is_empty())
            .then(|| warning!("read the stream {}, and not {}.", place.quote(&stream.name), text::list(others))),
    );
    let timed = stretches
        .iter()
        .max_by_key(|stretch| stretch.count)
        .map(|longest| (longest.count - 1) as f64 / (longest.to - longest.from));
    warnings.extend(timed.filter(|timed| (timed / stream.rate - 1.0).abs() > 0.02).map(|timed| {
        warning!(
            "its stream states {} but its time stamps give {}. Used the stated rate; samples may have been lost.",
            text::hertz(stream.rate),
            text::hertz(timed)
        )
    }));
    let unstated = Unstated { rate: false, names: stream.described.iter().all(|[label, ..]| label.is_empty()) };
    Ok(Recording {
        annotations,
        warnings,
        unstated,
        ..Recording::new("XDF", (0..count).map(|index| stream.channel(index)).collect(), segments, samples)
    })
}

fn index(stream: &Stream, number: Number, channels: usize) -> Result<(Chunked, Vec<Stretch>)> {
    let (mut samples, mut stretches, mut total) =
        (Chunked { number, channels, chunks: Vec::new() }, Vec::<Stretch>::new(), 0);
    for chunk in &stream.samples {
        let first = total;
        chunks::each_sample(&chunk.content, Some(number.bytes() * channels), channels, |stamp, _| {
            let expected = stretches.last().map_or(0.0, |last| last.to + 1.0 / stream.rate);
            let time = stamp.filter(|stamp| stamp.is_finite()).map_or(expected, |stamp| stream.synchronised(stamp));
            match stretches.last_mut().filter(|_| (time - expected).abs() < SHORTEST_GAP) {
                Some(last) => (last.count, last.to) = (last.count + 1, time),
                None => stretches.push(Stretch { count: 1, from: time, to: time }),
            }
            total += 1;
        })?;
        samples.chunks.push((first..total, chunk.content.clone()));
    }
    Ok((samples, stretches))
}

/// A marker's place among the samples, which may have come faster or slower than the stated rate.
fn onset(time: f64, stretches: &[Stretch], segments: &[Segment], rate: f64) -> Option<f64> {
    let place = stretches.partition_point(|stretch| stretch.from <= time).saturating_sub(1);
    let Stretch { count, from, to, .. } = stretches.get(place)?;
    let pace = if to > from && time <= *to { (count - 1) as f64 / rate / (to - from) } else { 1.0 };
    Some(segments[place].onset + (time - from) * pace)
}
