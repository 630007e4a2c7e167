//! A mistake in a pipeline is told with its file, line and key, and never ends in a panic.

use crate::support::{Project, Random, RandomFund};

#[test]
fn each_mistake_is_told_with_its_line_and_key() {
    let mistakes: &[(&str, &str, &[&str])] = &[
        ("horizon:", "horizn:", &["pipeline.yaml, line 2", "did you mean \"horizon\"?"]),
        ("gains_limit", "gain_limit", &["line 22", "management.crediting.target.gain_limit", "\"gains_limit\"?"]),
        ("target:", "targt:", &["management.crediting", "did you mean \"target\"?"]),
        ("valuation: {}", "valuaton: {}", &["line 25", "did you mean \"valuation\"?"]),
        ("alpha:", "alpa:", &["line 14", "assumptions.dynamic_lapse", "did you mean \"alpha\"?"]),
        ("0.2583", "25.83", &["line 19", "assumptions.tax_rate"]),
        ("0.2583", "0,2583", &["line 19", "assumptions.tax_rate", "number"]),
        ("0.2583", ".nan", &["line 19", "assumptions.tax_rate", "number"]),
        ("horizon: 15", "horizon: 1000000000000", &["line 2", "horizon"]),
        ("horizon: 15", "horizon: 16", &["line 2", "horizon", "end in year 15"]),
        ("horizon: 15", "horizon: 15\nhorizon: 10", &["line 3", "given twice"]),
        ("2025-12-31", "12/31/2025", &["line 1", "valuation_date", "2025-12-31"]),
        ("valuation_date: 2025-12-31\n", "", &["missing key", "valuation_date"]),
        ("ppb: [4270.02,", "ppb: [plenty,", &["line 11", "balance_sheet.ppb.0"]),
        ("ppb: [", "ppb: [1, ", &["line 11", "balance_sheet.ppb", "9 vintages"]),
        ("{maturity: 10, spread: -0.005, smoothing: 0.5, opening: 0.026}", "[10, 0.01]", &["line 16", "found a list"]),
        ("bonds.csv", "bond.csv", &["line 5", "inputs.bonds", "bond.csv"]),
        ("  bonds:", "\tbonds:", &["line 5", "not valid YAML"]),
    ];
    let project = Project::case("savings");
    let valid = project.read("pipeline.yaml");
    for (from, to, words) in mistakes {
        project.write("pipeline.yaml", &valid).edit("pipeline.yaml", from, to).check(&[]).fails(2, words);
    }
}

#[test]
fn mistakes_come_together() {
    let project = Project::case("savings");
    project.edit("pipeline.yaml", "horizon:", "horizn:").edit("pipeline.yaml", "per_policy: 30", "per_policy: -30");
    project.check(&["management.results=kept"]).fails(2, &["3 problems", "horizn", "per_policy", "retained"]);
}

#[test]
fn a_mistake_in_an_included_file_names_that_file() {
    let project = Project::shipped("valuation");
    project.write("config/assumptions.yaml", "# Costs\nexpenses:\n  per_polcy: 30\n");
    project.check(&[]).fails(2, &["assumptions.yaml, line 3", "assumptions.expenses.per_polcy", "\"per_policy\"?"]);
    project.write("config/assumptions.yaml", "expenses: assumptions.yaml\n");
    project.check(&[]).fails(2, &["include itself"]);
}

#[test]
fn paths_are_relative_to_the_file_that_holds_them() {
    let project = Project::case("savings");
    let files = "policies: ../../policies.csv\n<<: {lapses: ../../lapses.csv, mortality: ../../mortality_male.csv}\n";
    project.write("config/files/inputs.yaml", files);
    project.check(&["inputs=config/files/inputs.yaml"]).succeeds().prints(&["policies.csv", "lapses.csv"]);
}

