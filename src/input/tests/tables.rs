//! What each table makes of the files that people export.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::traps::decrements;
use super::*;
use crate::assets::Bond;
use crate::contracts::lapse::LapseTable;
use crate::contracts::mortality::{DeathRates, LifeTable};
use crate::input::binding::key;
use crate::input::tables::{bonds, curve, holdings, lapses, mortality, pensions, policies, scenarios, swaptions};
use crate::market::Curve;

fn bonds_with(text: &str, settings: Value) -> Read<Vec<Bond>> {
    read(text, settings, |reader, source| reader.bonds(source, &Curve::flat(0.02), None).map(|bonds| bonds.lines))
}

/// Reads the lapse files `0.csv`, `1.csv`..., each with its settings.
fn lapse_files(parts: &[(&str, Value)]) -> Result<BTreeMap<String, LapseTable>, String> {
    let (folder, journal) = (tempfile::tempdir().unwrap(), Journal::default());
    let (mut files, mut list) = (Files::new(), Vec::new());
    for (place, (text, settings)) in parts.iter().enumerate() {
        let (name, mut settings) = (format!("{place}.csv"), settings.clone());
        let path = folder.path().join(&name);
        std::fs::write(&path, text).unwrap();
        settings["file"] = name.clone().into();
        files.insert(name.clone(), Located { path, shown: name });
        list.push(settings);
    }
    let mut reader = Reader::new(&files, NaiveDate::from_ymd_opt(2025, 12, 31).unwrap(), &journal);
    let tables = reader.lapses(&serde_json::from_value(list.into()).unwrap());
    reader.finish().map(|_| tables.unwrap()).map_err(|error| error.to_string())
}

#[test]
fn no_name_has_two_meanings() {
    let contracts = [policies::POLICIES, pensions::PENSIONS, lapses::LAPSES, mortality::MORTALITY];
    let markets = [bonds::BONDS, holdings::HOLDINGS, curve::CURVE, scenarios::SCENARIOS, swaptions::SWAPTIONS];
    for schema in contracts.iter().chain(&markets) {
        let mut meanings = BTreeMap::new();
        for field in schema.all_fields() {
            for name in schema.usual_names_of(field).chain(field.aliases.iter().copied()).chain([field.name]) {
                assert_eq!(*meanings.entry(key(name)).or_insert(field.name), field.name, "{name} in {}", schema.name);
            }
        }
    }
}

#[test]
fn usual_names_are_read_but_yield_to_ours() {
    let french = "N° contrat;Sexe;Âge atteint;Encours euros;Encours UC (€);Taux minimum garanti;terme_tmg;Date d'échéance\n\
                  A;F;60;100;50;0,035;2;31/12/2030";
    let ours =
        "policy_id,sex,age,euro_reserve,unit_reserve,guaranteed_rate,guarantee_years,term\nA,F,60,100,50,0.035,2,5";
    assert_same(policies(french).clean(), policies(ours).clean());

    let both =
        "ID,N° contrat,num_mp,age,seniority,Date d'adhésion,pm,tmg,Taux garanti\nx,y,z,60,9,2024-01-01,1,0.01,0.02";
    let policy = policies(both).warned("Taux garanti").remove(0);
    assert_eq!((&*policy.id, policy.seniority, policy.terms.guaranteed_rate), ("z", 9, 0.01));
    policies("age,Encours (€)\n60,1").refused(&["no column for euro_reserve"]);
}

#[test]
fn what_makes_no_difference_may_be_left_out() {
    let mut tables = decrements(None);
    let text = "age,seniority,unit_reserve,term\n60.9,10.9,100,2.6\n61,0,50,0.2";
    let fund = read(text, json!({}), |reader, source| reader.policies(source, Some(&tables))).clean();
    let figures: Vec<_> =
        fund.iter().map(|row| (&*row.id, row.age, row.seniority, row.euro.reserve, row.term)).collect();
    assert_eq!(figures, [("1", 60, 10, 0.0, Some(3)), ("2", 61, 0, 0.0, Some(1))]);

    tables.mortality.female = Arc::new(LifeTable::Period(DeathRates { first_age: 60, rates: vec![0.1, 0.1, 1.0] }));
    read(text, json!({}), |reader, source| reader.policies(source, Some(&tables))).refused(&["different life tables"]);
    policies("age,euro_reserve,unit_reserve\n60,,0").refused(&["euro_reserve", "is empty"]);
}

