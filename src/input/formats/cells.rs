//! A compact list of cells, for the rows of a file whose header is not known yet.

use chrono::NaiveDate;

use crate::input::cell::FileCell;

#[derive(Clone, Copy, Debug)]
enum Slot {
    Empty,
    Number(f64),
    Percent(f64),
    Date(NaiveDate),
    Text { start: usize, length: u32 },
    Broken { start: usize, length: u32 },
}

/// Cells of any kind, with their texts in one buffer.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    texts: String,
    slots: Vec<Slot>,
}

impl Cells {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline(always)]
    pub fn push(&mut self, cell: FileCell) {
        let mut keep = |text: &str| {
            let text = &text[..text.floor_char_boundary(u32::MAX as usize)];
            self.texts.push_str(text);
            (self.texts.len() - text.len(), text.len() as u32)
        };
        let slot = match cell {
            FileCell::Empty => Slot::Empty,
            FileCell::Number(number) => Slot::Number(number),
            FileCell::Percent(number) => Slot::Percent(number),
            FileCell::Date(date) => Slot::Date(date),
            FileCell::Text(text) => {
                let (start, length) = keep(text);
                Slot::Text { start, length }
            }
            FileCell::Broken(text) => {
                let (start, length) = keep(text);
                Slot::Broken { start, length }
            }
        };
        self.slots.push(slot);
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> FileCell<'_> {
        match self.slots[place] {
            Slot::Empty => FileCell::Empty,
            Slot::Number(number) => FileCell::Number(number),
            Slot::Percent(number) => FileCell::Percent(number),
            Slot::Date(date) => FileCell::Date(date),
            Slot::Text { start, length } => FileCell::Text(&self.texts[start..start + length as usize]),
            Slot::Broken { start, length } => FileCell::Broken(&self.texts[start..start + length as usize]),
        }
    }

    /// Forgets the cells from `length` on.
    pub fn truncate(&mut self, length: usize) {
        self.slots.truncate(length);
    }
}
