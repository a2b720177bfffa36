//! Which of the recordings given now is which of a saved study's.

use serde::Deserialize;

#[derive(Deserialize)]
pub struct Identity {
    /// See [`super::content_hash`].
    pub sha256: String,
    /// Each path that it is known by.
    pub names: Vec<String>,
}

/// For each saved recording, its place among those given: the same content under the same name, or else renamed, or
/// else other content under its name.
pub fn rejoin(saved: &[Identity], given: &[Identity]) -> Vec<Option<usize>> {
    let (mut places, mut is_taken) = (vec![None; saved.len()], vec![false; given.len()]);
    for (by_content, by_name) in [(true, true), (true, false), (false, true)] {
        for (entry, place) in saved.iter().zip(&mut places).filter(|(_, place)| place.is_none()) {
            let fits = |other: &Identity| {
                // Two files that could not be read are not thereby the same.
                (!by_content || (other.sha256 == entry.sha256 && !entry.sha256.is_empty()))
                    && (!by_name || other.names.iter().any(|name| entry.names.contains(name)))
            };
            *place = given.iter().zip(&is_taken).position(|(other, is_taken)| !is_taken && fits(other));
            if let Some(place) = *place {
                is_taken[place] = true;
            }
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    fn all(files: &[(&str, &str)]) -> Vec<Identity> {
        files.iter().map(|&(name, sum)| Identity { sha256: sum.into(), names: vec![name.into()] }).collect()
    }

    #[test]
    fn content_counts_for_more_than_a_name() {
        let saved = all(&[("a", "1"), ("b", "2"), ("copy", "1"), ("changed", "3"), ("gone", "4"), ("unread", "")]);
        let given = all(&[("copy", "1"), ("a", "2"), ("b", "1"), ("changed", "5"), ("other/gone", "6"), ("new", "")]);
        assert_eq!(rejoin(&saved, &given), [Some(2), Some(1), Some(0), Some(3), None, None]);
    }
}
