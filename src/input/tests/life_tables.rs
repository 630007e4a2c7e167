//! Life tables in each layout.

use std::path::PathBuf;

use super::*;
use crate::contracts::mortality::Mortality;
use crate::input::MortalitySource;
use crate::math::assert_close;
use crate::{Pipeline, RunOptions};

pub fn both_sexes(reader: &mut Reader, source: &Source) -> Option<Mortality> {
    reader.mortality("mortality", &MortalitySource::One(source.clone()))
}

fn mortality(text: &str) -> Read<Mortality> {
    read(text, json!({}), both_sexes)
}

#[test]
fn survivors_become_death_rates_that_end_at_one() {
    let expected = mortality("age,qx\n60,0.25\n61,0.5\n62,1\n63,1").clean();
    assert_eq!(expected.female.rates(1965, 60).unwrap(), [0.25, 0.5, 1.0]);
    for text in ["age,lx\n60,800\n61,600\n62,300", "Âge;Lx\n63;0\n62;300\n61;600\n60;800\n59;0\n64;"] {
        assert_same(&mortality(text).clean(), &expected);
    }
}

#[test]
fn one_file_may_hold_both_sexes() {
    let expected = mortality("sex,age,qx\nM,60,0.5\nM,61,1\nF,60,0.25\nF,61,1").clean();
    assert_eq!((expected.male.rates(0, 60).unwrap()[0], expected.female.rates(0, 60).unwrap()[0]), (0.5, 0.25));
    for text in [
        "age,lx_male,lx_female\n60,4,4\n61,2,3\n62,0,0",
        "age;Femmes;Hommes\n60;0,25;0,5\n61;1;1",
        "x,qx H,qx F\n60,0.5,0.25\n61,1,1",
    ] {
        assert_same(&mortality(text).clean(), &expected);
    }
    mortality("age,lx_male\n60,4\n61,1").refused(&["no rates for women"]);
}

#[test]
fn generations_may_run_across_with_any_padding() {
    let long = "birth_year,age,lx\n1950,2,100000\n1950,3,50000\n1951,0,100000\n1951,1,75000\n1951,2,37500\n";
    for padding in ["", "0", "100000"] {
        let wide = format!("Table\nAge;1950;1951\n0;{padding};100000\n1;{padding};75000\n2;100000;37500\n3;50000;0\n");
        assert_same(mortality(&wide).clean(), mortality(long).clean());
    }
    assert_same(mortality("age,1950,1951\n0,0,0.25\n1,0,0.5\n2,0.5,1\n3,1,1").clean(), mortality(long).clean());
}

#[test]
fn gaps_repeats_and_rising_survivors_are_refused() {
    mortality("age,lx\n60,800\n61,900").refused(&["row 3", "cannot rise"]);
    mortality("age,lx\n60,800\n62,700").refused(&["row 3", "follows age 60"]);
    mortality("age,lx\n60,800\n60,700").refused(&["also on row 2"]);
    mortality("age,qx\n60,8.5").refused(&["percent"]);
    mortality("age,deaths\n60,8").refused(&["no column lx or qx"]);
    mortality("age,lx\n60,0").refused(&["no survivors"]);
}

#[test]
fn a_table_that_borrows_a_regulatory_name_draws_a_warning() {
    let rows: String = (0..=100).map(|age| format!("{age},{}\n", 100_000 - 1000 * age)).collect();
    read(format!("age,lx\n{rows}"), json!({"file": "data/th_00_02.csv"}), both_sexes).warned("not TH 00-02");
    read(format!("age,lx\n{rows}"), json!({"file": "TF00-02.csv"}), both_sexes).warned("l(65) = 90797");
    read(format!("age,lx\n{rows}"), json!({"file": "tgh05.csv"}), both_sexes).warned("not TGH 05");
}

#[test]
fn a_table_that_was_cut_short_draws_a_warning() {
    mortality("age,lx\n60,800\n61,790").warned("stops at age 61");
    mortality("age,qx\n60,0.01\n61,0.02").warned("stops at age 61");
}

/// The folder of the regulatory tables, which are not shipped.
fn regulatory_folder() -> PathBuf {
    let data = std::env::var_os("ALMANACH_PUBLIC_DATA").expect("set ALMANACH_PUBLIC_DATA to the folder of public data");
    Path::new(&data).join("mortality")
}

#[test]
#[ignore = "needs ALMANACH_PUBLIC_DATA"]
fn the_regulatory_tables_load_with_their_published_survivors() {
    let folder = regulatory_folder();
    let table = |file: &str| read_path(&folder.join(file), json!({"file": file}), both_sexes).clean().male;
    for (file, at_1, at_65) in [("TH00-02.csv", 99_511.0, 79_926.0), ("TF00-02.csv", 99_616.0, 90_797.0)] {
        let table = table(file);
        let survivors = |age| table.rates(2005, 0).unwrap()[..age].iter().fold(1e5, |lives, rate| lives * (1.0 - rate));
        assert_close(survivors(1), at_1, 1e-6);
        assert_close(survivors(65), at_65, 1e-6);
    }
    for file in ["TGH05.csv", "TGF05.csv"] {
        let table = table(file);
        let at_65 = |birth_year| table.rates(birth_year, 65).unwrap();
        assert!(at_65(2005)[0] < at_65(1940)[0] && at_65(2005).last() == Some(&1.0), "{file}");
    }
}

#[test]
#[ignore = "needs ALMANACH_PUBLIC_DATA"]
fn the_regulatory_tables_value_the_demo() {
    let folder = regulatory_folder();
    let value = |male: &str, female: &str| {
        let tables = json!({"male": folder.join(male), "female": folder.join(female)});
        let changes = [format!("inputs.mortality={tables}"), "scenarios.count=16".into()];
        let pipeline = Pipeline::load(concat!(env!("CARGO_MANIFEST_DIR"), "/pipelines/valuation.yaml"), &changes);
        let scratch = tempfile::tempdir().unwrap();
        let outcome = pipeline.unwrap().run(scratch.path().join("out"), &RunOptions::default()).unwrap();
        assert!(!outcome.warnings().iter().any(|warning| warning.contains(".csv")), "{:?}", outcome.warnings());
        ["best_estimate", "guaranteed"].map(|name| outcome.figure("valuation", name).unwrap())
    };
    let period = value("TH00-02.csv", "TF00-02.csv");
    let generational = value("TGH05.csv", "TGF05.csv");
    // Savers who live longer stay longer, and guarantees below the curve are then worth less.
    assert!(generational[1] < period[1], "{generational:?} {period:?}");
    assert!([period, generational].iter().all(|[best_estimate, guaranteed]| best_estimate > guaranteed));
}
