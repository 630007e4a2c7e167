//! Reads one file of a table, and shapes it: totals go, then come `join`, `where` and the fields.

use std::collections::BTreeSet;

use polars::prelude::{Column, DataFrame};
use rayon::prelude::*;

use super::fields::{self, Joined, Places, Report};
use super::join::{self, Second};
use super::patterns::meets;
use super::settings::Multiplier;
use crate::input::binding::{Binding, Bound, Header, Matcher, Scale, names_another_unit_of_money, place_of};
use crate::input::cell::FileCell;
use crate::input::columns::{Cursor, sure};
use crate::input::decoded::{Decoded, Use, column_at, filtered};
use crate::input::faults::Faults;
use crate::input::field::{Kind, Schema};
use crate::input::source::{Files, Located, Source};
use crate::input::style::{self, Styled};
use crate::input::{formats, totals};
use crate::support::text::{counted, quoted};

/// The rows that `where` left out.
#[derive(Clone, Debug)]
pub struct LeftOut {
    pub rows: usize,
    /// Of the cells that could be read.
    pub totals: Vec<(String, f64)>,
}

/// One file as fields of a table.
#[derive(Default)]
pub struct ShapedFile {
    /// If it has problems, the file has no row and no field.
    pub binding: Binding,
    /// A column for each of the binding's, under our name.
    pub frame: DataFrame,
    pub places: Places,
    /// The rows with a refused cell.
    pub spoilt: Vec<usize>,
    pub detected: Vec<String>,
    pub totals: Vec<(String, f64)>,
    pub left_out: Option<LeftOut>,
    /// The file of `join`, with no cell.
    pub joined: Option<Decoded>,
}

