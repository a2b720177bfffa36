//! MATLAB's values, whichever version saved them.

use super::super::matrix::Matrix;

/// Deeper values are left unread.
pub const MAX_DEPTH: usize = 8;
pub const MAX_VALUES: usize = 2_000_000;
/// Fields of EEGLAB and FieldTrip that can be vast, and say nothing about the samples.
pub const PASSED_OVER: [&str; 9] =
    ["cfg", "urevent", "urchanlocs", "epoch", "etc", "dipfit", "reject", "balance", "orig"];

pub enum Value {
    Numbers(Matrix),
    /// A character array's rows.
    Text(Vec<String>),
    Cells(Vec<Value>),
    /// The fields of every element, one element after another.
    Struct(Vec<(String, Value)>),
    /// Empty, sparse, complex or opaque.
    Unread,
}

impl Value {
    /// A character array of `rows`, from its codes in column-major order.
    pub fn text_of(codes: &[f64], rows: u64) -> Self {
        let rows = rows.clamp(1, codes.len().max(1) as u64) as usize;
        Self::Text((0..rows).map(|row| characters(codes.iter().skip(row).step_by(rows))).collect())
    }

    /// A field of each element of a structure.
    pub fn each<'a>(&'a self, field: &'a str) -> impl Iterator<Item = &'a Self> {
        let fields = if let Self::Struct(fields) = self { &fields[..] } else { &[] };
        fields.iter().filter(move |(name, _)| name == field).map(|(_, value)| value)
    }

    /// A field of the first element; unread if there is none.
    pub fn field<'a>(&'a self, field: &'a str) -> &'a Self {
        self.each(field).next().unwrap_or(&Self::Unread)
    }

    pub fn matrix(&self) -> Option<&Matrix> {
        if let Self::Numbers(matrix) = self { Some(matrix) } else { None }
    }

    pub fn number(&self) -> Option<f64> {
        self.matrix().filter(|matrix| matrix.count() == 1)?.values(1).ok()?.pop().filter(|number| number.is_finite())
    }

    pub fn strings(&self) -> Vec<String> {
        match self {
            Self::Text(rows) => rows.clone(),
            Self::Cells(cells) => cells.iter().flat_map(Self::strings).collect(),
            _ => Vec::new(),
        }
    }

    /// Text, or a number spelt out.
    pub fn label(&self) -> String {
        self.number().map_or_else(|| self.strings().concat(), |number| number.to_string())
    }

    /// The structures that have all these fields, with their names: this one, which has none, and its own fields.
    pub fn having<'a>(&'a self, wanted: &[&str]) -> Vec<(&'a str, &'a Self)> {
        let Self::Struct(fields) = self else { return Vec::new() };
        let all = [("", self)].into_iter().chain(fields.iter().map(|(name, value)| (name.as_str(), value)));
        all.filter(|(_, value)| wanted.iter().all(|field| value.each(field).next().is_some())).collect()
    }
}

pub fn characters<'a>(codes: impl IntoIterator<Item = &'a f64>) -> String {
    let text: String =
        codes.into_iter().take_while(|&&code| code != 0.0).filter_map(|&code| char::from_u32(code as u32)).collect();
    text.trim().to_owned()
}

pub fn too_many() -> crate::problem::Problem {
    crate::problem::Problem::new("it holds more than 2 million variables and fields", "Save the samples' matrix alone.")
}
