//! The page as plain data, in its language. `templates/page.html` lays it out.

use askama::Template;

use super::chart::{Chart, Drawing, Shape};
use super::grid::{Grid, Line};
use super::language::Language;
use super::text::Text;
use super::wording::Quantity;

#[derive(Template)]
#[template(path = "page.html")]
pub struct Page {
    pub language: &'static str,
    pub title: String,
    /// `Position at 31 December 2025`.
    pub date: String,
    /// The size of the fund, in a sentence.
    pub fund: String,
    /// What a reader must know before any figure.
    pub notices: Vec<Notice>,
    /// The chart of the first screen.
    pub lead: Option<Block>,
    /// The results, then the assumptions, then the appendix.
    pub sections: Vec<Section>,
    pub footer: String,
}

#[derive(Clone)]
pub struct Notice {
    /// A class of the style sheet: `synthetic`, `warning` or none.
    pub class: &'static str,
    pub title: String,
    pub sentence: String,
}

pub struct Section {
    language: Language,
    pub anchor: &'static str,
    pub title: String,
    pub introduction: String,
    /// Its figures on the first screen.
    pub headlines: Vec<Headline>,
    pub blocks: Vec<Block>,
}

pub struct Headline {
    language: Language,
    pub label: String,
    pub value: String,
    pub remark: String,
    /// Whether it is bad news, such as a breach.
    pub alert: bool,
}

/// A chart or a table, with its title.
pub struct Block {
    pub title: String,
    pub note: String,
    /// Whether it takes the whole width, and not half.
    pub wide: bool,
    pub body: Body,
}

pub enum Body {
    Chart(Chart),
    Grid(Grid<String>),
    List(Vec<String>),
}

impl Headline {
    pub fn remark(&mut self, remark: impl Into<Text>) -> &mut Self {
        self.remark = self.language.say(remark);
        self
    }
}

impl Section {
    pub fn new(language: Language, anchor: &'static str, title: &'static str, introduction: impl Into<Text>) -> Self {
        let (title, introduction) = (language.say(title), language.say(introduction));
        Self { language, anchor, title, introduction, headlines: Vec::new(), blocks: Vec::new() }
    }

    pub fn introduce(&mut self, introduction: impl Into<Text>) {
        self.introduction = self.language.say(introduction);
    }

    pub fn state(&mut self, label: &'static str, value: impl Into<Text>) -> &mut Headline {
        let language = self.language;
        let (label, value) = (language.say(label), language.say(value));
        self.headlines.push_mut(Headline { language, label, value, remark: String::new(), alert: false })
    }

    /// A null makes no headline.
    pub fn figure(&mut self, label: &'static str, quantity: Quantity, value: Option<f64>) -> Option<&mut Headline> {
        value.map(|value| self.state(label, quantity.show(value)))
    }

    /// Adds a chart, unless it has nothing to show.
    pub fn chart(&mut self, title: impl Into<Text>, note: impl Into<Text>, drawing: impl Into<Option<Drawing>>) {
        if let Some(chart) = drawing.into().and_then(|draw| draw(self.language)) {
            self.add(title.into(), note.into(), chart.is_wide(), Body::Chart(chart));
        }
    }

    /// Adds a table, unless it has no row.
    pub fn grid(&mut self, title: impl Into<Text>, note: impl Into<Text>, Grid { header, lines }: Grid) {
        let said = |line: &Line<Text>| Line { cells: self.language.say_all(&line.cells), class: line.class };
        let grid = Grid { header: self.language.say_all(&header), lines: lines.iter().map(said).collect() };
        if !lines.is_empty() {
            self.add(title.into(), note.into(), header.len() > 4, Body::Grid(grid));
        }
    }

    /// Adds a list, unless it is empty.
    pub fn list(&mut self, title: &'static str, note: impl Into<Text>, items: &[Text]) {
        if !items.is_empty() {
            self.add(title.into(), note.into(), true, Body::List(self.language.say_all(items)));
        }
    }

    fn add(&mut self, title: Text, note: Text, wide: bool, body: Body) {
        self.blocks.push(Block { title: self.language.say(title), note: self.language.say(note), wide, body });
    }

    /// Takes its first chart out, for the first screen.
    pub fn take_chart(&mut self) -> Option<Block> {
        let place = self.blocks.iter().position(|block| matches!(block.body, Body::Chart(_)))?;
        Some(self.blocks.remove(place))
    }
}
