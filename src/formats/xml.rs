//! The little that MFF and XDF need of XML.

use roxmltree::{Document, Node};

/// The parser recurses, so nesting far beyond these formats' is not parsed.
const MAX_DEPTH: i32 = 64;

fn is_shallow(text: &str) -> bool {
    let mut depth = 0;
    text.split('<').skip(1).all(|tag| {
        let is_empty = tag
            .split_once('>')
            .is_some_and(|(inside, _)| inside.ends_with('/') && inside.matches(['"', '\'']).count() % 2 == 0);
        depth = (depth + if tag.starts_with('/') { -1 } else { i32::from(!is_empty && !tag.starts_with(['?', '!'])) })
            .max(0);
        depth <= MAX_DEPTH
    })
}

/// What `read` makes of each element of this name; nothing if the text is not XML.
pub fn each<T>(text: &str, name: &str, read: impl Fn(Node) -> Option<T>) -> Vec<T> {
    let Some(document) = is_shallow(text).then(|| Document::parse(text.trim()).ok()).flatten() else {
        return Vec::new();
    };
    document.descendants().filter(|node| node.has_tag_name(name)).filter_map(read).collect()
}

/// A child's text; empty if there is none.
pub fn text<'a>(parent: Node<'a, '_>, child: &str) -> &'a str {
    parent.children().find(|node| node.has_tag_name(child)).and_then(|node| node.text()).unwrap_or_default().trim()
}

pub fn number(parent: Node, child: &str) -> Option<f64> {
    super::sheet::number(text(parent, child))
}

/// The seconds of `2015-07-01T16:24:33.641960-07:00` since 2000, in its own time zone.
pub fn seconds(stamp: &str) -> Option<f64> {
    let mut parts = stamp.split(['-', 'T', ':', '+', 'Z']).map(|part| part.parse::<f64>().ok());
    let [year, month, day, hour, minute, second] = [(); 6].map(|()| parts.next().flatten());
    // Years that start in March end with their leap day.
    let (year, month) = if month? > 2.0 { (year? - 2000.0, month? - 3.0) } else { (year? - 2001.0, month? + 9.0) };
    let days = 365.0 * year + (year / 4.0).floor() + ((153.0 * month + 2.0) / 5.0).floor() + day? + 59.0;
    Some(((days * 24.0 + hour?) * 60.0 + minute?) * 60.0 + second?)
}