/// An error is a sentence about a whole file, with its name. The problems of rows go to `faults`, from `first_row` on.
pub fn shape(
    source: &Source,
    schema: &Schema,
    files: &Files,
    faults: &Faults,
    first_row: usize,
) -> Result<ShapedFile, String> {
    let locate = |file: &String| files.get(file).ok_or_else(|| format!("{file}: the file was not found"));
    let Located { path, shown } = locate(&source.file)?;
    let second =
        source.join.as_ref().map(|join| Second::open(join, locate(&join.file)?, source, schema)).transpose()?;
    let mut matcher = Matcher::new(schema, source);
    matcher.joined = second.iter().flat_map(|second| second.headers.clone()).collect();
    let plan = |own: &[Header]| uses(&matcher, source, own)[..own.len()].to_vec();
    let mut file = formats::decode(path, source, &matcher, &plan).map_err(|cause| format!("{shown}: {cause}"))?;
    let mut binding = matcher.bind(&file.headers);
    let mut places = Places { shown: shown.clone(), ..Places::default() };
    if !binding.problems.is_empty() {
        if let Some(second) = &second {
            places.shown += &format!(" with {}", second.located.shown);
        }
        return Ok(ShapedFile { binding, places, detected: file.detected, ..ShapedFile::default() });
    }
    // Only now is it known which columns are empty: the cells under a refused header are not read.
    binding.ignored.retain(|name| !file.spare.contains(name));

    let (own, headers) = (file.headers.len(), [&file.headers[..], &matcher.joined].concat());
    let place =
        |name: &str| place_of(name, &headers).ok_or_else(|| format!("{shown}: there is no column {}", quoted(name)));
    let mut bounds = binding.columns.clone();
    for (_, name) in source.named_columns().iter().filter(|(setting, _)| *setting == "times") {
        bounds.push(fields::multiplier(&headers[place(name)?].name, place(name)?));
    }
    let (own_bounds, joined_bounds) = bounds.into_iter().partition(|bound| bound.place < Some(own));
    let mut styled = style::settle(&mut file, own_bounds, source);
    let labels =
        label_place(&binding, own).and_then(|place| file.frame.column(&place.to_string()).ok()).map(Cursor::on);
    totals::remove(&mut file, &styled, labels);
    binding.warnings.extend(unit_in_title(&file.titles, &binding.columns, source));

    let (mut joined, mut unjoined) = (None, Vec::new());
    if let Some((second, join)) = second.as_ref().zip(source.join.as_ref()) {
        let keys: Vec<usize> = join.key.texts().iter().map(|name| place(name)).collect::<Result<_, _>>()?;
        if let Some(key) = keys.iter().find(|key| **key >= own) {
            return Err(format!(
                "{shown}: the key of `join` is {}, which this file lacks",
                quoted(&headers[*key].name)
            ));
        }
        let mut other = second.read(schema, &uses(&matcher, source, &file.headers)[own..], own)?;
        styled.extend(style::settle(&mut other, joined_bounds, &second.source));
        unjoined = join::join(&mut file, &keys, &other, &second.located.shown);
        joined = Some(other);
    }

    let conditions = source.conditions.iter().map(|(name, condition)| Ok((place(name)?, condition)));
    let mut kept = vec![true; file.height()];
    for (place, condition) in conditions.collect::<Result<Vec<_>, String>>()? {
        let cells = column_at(&file.frame, place);
        let mut met = meets(&cells, condition);
        let broken = cells.cells().enumerate().filter(|(_, cell)| matches!(cell, FileCell::Broken(_)));
        let name = quoted(&headers[place].name);
        let cause = |cell: FileCell| {
            format!(
                "`where` reads its {name}, which is {} and no value; recalculate the workbook",
                quoted(&cell.text())
            )
        };
        file.refuse(broken.map(|(row, cell)| (row, cause(cell))).collect());
        // The cells of a misshapen row cannot be trusted, and a row that found no match has none in the second file.
        for (row, _) in file.misshapen.iter().chain(unjoined.iter().filter(|_| place >= own)) {
            met[*row] = true;
        }
        for (kept, met) in kept.iter_mut().zip(met) {
            *kept &= met;
        }
    }
    if file.height() > 0 && !kept.contains(&true) {
        return Err(format!("{shown}: {}", nothing_kept(&file, source, &headers)));
    }
    file.refuse(unjoined);
    let fields = Fields { styled: &styled, source, headers: &headers };
    let mut left_out = None;
    if !source.conditions.is_empty() {
        let others = filtered(&file.frame, &Vec::from_iter(kept.iter().map(|kept| !kept)));
        let amounts = binding.columns.iter().filter(|bound| bound.field.kind == Kind::Amount);
        let columns: Vec<Column> =
            amounts.filter_map(|bound| fields.column(&others, bound, &mut |_, _, _, _| {}).ok()).collect();
        left_out = Some(LeftOut { rows: others.height(), totals: control_totals(schema, &columns) });
        file.keep(&kept);
    }

    places.origins = std::mem::take(&mut file.origins);
    if let Some((other, second)) = joined.as_mut().zip(second) {
        let (shown, rows) = (second.located.shown.clone(), join::found_rows(&file.frame));
        for (row, cause) in other.misshapen.iter().filter(|(row, _)| rows.contains(&Some(*row))) {
            faults.add(None, 0, || format!("{shown}, {}: {cause}", other.origins.describe(*row)));
        }
        binding.warnings.extend(count_uses(other, &rows, &binding.columns, own, source, &shown));
        other.frame = DataFrame::empty();
        places.joined = Some(Joined { shown, origins: other.origins.clone(), first_place: own, rows });
    }
    let mut spoilt = Vec::new();
    for (row, cause) in &file.misshapen {
        faults.add(Some(first_row + row), 0, || format!("{}: {cause}", places.describe(*row, None)));
        spoilt.push(*row);
    }
    let checked = |(order, bound): (usize, &Bound)| {
        let mut refused = Vec::new();
        let column = fields.column(&file.frame, bound, &mut |bound, row, cell, cause| {
            if spoilt.binary_search(&row).is_err() {
                faults.add(Some(first_row + row), order, || {
                    places.blame(row, bound.place, &bound.label(), &cell.text(), cause)
                });
                refused.push(row);
            }
        });
        column.map(|column| (column, refused)).map_err(|cause| format!("{shown}: {cause}"))
    };
    let checked: Vec<_> = binding.columns.par_iter().enumerate().with_max_len(1).map(checked).collect();
    let (columns, refused): (Vec<Column>, Vec<Vec<usize>>) = checked.into_iter().collect::<Result<_, String>>()?;
    spoilt.extend(refused.concat());
    binding.warnings.append(&mut file.warnings);
    let (totals, frame) = (control_totals(schema, &columns), sure(DataFrame::new(file.frame.height(), columns)));
    Ok(ShapedFile { binding, frame, places, spoilt, detected: file.detected, totals, left_out, joined })
}

/// What is wanted of each of a file's own columns, then of those that are joined to it.
fn uses(matcher: &Matcher, source: &Source, own: &[Header]) -> Vec<Use> {
    let (binding, headers) = (matcher.bind(own), [own, &matcher.joined].concat());
    let mut uses = vec![Use::Skip; headers.len()];
    if !binding.problems.is_empty() {
        return uses;
    }
    let is_number = |bound: &Bound| bound.field.is_numeric() && !source.values.contains_key(&bound.name);
    let of_fields =
        binding.columns.iter().map(|bound| (bound.place, if is_number(bound) { Use::Numbers } else { Use::Cells }));
    let of_settings = source.named_columns().into_iter().map(|(_, name)| (place_of(&name, &headers), Use::Cells));
    for (place, usage) in of_fields.chain(of_settings).chain([(label_place(&binding, own.len()), Use::Label)]) {
        if let Some(place) = place.filter(|place| uses[*place] < usage) {
            uses[place] = usage;
        }
    }
    uses
}

