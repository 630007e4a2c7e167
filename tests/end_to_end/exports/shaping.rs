//! Each shaping setting, in each container, gives the figures of the clean fund.

use serde_json::{Value, json};

use super::fund::{clean_fund, save};
use super::{assert_same_figures, check_strictly, input_total};
use crate::support::{Project, Random, RandomFund};

const CONTAINERS: [&str; 3] = ["csv", "parquet", "xlsx"];

/// Saves the files in each container, whose extension stands for `EXT` in the setting. No run may warn.
#[track_caller]
fn assert_reads_as_clean(files: &[(&str, &str)], setting: &str) {
    let project = clean_fund();
    let clean = project.run("clean", &[]);
    for container in CONTAINERS {
        for (name, text) in files {
            save(&project, &format!("{name}.{container}"), text);
        }
        let setting = setting.replace("EXT", container);
        check_strictly(&project, &[&setting]).succeeds();
        assert_same_figures(&setting, &project.run(container, &[&setting]), &clean);
    }
}

#[test]
fn header_names_the_columns_and_keeps_the_first_row() {
    let project = clean_fund();
    let clean = project.run("clean", &[]);
    for container in ["csv", "xlsx"] {
        save(&project, &format!("bare.{container}"), "1,0.02\n10,0.03\n");
        let setting = format!("inputs.curve={{file: bare.{container}, header: [maturity, rate]}}");
        assert_same_figures(&setting, &project.run(container, &[&setting]), &clean);
    }
}

const LINES: &str =
    "bond_id,nominal,coupon_rate,maturity,market_value\nL1,120000,0.025,4,117000\nL2,90000,0.03,8,92000\n";

#[test]
fn join_matches_by_key_and_not_by_place() {
    let ledger = "bond_id,book_value\nL9,5\nL2,91000\nL1,118000\n";
    let setting = "inputs.bonds={file: lines.EXT, join: {file: ledger.EXT, key: bond_id}}";
    assert_reads_as_clean(&[("lines", LINES), ("ledger", ledger)], setting);
}

#[test]
fn join_takes_a_key_of_another_name_from_another_container() {
    let project = clean_fund();
    let clean = project.run("clean", &[]);
    project.write("lines.csv", LINES.replace("L1", "101").replace("L2", "102"));
    for container in CONTAINERS {
        save(&project, &format!("ledger.{container}"), "Ligne,book_value\n102,91000\n101,118000\n");
        let join = format!("{{file: ledger.{container}, key: bond_id, other_key: Ligne}}");
        let setting = format!("inputs.bonds={{file: lines.csv, join: {join}}}");
        assert_same_figures(&setting, &project.run(container, &[&setting]), &clean);
    }
}

#[test]
fn a_row_that_where_leaves_out_needs_no_match() {
    let (lines, ledger) = (format!("{LINES}S1,,,,36000\n"), "bond_id,book_value\nL1,118000\nL2,91000\n");
    let setting = "inputs.bonds={file: lines.EXT, join: {file: ledger.EXT, key: bond_id}, where: {bond_id: 'L*'}}";
    assert_reads_as_clean(&[("lines", lines.as_str()), ("ledger", ledger)], setting);
}

#[test]
fn where_reads_a_joined_column() {
    let lines = format!("{LINES}L3,7000,0.01,2,7000\n");
    let ledger = "bond_id,Canton,book_value\nL1,euro,118000\nL2,euro,91000\nL3,retraite,7000\n";
    let setting = "inputs.bonds={file: lines.EXT, join: {file: ledger.EXT, key: bond_id}, where: {Canton: euro}}";
    assert_reads_as_clean(&[("lines", lines.as_str()), ("ledger", ledger)], setting);
}

const WITH_CLOSED: &str = "policy_id,Statut,Gamme,sex,age,seniority,count,euro_reserve,guaranteed_rate
A1,En cours,EP1,F,60,10,4,120000,0.01
X1,RÉSILIÉ,EP1,F,61,10,1,700,0.01
A2,En cours,ep2,M,55,3,2,80000,0.01
X2,En cours,EP12,M,62,3,1,50,0.01
X3,Clos en 2024,EP2,M,63,3,1,4,0.01
A3,Réduit,ÉP3,F,48,7,5,50000,0.01
";
const OPEN_ONLY: &str = "inputs.policies={file: all.EXT, where: {Gamme: 'EP?', Statut: {not: [resilie, 'clos*']}}}";

