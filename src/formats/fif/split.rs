//! The parts of a split FIF file. Each names the next, but processing renames them and leaves those names stale.

use super::super::Place;
use super::tags::{Tag, Tags};
use super::{MEASUREMENT, MEASUREMENT_INFO, first_sample};
use crate::problem::Result;

#[derive(Clone, Copy)]
pub enum Role {
    Previous = 1,
    Next = 2,
}

/// The name that the file gives to a neighbouring part, if it has one.
pub fn named(tags: &Tags, role: Role) -> Result<Option<String>> {
    let (reference, [role_tag, name_tag]) = (118, [115, 118]);
    for block in tags.blocks(reference, &[0, MEASUREMENT, super::RAW[0], super::RAW[1], super::RAW[2]]) {
        if block.get(role_tag, Tag::numbers)? == [f64::from(role as u8)] {
            let path = block.get(name_tag, Tag::text)?;
            return Ok(Some(path.rsplit(['/', '\\']).next().unwrap_or_default().to_owned()));
        }
    }
    Ok(None)
}

/// What the acquisition software and BIDS would call part `number`, counting the first as zero.
fn conventional(first: &str, number: usize) -> String {
    match first.rfind(".fif") {
        _ if first.contains("_split-01") => first.replace("_split-01", &format!("_split-{:02}", number + 1)),
        Some(at) => format!("{}-{number}{}", &first[..at], &first[at..]),
        None => format!("{first}-{number}"),
    }
}

/// What two parts of one acquisition have in common.
fn identity(tags: &Tags) -> Vec<Vec<u8>> {
    let (rate, channel, date) = (201, 203, 204);
    let shared = tags.within(&[MEASUREMENT_INFO]).filter(|tag| [rate, channel, date].contains(&tag.kind));
    shared.filter_map(|tag| tag.fields().ok()).map(|fields| fields.bytes).collect()
}

/// Part `number` after `first`: the file that goes on from sample `from`. Where its name gives no clue it must be the only
/// such file, since other subjects' parts may start at the same sample.
pub fn next(first: &Place, (tags, stated): (&Tags, &str), number: usize, from: Option<f64>) -> Option<(Place, Tags)> {
    let fitting = |place: Place| {
        let source =
            place.source().ok().filter(|source| source.up_to(0, 8).is_ok_and(|head| head == super::SIGNATURE))?;
        let own = Tags::read(&source).ok()?;
        let follows = from.is_none_or(|from| first_sample(&own) == from);
        (follows && identity(&own) == identity(tags) && !first.parts().contains(&place.path)).then_some((place, own))
    };
    let by_name =
        [&conventional(first.name(), number), stated].into_iter().find_map(|name| fitting(first.beside(name)?));
    by_name.or_else(|| {
        let mut others =
            first.neighbours(|name| from.is_some() && name.contains(".fif")).into_iter().filter_map(fitting);
        others.next().filter(|_| others.next().is_none())
    })
}