#[test]
fn lots_share_an_identifier_and_their_total_is_left_out() {
    let text = "ISIN,nominal,coupon_rate,maturity,vnc\nFR1,100,0.01,4.6,100\nFR1,200,0.01,4.6,200\n,300,,,300";
    let lines = bonds_with(text, json!({})).clean();
    // Each is dated, and becomes two lines.
    assert_eq!(Vec::from_iter(lines.iter().map(|line| (&*line.id, line.maturity))), [("FR1", 4), ("FR1", 5)].repeat(2));
}

#[test]
fn a_date_that_never_comes_means_no_end() {
    assert_eq!(policies("age,pm,maturity_date\n60,1,31/12/2299").clean()[0].term, None);
    bonds_with("nominal,coupon_rate,vnc,maturity_date\n100,0.01,100,31/12/2299", json!({})).refused(&["no end"]);
}

#[test]
fn no_contract_is_older_than_its_holder() {
    policies("age,seniority,pm\n60,61,1").refused(&["row 2", "above the holder's age, 60"]);
    policies("birth_date,issue_date,pm\n1965-03-14,1965-03-13,1").refused(&["before the holder's birth"]);
    policies("age,issue_date,pm\n30,1990-01-01,1").refused(&["before the birth"]);
    assert_eq!(policies("age,seniority,pm\n60,60,1").clean()[0].seniority, 60);
}

#[test]
fn amounts_that_may_be_per_unit_name_times() {
    let text = "age,pm,nb_contr,prime\n60,1000,20,5";
    policies(text).warned("`times: {euro_premium: \"nb_contr\"}`");
    assert_eq!(policies_with(text, json!({"times": {"euro_premium": "nb_contr"}})).clean()[0].euro.premium, 100.0);
    assert_eq!(policies_with(text, json!({"columns": {"euro_premium": "prime"}})).clean()[0].euro.premium, 5.0);
    policies(text.replace(",20,", ",1,")).clean();

    let bond =
        |row: &str, settings| bonds_with(&format!("coupon_rate,maturity,qté,nominal,vnc\n0.02,4,{row}"), settings);
    bond("1600,100,99", json!({})).refused(&["`times: {nominal: \"qté\"}`"]);
    bond("20,100000,99000", json!({})).warned("`times: {nominal: \"qté\"}`");
    bond("20,100,99", json!({"times": {"nominal": "qté"}})).warned("`times: {book_value: \"qté\"}`");
    assert_eq!(
        bond("20,100,99", json!({"times": {"nominal": "qté", "book_value": "qté"}})).clean()[0].book_value,
        1980.0
    );

    let shares = |row: &str| {
        read(format!("class,quantité,vnc,val_marche\nequity,{row}"), json!({}), |reader, source| {
            reader.holdings(source)
        })
    };
    shares("500,90,110").warned("`times: {market_value: \"quantité\"}`");
    shares("500,45000,55000").clean();
}

#[test]
fn a_list_of_assets_with_no_row_is_a_warning() {
    assert!(bonds_with("nominal,coupon_rate,maturity,vnc\n", json!({})).warned("no row under the header").is_empty());
}

