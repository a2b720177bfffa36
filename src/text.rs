//! Numbers and lists as they are written in messages and on figures.

/// Four significant digits at most, with no trailing zeros.
pub fn number(value: f64) -> String {
    significant(value, 4)
}

pub fn significant(value: f64, digits: i32) -> String {
    if value == 0.0 || !value.is_finite() {
        return format!("{}", value + 0.0);
    }
    let magnitude = libm::log10(value.abs()).floor() as i32;
    let trim = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    if !(-4..7).contains(&magnitude) {
        let text = format!("{value:.*e}", digits as usize - 1);
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        return format!("{}e{exponent}", trim(mantissa));
    }
    trim(&format!("{value:.*}", (digits - 1 - magnitude).max(0) as usize))
}

/// A sampling rate, whose hundredths matter.
pub fn hertz(rate: f64) -> String {
    format!("{} Hz", significant(rate, 6))
}

/// Of a time from an event, to the nearest one.
pub(crate) fn milliseconds(seconds: f64) -> String {
    format!("{} ms", (1e3 * seconds).round() + 0.0).replace('-', "−")
}

/// "−200 to 800 ms".
pub(crate) fn milliseconds_between((from, to): (f64, f64)) -> String {
    format!("{} to {}", milliseconds(from).trim_end_matches(" ms"), milliseconds(to))
}

/// "1 channel", "2 channels".
pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b and c", cut short after eight.
pub fn list<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 8;
    let mut items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    if items.len() > SHOWN + 1 {
        let rest = items.len() - SHOWN;
        items.truncate(SHOWN);
        items.push(format!("{rest} more"));
    }
    match items.split_last() {
        None => String::new(),
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    }
}

/// A piece of a user's file, short and printable enough for a message.
pub fn quoted(text: &str) -> String {
    format!("“{}”", shortened(text, 40))
}

/// At most `length` characters, none of them a control character.
pub fn shortened(text: &str, length: usize) -> String {
    let printable = text.chars().map(|c| if c.is_control() || c == '\u{fffe}' || c == '\u{ffff}' { ' ' } else { c });
    match text.chars().count() > length {
        true => printable.take(length - 1).chain(['…']).collect(),
        false => printable.collect(),
    }
}

/// The remedy for a misspelt word: the nearest known one, or else all of them.
pub fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let likeness = |word: &str| strsim::jaro_winkler(&typed.to_lowercase(), &word.to_lowercase());
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.8 => format!("Did you mean “{nearest}”?"),
        _ if known.is_empty() => "There is none to choose from.".to_owned(),
        _ => format!("Choose from: {}.", known.iter().take(40).copied().collect::<Vec<_>>().join(", ")),
    }
}

/// Tells values apart within one run of one build; not for storing.
pub fn fingerprint(value: impl std::fmt::Debug) -> u64 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    BuildHasherDefault::<DefaultHasher>::default().hash_one(format!("{value:?}"))
}

/// Seconds from a recording's start as a clock shows them, to the tenth: `0:07.5`, `12:30` or `3:05:00`.
pub(crate) fn clock(seconds: f64) -> String {
    let tenths = (10.0 * seconds).round() as u64;
    let (hours, minutes, whole) = (tenths / 36_000, tenths / 600 % 60, tenths / 10 % 60);
    let part = if tenths.is_multiple_of(10) { String::new() } else { format!(".{}", tenths % 10) };
    if hours > 0 { format!("{hours}:{minutes:02}:{whole:02}{part}") } else { format!("{minutes}:{whole:02}{part}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_four_digits_and_lose_trailing_zeros() {
        let written = [0.5, 57.6, 1200.0, 0.123456, 3.2e-13, -0.0, 1e7].map(number);
        assert_eq!(written, ["0.5", "57.6", "1200", "0.1235", "3.2e-13", "0", "1e7"]);
    }

    #[test]
    fn long_lists_are_cut_short() {
        assert_eq!(list(["a", "b", "c"]), "a, b and c");
        assert_eq!(list((0..20).map(|i| i.to_string())), "0, 1, 2, 3, 4, 5, 6, 7 and 12 more");
    }
}
