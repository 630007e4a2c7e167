//! A grid of figures, each on a shade that darkens with its size.

use super::{Chart, Drawing, LETTER, Tone, Width, widest};
use crate::report::language::Language;
use crate::report::text::Text;
use crate::report::wording::Scale;
use crate::support::text::shortened;

const ROW_HEIGHT: f64 = 25.0;
/// The darkest of the style sheet's shades. Shade 0 is for a figure that rounds to nothing.
const DARKEST: f64 = 5.0;

pub struct HeatMap {
    pub row_title: Text,
    pub column_title: Text,
    pub rows: Vec<Text>,
    pub columns: Vec<Text>,
    /// By row, then column.
    pub cells: Vec<Vec<Option<f64>>>,
    pub scale: Scale,
    /// Of positive figures, then of negative ones.
    pub tones: [Tone; 2],
    /// What stands for a figure of exactly zero.
    pub zero: Text,
    /// Whether a figure that only rounds to nothing is shaded all the same, as a test that is barely failed must be.
    pub shades_specks: bool,
}

impl HeatMap {
    pub fn draw(self, width: Width) -> Drawing {
        Box::new(move |language| self.lay_out(language, width))
    }

    fn lay_out(self, language: Language, width: Width) -> Option<Chart> {
        let (columns, row_title) = (language.say_all(&self.columns), language.say(&self.row_title));
        let greatest = self.cells.iter().flatten().flatten().map(|value| value.abs()).reduce(f64::max)?;
        let rows: Vec<_> = self.rows.iter().map(|label| shortened(&language.say(label), 24)).collect();
        let (left, bottom) = (widest(&rows) + 32.0, ROW_HEIGHT * rows.len() as f64 + 2.0);
        let pitch = ((width.pixels() - left) / self.columns.len() as f64).min(140.0);
        let fits = widest(&columns) <= pitch + LETTER;
        let slanted: Vec<_> = columns.iter().map(|label| shortened(label, 16)).collect();
        let depth = if fits { 22.0 } else { 0.71 * widest(&slanted) + 18.0 };
        let mut chart = Chart::new(language, width, bottom + depth + 18.0);

        for (row, (label, cells)) in rows.into_iter().zip(&self.cells).enumerate() {
            let top = 2.0 + row as f64 * ROW_HEIGHT;
            let middle = top + 0.5 * ROW_HEIGHT - 1.0;
            chart.text("end", [left - 6.0, middle], label);
            for (column, value) in cells.iter().enumerate().filter_map(|(column, cell)| Some((column, (*cell)?))) {
                let (x, text) = (left + column as f64 * pitch, self.scale.bare(value));
                let is_blank = if self.shades_specks { value == 0.0 } else { text == self.scale.bare(0.0) };
                let shade = if is_blank { 0.0 } else { (DARKEST * (value.abs() / greatest)).ceil() };
                let tone = if shade == 0.0 { Tone::Navy } else { self.tones[usize::from(value < 0.0)] };
                chart.rectangle(
                    &tone.class(&format!("shade{shade}")),
                    [x, top],
                    [x + pitch - 2.0, top + ROW_HEIGHT - 2.0],
                );
                let (class, text) = match shade {
                    _ if value == 0.0 => ("", self.zero.clone()),
                    4.0.. => ("reversed", text),
                    _ => ("value", text),
                };
                chart.text(class, [x + 0.5 * pitch - 1.0, middle], language.say(text));
            }
        }
        for (column, (label, slanted)) in columns.iter().zip(slanted).enumerate() {
            let x = left + (column as f64 + 0.5) * pitch - 1.0;
            match fits {
                true => chart.text("", [x, bottom + 10.0], label),
                false => chart.turned_text("end", [x + 4.0, bottom + 10.0], 45, slanted),
            }
        }
        chart.turned_text("", [10.0, (0.5 * bottom).max(0.5 * widest([&row_title]))], 90, row_title);
        chart.text(
            "",
            [left + 0.5 * pitch * self.columns.len() as f64, bottom + depth + 8.0],
            language.say(self.column_title),
        );
        Some(chart)
    }
}
