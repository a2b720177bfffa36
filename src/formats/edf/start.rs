//! When a file starts. It serves only to align two files or put them in order, and is not kept.

const DAY: f64 = 86_400.0;
/// The date of a file that withholds it.
const NO_DATE: [u8; 3] = [1, 1, 85];

#[derive(Clone, Copy)]
pub struct Start {
    /// Counted from an arbitrary one.
    day: Option<f64>,
    seconds: f64,
}

impl Start {
    /// Of `dd.mm.yy` and `hh.mm.ss`. Midnight on no date is how a file withholds its time too.
    pub(super) fn read(date: &str, time: &str) -> Option<Self> {
        let numbers = |written: &str| -> Option<[u8; 3]> {
            let parts = written.split(['.', ':']).map(|part| part.trim().parse().ok());
            parts.collect::<Option<Vec<u8>>>()?.try_into().ok()
        };
        let seconds = numbers(time)?.iter().fold(0.0, |sum, &part| sum * 60.0 + f64::from(part));
        let day = numbers(date).filter(|date| *date != NO_DATE && (1..=12).contains(&date[1])).map(day_number);
        (day.is_some() || seconds > 0.0).then_some(Self { day, seconds })
    }

    /// `None` with no date.
    pub fn in_days(self) -> Option<f64> {
        Some(self.day? + self.seconds / DAY)
    }

    /// The seconds from the `other` to this one, and whether their dates lie too far apart to be believed. Without dates
    /// to go by, the two are taken to lie within half a day.
    pub fn after(self, other: Self) -> (f64, bool) {
        let later = self.seconds - other.seconds;
        match self.day.zip(other.day).map(|(own, other)| own - other) {
            // Some programs keep the evening's date past midnight, so the same date settles nothing if this one is earlier.
            Some(days) if days.abs() <= 1.0 && days * DAY + later > -DAY / 2.0 => (days * DAY + later, false),
            days => ((later + DAY / 2.0).rem_euclid(DAY) - DAY / 2.0, days.is_some_and(|days| days.abs() > 1.0)),
        }
    }
}

/// Two digits stand for 1985 to 2084. Years are counted from March, so that a leap day is the last.
fn day_number([day, month, year]: [u8; 3]) -> f64 {
    let year = u32::from(year) + if year < 85 { 100 } else { 0 } - u32::from(month < 3);
    let months = (u32::from(month) + 9) % 12;
    f64::from(365 * year + year / 4 + (153 * months + 2) / 5 + u32::from(day))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_start_is_timed_from_another_across_midnight_months_and_years() {
        let start = |written: &str| Start::read(&written[..8], &written[9..]);
        for (first, second, wanted) in [
            ("01.01.20 22.00.00", "02.01.20 00.00.00", (7200.0, false)),
            ("29.02.20 06.00.00", "01.03.20 05.00.00", (82_800.0, false)),
            ("31.12.99 23.59.30", "01.01.00 00.00.00", (30.0, false)),
            ("05.05.21 23.00.00", "05.05.21 00.30.00", (5400.0, false)),
            ("01.01.85 10.00.00", "05.05.21 09.59.00", (-60.0, false)),
            ("01.01.20 22.00.00", "01.05.21 22.00.30", (30.0, true)),
        ] {
            assert_eq!(start(second).unwrap().after(start(first).unwrap()), wanted, "{first}, {second}");
        }
        assert!(start("01.01.85 00.00.00").is_none());
    }
}
