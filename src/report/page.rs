//! The page as plain data, which `templates/page.html` lays out.

use askama::Template;

use super::chart::{Chart, Shape};
use super::grid::Grid;
use super::wording::Quantity;

#[derive(Template)]
#[template(path = "page.html")]
pub struct Page {
    pub date: String,
    pub version: &'static str,
    /// The controls, then the stages that ran.
    pub sections: Vec<Section>,
}

#[derive(Default)]
pub struct Section {
    pub anchor: &'static str,
    pub title: &'static str,
    pub introduction: String,
    /// Its figures on the first page.
    pub headlines: Vec<Headline>,
    pub blocks: Vec<Block>,
}

pub struct Headline {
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
    Grid(Grid),
}

impl Section {
    pub fn new(anchor: &'static str, title: &'static str, introduction: impl Into<String>) -> Self {
        Self { anchor, title, introduction: introduction.into(), ..Self::default() }
    }

    pub fn state(&mut self, label: &str, value: impl Into<String>) -> &mut Headline {
        self.headlines.push_mut(Headline {
            label: label.to_owned(),
            value: value.into(),
            remark: String::new(),
            alert: false,
        })
    }

    /// A null makes no headline.
    pub fn figure(&mut self, label: &str, quantity: Quantity, value: Option<f64>) -> Option<&mut Headline> {
        value.map(|value| self.state(label, quantity.show(value)))
    }

    /// Adds a chart, unless it has nothing to show.
    pub fn chart(&mut self, title: &str, note: &str, chart: Option<Chart>) {
        let block = |chart: Chart| Block::new(title, note, chart.is_wide(), Body::Chart(chart));
        self.blocks.extend(chart.map(block));
    }

    /// Adds a table, unless it has no row.
    pub fn grid(&mut self, title: &str, note: &str, grid: Grid) {
        if !grid.lines.is_empty() {
            self.blocks.push(Block::new(title, note, grid.header.len() > 4, Body::Grid(grid)));
        }
    }
}

impl Block {
    fn new(title: &str, note: &str, wide: bool, body: Body) -> Self {
        Self { title: title.to_owned(), note: note.trim().to_owned(), wide, body }
    }
}
