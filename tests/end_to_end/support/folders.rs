//! Listing, copying and comparing folders.

use std::fs;
use std::path::Path;

/// Every file under a folder, sorted, by its relative path with `/`.
pub fn files_under(folder: &Path) -> Vec<String> {
    let mut names = Vec::new();
    for entry in folder.read_dir().unwrap_or_else(|cause| panic!("cannot list {}: {cause}", folder.display())) {
        let entry = entry.unwrap();
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            names.extend(files_under(&entry.path()).iter().map(|inner| format!("{name}/{inner}")));
        } else {
            names.push(name);
        }
    }
    names.sort();
    names
}

pub fn copy_folder(from: &Path, to: &Path) {
    for name in files_under(from) {
        fs::create_dir_all(to.join(&name).parent().unwrap()).unwrap();
        fs::copy(from.join(&name), to.join(&name)).unwrap();
    }
}

/// The same files with the same bytes, but for `run.log`, which holds times.
#[track_caller]
pub fn assert_same_folders(first: &Path, second: &Path) {
    let names = files_under(first);
    assert!(!names.is_empty(), "{} is empty", first.display());
    assert_eq!(names, files_under(second), "files of {} and {}", first.display(), second.display());
    let differs = |name: &&String| fs::read(first.join(name)).unwrap() != fs::read(second.join(name)).unwrap();
    let different: Vec<_> = names.iter().filter(|name| *name != "run.log").filter(differs).collect();
    assert!(different.is_empty(), "{} and {} differ in {different:?}", first.display(), second.display());
}
