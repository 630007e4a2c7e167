//! The synthetic lapse tables.

use std::io::{self, Write};

use super::project::{Project, Variety};
use super::varied;
use crate::support::error::Result;

/// Surrenders peak after the eighth anniversary, when gains are taxed less.
fn write_plain(file: &mut dyn Write) -> io::Result<()> {
    writeln!(file, "table,seniority,total_rate,partial_rate")?;
    for (table, level) in [("bank", 1.0), ("advisers", 0.8), ("online", 1.3)] {
        for (seniority, total, partial) in [(0, 0.012, 0.012), (4, 0.018, 0.015), (8, 0.045, 0.03), (10, 0.022, 0.02)] {
            writeln!(file, "{table},{seniority},{:.4},{:.4}", level * total, level * partial)?;
        }
    }
    Ok(())
}

pub fn write(project: &Project, variety: Variety) -> Result<()> {
    project.write("data/lapses.csv", |file| match variety {
        Variety::Plain => write_plain(file),
        Variety::Varied => varied::write_lapses(file, false),
        Variety::VariedWithLapsesByAge => varied::write_lapses(file, true),
    })
}
