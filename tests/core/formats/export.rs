//! What an exported EDF keeps.

use super::build::Edf;
use crate::common::*;
use entrospect::formats::edf;
use entrospect::numeric::random::Random;
use entrospect::recording::{Annotation, Channel, ChannelKind, Recording, Segment};

fn exported(recording: &Recording) -> Recording {
    let mut bytes = Vec::new();
    let sink = |piece: &[u8]| {
        bytes.extend(piece);
        Ok(())
    };
    edf::write(recording, sink).unwrap();
    open_bytes(bytes, &Default::default()).unwrap()
}

#[test]
fn any_rate_is_exported_with_at_most_a_second_of_padding() {
    let mut random = Random::seeded(1);
    let drawn: Vec<f64> = (0..20).map(|_| 50.0 + random.below(2_000_000_000) as f64 / 1e6).collect();
    for rate in [678.17, f64::from(678.17_f32), 1017.25, 600.614_990_234_375, 169.55, 250.0].into_iter().chain(drawn) {
        let length = 1000 + random.below(2000);
        let original = from_rows(rate, noise(2, length, 1));
        let copy = exported(&original);
        assert!((copy.rate() / rate - 1.0).abs() < 5e-7, "{rate} became {}", copy.rate());
        assert!(copy.seconds() - original.seconds() <= 1.0, "{rate}");
        assert_eq!(copy.ranges(copy.rate())[0], 0..length as u64, "{rate}");
        assert_near(&samples(&copy)[1][..length], &samples(&original)[1], 1e-4);
    }
}

#[test]
fn adjoining_segments_stay_apart_and_keep_their_annotations() {
    for rate in [100.0, 678.17] {
        let segments =
            (0..3).map(|index| Segment { onset: f64::from(index) * 400.0 / rate, seconds: 400.0 / rate }).collect();
        let annotations = vec![Annotation { onset: 810.0 / rate, duration: 0.0, label: "go".into() }];
        let copy = exported(&Recording { segments, annotations, ..from_rows(rate, noise(2, 1200, 1)) });
        let whole: Vec<_> = copy.segments.iter().filter(|segment| (segment.seconds * rate).round() == 400.0).collect();
        assert_eq!(whole.len(), 3, "{:?}", copy.segments);
        let marker = copy.annotations.iter().find(|note| note.label == "go").unwrap();
        assert_near(&[(marker.onset - whole[2].onset) * rate], &[10.0], 1e-3);
        assert_eq!(copy.warnings, []);
    }
}

#[test]
fn kinds_and_bad_marks_come_back_and_triggers_are_not_listed_twice() {
    use ChannelKind::*;
    let kinds = [Magnetometer, Gradiometer, MegReference, Eeg, Eog, Other];
    let channel = |(index, kind)| Channel {
        is_marked_bad: index == 3,
        ..Channel::of_kind(&format!("S{index}"), kind, "T", 100.0)
    };
    let copy = exported(&Recording::from_rows(kinds.into_iter().enumerate().map(channel).collect(), noise(6, 200, 1)));
    assert_eq!(
        copy.channels,
        copy.channels
            .iter()
            .zip(kinds)
            .enumerate()
            .map(|(index, (own, kind))| Channel { kind, is_marked_bad: index == 3, ..own.clone() })
            .collect::<Vec<_>>()
    );

    let mut file = Edf::of(&["Cz", "Trigger"]);
    file.signals[1].1 = (0..1000).map(|sample| i32::from(sample == 300)).collect();
    assert_eq!(exported(&file.open()).annotations, [Annotation { onset: 3.0, duration: 0.0, label: "1".into() }]);
}
