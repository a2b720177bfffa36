//! Numbers as spreadsheets display them, with their digits in threes.

use super::sheet;
use crate::problem::{Problem, Result};
use crate::text;

/// Whether a whole part's groups of digits are those of thousands.
pub(super) fn are_threes<'a>(first: &str, rest: impl IntoIterator<Item = &'a str>) -> bool {
    (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.into_iter().all(|group| group.len() == 3)
}

/// `cell` without `mark`, if that divides its whole part into threes.
fn ungrouped(cell: &str, mark: char) -> Option<String> {
    let digits = cell.trim_start_matches(['-', '−', '+']);
    let whole = digits.split(|c: char| !c.is_ascii_digit() && c != mark).next()?;
    let (first, rest) = whole.split_once(mark)?;
    let is_grouped = are_threes(first, rest.split(mark));
    Some(cell.replace(mark, "")).filter(|plain| is_grouped && sheet::number(plain).is_some())
}

/// Takes the marks out of one table's cells. `1,300` could be either number, so the table's other fractions decide.
pub fn remove_marks(mut cells: Vec<&mut String>) -> Result<()> {
    let is_decimal = |sign: char| {
        cells.iter().any(|cell| cell.contains(sign) && sheet::number(cell).is_some() && ungrouped(cell, sign).is_none())
    };
    let (has_points, has_commas) = (is_decimal('.'), is_decimal(','));
    for cell in &mut cells {
        let Some(plain) = [' ', '\'', '’', ',', '.'].into_iter().find_map(|mark| ungrouped(cell, mark)) else {
            continue;
        };
        let is_grouped = match (sheet::number(cell), cell.contains(',')) {
            (None, _) => true,
            (_, false) => has_commas && !has_points,
            (_, true) if has_commas || has_points => !has_commas,
            (_, true) => {
                return Err(Problem::new(
                    format!("{} could be {plain} or {}", text::quoted(cell), cell.replace(',', ".")),
                    "Save the table with decimal points and no marks between thousands.",
                ));
            }
        };
        if is_grouped {
            **cell = plain;
        }
    }
    Ok(())
}
