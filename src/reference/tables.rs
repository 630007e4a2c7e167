//! `docs/tables.md`: every output table and its columns.

use std::collections::BTreeSet;

use super::{NOTICE, link, table_header, table_row};
use crate::pipeline::stages::catalogue;

const INTRODUCTION: &str = "\
Each table is a folder of Parquet files in the [output folder](runs.md#the-output-folder). Small tables are also
written as `TABLE.csv`.

A column name has the same unit and meaning in every table. A `decimal` is a rate: 0.025 is 2.5%. A figure that has no
meaning is null, never NaN or infinite. A name that ends in `*` stands for a family, such as `zc_1`, `zc_2`...
The mean of a column over scenarios is its sum weighted by `weight`.";

pub fn page() -> String {
    let mut page = format!("{NOTICE}\n\n# Tables\n\n{INTRODUCTION}\n\n");
    page += &table_header(&["Table", "Stage", "One row per"]);
    for table in catalogue() {
        page += &table_row(&[&link(&format!("`{}`", table.name), table.name), table.stage, table.grain]);
    }
    for table in catalogue() {
        let grain = table.grain.split_whitespace().collect::<Vec<_>>().join(" ");
        page += &format!("\n## `{}`\n\nOne row per {grain}.\n\n", table.name);
        page += &table_header(&["Column", "Unit", "Meaning"]);
        for name in table.columns() {
            let declared = table.column(name);
            page += &table_row(&[&format!("`{name}`"), declared.unit.name(), declared.meaning]);
        }
    }
    page
}

#[test]
fn no_name_is_declared_twice() {
    fn repeated(names: impl Iterator<Item = &'static str>) -> Vec<&'static str> {
        let mut seen = BTreeSet::new();
        names.filter(|name| !seen.insert(*name)).collect()
    }
    // Every stage lists the shared columns too, which is no second declaration.
    let lists = catalogue().into_iter().flat_map(|table| table.declarations);
    let lists: BTreeSet<Vec<_>> = lists.map(|list| list.iter().map(|column| column.name).collect()).collect();
    let mut names = repeated(lists.into_iter().flatten());
    names.extend(repeated(catalogue().iter().map(|table| table.name)));
    names.extend(catalogue().iter().flat_map(|table| repeated(table.columns())));
    assert!(names.is_empty(), "declared twice: {names:?}");
}
