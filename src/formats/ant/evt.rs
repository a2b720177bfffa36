//! eego's `.evt` file: a list of objects, each a class name followed by that class's fields. No object states its
//! length, so reading stops at the first one whose layout is unknown.

use super::super::{MAX_ANNOTATIONS, encoding};
use super::clock::Timestamp;

pub struct Event {
    pub time: Timestamp,
    pub seconds: f64,
    /// What kind of event it is, such as `Event Marker`.
    pub name: String,
    /// The trigger's number, or zero.
    pub code: i32,
    pub condition: String,
    pub description: String,
}

/// The events up to the first that cannot be read, and whether they are all that the file lists.
pub fn parse(bytes: &[u8]) -> (Vec<Event>, bool) {
    let mut reader = Reader { rest: bytes, version: 0 };
    let Some(count) = reader.heading() else { return (Vec::new(), false) };
    let events: Vec<Event> = (0..count).map_while(|_| reader.event()).take(MAX_ANNOTATIONS).collect();
    let is_complete = events.len() == count as usize;
    (events, is_complete)
}

/// The value of one of an event's named properties.
enum Value {
    Integer(i32),
    Text(String),
    Other,
}

struct Reader<'a> {
    rest: &'a [u8],
    /// Of the file's layout. Later versions have more fields.
    version: u32,
}

impl<'a> Reader<'a> {
    /// Reads up to the first event, and gives the number of events.
    fn heading(&mut self) -> Option<u32> {
        let _file_times = self.bytes(12)?;
        self.version = self.u32()?;
        let _compression_and_encryption = self.bytes(8)?;
        // The layout of events from before they had properties is unknown.
        if self.version < 19 || self.class()? != "class dcEventsLibrary_c" {
            return None;
        }
        let _list_name = self.text()?;
        self.u32()
    }

    fn event(&mut self) -> Option<Event> {
        let class = self.class()?;
        let mut event = self.common_fields()?;
        match class.as_str() {
            "class dcEventMarker_c" => {
                let _channel_and_reference = [self.text()?, self.text()?];
                self.description(&mut event)?;
                let _display_options = self.bytes(match self.version {
                    ..35 => 0,
                    35..103 => 2,
                    103.. => 5,
                })?;
            }
            "class dcArtefactEvent_c" => {
                let _channel_and_reference = [self.text()?, self.text()?];
                if self.version >= 174 {
                    self.description(&mut event)?;
                }
            }
            "class dcEpochEvent_c" => {
                let _obsolete = self.bytes(if self.version < 33 { 4 } else { 0 })?;
            }
            _ => return None,
        }
        Some(event)
    }

    fn common_fields(&mut self) -> Option<Event> {
        let _number_and_guid = self.bytes(20)?;
        let _inner_class = self.class()?;
        let name = self.text()?;
        if self.version >= 78 {
            let _displayed_name = self.text()?;
        }
        let _type_and_state = self.bytes(9)?;
        let seconds = self.f64()?;
        let _duration_offset = self.f64()?;
        let time = Timestamp { days: self.f64()?, seconds: self.f64()? };
        let mut event = Event { time, seconds, name, code: 0, condition: String::new(), description: String::new() };
        for _ in 0..self.u32()? {
            match (self.text()?.as_str(), self.value()?) {
                ("EventCode", Value::Integer(code)) => event.code = code,
                ("Condition", Value::Text(text)) => event.condition = text,
                ("Name:", Value::Text(text)) => event.description = text,
                _ => {}
            }
            let _unit = self.text()?;
        }
        Some(event)
    }

    fn description(&mut self, event: &mut Event) -> Option<()> {
        let description = self.text()?;
        if !description.is_empty() {
            event.description = description;
        }
        Some(())
    }

    /// A Windows `VARIANT`: the code of a type, then a value of that type.
    fn value(&mut self) -> Option<Value> {
        const I16: u16 = 2;
        const I32: u16 = 3;
        const UTF_16: u16 = 8;
        const ARRAY_OR_REFERENCE: u16 = 0x6000;
        Some(match self.u16()? {
            I16 => Value::Integer((self.u16()? as i16).into()),
            I32 => Value::Integer(self.u32()? as i32),
            UTF_16 => {
                let length = self.u32()?;
                let units = self.bytes(length)?.as_chunks().0.iter().map(|&unit| u16::from_le_bytes(unit));
                Value::Text(String::from_utf16_lossy(&units.collect::<Vec<_>>()).trim_end_matches('\0').to_owned())
            }
            // One placeholder shows the type of the elements, and their number comes next. Impedances are stored so.
            code if code & ARRAY_OR_REFERENCE != 0 => {
                let width = fixed_width(self.u16()?)?;
                if width > 0 {
                    self.bytes(width)?;
                    let count = self.u32()?;
                    self.bytes(count.checked_mul(width)?)?;
                }
                Value::Other
            }
            code => {
                self.bytes(fixed_width(code)?)?;
                Value::Other
            }
        })
    }

    /// The name of an object's class; empty where there is no object.
    fn class(&mut self) -> Option<String> {
        match self.u32()? {
            0 => Some(String::new()),
            u32::MAX => self.text(),
            _ => None,
        }
    }

    /// Text after its length. A length of all ones means that a wider length follows.
    fn text(&mut self) -> Option<String> {
        let mut length = u32::from(self.bytes(1)?[0]);
        if length == 0xff {
            length = self.u16()?.into();
        }
        if length == 0xffff {
            length = self.u32()?;
        }
        Some(encoding::eight_bit(self.bytes(length)?).into_owned())
    }

    fn bytes(&mut self, count: u32) -> Option<&'a [u8]> {
        self.rest.split_off(..count as usize)
    }

    fn u16(&mut self) -> Option<u16> {
        self.bytes(2)?.try_into().ok().map(u16::from_le_bytes)
    }

    fn u32(&mut self) -> Option<u32> {
        self.bytes(4)?.try_into().ok().map(u32::from_le_bytes)
    }

    fn f64(&mut self) -> Option<f64> {
        self.bytes(8)?.try_into().ok().map(f64::from_le_bytes)
    }
}

/// The bytes in a `VARIANT` that is empty (0), null (1), an integer (2, 3, 19) or a float (4, 5).
fn fixed_width(code: u16) -> Option<u32> {
    match code {
        0 | 1 => Some(0),
        2 => Some(2),
        3 | 4 | 19 => Some(4),
        5 => Some(8),
        _ => None,
    }
}
