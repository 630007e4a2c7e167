//! Charts, as paths and texts in pixels from the top left corner. The style sheet gives their colours.
//!
//! Each kind gives a [`Drawing`], since where things go depends on the length of their words.

mod axis;
mod bars;
mod heat;
mod plot;

pub use axis::Measure;
pub use bars::{Bars, Step};
pub use heat::HeatMap;
pub use plot::{Mark, Plot};

use crate::report::language::Language;

/// The mean width of a character, with a margin.
const LETTER: f64 = 6.5;
/// From the middle of a text down to its baseline.
const DESCENT: f64 = 4.0;
/// What a vertical axis takes on the left, with its title.
const GUTTER: f64 = 58.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Width {
    Half,
    Full,
}

impl Width {
    fn pixels(self) -> f64 {
        if self == Self::Half { 472.0 } else { 976.0 }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    Navy,
    Blue,
    Ochre,
    Teal,
    Red,
    Grey,
}

impl Tone {
    /// For series that have no colour of their own. Red comes last, as it stands for bad news.
    pub const SERIES: [Self; 6] = [Self::Navy, Self::Ochre, Self::Teal, Self::Blue, Self::Grey, Self::Red];

    fn class(self, kind: &str) -> String {
        let name = match self {
            Self::Navy => "navy",
            Self::Blue => "blue",
            Self::Ochre => "ochre",
            Self::Teal => "teal",
            Self::Red => "red",
            Self::Grey => "grey",
        };
        format!("{kind} {name}")
    }
}

pub enum Shape {
    Path { class: String, outline: String },
    Text { class: &'static str, placement: String, text: String },
}

/// An entry of the legend.
pub struct Key {
    pub class: String,
    pub name: String,
}

/// A chart that waits for its language. It gives `None` if it has nothing to show.
pub type Drawing = Box<dyn FnOnce(Language) -> Option<Chart>>;

pub struct Chart {
    language: Language,
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<Shape>,
    pub legend: Vec<Key>,
}

impl Chart {
    fn new(language: Language, width: Width, height: f64) -> Self {
        Self { language, width: width.pixels(), height: height.round(), shapes: Vec::new(), legend: Vec::new() }
    }

    pub fn is_wide(&self) -> bool {
        self.width > Width::Half.pixels()
    }

    fn path(&mut self, class: &str, points: impl IntoIterator<Item = [f64; 2]>) {
        let points: Vec<_> = points.into_iter().map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        self.shapes.push(Shape::Path { class: class.to_owned(), outline: format!("M{}", points.join(" ")) });
    }

    fn rectangle(&mut self, class: &str, [left, top]: [f64; 2], [right, bottom]: [f64; 2]) {
        self.path(class, [[left, top], [right, top], [right, bottom], [left, bottom]]);
    }

    fn dot(&mut self, class: &str, [x, y]: [f64; 2]) {
        let outline = format!("M{x:.1} {y:.1}m-3.5 0a3.5 3.5 0 0 0 7 0a3.5 3.5 0 0 0-7 0");
        self.shapes.push(Shape::Path { class: class.to_owned(), outline });
    }

    /// `y` is the middle of the text.
    fn text(&mut self, class: &'static str, [x, y]: [f64; 2], text: impl Into<String>) {
        self.shapes.push(Shape::Text {
            class,
            placement: format!("translate({x:.1} {:.1})", y + DESCENT),
            text: text.into(),
        });
    }

    /// Text that rises to the right.
    fn turned_text(&mut self, class: &'static str, [x, y]: [f64; 2], degrees: u8, text: impl Into<String>) {
        let placement = format!("translate({x:.1} {y:.1})rotate(-{degrees})");
        self.shapes.push(Shape::Text { class, placement, text: text.into() });
    }

    /// A name that is empty, or there already, adds nothing.
    fn key(&mut self, class: String, name: &str) {
        if !name.is_empty() && self.legend.iter().all(|key| key.name != name) {
            self.legend.push(Key { class, name: name.to_owned() });
        }
    }
}

/// The width of the longest of some texts.
fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    LETTER * texts.into_iter().map(|text| text.chars().count()).max().unwrap_or_default() as f64
}