#[test]
fn a_mistake_in_set_is_told_as_such() {
    let project = Project::case("savings");
    project.check(&["assumptions.tax_rat=0.3"]).fails(2, &["--set", "did you mean \"tax_rate\"?"]);
    project.check(&["horizon"]).fails(2, &["--set", "path.to.key=VALUE"]);
    project.check(&["assumptions..tax_rate=0"]).fails(2, &["--set", "not a path of keys"]);
    project.check(&["balance_sheet.ppb=[1,"]).fails(2, &["--set", "not valid YAML"]);
    project.check(&["balance_sheet.ppb.8=1"]).fails(2, &["balance_sheet.ppb"]);
}

#[test]
fn a_pipeline_saved_on_windows_reads_the_same() {
    let project = Project::case("savings");
    let (text, clean) = (project.read("pipeline.yaml").replace('\n', "\r\n"), project.check(&[]).stdout);
    let marked = format!("\u{feff}# Arrêté\r\n{text}");
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [marked.into_bytes(), utf16, [b"# Arr\xeat\xe9\r\n", text.as_bytes()].concat()] {
        assert_eq!(project.write("pipeline.yaml", bytes).check(&[]).succeeds().stdout, clean);
    }
}

#[test]
fn what_would_fill_the_memory_is_refused() {
    let level = |n: usize| format!("l{n}: &l{n} [{}]\n", vec![format!("*l{}", n - 1); 10].join(", "));
    let aliases = format!("l0: &l0 [x]\n{}", (1..12).map(level).collect::<String>());
    let anchors = format!("a: {}{}{}", "&a [".repeat(30), "0,".repeat(100_000), "]".repeat(30));
    let keys: String = (0..50_000).map(|key| format!("k{key}: 0,")).collect();
    let long_paths = format!("a: {}{{{keys}}}{}", format!("{{{}: ", "k".repeat(200)).repeat(30), "}".repeat(30));
    let project = Project::empty();
    for text in [aliases, anchors, long_paths, "# a comment\n".repeat(100_000)] {
        project.write("pipeline.yaml", text).check(&[]).fails(2, &["pipeline.yaml", "limit of 1 MB"]);
    }
    project.write("pipeline.yaml", format!("a: {}", "[".repeat(100_000))).check(&[]).fails(2, &["line 1"]);
}

const ODD_VALUES: [&str; 22] = [
    "0",
    "-1",
    "1",
    "2",
    "150",
    "0.999999",
    "1e-300",
    "1e308",
    "-1e308",
    "18446744073709551616",
    "null",
    "true",
    "[]",
    "{}",
    "[[1]]",
    "{a: 1}",
    "''",
    "é",
    "*a",
    "&a",
    "curve.csv",
    "pipeline.yaml",
];

fn mutate(text: &str, random: &mut Random) -> Vec<u8> {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let [place, other] = [(); 2].map(|()| random.whole(0, lines.len() - 1));
    let kind = random.whole(0, 9);
    match (kind, lines[place].split_once(": ")) {
        (0 | 1, _) => {}
        (2, _) => lines.swap(place, other),
        (3, _) | (_, None) => drop(lines.remove(place)),
        (_, Some((key, _))) => lines[place] = format!("{key}: {}", random.pick(&ODD_VALUES)),
    }
    let mut bytes = lines.join("\n").into_bytes();
    let place = random.whole(0, bytes.len() - 1);
    match kind {
        0 => bytes[place] = random.pick(b"\0\t\n\"#&*-:[{|\xff"),
        1 => bytes.truncate(place),
        _ => {}
    }
    bytes
}

#[test]
fn no_mutation_of_a_pipeline_causes_a_panic() {
    let mut codes = Vec::new();
    for seed in 0..6 {
        let (project, mut random) = (RandomFund::with_pensions(seed).project(), Random::new(seed));
        let valid = project.read("pipeline.yaml");
        for attempt in 0..50 {
            let mutated = mutate(&valid, &mut random);
            let run = project.write("pipeline.yaml", &mutated).try_run(&format!("out{attempt}"), &[]);
            let is_told = run.code == Some(0) || matches!(run.code, Some(2 | 3)) && run.stderr.contains("error: ");
            assert!(is_told, "{run}\n-- pipeline\n{}", String::from_utf8_lossy(&mutated));
            codes.push(run.code);
        }
    }
    assert!(codes.contains(&Some(0)) && codes.contains(&Some(2)), "the mutations should be of both kinds");
}
