//! Cells of CSV. Numbers are written in full, and a missing one is empty.

/// A user's text as a cell. An apostrophe keeps a spreadsheet from running it as a formula.
pub fn text(cell: &str) -> String {
    let guard =
        if cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']) { "'" } else { "" };
    match cell.contains([',', ';', '"', '\n', '\r', '\t']) {
        true => format!("\"{guard}{}\"", cell.replace('"', "\"\"")),
        false => format!("{guard}{cell}"),
    }
}

pub fn number(value: f64) -> String {
    match value.abs() {
        size if !size.is_finite() => String::new(),
        size if size != 0.0 && !(1e-4..1e15).contains(&size) => format!("{value:e}"),
        _ => value.to_string(),
    }
}

/// Texts, then numbers.
pub fn line<T: AsRef<str>>(texts: impl IntoIterator<Item = T>, numbers: impl IntoIterator<Item = f64>) -> String {
    let cells: Vec<String> =
        texts.into_iter().map(|cell| text(cell.as_ref())).chain(numbers.into_iter().map(number)).collect();
    cells.join(",") + "\n"
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_formula_stays_text_and_a_negative_number_a_number() {
        assert_eq!(["=1+1", "a,\"b\"", "@x", "Fp1"].map(super::text), ["'=1+1", "\"a,\"\"b\"\"\"", "'@x", "Fp1"]);
        assert_eq!([-0.5, 2.5e-26, f64::NAN].map(super::number), ["-0.5", "2.5e-26", ""]);
    }
}
