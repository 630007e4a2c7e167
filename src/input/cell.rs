//! Cells as a file holds them, and compact lists of them.

use std::borrow::Cow;

use chrono::NaiveDate;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileCell<'a> {
    Empty,
    Number(f64),
    /// A number that a workbook shows as a percentage: 0.025 for 2.5%.
    Percent(f64),
    Date(NaiveDate),
    /// Trimmed, and never empty.
    Text(&'a str),
    /// What a workbook shows in place of a value, such as `#REF!`.
    Broken(&'a str),
}

impl<'a> FileCell<'a> {
    /// A text without its padding.
    pub fn trimmed(text: &'a str) -> Self {
        match text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}')) {
            "" => Self::Empty,
            text => Self::Text(text),
        }
    }

    pub fn is_empty(self) -> bool {
        matches!(self, Self::Empty)
    }

    /// The cell as the user would write it.
    pub fn text(self) -> Cow<'a, str> {
        match self {
            Self::Empty => "".into(),
            Self::Number(number) if !number.is_finite() => "NaN or infinity".into(),
            Self::Number(number) if number.abs() > 1e20 => format!("{number:e}").into(),
            Self::Number(number) => number.to_string().into(),
            Self::Date(date) => date.to_string().into(),
            Self::Text(text) | Self::Broken(text) => text.into(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Slot {
    Empty,
    Number(f64),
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

    pub fn push(&mut self, cell: FileCell) {
        let mut keep = |text: &str| {
            let text = &text[..text.floor_char_boundary(u32::MAX as usize)];
            self.texts.push_str(text);
            (self.texts.len() - text.len(), text.len() as u32)
        };
        let slot = match cell {
            FileCell::Empty => Slot::Empty,
            FileCell::Number(number) => Slot::Number(number),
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

impl<'a> FromIterator<FileCell<'a>> for Cells {
    fn from_iter<I: IntoIterator<Item = FileCell<'a>>>(cells: I) -> Self {
        let cells = cells.into_iter();
        let mut list = Self { texts: String::new(), slots: Vec::with_capacity(cells.size_hint().0) };
        for cell in cells {
            list.push(cell);
        }
        list
    }
}

/// The cells of one column.
#[derive(Clone, Debug)]
pub enum Column {
    /// NaN is an empty cell. A NaN in the file is kept as infinity, which no field admits.
    Numbers(Vec<f64>),
    Mixed(Cells),
}

impl Column {
    pub fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Mixed(cells) => cells.len(),
        }
    }

    #[inline(always)]
    pub fn get(&self, row: usize) -> FileCell<'_> {
        match self {
            Self::Numbers(numbers) if numbers[row].is_nan() => FileCell::Empty,
            Self::Numbers(numbers) => FileCell::Number(numbers[row]),
            Self::Mixed(cells) => cells.get(row),
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = FileCell<'_>> {
        (0..self.len()).map(|row| self.get(row))
    }

    /// The cells that are still text.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let rows = if matches!(self, Self::Mixed(_)) { self.len() } else { 0 };
        self.cells().take(rows).filter_map(|cell| if let FileCell::Text(text) = cell { Some(text) } else { None })
    }

    pub fn append(&mut self, other: Self) {
        match (&mut *self, &other) {
            (Self::Numbers(numbers), Self::Numbers(more)) => numbers.extend(more),
            (Self::Mixed(cells), _) => {
                for cell in other.cells() {
                    cells.push(cell);
                }
            }
            (Self::Numbers(_), Self::Mixed(_)) => *self = Self::Mixed(self.cells().chain(other.cells()).collect()),
        }
    }

    /// The same column with only the `rows` given.
    pub fn select(&self, rows: &[usize]) -> Self {
        match self {
            Self::Numbers(numbers) => Self::Numbers(rows.iter().map(|row| numbers[*row]).collect()),
            Self::Mixed(cells) => Self::Mixed(rows.iter().map(|row| cells.get(*row)).collect()),
        }
    }
}
