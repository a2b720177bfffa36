//! What the reading adds to a summary: the trends, the reader's own annotations, and pages of traces.

use crate::figures::Chart;
use crate::figures::page::TRACES_MILLIMETRES;
use crate::reading::{ChosenPage, Page, SPECTROGRAM_HERTZ, Trends};
use crate::recording::Annotation;
use crate::report::{Draft, Table};
use crate::text;

/// For [`Review::summary`](super::Review::summary).
#[derive(Default)]
#[non_exhaustive]
pub struct Reading {
    /// Or else why there are none.
    pub trends: Option<Result<Trends, String>>,
    /// The reader's own.
    pub annotations: Vec<Annotation>,
    pub pages: Vec<Page>,
}

impl Reading {
    pub(super) fn sections(&self) -> Vec<Draft> {
        let mut sections = vec![Draft::new("Reviewer's annotations"), Draft::new("Trends")];
        let row = |note: &Annotation| {
            let lasts =
                if note.duration > 0.0 { format!("{} s", text::significant(note.duration, 3)) } else { "–".into() };
            vec![text::clock(note.onset), lasts, note.label.clone()]
        };
        let rows = Vec::from_iter(self.annotations.iter().map(row));
        sections[0]
            .tables
            .extend((!rows.is_empty()).then(|| Table::new("", &["From the start", "Lasts", "Annotation"], rows)));
        match &self.trends {
            Some(Ok(trends)) => sections[1].figure("trends", caption(trends), Chart::Trends(trends.clone())),
            Some(Err(why)) => sections[1].paragraphs.push(format!("There are none: {why}.")),
            None => {}
        }
        sections.extend(self.pages.iter().map(of_page));
        sections
    }
}

/// What the trends were made from.
pub(crate) fn caption(trends: &Trends) -> String {
    let lines = match &trends.sides[..] {
        [left, right] => format!("Left, in blue: {}. Right, in red: {}.", text::list(left), text::list(right)),
        all => format!(
            "Of {}; the sides are not compared, since no good pair of twins is known.",
            text::list(all.concat())
        ),
    };
    format!(
        "The signal as recorded, artifacts included, in steps of {} s. {lines} Asymmetry and entropy are of {}–{} Hz. Nothing is detected or tested.",
        trends.column_seconds, SPECTROGRAM_HERTZ.start, SPECTROGRAM_HERTZ.end
    )
}

pub(crate) fn title(&ChosenPage { start, seconds, .. }: &ChosenPage) -> String {
    format!("Traces from {} to {}", text::clock(start), text::clock(start + seconds))
}

fn of_page(page: &Page) -> Draft {
    let mut section = Draft::new(title(&page.chosen));
    let filters = Some(text::list(page.filters.named())).filter(|all| !all.is_empty()).unwrap_or("no filter".into());
    let sensitivities = page.scales().into_iter().map(|(line, per_millimetre)| {
        let whose = if line.scale == line.unit { String::new() } else { format!(" for {}", line.name) };
        format!("{} {}/mm{whose}", text::number(*per_millimetre), line.unit)
    });
    let mut caption = vec![format!(
        "{}, of the signal as recorded, with {filters}. Printed at 100%: {} mm/s, {}.",
        page.montage.title(),
        text::significant(TRACES_MILLIMETRES / page.chosen.seconds, 3),
        Vec::from_iter(sensitivities).join(", ")
    )];
    let (lines, unlabelled) = (|| page.lines.iter().map(|own| &own.0), page.unlabelled());
    caption.extend(lines().any(|line| line.side.is_some()).then(|| "Left is blue and right is red.".into()));
    caption.extend(lines().any(|line| line.is_bad).then(|| "A cross marks a line with a bad channel.".into()));
    caption.extend(page.notes.iter().cloned());
    caption.extend(
        (unlabelled > 0)
            .then(|| format!("There is no room for the labels of {}.", text::count(unlabelled, "annotation"))),
    );
    section.figure("traces", caption.join(" "), Chart::Page(page.clone()));
    section
}
