//! The tables as one XLSX, with a sheet that explains them.

use super::findings;
use super::tables::{self, Cell, Row};
use crate::problem::{Problem, Result};
use crate::study::cohort::distinct;
use crate::study::{Member, Summary};
use crate::text;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};

/// Excel's own limits, but for the cells, which take about 200 bytes each. A worker must stay under 512 MB.
const MOST_ROWS: usize = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;
const MOST_CELLS: usize = if cfg!(target_arch = "wasm32") { 1_800_000 } else { 2_500_000 };

pub fn write(
    recordings: &[(Member, Summary)],
    wide: &[Row],
    report: &super::Report,
    quality: &[Row],
) -> Result<Vec<u8>> {
    book(recordings, wide, report, quality)
        .map_err(|error| Problem::new(format!("the workbook could not be made ({error})"), "Use the CSV files."))
}

fn book(
    recordings: &[(Member, Summary)],
    wide: &[Row],
    report: &super::Report,
    quality: &[Row],
) -> Result<Vec<u8>, XlsxError> {
    let (mut book, mut explained) = (Workbook::new(), explanations(recordings));
    // A fixed date, so that the same tables make the same file.
    book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    let mut fits = |name: &'static str, rows: usize, columns: usize| {
        let fits = rows <= MOST_ROWS && columns <= MOST_COLUMNS && rows.saturating_mul(columns) <= MOST_CELLS;
        let note = [name, "", "", "Too large for a workbook. The CSV file of this name has all of it."];
        explained.extend((!fits).then(|| note.map(Cell::from).to_vec()));
        fits
    };
    // The longest table is made row by row, since the workbook holds a copy of it.
    let values = recordings.iter().flat_map(|(_, summary)| &summary.series).map(|series| series.sites.len());
    if fits("features", 1 + values.sum::<usize>(), tables::FEATURES.len()) {
        let features = recordings.iter().flat_map(|(member, summary)| tables::features(member, summary));
        add_sheet(&mut book, "features", [tables::header(tables::FEATURES)].into_iter().chain(features))?;
    }
    for (name, rows) in [
        ("features_wide", wide),
        ("statistics", &report.statistics),
        ("quality", quality),
        ("checks", &report.checks),
        ("robustness", &report.robustness),
    ] {
        if (rows.len() > 1 || !["checks", "robustness"].contains(&name)) && fits(name, rows.len(), rows[0].len()) {
            add_sheet(&mut book, name, rows)?;
        }
    }
    add_sheet(&mut book, "columns", explained)?;
    book.save_to_buffer()
}

fn explanations(recordings: &[(Member, Summary)]) -> Vec<Row<'_>> {
    let mut rows = vec![["sheet", "column or measure", "unit", "meaning"].map(Cell::from).to_vec()];
    for (sheet, columns) in [
        ("features", tables::FEATURES),
        ("statistics", findings::STATISTICS),
        ("quality", super::quality::QUALITY),
        ("checks", findings::CHECKS),
        ("robustness", findings::ROBUSTNESS),
    ] {
        rows.extend(columns.iter().map(|&(name, meaning)| [sheet, name, "", meaning].map(Cell::from).to_vec()));
    }
    let wide = "A row for each recording: who it is, the covariates, then a column for each value.";
    rows.push(["features_wide", "measure.band.site", "", wide].map(Cell::from).to_vec());
    let Some((_, first)) = recordings.first() else { return rows };
    let headings = recordings.iter().flat_map(|(_, summary)| &summary.series).map(|series| &series.heading);
    for (measure, title, detail, unit) in
        distinct(headings.map(|heading| (&heading.measure, &heading.title, &heading.detail, &heading.unit)))
    {
        let units =
            distinct(first.sensors.iter().map(|sensor| unit.replace("{}", &format!("({})", sensor.unit.symbol()))));
        let unit = if unit.is_empty() { "unitless".into() } else { units.join(" or ") };
        rows.push(vec![
            "features".into(),
            measure.into(),
            Cell::Text(unit.into()),
            Cell::Text(format!("{title} {detail}").trim().to_owned().into()),
        ]);
    }
    rows
}

/// The first of the `rows` is the header.
fn add_sheet<'a>(
    book: &mut Workbook,
    name: &str,
    rows: impl IntoIterator<Item = impl AsRef<[Cell<'a>]>>,
) -> Result<(), XlsxError> {
    let bold = Format::new().set_bold();
    let sheet = book.add_worksheet().set_name(name)?.set_row_format(0, &bold)?.set_freeze_panes(1, 0)?;
    for (row, cells) in (0..).zip(rows) {
        if row == 0 {
            sheet.set_column_range_width(0, cells.as_ref().len() as u16 - 1, 18)?;
        }
        for (column, cell) in (0..).zip(cells.as_ref()) {
            match cell {
                Cell::Text(cell) => _ = sheet.write_string(row, column, text::shortened(cell, 32_000))?,
                Cell::Number(value) if value.is_finite() => _ = sheet.write_number(row, column, *value)?,
                Cell::Number(_) => {}
            }
        }
    }
    Ok(())
}
