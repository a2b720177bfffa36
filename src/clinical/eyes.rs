//! Whether the eyes were open or closed, as far as the annotations say.

use crate::recording::Annotation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Eyes {
    Closed,
    Open,
    Unmarked,
}

fn of_label(label: &str) -> Option<Eyes> {
    let label = label.trim().to_lowercase();
    let says = |word: &str| label.contains("eye") && label.contains(word);
    match (label == "ec" || says("clos"), label == "eo" || says("open")) {
        (true, false) => Some(Eyes::Closed),
        (false, true) => Some(Eyes::Open),
        _ => None,
    }
}

pub(crate) fn is_about_eyes(label: &str) -> bool {
    of_label(label).is_some()
}

/// Each state from its start to its end, in the order of time.
pub(super) struct EyeSpans(Vec<(f64, f64, Eyes)>);

impl EyeSpans {
    /// A marker without a duration holds until the next.
    pub fn of(annotations: &[Annotation]) -> Self {
        let mut marks = Vec::from_iter(annotations.iter().filter_map(|note| Some((note, of_label(&note.label)?))));
        marks.sort_by(|a, b| a.0.onset.total_cmp(&b.0.onset));
        let span = |(index, &(note, eyes)): (usize, &(&Annotation, Eyes))| {
            let next = marks.get(index + 1).map_or(f64::INFINITY, |(next, _)| next.onset);
            (note.onset, if note.duration > 0.0 { next.min(note.onset + note.duration) } else { next }, eyes)
        };
        Self(marks.iter().enumerate().map(span).collect())
    }

    /// `Unmarked` unless one span holds all of these seconds.
    pub fn during(&self, from: f64, to: f64) -> Eyes {
        let last = self.0[..self.0.partition_point(|span| span.0 <= from)].last();
        last.filter(|span| to <= span.1).map_or(Eyes::Unmarked, |span| span.2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_marker_holds_until_the_next_and_a_span_to_its_end() {
        let note = |onset, duration, label: &str| Annotation { onset, duration, label: label.into() };
        let notes = [note(30.0, 10.0, "EO"), note(10.0, 0.0, "Eyes Closed"), note(20.0, 0.0, "open the door")];
        let states = [5.0, 10.0, 25.0, 28.0, 30.0, 38.0].map(|from| EyeSpans::of(&notes).during(from, from + 4.0));
        assert_eq!(states, [Eyes::Unmarked, Eyes::Closed, Eyes::Closed, Eyes::Unmarked, Eyes::Open, Eyes::Unmarked]);
    }
}