/// Where a file of amounts has no identifier, the first of its `own` columns that is not read.
fn label_place(binding: &Binding, own: usize) -> Option<usize> {
    let has = |is: fn(&Bound) -> bool| binding.columns.iter().any(is);
    let is_wanted = has(|bound| bound.field.kind == Kind::Amount) && !has(|bound| bound.field.identifies);
    (0..own).find(|place| is_wanted && binding.columns.iter().all(|bound| bound.place != Some(*place)))
}

/// A warning if a title gives amounts a unit, and nothing converts one of them.
fn unit_in_title(titles: &[String], bounds: &[Bound], source: &Source) -> Option<String> {
    let title = titles.iter().find(|title| names_another_unit_of_money(title))?;
    let is_euros = |bound: &&Bound| bound.field.kind == Kind::Amount && bound.name != "count" && bound.place.is_some();
    let amount = bounds
        .iter()
        .filter(is_euros)
        .find(|bound| bound.scale == Scale::AsWritten && !source.times.contains_key(&bound.name))?;
    let (title, label, name) = (quoted(title), amount.label(), &amount.name);
    Some(format!(
        "the title says {title}, but column {label} is read in euros; give each amount's factor, as `times: {{{name}: ...}}`"
    ))
}

/// What makes a file's fields out of its columns.
struct Fields<'a> {
    styled: &'a [Styled],
    source: &'a Source,
    headers: &'a [Header],
}

impl Fields<'_> {
    fn column(&self, frame: &DataFrame, bound: &Bound, report: Report) -> Result<Column, String> {
        let by = match self.source.times.get(&bound.name) {
            Some(Multiplier::Column(name)) => {
                let place = place_of(name, self.headers);
                self.styled.iter().rfind(|column| column.bound.place == place)
            }
            _ => None,
        };
        match self.styled.iter().find(|column| column.bound.name == bound.name) {
            Some(column) => Ok(fields::of_column(frame, column, by, self.source, report)),
            None => fields::of_constant(frame, bound, by, self.source, report),
        }
    }
}

/// The sum of each column of amounts, in the order of the table's fields.
fn control_totals(schema: &Schema, columns: &[Column]) -> Vec<(String, f64)> {
    let amounts = schema.fields.iter().filter(|field| field.kind == Kind::Amount);
    let present = amounts.filter_map(|field| Some((field, columns.iter().find(|column| column.name() == field.name)?)));
    present.map(|(field, column)| fields::total(field, sure(column.f64()).into_no_null_iter())).collect()
}

/// Says what the columns of `where` hold, so that a misspelt word is seen.
fn nothing_kept(file: &Decoded, source: &Source, headers: &[Header]) -> String {
    let held = |name: &String| {
        let cells = column_at(&file.frame, place_of(name, headers)?);
        let words: BTreeSet<String> = cells.cells().take(10_000).map(|cell| quoted(&cell.text())).collect();
        let more = if words.len() > 8 { "..." } else { "" };
        Some(format!("column {} holds {}{more}", quoted(name), Vec::from_iter(words.into_iter().take(8)).join(", ")))
    };
    let columns: Vec<String> = source.conditions.keys().filter_map(held).collect();
    format!("`where` keeps none of its {}; {}", counted(file.height(), "row"), columns.join("; "))
}

/// Counts the rows of a joined file that no row found. Returns a warning if one of its amounts is counted twice.
fn count_uses(
    other: &mut Decoded,
    rows: &[Option<usize>],
    bounds: &[Bound],
    own: usize,
    source: &Source,
    shown: &str,
) -> Option<String> {
    let mut uses = vec![0_usize; other.height()];
    for row in rows.iter().flatten() {
        uses[*row] += 1;
    }
    let unused = uses.iter().filter(|count| **count == 0).count();
    if unused > 0 {
        other.detected.push(format!("{} not joined", counted(unused, "row")));
    }
    let shared = uses.iter().position(|count| *count > 1)?;
    let is_whole_amount = |bound: &&Bound| {
        bound.field.kind == Kind::Amount && !matches!(source.times.get(&bound.name), Some(Multiplier::Column(_)))
    };
    let amount = bounds.iter().filter(|bound| bound.place >= Some(own)).find(is_whole_amount)?;
    Some(format!(
        "{} rows join {shown}, {}, so each gets the whole of its {}; join by a key that tells them apart",
        uses[shared],
        other.origins.describe(shared),
        amount.label()
    ))
}