#[test]
fn where_needs_every_entry_takes_wildcards_and_ignores_case_and_accents() {
    assert_reads_as_clean(&[("all", WITH_CLOSED)], OPEN_ONLY);
}

#[test]
fn the_rows_left_out_are_counted_with_their_totals() {
    let project = clean_fund();
    for container in CONTAINERS {
        save(&project, &format!("all.{container}"), WITH_CLOSED);
        let setting = OPEN_ONLY.replace("EXT", container);
        project.check(&[&setting]).succeeds().prints(&["left out by where", "754.00", "250,000.00"]);
        let output = project.run(container, &[&setting]);
        let places =
            ["/rows", "/control_totals/euro_reserve", "/left_out/rows", "/left_out/control_totals/euro_reserve"];
        assert_eq!(places.map(|place| input_total(&output, "policies", place)), [3.0, 250_000.0, 3.0, 754.0]);
    }
}

#[test]
fn constants_give_a_field_to_every_row() {
    let export =
        "policy_id,sex,age,seniority,count,euro_reserve\nA1,F,60,10,4,120000\nA2,M,55,3,2,80000\nA3,F,48,7,5,50000\n";
    assert_reads_as_clean(
        &[("export", export)],
        "inputs.policies={file: export.EXT, constants: {guaranteed_rate: 0.01}}",
    );
}

#[test]
fn values_translate_with_wildcards_whatever_the_case_and_accents() {
    let export = "holding_id,Nature,book_value,market_value\nS1,FR31,30000,36000\nS2,BÂTIMENT,20000,21000\n";
    let setting = "inputs.holdings={file: export.EXT, columns: {class: Nature}, \
                   values: {class: {'??3?': equity, batiment: property}}}";
    assert_reads_as_clean(&[("export", export)], setting);
}

#[test]
fn times_multiplies_by_a_column_or_a_number() {
    let export = "bond_id,Titres,nominal,coupon_rate,maturity,book_value,market_value
L1,1200,100,0.025,4,118,117000
L2,90,1000,0.03,8,91,92000
";
    let setting = "inputs.bonds={file: export.EXT, times: {nominal: Titres, book_value: 1000}}";
    assert_reads_as_clean(&[("export", export)], setting);
}

#[test]
fn a_column_that_is_not_read_warns_until_it_is_ignored() {
    let export = "holding_id,class,Gérant,book_value,market_value,Pupitre\nS1,equity,a,30000,36000,b\nS2,property,c,20000,21000,d\n";
    assert_reads_as_clean(&[("export", export)], "inputs.holdings={file: export.EXT, ignore: [Gérant, Pupitre]}");
    assert_reads_as_clean(&[("export", export)], "inputs.holdings={file: export.EXT, ignore: true}");

    let project = clean_fund();
    project.write("export.csv", export);
    let half = "inputs.holdings={file: export.csv, ignore: [Gérant]}";
    project.try_run("out", &[half]).succeeds().logs(&["export.csv", "Pupitre"]);
    assert!(project.read("out/report.html").contains("Pupitre"));
    check_strictly(&project, &[half]).fails(2, &["Pupitre"]);
    project.almanach(&["run", "pipeline.yaml", "--out", "strict", "--strict", "--set", half]).fails(2, &["Pupitre"]);
    assert!(!project.path("strict").exists());
}

#[test]
fn stacked_files_each_have_their_own_settings() {
    let shares = "holding_id,book_value,market_value\nS1,30000,36000\n";
    let buildings = "Estimation,holding_id,book_value\n21,S2,20000\n";
    let setting = "inputs.holdings=[{file: shares.EXT, constants: {class: equity}}, {file: buildings.EXT, \
                   constants: {class: property}, columns: {market_value: Estimation}, times: {market_value: 1000}}]";
    assert_reads_as_clean(&[("shares", shares), ("buildings", buildings)], setting);
}

