//! Imports run one way: down the layers of `src/`, and never in a circle between files.
//!
//! A file imports another when it names something that the other defines, even through a re-export.
//! `mod` and `pub use` lines are not imports, and what is compiled for tests only is left out.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

/// The folders of `src/`, from the top. Each imports only from the layers below its own.
const LAYERS: [&[&str]; 9] = [
    &["cli"],
    &["demo", "pipeline"],
    &["report", "trace"],
    &["stages"],
    &["loading"],
    &["input", "output"],
    &["projection"],
    &["assets", "contracts", "market"],
    &["math", "support"],
];

/// A path such as `input::formats::zip`, by its parts.
type Name = Vec<String>;
/// What each module imports.
type Imports = BTreeMap<Name, BTreeSet<Name>>;

/// What one file says.
#[derive(Default)]
struct Module {
    /// The path behind each name that a `use` or a `pub use` brings in.
    bound: BTreeMap<String, Name>,
    /// The paths in its code and in its private `use` lines.
    named: Vec<Name>,
}

/// The words and signs of some code, without its comments, strings and characters.
fn tokens(mut code: &str) -> VecDeque<&str> {
    let mut tokens = VecDeque::new();
    while let Some(first) = code.chars().next() {
        let past = |end: &str, from: usize| code[from..].find(end).map_or(code.len(), |at| from + at + end.len());
        let word = code.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(code.len());
        let hashes = code[word..].len() - code[word..].trim_start_matches('#').len();
        let skipped = match first {
            '/' if code.starts_with("//") => past("\n", 2),
            '/' if code.starts_with("/*") => past("*/", 2),
            '\'' if code.starts_with("'\\") => past("'", 3),
            '\'' if code.chars().nth(2) == Some('\'') => past("'", 1),
            '"' => string_length(code),
            _ if matches!(&code[..word], "r" | "br") && code[word + hashes..].starts_with('"') => {
                past(&format!("\"{}", "#".repeat(hashes)), word + hashes + 1)
            }
            _ if first.is_whitespace() => first.len_utf8(),
            _ => 0,
        };
        let length = if code.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
        if skipped == 0 {
            tokens.push_back(&code[..length]);
        }
        code = &code[if skipped == 0 { length } else { skipped }..];
    }
    tokens
}

/// The length of the string that opens `code`, with its quotes.
fn string_length(code: &str) -> usize {
    let mut at = 1;
    while code.as_bytes()[at] != b'"' {
        at += if code.as_bytes()[at] == b'\\' { 2 } else { 1 };
    }
    at + 1
}

fn take(tokens: &mut VecDeque<&str>, wanted: &[&str]) -> bool {
    let found = tokens.iter().take(wanted.len()).eq(wanted);
    if found {
        tokens.drain(..wanted.len());
    }
    found
}

/// Drops one item, up to its `;` or its closing brace.
fn skip_item(tokens: &mut VecDeque<&str>) {
    let mut depth = 0;
    while let Some(token) = tokens.pop_front() {
        depth += i32::from(matches!(token, "{" | "(" | "[")) - i32::from(matches!(token, "}" | ")" | "]"));
        if depth < 0 || (depth == 0 && matches!(token, ";" | "}")) {
            return;
        }
    }
}

/// Reads `a::{b, c::d as e}` into the names that it brings in, each with its path.
fn use_tree(tokens: &mut VecDeque<&str>, mut path: Name) -> Vec<(String, Name)> {
    if take(tokens, &["{"]) {
        let mut leaves = Vec::new();
        while !take(tokens, &["}"]) {
            leaves.extend(use_tree(tokens, path.clone()));
            take(tokens, &[","]);
        }
        return leaves;
    }
    let part = tokens.pop_front().unwrap();
    if part != "self" || path.is_empty() {
        path.push(part.to_owned());
    }
    if take(tokens, &["::"]) {
        return use_tree(tokens, path);
    }
    let name = if take(tokens, &["as"]) { tokens.pop_front().unwrap() } else { path.last().unwrap().as_str() };
    vec![(name.to_owned(), path.clone())]
}

/// Reads a module and those that it declares.
fn read(name: Name, code_of: &dyn Fn(&Name) -> String, modules: &mut BTreeMap<Name, Module>) {
    let code = code_of(&name);
    let mut tokens = tokens(&code);
    let mut module = Module::default();
    let mut is_public = false;
    while let Some(token) = tokens.pop_front() {
        match token {
            "#" if take(&mut tokens, &["[", "cfg", "(", "test", ")", "]"]) => skip_item(&mut tokens),
            "pub" => _ = take(&mut tokens, &["(", "crate", ")"]) || take(&mut tokens, &["(", "super", ")"]),
            "mod" if tokens[1] == ";" => {
                let child = [name.clone(), vec![tokens.pop_front().unwrap().to_owned()]].concat();
                read(child, code_of, modules);
            }
            "use" if tokens[0] != "<" => {
                for (bound, path) in use_tree(&mut tokens, Name::new()) {
                    if !is_public {
                        module.named.push(path.clone());
                    }
                    module.bound.insert(bound, path);
                }
            }
            _ => {
                let mut path = vec![token.to_owned()];
                while take(&mut tokens, &["::"]) {
                    path.push(tokens.pop_front().unwrap().to_owned());
                }
                // A lone word in lower case is most often a variable, even if a module has its name.
                if path.len() > 1 || token.starts_with(char::is_uppercase) {
                    module.named.push(path);
                }
            }
        }
        is_public = token == "pub";
    }
    modules.insert(name, module);
}

