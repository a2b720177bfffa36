//! Numbers and names as the report writes them.

use crate::recording::{Channel, ChannelKind};
use crate::sources::parcels;
use crate::statistics::ALPHA;
use crate::statistics::Effect;
use crate::text;

pub fn value(value: f64) -> String {
    if value.is_finite() { text::number(value) } else { "–".into() }
}

/// With two digits, or as many more as show that it lies below the significance level.
pub fn p(p: f64) -> String {
    let looks_right = |shown: &String| p >= ALPHA || shown.parse() != Ok(ALPHA);
    let shown = (2..17).map(|digits| text::significant(p, digits)).find(looks_right);
    shown.filter(|_| p.is_finite()).unwrap_or("–".into())
}

/// A group or condition that is named by a number or a letter gets its noun, as in "group 1".
pub fn named(noun: &str, name: &str) -> String {
    let is_bare = name.chars().count() == 1 || name.parse::<f64>().is_ok_and(f64::is_finite);
    if is_bare { format!("{noun} {name}") } else { name.to_owned() }
}

pub fn counts(counts: &[usize]) -> String {
    Vec::from_iter(counts.iter().map(usize::to_string)).join(", ")
}

pub fn percent(share: f64) -> String {
    if share.is_finite() { format!("{:.0}%", 100.0 * share) } else { "–".into() }
}

pub fn interval(effect: &Effect) -> String {
    let [value, low, high] = [effect.value, effect.low, effect.high]
        .map(|number| if number.abs() < 1e3 { format!("{number:.2}") } else { text::significant(number, 3) });
    format!("{value} [{low}, {high}]")
}

/// A region or connection without its underscores. A channel keeps the name that it has, and a parcel is spelled out.
pub fn site(name: &str, level: crate::study::Level) -> String {
    match level {
        crate::study::Level::Channel => {
            parcels::in_words(name).unwrap_or_else(|| crate::recording::labels::short_name(name).to_owned())
        }
        _ => name.replace('_', " ").replace('-', " – "),
    }
}

/// Words about sensors, as they apply to these sites, which may be parcels. They must hold no name that a user gave.
pub fn about(sites: &[Channel], words: &str) -> String {
    const FOR_PARCELS: [(&str, &str); 6] = [
        ("sensor", "parcel"),
        ("channel", "parcel"),
        ("Channel", "Parcel"),
        ("ringed", "outlined"),
        ("discs", "arcs"),
        ("depends on the reference", "is the current's direction"),
    ];
    let replacements = FOR_PARCELS.iter().filter(|_| parcels::are_parcels(sites));
    replacements.fold(words.to_owned(), |words, (own, other)| words.replace(own, other))
}

/// From where a map of these sites is seen.
pub fn view_of(sites: &[Channel]) -> &'static str {
    if parcels::are_parcels(sites) { crate::figures::cortex::CORTEX_KEY } else { "From above, with the nose up." }
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map_or(String::new(), |first| first.to_uppercase().chain(letters).collect())
}

/// "102 magnetometers and 64 EEG channels".
pub fn sensors(sensors: &[Channel]) -> String {
    let counted = |kind: ChannelKind| {
        let count = sensors.iter().filter(|sensor| sensor.kind == kind).count();
        (count > 0).then(|| text::count(count, if kind == ChannelKind::Eeg { "EEG channel" } else { kind.name() }))
    };
    text::list(ChannelKind::BRAIN.into_iter().filter_map(counted))
}

/// "EEG" or "magnetometers".
pub fn sensor_kind(kind: ChannelKind) -> String {
    if kind == ChannelKind::Eeg { "EEG".into() } else { format!("{}s", kind.name()) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_significant_p_is_never_rounded_up_to_the_level() {
        assert_eq!(
            [50.0 / 1001.0, 0.0496, 0.049, 0.05, 0.0504, f64::NAN].map(super::p),
            ["0.04995", "0.0496", "0.049", "0.05", "0.05", "–"]
        );
    }
}
