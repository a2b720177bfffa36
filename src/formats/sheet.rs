//! Small tables that people write by hand or in a spreadsheet, such as channel lists and participants.

use super::archive::Archive;
use super::{Source, encoding};
use crate::problem::{Problem, Result};
use calamine::Reader;
use std::io::Cursor;
use unicode_normalization::UnicodeNormalization;

pub const MAX_BYTES: usize = 16 << 20;
const MAX_CELLS: usize = 4_000_000;

/// The rows under a header, with blank rows and anything above the header left out.
pub struct Sheet {
    /// As written, trimmed.
    pub header: Vec<String>,
    /// Each as long as the header.
    pub rows: Vec<Vec<String>>,
}

impl Sheet {
    /// Finds the first row that has one of the `keys` as a cell; `None` if there is none.
    pub fn read(bytes: &[u8], keys: &[&str]) -> Result<Option<Self>> {
        if bytes.len() > MAX_BYTES {
            return Err(Problem::new("the table is larger than 16 MB", "Check that it is the right file."));
        }
        if bytes.starts_with(b"PK") {
            return Self::among(workbook(bytes)?.into_iter().map(|(_, rows)| rows), keys);
        }
        let text = text(bytes)?;
        let lower = text.nfkc().collect::<String>().to_lowercase();
        if !keys.iter().any(|key| key.split('_').all(|word| lower.contains(word))) {
            return Ok(None);
        }
        check_cells(text.bytes().filter(|byte| b"\t;,| \n".contains(byte)).count())?;
        let spaced = || text.lines().map(|line| line.split_whitespace().map(str::to_owned).collect()).collect();
        let readings = (*b"\t;,|").into_iter().map(|separator| separated(&text, separator));
        Self::among(readings.chain(std::iter::once_with(spaced)), keys)
    }

    /// If this was read from a workbook that has other sheets with one of the `keys`: its own name.
    pub(crate) fn name_among_several(&self, bytes: &[u8], keys: &[&str]) -> Option<String> {
        let sheets = workbook(bytes).ok()?.into_iter();
        let tables: Vec<_> = sheets.filter_map(|(name, rows)| Some((name, Self::under_header(rows, keys)?))).collect();
        let (name, _) = tables.iter().find(|(_, table)| table.header == self.header)?;
        (tables.len() > 1).then(|| name.clone())
    }

    /// The first reading with several columns: a wrong separator finds only one, and spaces split names.
    fn among(readings: impl IntoIterator<Item = Vec<Vec<String>>>, keys: &[&str]) -> Result<Option<Self>> {
        let mut narrow = None;
        for mut sheet in readings.into_iter().filter_map(|rows| Self::under_header(rows, keys)) {
            check_cells(sheet.rows.len().saturating_mul(sheet.header.len()))?;
            sheet.rows.iter_mut().for_each(|row| row.resize(sheet.header.len(), String::new()));
            if sheet.header.len() > 1 {
                return Ok(Some(sheet));
            }
            narrow.get_or_insert(sheet);
        }
        Ok(narrow)
    }

    fn under_header(rows: Vec<Vec<String>>, keys: &[&str]) -> Option<Self> {
        // One spelling for accents and full-width letters, or one group would become two.
        let plain = |row: Vec<String>| row.iter().map(|cell| cell.nfkc().collect()).collect::<Vec<String>>();
        let mut rows = rows
            .into_iter()
            .map(plain)
            .filter(|row| row.iter().any(|cell| !cell.is_empty()) && !row[0].starts_with('#'));
        let header = rows.find(|row| row.iter().any(|cell| keys.contains(&key(cell).as_str())))?;
        Some(Self { rows: rows.filter(|row| *row != header).collect(), header })
    }

    /// Whether the header is only a line of running text in the `bytes` that were read, such as a README's.
    pub(crate) fn is_prose(&self, bytes: &[u8]) -> bool {
        let Ok(text) = text(bytes) else { return false };
        let is_header = |line: &&str| !line.contains('\t') && line.split_whitespace().eq(&self.header);
        let lines = text.lines().skip_while(|line| !is_header(line));
        let mut widths = lines.map(|line| line.split_whitespace().count()).filter(|&width| width > 0).peekable();
        let has_no_rows = widths.peek().is_some() && self.rows.is_empty();
        self.header.len() > 1 && (has_no_rows || widths.any(|width| width != self.header.len()))
    }

    /// The index of the column named by the earliest of `keys` that is there.
    pub fn column(&self, keys: &[&str]) -> Option<usize> {
        keys.iter().find_map(|wanted| self.header.iter().position(|cell| key(cell) == *wanted))
    }
}

fn check_cells(count: usize) -> Result<()> {
    let problem = || Problem::new("the table has more than 4 million cells", "Remove the rows and columns not in use.");
    if count > MAX_CELLS { Err(problem()) } else { Ok(()) }
}

/// A heading in lower case with underscores between its words.
pub fn key(heading: &str) -> String {
    let lower = heading.to_lowercase();
    lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

/// A number with a decimal point or comma.
pub fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

/// The ways that a table says "no value".
pub fn is_missing(cell: &str) -> bool {
    ["", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "?", "."]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn text(bytes: &[u8]) -> Result<String> {
    let text = encoding::text_of(bytes)
        .ok_or_else(|| Problem::new("this is not a text or XLSX table", "Save it as CSV, TSV or XLSX."))?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

pub(super) fn separated(text: &str, separator: u8) -> Vec<Vec<String>> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let cell = |cell: &str| cell.trim().trim_matches('"').trim().to_owned();
    // The reader's own iterator would copy, for every row, a buffer as large as the longest.
    let (mut record, mut rows) = (csv::StringRecord::new(), Vec::new());
    while let Ok(true) = reader.read_record(&mut record) {
        rows.push(record.iter().map(cell).collect());
    }
    rows
}

/// The name and the cells of every sheet that is not hidden.
fn workbook(bytes: &[u8]) -> Result<Vec<(String, Vec<Vec<String>>)>> {
    const MAX_ROWS: u32 = 100_000;
    const MAX_COLUMNS: u32 = 1_000;
    // The workbook's reader unpacks whatever it finds.
    let archive = Archive::of(Source::new(bytes.to_vec()))?;
    for member in archive.members.keys().filter_map(|name| archive.source(name)) {
        member?.small("unpacked content")?;
    }
    let unreadable = |why: calamine::XlsxError| {
        Problem::new(format!("this is not a readable XLSX workbook ({why})"), "Save it as CSV.")
    };
    let mut book = calamine::Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut sheets, mut held) = (Vec::new(), 0);
    let shown = book.sheets_metadata().iter().filter(|sheet| sheet.visible == calamine::SheetVisible::Visible);
    for name in shown.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        // Cell by cell, since one stray cell in a far corner would make a whole range enormous.
        let Ok(mut cells) = book.worksheet_cells_reader(&name) else { continue };
        let mut rows: Vec<Vec<String>> = Vec::new();
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            let (row, column) = cell.get_position();
            if row < MAX_ROWS && column < MAX_COLUMNS {
                held += (row as usize + 1).saturating_sub(rows.len());
                rows.resize_with(rows.len().max(row as usize + 1), Vec::new);
                let row = &mut rows[row as usize];
                held += (column as usize + 1).saturating_sub(row.len());
                check_cells(held)?;
                row.resize(row.len().max(column as usize + 1), String::new());
                row[column as usize] = calamine::Data::from(cell.get_value().clone()).to_string().trim().to_owned();
            }
        }
        sheets.push((name, rows));
    }
    Ok(sheets)
}
