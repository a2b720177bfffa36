//! The works that the methods text cites, found by how it cites them.

struct Work {
    /// As the text has it.
    cited_as: &'static str,
    /// BibTeX's: article, inproceedings or misc.
    kind: &'static str,
    authors: &'static str,
    title: &'static str,
    venue: &'static str,
    volume: &'static str,
    pages: &'static str,
    year: &'static str,
    /// Empty where none is known.
    doi: &'static str,
}

/// A line for each work, with its fields in order.
fn cited_in(text: &str) -> impl Iterator<Item = Work> {
    let work = |line: &'static str| {
        let [cited_as, kind, authors, title, venue, volume, pages, year, doi] =
            line.split('|').map(str::trim).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        Some(Work { cited_as, kind, authors, title, venue, volume, pages, year, doi })
    };
    include_str!("citations.txt").lines().filter_map(work).filter(move |work| text.contains(work.cited_as))
}

pub fn references(text: &str) -> Vec<String> {
    let written = |work: Work| {
        let authors = work.authors.replace(" and others", " et al.").replace(", ", " ").replace(" and ", ", ");
        let place = format!("{} {}:{}", work.venue, work.volume, work.pages.replace("--", "–"));
        let year = if work.year.is_empty() { String::new() } else { format!(" ({})", work.year) };
        let doi = if work.doi.is_empty() { String::new() } else { format!(" doi:{}", work.doi) };
        format!("{authors}{year}. {}. {}.", work.title, place.trim_matches([' ', ':']))
            .replace(". .", ".")
            .replace("..", ".")
            + &doi
    };
    cited_in(text).map(written).collect()
}

pub fn bibtex(text: &str) -> String {
    let entry = |work: Work| {
        let key: String =
            work.cited_as.split(' ').next().unwrap_or_default().to_lowercase().replace('ó', "o").replace('á', "a");
        let title = format!("{{{}}}", work.title);
        let fields = [
            ("author", work.authors),
            ("title", &title),
            (if work.kind == "inproceedings" { "booktitle" } else { "journal" }, work.venue),
            ("volume", work.volume),
            ("pages", work.pages),
            ("year", work.year),
            ("doi", work.doi),
        ];
        let fields: String = fields
            .iter()
            .filter(|(_, value)| !value.is_empty())
            .map(|(name, value)| format!("  {name} = {{{value}}},\n"))
            .collect();
        format!("@{}{{{key}{},\n{fields}}}\n\n", work.kind, work.year)
    };
    let own =
        format!("@misc{{entrospect,\n  title = {{{{Entrospect}}}},\n  note = {{Version {}}},\n}}\n", crate::VERSION);
    cited_in(text).map(entry).chain([own]).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_measures_source_has_its_reference() {
        for source in crate::measures::all().flat_map(|measure| measure.source.split("; ")) {
            assert_eq!(super::references(source).len(), 1, "{source}");
        }
    }
}