/// Some columns of a table, in the order given, as comma-separated text.
fn text_of(rows: &[Value], columns: &[String]) -> String {
    let mut text = columns.join(",") + "\n";
    for row in rows {
        let cells: Vec<&str> = columns.iter().map(|column| row[column].as_str().unwrap()).collect();
        text += &(cells.join(",") + "\n");
    }
    text
}

/// Replaces a clean file by a stack of exports, and returns their settings and the number of rows to leave out.
///
/// `amount` is divided by a column, by a power of two so that no bit is lost. `joined` moves to a second file.
fn scramble(project: &Project, random: &mut Random, input: &str, [key, amount, joined]: [&str; 3]) -> (Value, usize) {
    let clean = project.read(&format!("{input}.csv"));
    std::fs::remove_file(project.path(&format!("{input}.csv"))).unwrap();
    let names: Vec<&str> = clean.lines().next().unwrap().split(',').collect();
    let (mut rows, mut excluded) = (Vec::new(), 0);
    for line in clean.lines().skip(1) {
        let mut row: Value = names.iter().copied().zip(line.split(',')).collect();
        let factor: f64 = random.pick(&[1.0, 2.0, 8.0, 64.0]);
        let whole: f64 = row[amount].as_str().unwrap().parse().unwrap();
        row[amount] = (whole / factor).to_string().into();
        row["Facteur"] = factor.to_string().into();
        row["Garde"] = random.pick(&["oui", "OUI"]).into();
        rows.push(row);
    }

    let (mut stack, rows_per_file) = (Vec::new(), random.whole(rows.len() / 3, rows.len()));
    for (number, kept) in rows.chunks(rows_per_file).enumerate() {
        let mut padded = kept.to_vec();
        for _ in 0..random.whole(0, 3) {
            // It repeats an identifier, which must not matter once it is left out.
            let mut copy = random.pick(kept);
            copy["Garde"] = "non".into();
            padded.insert(random.whole(0, padded.len()), copy);
            excluded += 1;
        }
        let mut columns: Vec<String> = kept[0].as_object().unwrap().keys().cloned().collect();
        columns.retain(|name| name != joined);
        random.shuffle(&mut columns);
        let file = format!("{input}_{number}.{}", random.pick(&CONTAINERS));
        save(project, &file, &text_of(&padded, &columns));
        stack.push(json!({
            "file": file,
            "join": {"file": format!("{input}_joined.csv"), "key": key},
            "where": {"Garde": "oui"},
            "times": {amount: "Facteur"},
        }));
    }
    random.shuffle(&mut rows);
    project.write(&format!("{input}_joined.csv"), text_of(&rows, &[joined.to_owned(), key.to_owned()]));
    (stack.into(), excluded)
}

#[test]
fn a_random_fund_split_joined_scaled_and_padded_gives_the_same_figures() {
    for seed in 0..12 {
        let (project, random) = (RandomFund::with_pensions(seed).project(), &mut Random::new(1000 + seed));
        let clean = project.run("clean", &[]);
        let mut pipeline: Value = serde_yaml::from_str(&project.read("pipeline.yaml")).unwrap();
        let mut left_out = Vec::new();
        for (input, columns) in [
            ("policies", ["policy_id", "euro_reserve", "guaranteed_rate"]),
            ("pensions", ["member_id", "reserve", "age"]),
            ("bonds", ["bond_id", "nominal", "book_value"]),
            ("holdings", ["holding_id", "market_value", "class"]),
        ] {
            let (stack, excluded) = scramble(&project, random, input, columns);
            pipeline["inputs"][input] = stack;
            left_out.push((input, excluded));
        }
        project.write("pipeline.yaml", serde_yaml::to_string(&pipeline).unwrap());
        let shaped = project.run("shaped", &[]);
        assert_same_figures(&format!("seed {seed}"), &shaped, &clean);
        for (input, excluded) in left_out {
            assert_eq!(input_total(&shaped, input, "/left_out/rows"), excluded as f64, "seed {seed}: {input}");
        }
    }
}
