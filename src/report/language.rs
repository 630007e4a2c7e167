//! Puts the report's texts into English or French.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::french;
use super::text::Text;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub enum Language {
    #[default]
    #[serde(rename = "en")]
    English,
    #[serde(rename = "fr")]
    French,
}

impl Language {
    pub fn code(self) -> &'static str {
        match self {
            Self::English => "en",
            Self::French => "fr",
        }
    }

    pub fn say(self, text: impl Into<Text>) -> String {
        match (text.into(), self) {
            (Text::Verbatim(text), _) | (Text::Digits(text), Self::English) => text,
            (Text::Digits(digits), Self::French) => french::digits(&digits),
            (Text::Phrase(phrase, parts), Self::English) => self.fill(&phrase, parts),
            (Text::Phrase(phrase, parts), Self::French) => self.fill(french::phrase(&phrase), parts),
            // A reader looks these up in the pipeline, or in a file.
            (Text::Name { column: "model" | "parameter" | "input" | "total", name }, Self::English) => name,
            (Text::Name { name, .. }, Self::English) => in_words(&name),
            (Text::Name { column, name }, Self::French) => french::name(column, &name),
            (Text::Date(date), Self::English) => date.format("%-d %B %Y").to_string(),
            (Text::Date(date), Self::French) => french::date(date),
            (Text::Joined(texts, between), _) => {
                let said = texts.into_iter().map(|text| self.say(text)).filter(|said| !said.is_empty());
                said.collect::<Vec<_>>().join(between)
            }
        }
    }

    pub fn say_all(self, texts: &[Text]) -> Vec<String> {
        texts.iter().map(|text| self.say(text)).collect()
    }

    /// Only the phrase is searched for `{}`, so braces in a user's text stay as they are.
    fn fill(self, phrase: &str, parts: Vec<Text>) -> String {
        let (mut said, mut parts) = (String::new(), parts.into_iter());
        for piece in phrase.split("{}") {
            said += piece;
            said.extend(parts.next().map(|part| self.say(part)));
        }
        said
    }
}

/// `opening_csm` is `Opening CSM`.
fn in_words(name: &str) -> String {
    let word = |word: &str| if ["csm", "vif", "scr"].contains(&word) { word.to_uppercase() } else { word.to_owned() };
    let words = name.split('_').map(word).collect::<Vec<_>>().join(" ");
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
