//! As much of a MAT 5 file as an EEGLAB dataset needs.

pub enum Value {
    Empty,
    Number(f64),
    Text(String),
    /// The fields' names, and each element's values in that order.
    Structs(Vec<&'static str>, Vec<Vec<Value>>),
}

const INT8: u32 = 1;
const INT32: u32 = 5;
const UINT32: u32 = 6;
const DOUBLE: u32 = 9;
const MATRIX: u32 = 14;
const UTF16: u32 = 17;
const FIELD_NAME_BYTES: usize = 32;

/// A file that holds this one variable.
pub fn file(name: &str, value: &Value) -> Vec<u8> {
    let mut bytes = format!("{:116}", "MATLAB 5.0 MAT-file, written by Entrospect").into_bytes();
    bytes.extend([0; 8]);
    bytes.extend(b"\x00\x01IM");
    bytes.extend(value.matrix(name));
    bytes
}

fn element(kind: u32, content: &[u8]) -> Vec<u8> {
    let mut bytes = [&kind.to_le_bytes(), &(content.len() as u32).to_le_bytes(), content].concat();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

impl Value {
    pub fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    pub fn one_struct(fields: Vec<(&'static str, Self)>) -> Self {
        let (names, values) = fields.into_iter().unzip();
        Self::Structs(names, vec![values])
    }

    fn matrix(&self, name: &str) -> Vec<u8> {
        let [struct_class, char_class, double_class] = [2_u32, 4, 6];
        let (class, columns, content) = match self {
            Self::Empty => (double_class, 0, element(DOUBLE, &[])),
            Self::Number(number) => (double_class, 1, element(DOUBLE, &number.to_le_bytes())),
            Self::Text(text) => {
                // MATLAB and SciPy count a character outside the basic plane differently.
                let units = text.chars().map(|letter| u16::try_from(u32::from(letter)).unwrap_or(0xfffd));
                let bytes: Vec<u8> = units.flat_map(u16::to_le_bytes).collect();
                (char_class, bytes.len() / 2, element(UTF16, &bytes))
            }
            Self::Structs(_, elements) if elements.is_empty() => return Self::Empty.matrix(name),
            Self::Structs(names, elements) => (struct_class, elements.len(), struct_content(names, elements)),
        };
        let shape = [u32::from(columns > 0), columns as u32].map(u32::to_le_bytes).concat();
        let flags = [class, 0].map(u32::to_le_bytes).concat();
        element(
            MATRIX,
            &[element(UINT32, &flags), element(INT32, &shape), element(INT8, name.as_bytes()), content].concat(),
        )
    }
}

fn struct_content(names: &[&str], elements: &[Vec<Value>]) -> Vec<u8> {
    // MATLAB wants the names' length in the short form of an element, whose size shares a word with its kind.
    let mut bytes = [INT32 | 4 << 16, FIELD_NAME_BYTES as u32].map(u32::to_le_bytes).concat();
    let padded = |name: &&str| name.bytes().chain(std::iter::repeat(0)).take(FIELD_NAME_BYTES).collect::<Vec<u8>>();
    bytes.extend(element(INT8, &names.iter().flat_map(padded).collect::<Vec<u8>>()));
    bytes.extend(elements.iter().flatten().flat_map(|value| value.matrix("")));
    bytes
}
