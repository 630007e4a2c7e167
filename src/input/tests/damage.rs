//! No damage to a valid file may crash the reader. The helper `read` also asserts that each
//! attempt gives either records or a problem.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;
use crate::input::MortalitySource;
use crate::market::Curve;

const INSERTS: [&str; 16] = ["", ",", ";", "\"", "\n", "\r", "0", "9", "-", ".", "e99", "é", "%", "\0", "Total", "/"];

/// Gives `check` copies of a file in which a few bytes are replaced, inserted or removed.
fn damage(file: &[u8], cases: u32, check: impl Fn(Vec<u8>)) {
    let edit = (any::<Index>(), 0..3_usize, prop::sample::select(&INSERTS[..]));
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&prop::collection::vec(edit, 1..4), |edits| {
        let mut bytes = file.to_vec();
        for (place, removed, inserted) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + removed), inserted.bytes());
        }
        check(bytes);
        Ok(())
    });
    assert!(outcome.is_ok(), "{outcome:?}");
}

#[test]
fn damaged_policies_never_panic() {
    for file in
        [FUND.into(), containers::workbook(&["Data"], |_| {}), containers::XLS.into(), containers::parquet(0..3, true)]
    {
        damage(&file, 300, |bytes| drop(policies(bytes)));
    }
}

#[test]
fn the_fast_and_general_paths_agree_on_damaged_text() {
    for file in [FUND.to_owned(), FUND.replace(',', ";").replace('.', ",")] {
        damage(file.as_bytes(), 500, |bytes| {
            // An empty first line keeps a file off the fast path.
            let general = policies([b"\n", &bytes[..]].concat());
            assert_same(policies(bytes).content, general.content);
        });
    }
}

#[test]
fn other_damaged_tables_never_panic() {
    let table = |file: &str, reads: fn(&mut Reader, &Source) -> Option<()>| {
        read(file, json!({}), reads).clean();
        damage(file.as_bytes(), 300, |bytes| drop(read(bytes, json!({}), reads)));
    };
    table("holding_id,class,vnc,val_marche\nA,equity,1,2\nB,immo,3,4\nTotal,,4,6\n", |reader, source| {
        reader.holdings(source).map(drop)
    });
    table("member_id,sex,age,retirement_age,reserve,annuity\nA,F,60,62,100,\nB,M,62,60,,9\n", |reader, source| {
        reader.pensions(source, Some(&traps::decrements(None))).map(drop)
    });
    table("policy_id;sex;birth_date;issue_date;pm\nA;F;14/03/1964;42370;1 200,5\n", |reader, source| {
        reader.policies(source, Some(&traps::decrements(None))).map(drop)
    });
    table(markets::SET, |reader, source| reader.scenarios(source).map(drop));
    table("maturity,rate,price\n1,0.01,\n6M,,0.99\n", |reader, source| reader.curve(source).map(drop));
    table("seniority,age,total_rate\n0,0,0.1\n8,60,0.2\n", |reader, source| reader.lapses(source).map(drop));
    table("age,1950,1951\n0,0,0.25\n1,100000,0.5\n2,50,1\n", |reader, source| {
        reader.mortality("mortality", &MortalitySource::One(source.clone())).map(drop)
    });
    table(
        "bond_id;nominal;coupon_rate;maturity_date;vnc\nA;1 000,5;2 %;31/12/2030;990\nTotal;1 000,5;;;990\n",
        |reader, source| reader.bonds(source, &Curve::flat(0.02), None).map(drop),
    );
}
