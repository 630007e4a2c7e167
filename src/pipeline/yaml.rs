//! YAML to a tree of values, with the line of each key and a bound on what aliases can expand to.

use std::collections::BTreeMap;

use saphyr_parser::{Event, Parser, ScalarStyle, StrInput};
use serde_json::{Map, Value};
use unicode_normalization::UnicodeNormalization;

use crate::loading::shape::KeyPath;

/// The most text in a file, and the most that its aliases may expand it to.
pub const MOST_BYTES: usize = 1 << 20;
const DEEPEST: usize = 32;

pub struct Parsed {
    pub value: Value,
    pub lines: BTreeMap<KeyPath, usize>,
}

/// A line and what is wrong there.
pub type Fault = (usize, String);

pub fn parse(text: &str) -> Result<Parsed, Fault> {
    build(text).map_err(|(line, cause)| {
        // The parser blames the value before a line that is indented with a tab.
        let mut later = (1..).zip(text.lines()).skip(line.saturating_sub(1));
        match later.find(|(_, text)| text.trim_start_matches(' ').starts_with('\t')) {
            Some((line, _)) if cause.contains(" tab") => {
                (line, "this is not valid YAML: indent with spaces, not tabs".into())
            }
            _ => (line, cause),
        }
    })
}

fn build(text: &str) -> Result<Parsed, Fault> {
    let mut builder = Builder {
        parser: Parser::new_from_str(text.trim_start_matches('\u{feff}')),
        anchors: BTreeMap::new(),
        lines: BTreeMap::new(),
        path: Vec::new(),
        size: 0,
    };
    let mut value = None;
    loop {
        match builder.next()? {
            (Event::StreamEnd, _) => return Ok(Parsed { value: value.unwrap_or_default(), lines: builder.lines }),
            (Event::DocumentStart(_), line) if value.is_some() => {
                return Err((line, "a file holds one document".into()));
            }
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd | Event::Nothing, _) => {}
            (event, line) => value = Some(builder.node(event, line)?),
        }
    }
}

struct Builder<'a> {
    parser: Parser<'a, StrInput<'a>>,
    /// Each anchored value, with its size.
    anchors: BTreeMap<usize, (Value, usize)>,
    lines: BTreeMap<KeyPath, usize>,
    path: KeyPath,
    size: usize,
}

impl<'a> Builder<'a> {
    fn next(&mut self) -> Result<(Event<'a>, usize), Fault> {
        match self.parser.next() {
            Some(Ok((event, span))) => Ok((event, span.start.line())),
            Some(Err(error)) => Err((error.marker().line(), format!("this is not valid YAML: {}", error.info()))),
            None => Ok((Event::StreamEnd, 0)),
        }
    }

    fn grow(&mut self, size: usize, line: usize) -> Result<(), Fault> {
        self.size += size;
        if self.size > MOST_BYTES {
            return Err((line, "with its keys and aliases spelt out, the file passes the limit of 1 MB".into()));
        }
        Ok(())
    }

    fn node(&mut self, event: Event<'a>, line: usize) -> Result<Value, Fault> {
        let too_deep = || (line, format!("settings are nested more than {DEEPEST} deep"));
        if self.path.len() > DEEPEST {
            return Err(too_deep());
        }
        let size_before = self.size;
        self.grow(1, line)?;
        let (value, anchor) = match event {
            Event::Scalar(text, style, anchor, _) => {
                self.grow(text.len(), line)?;
                (if style == ScalarStyle::Plain { plain_scalar(&text) } else { text.into_owned().into() }, anchor)
            }
            Event::SequenceStart(anchor, _) => (self.sequence()?, anchor),
            Event::MappingStart(anchor, _) => (self.mapping()?, anchor),
            Event::Alias(anchor) => {
                let (value, size) = self.anchors.get(&anchor).cloned().ok_or((line, "an alias holds itself".into()))?;
                self.grow(size, line)?;
                if self.path.len() + depth(&value) > DEEPEST {
                    return Err(too_deep());
                }
                (value, 0)
            }
            _ => return Err((line, "this is not valid YAML".into())),
        };
        if anchor != 0 {
            // The copy counts too, or nested anchors would each hold all that they enclose.
            let size = self.size - size_before;
            self.grow(size, line)?;
            self.anchors.insert(anchor, (value.clone(), size));
        }
        Ok(value)
    }

    fn child(&mut self, key: String, event: Event<'a>, line: usize) -> Result<Value, Fault> {
        self.path.push(key);
        let value = self.node(event, line);
        self.path.pop();
        value
    }

    /// A line is kept under the whole path of its key, so that is what counts towards the limit.
    fn note_line(&mut self, key: &str, line: usize) -> Result<(), Fault> {
        let path = [&self.path[..], &[key.to_owned()]].concat();
        self.grow(path.iter().map(|key| key.len() + 1).sum(), line)?;
        self.lines.insert(path, line);
        Ok(())
    }

    fn sequence(&mut self) -> Result<Value, Fault> {
        let mut items = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd, _) => return Ok(items.into()),
                (event, line) => items.push(self.child(items.len().to_string(), event, line)?),
            }
        }
    }

    fn mapping(&mut self) -> Result<Value, Fault> {
        let (mut entries, mut inherited) = (Map::new(), Map::new());
        loop {
            let (key, line) = match self.next()? {
                (Event::MappingEnd, _) => break,
                // Keys name cohorts, indices and columns, which are read from files in this form too.
                (Event::Scalar(key, ..), line) if key.len() <= 200 => (key.nfc().collect::<String>(), line),
                (_, line) => return Err((line, "a key must be a short text".into())),
            };
            self.note_line(&key, line)?;
            let (event, value_line) = self.next()?;
            match self.child(key.clone(), event, value_line)? {
                Value::Object(merged) if key == "<<" => {
                    for key in merged.keys().filter(|key| !entries.contains_key(*key)) {
                        self.note_line(key, line)?;
                    }
                    inherited.extend(merged);
                }
                _ if entries.contains_key(&key) => return Err((line, format!("the key {key} is given twice"))),
                value => drop(entries.insert(key, value)),
            }
        }
        inherited.extend(entries);
        Ok(inherited.into())
    }
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Object(entries) => 1 + entries.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

/// An unquoted scalar. What is not a finite number stays text, and is refused where a number is due.
fn plain_scalar(text: &str) -> Value {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        _ => match (text.parse::<u64>(), text.parse::<i64>(), text.parse::<f64>()) {
            (Ok(whole), ..) => whole.into(),
            (_, Ok(whole), _) => whole.into(),
            (.., Ok(number)) if number.is_finite() => number.into(),
            _ => text.into(),
        },
    }
}
