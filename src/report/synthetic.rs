//! Recognises the synthetic files that Almanach ships, by their SHA-256, whatever their names have become.

use std::collections::BTreeSet;

use crate::output::{ARCHIVE, FileEntry, Output};

/// One to a line. `make docs` rewrites it from `data/`.
const DIGESTS: &str = include_str!("synthetic_digests.txt");

/// The keys of the inputs that have such a file.
pub fn inputs(output: &Output) -> BTreeSet<String> {
    let input = |(name, entry): (String, FileEntry)| {
        let key = name.strip_prefix(ARCHIVE)?.split('/').nth(1)?;
        DIGESTS.lines().any(|digest| digest == entry.sha256).then(|| key.to_owned())
    };
    output.files().into_iter().filter_map(input).collect()
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::output::digest;

    #[test]
    fn the_digests_are_those_of_the_shipped_data() {
        let is_published = |name: &str| name.contains("published/") || name == "study/curve.csv";
        let names = digest::files_under(Path::new("data")).unwrap();
        let synthetic = names.iter().filter(|name| name.ends_with(".csv") && !is_published(name));
        let digests = synthetic.map(|name| digest::of_file(&Path::new("data").join(name)).unwrap() + "\n");
        let list: String = BTreeSet::from_iter(digests).into_iter().collect();
        if std::env::var("ALMANACH_UPDATE_DOCS").is_ok_and(|value| value == "1") {
            return std::fs::write("src/report/synthetic_digests.txt", list).unwrap();
        }
        assert!(list == DIGESTS, "the shipped data has changed; run `make docs`");
    }
}