/// The module that defines what `path` names in the module `at`. What comes from another crate counts as `at`'s own.
fn definer(modules: &BTreeMap<Name, Module>, mut at: Name, path: &[String]) -> Name {
    for (place, part) in path.iter().enumerate() {
        let child = [at.as_slice(), std::slice::from_ref(part)].concat();
        match part.as_str() {
            "crate" => at.clear(),
            "super" => _ = at.pop(),
            "self" => {}
            _ if modules.contains_key(&child) => at = child,
            _ => match modules[&at].bound.get(part) {
                Some(behind) if behind[0] != *part => {
                    return definer(modules, at, &[behind.as_slice(), &path[place + 1..]].concat());
                }
                _ => break,
            },
        }
    }
    at
}

fn imports(code_of: &dyn Fn(&Name) -> String) -> Imports {
    let mut modules = BTreeMap::new();
    read(Name::new(), code_of, &mut modules);
    let mut imports = Imports::new();
    for (name, module) in &modules {
        let definers = module.named.iter().map(|path| definer(&modules, name.clone(), path));
        imports.insert(name.clone(), definers.filter(|other| other != name).collect());
    }
    imports
}

/// The shortest circle from each module back to itself. Each circle is given once.
fn circles(imports: &Imports) -> Vec<String> {
    let mut circles = BTreeMap::new();
    for start in imports.keys() {
        let mut seen = BTreeSet::new();
        let mut trails = VecDeque::from([vec![start]]);
        while let Some(trail) = trails.pop_front() {
            let imported = &imports[trail[trail.len() - 1]];
            if imported.contains(start) {
                let names: Vec<String> = trail.iter().chain([&start]).map(|name| name.join("::")).collect();
                circles.entry(BTreeSet::from_iter(trail)).or_insert(names.join(" -> "));
                break;
            }
            for next in imported {
                if seen.insert(next) {
                    trails.push_back([trail.as_slice(), &[next]].concat());
                }
            }
        }
    }
    circles.into_values().collect()
}

fn against_the_layers(imports: &Imports) -> Vec<String> {
    let layer = |folder: &str| {
        LAYERS.iter().position(|layer| layer.contains(&folder)).unwrap_or_else(|| panic!("{folder} is in no layer"))
    };
    let mut faults = Vec::new();
    for (name, imported) in imports {
        for other in imported {
            if let (Some(from), Some(to)) = (name.first(), other.first())
                && from != to
                && layer(to) <= layer(from)
            {
                faults.push(format!("{} -> {}", name.join("::"), other.join("::")));
            }
        }
    }
    faults
}

fn source_of(name: &Name) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name.join("/"));
    let file = match path.is_dir() {
        true if name.is_empty() => path.join("lib.rs"),
        true if path.join("mod.rs").exists() => path.join("mod.rs"),
        _ => path.with_extension("rs"),
    };
    std::fs::read_to_string(file).unwrap()
}

#[test]
fn no_file_imports_another_in_a_circle() {
    let circles = circles(&imports(&source_of));
    assert!(circles.is_empty(), "these import each other:\n{}", circles.join("\n"));
}

#[test]
fn imports_run_down_the_layers() {
    let faults = against_the_layers(&imports(&source_of));
    assert!(faults.is_empty(), "these imports do not go to a lower layer:\n{}", faults.join("\n"));
}

#[test]
fn faults_are_found_through_re_exports_and_not_in_tests_or_text() {
    let imports = imports(&|name| {
        let code = match name.join("::").as_str() {
            "" => "mod cli; mod math; #[cfg(test)] mod absent;",
            "cli" => "use crate::math::{self, A}; pub fn main() { math::b::f('\"'); }",
            "math" => "mod a; pub mod b; mod c; pub use a::A;",
            "math::a" => "use super::{b::f as g}; pub struct A;",
            "math::b" => "pub fn f(_: super::A) { crate::cli::main() }",
            _ => {
                "// crate::cli::main\n const T: &str = \"\\\" crate::cli::main\"; #[cfg(test)] mod t { use crate::cli; }"
            }
        };
        code.to_owned()
    });
    assert_eq!(circles(&imports), ["cli -> math::b -> cli", "math::a -> math::b -> math::a"]);
    assert_eq!(against_the_layers(&imports), ["math::b -> cli"]);
}
