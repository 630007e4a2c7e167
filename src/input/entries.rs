//! The columns of a checked table, by the names of their fields.

use polars_arrow::array::{Array, Float64Array, Utf8ViewArray};
use rustc_hash::FxHashMap;

use super::cell::FileCell;
use super::field::{Field, Need};

/// Where a name leads: its field, and its column of the frame if a file has one.
pub struct Entry {
    name: Box<str>,
    pub field: Field,
    pub values: Values,
}

pub enum Values {
    Absent,
    /// NaN is an empty cell.
    Numbers(Float64Array),
    /// A null is an empty cell.
    Texts(Utf8ViewArray),
}

impl Entry {
    #[inline(always)]
    pub fn cell(&self, row: usize) -> FileCell<'_> {
        match &self.values {
            Values::Numbers(numbers) if !numbers.value(row).is_nan() => FileCell::Number(numbers.value(row)),
            Values::Texts(texts) => texts.get(row).map_or(FileCell::Empty, FileCell::Text),
            _ => FileCell::Empty,
        }
    }

    /// A number, or its field's default.
    #[inline(always)]
    pub fn number(&self, row: usize) -> Option<f64> {
        match (&self.values, self.field.need) {
            (Values::Numbers(numbers), _) if !numbers.value(row).is_nan() => Some(numbers.value(row)),
            (_, Need::Default(number)) => Some(number),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn text(&self, row: usize) -> Option<&str> {
        if let Values::Texts(texts) = &self.values { texts.get(row) } else { None }
    }

    /// How many cells are empty; `None` if no file has the column.
    pub fn empty_cells(&self) -> Option<usize> {
        match &self.values {
            Values::Absent => None,
            Values::Numbers(numbers) => Some(numbers.values().iter().filter(|number| number.is_nan()).count()),
            Values::Texts(texts) => Some(texts.null_count()),
        }
    }
}

const SHORTCUTS: usize = 4096;

/// A record asks for dozens of names in each of a million rows, so nearly every name has a shortcut past the map.
pub struct Entries {
    entries: Vec<Entry>,
    places: FxHashMap<Box<str>, usize>,
    /// By [`shortcut`], the place of the first name that has it.
    shortcuts: Box<[Option<u16>; SHORTCUTS]>,
}

/// The compiler works it out wherever a name is written in the code.
#[inline(always)]
fn shortcut(name: &str) -> usize {
    let byte = |place: usize| name.as_bytes().get(place).map_or(0, |byte| usize::from(*byte));
    let length = name.len();
    let (start, middle) = (31 * byte(0) + 67 * byte(1), 131 * byte(length / 2));
    let end = 1031 * byte(length.wrapping_sub(3)) + 521 * byte(length.wrapping_sub(1));
    (length + start + middle + end) % SHORTCUTS
}

impl Entries {
    pub fn new() -> Self {
        Self { entries: Vec::new(), places: FxHashMap::default(), shortcuts: Box::new([None; SHORTCUTS]) }
    }

    /// Adds an entry, or replaces that of the same name.
    pub fn set(&mut self, name: &str, field: Field, values: Values) {
        let entry = Entry { name: name.into(), field, values };
        if let Some(place) = self.places.get(name) {
            self.entries[*place] = entry;
            return;
        }
        let (place, shortcut) = (self.entries.len(), &mut self.shortcuts[shortcut(name)]);
        *shortcut = shortcut.or(place.try_into().ok());
        self.places.insert(name.into(), place);
        self.entries.push(entry);
    }

    #[inline(never)]
    pub fn find(&self, name: &str) -> Option<&Entry> {
        self.places.get(name).map(|place| &self.entries[*place])
    }

    /// # Panics
    /// If the schema has no such field, which is a bug and does not depend on the file.
    #[inline(always)]
    pub fn declared(&self, name: &str) -> &Entry {
        match self.shortcuts[shortcut(name)].map(|place| &self.entries[usize::from(place)]) {
            Some(entry) if *entry.name == *name => entry,
            _ => self.without_shortcut(name),
        }
    }

    #[cold]
    fn without_shortcut(&self, name: &str) -> &Entry {
        self.find(name).unwrap_or_else(|| panic!("the table declares no field {name}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_share_a_shortcut_keep_their_own_columns() {
        let (names, mut entries) = (["zc_105", "zc_115"], Entries::new());
        assert_eq!(shortcut(names[0]), shortcut(names[1]));
        for (name, default) in names.into_iter().zip([1.0, 2.0]) {
            entries.set(name, Field::number(name, "").default(default), Values::Absent);
        }
        assert_eq!(names.map(|name| entries.declared(name).number(0)), [Some(1.0), Some(2.0)]);
    }
}