#[test]
fn lapse_files_complete_each_other_whatever_their_steps() {
    let (total, partial) = ("anc;taux_rachat\n0;4%\n8;9%", "anc;age;taux_rachat\n0;0;1%\n4;0;2%\n4;70;3%");
    let mapping = json!({"columns": {"partial_rate": "taux_rachat"}});
    let tables = lapse_files(&[(total, json!({})), (partial, mapping.clone())]).unwrap();
    for (seniority, age, expected) in [(3, 80, (0.04, 0.01)), (4, 69, (0.04, 0.02)), (9, 70, (0.09, 0.03))] {
        let rates = tables["default"].rates(seniority, age).unwrap();
        assert_eq!((rates.total, rates.partial), expected);
    }
    assert!(lapse_files(&[(total, json!({})), (partial, json!({}))]).unwrap_err().contains("{partial_rate: "));
    assert!(lapse_files(&[(partial, mapping)]).unwrap_err().contains("no total_rate"));
}

#[test]
fn a_lapse_table_may_be_named_once() {
    let lapses =
        |rows: &str| read(format!("table,anc,taux\n{rows}"), json!({}), |reader, source| reader.lapses(source));
    let whole = lapses("a,0,0.01\na,8,0.12\nb,0,0.02\nb,4,0.03").clean();
    assert_same(&lapses("a,0,0.01\n,8,0.12\nb,0,0.02\n,4,0.03").warned("continue the table above"), &whole);
    assert_same(&lapses("a,0,0.01\nA,8,0.12\nb,0,0.02\nb,4,0.03").warned("only by case"), &whole);
    assert_eq!(Vec::from_iter(lapses("a,0,0.01\n,0,0.02\n,8,0.03").clean().into_keys()), ["a", "default"]);
}

#[test]
fn swaptions_come_as_a_grid_too() {
    let quotes = |text: &str, settings| read(text, settings, |reader, source| reader.swaptions(source));
    let rows = "expiry,tenor,normal_volatility\n6M,5,0.0072\n6M,10,0.007\n5,10,0.0066";
    let expected = quotes(rows, json!({})).clean();
    assert_same(&quotes("Expiry (bp);5Y;10Y\n6M;72;70\n5Y;;66", json!({})).clean(), &expected);
    assert_same(&quotes(";5;10\n6M;0,72%;0,7%\n5;-;0,66%", json!({})).clean(), &expected);
    let bare = ",5Y,10Y\n6M,72,70\n5Y,,66";
    quotes(bare, json!({})).refused(&["row 2, column 2", "`times`"]);
    assert_same(&quotes(bare, json!({"times": {"normal_volatility": 0.0001}})).clean(), &expected);
    assert!(quotes(&format!("Black volatilities (%)\n{bare}"), json!({})).clean()[0].lognormal);
}

#[test]
fn a_curve_needs_no_name_over_its_maturities() {
    let curve = read(",rate\n1,0.01\n2,0.02", json!({}), |reader, source| reader.curve(source)).clean();
    assert_eq!(curve, Curve::from_rates([(1.0, 0.01), (2.0, 0.02)]));
}

#[test]
fn scenarios_take_calendar_years_down_or_across() {
    let set = |text: &str| read(text, json!({}), |reader, source| reader.scenarios(source));
    let down =
        "scenario,year,deflator,zc_1,index_equity\n1,0,1,0.98,1\n1,1,0.98,0.97,1.1\n2,0,1,0.98,1\n2,1,0.98,0.99,0.9";
    let across = "SIMULATION,CLASS,TERM,2025,2026,2027\n1,DEF,0,1,0.98,0.95\n1,ZCB,1,0.98,0.97,\n1,EQUITY,0,1,1.1,1.2\n\
                  2,DEF,0,1,0.98,0.97\n2,ZCB,1,0.98,0.99,\n2,EQUITY,0,1,0.9,1";
    let expected = set(down).clean();
    assert_same(&set(across).clean(), &expected);
    assert_same(&set(&down.replace(",0,1,", ",2025,1,").replace(",1,0.98,0.9", ",2026,0.98,0.9")).clean(), &expected);
    set(&across.replace("2,ZCB,1,0.98,0.99", "2,ZCB,1,0.98,")).refused(&["row 6", "2026"]);
    set(&across.replace("2,EQUITY", "2,CPI")).refused(&["row 7", "`where`"]);
    set(&across.replace("2025", "2024")).refused(&["without gaps"]);
}
