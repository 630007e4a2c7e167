//! The same fund, saved as text in each way that users save it.

use super::*;
use crate::contracts::Sex;
use crate::input::MortalitySource;

const FRENCH: &str = "\
Extraction du 31/12/2025;;;;;;;;;
;;;;;;;;;
;Num Contrat;Cohorte;Sexe;Âge;Ancienneté;PM (€);Taux_chgt_encours_€;TMG;TERM
0; Pé1 ;2015;homme;45;10;1 234 567,89 €;0,6 %;2,5%;5

1;P2;2025;Femme;62;0;1\u{a0}200;0,007;-5,79E-05;
2;\"P3\";2003;2;80,0;22; - €;0;3,5\u{a0}%;12
;Total;;;;;1 235 767,89 €;;;
;;;;;;;;;
";

#[test]
fn a_clean_file_gives_its_values_defaults_and_totals() {
    let read = policies(FUND);
    let summary = read.summaries[0].clone();
    assert_eq!((summary.rows, summary.totals), (3, vec![("euro_reserve".into(), 1_234_567.89 + 1200.0)]));
    let fund = read.clean();
    let first = &fund[0];
    assert_eq!((&*first.id, &*first.cohort, first.sex, first.age, first.count), ("Pé1", "2015", Sex::Male, 45, 1.0));
    assert_eq!((first.euro.reserve, first.terms.fee, first.terms.guaranteed_rate), (1_234_567.89, 0.006, 0.025));
    assert_eq!((first.term, fund[1].term, &*first.unit_index), (Some(5), None, "equity"));
}

#[test]
fn a_french_export_gives_the_same_bits_and_says_what_was_detected() {
    let read = policies(encoding_rs::WINDOWS_1252.encode(FRENCH).0);
    let detected = "CSV, Windows-1252, separator ;, header on row 3, decimal comma, 1 total row";
    assert_eq!(read.summaries[0].detected, detected);
    assert_eq!(read.summaries[0].ignored_columns, ["(unnamed column 1)"]);
    assert_same(read.warned("\"(unnamed column 1)\" is not read"), policies(FUND).clean());
}

#[test]
fn encodings_line_ends_and_separators_change_nothing() {
    for text in [FUND, FRENCH] {
        let policies = |bytes: &[u8]| policies_with(bytes, json!({"ignore": true}));
        for marked in [text.to_owned(), format!("\u{feff}{text}")] {
            assert_is_fund(policies(marked.as_bytes()));
            assert_is_fund(policies(&marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()));
            assert_is_fund(policies(&marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()));
        }
        for end in ["\r\n", "\r", "\r\r\n"] {
            assert_is_fund(policies(text.replace('\n', end).as_bytes()));
        }
    }
    for separator in [";", "\t", "|", " , "] {
        assert_is_fund(policies(FUND.replace(',', separator)));
    }
    assert_is_fund(policies(format!("sep=:\n{}", FUND.replace(',', ":"))));
    assert_is_fund(policies(FUND.replace('\n', ",\n")));
    assert_is_fund(policies(format!("\"{}\"", FUND.trim_end().replace(',', "\",\"").replace('\n', "\"\n\""))));
    assert_is_fund(policies_with(encoding_rs::MACINTOSH.encode(FUND).0, json!({"encoding": "macintosh"})));
}

#[test]
fn numbers_are_read_however_they_are_grouped() {
    use crate::input::field::{Field, Schema};
    const NUMBERS: Schema = Schema::new("numbers", &[Field::number("value", "").signed(), Field::number("other", "")]);
    const RATES: Schema = Schema::new("rates", &[Field::rate("value", ""), Field::number("other", "")]);
    let grid = |row: &str| {
        let schema = if row.contains('%') { &RATES } else { &NUMBERS };
        read(format!("value;other\n{row}"), json!({}), |reader, source| {
            reader.table("numbers", source, schema, |table| {
                Some(Vec::from_iter(table.rows().map(|row| [row.number("value"), row.number("other")])))
            })
        })
    };
    for (text, value) in [
        ("1 234,56", 1234.56),
        ("1\u{202f}234,56", 1234.56),
        ("1,234.56", 1234.56),
        ("1.234,56", 1234.56),
        ("1'234.56", 1234.56),
        ("1.234.567", 1_234_567.0),
        ("0,125", 0.125),
        ("-5,79E-05", -5.79e-5),
        ("0,7 %", 0.007),
        ("€1,200.00", 1200.0),
        ("(148)", -148.0),
        ("−3", -3.0),
        ("148-", -148.0),
    ] {
        assert_eq!(grid(&format!("{text};1\n")).clean(), [[value, 1.0]], "{text}");
    }
    for text in ["12 34", "1,23,4", "1.2.3", "--1", "1e999", "1,234", "1.234", "5 k€", "inf", "0x10"] {
        grid(&format!("{text};1\n")).refused(&["row 2, column value", text]);
    }
}

#[test]
fn a_mark_before_three_digits_needs_evidence_or_a_setting() {
    let file = |reserve: &str, fee: &str| format!("policy_id;sex;age;euro_reserve;euro_fee\nA;M;40;{reserve};{fee}\n");
    let reserve = |read: Read<Vec<Contract>>| read.clean()[0].euro.reserve;
    policies(file("1.234", "0")).refused(&["row 2", "euro_reserve", "\"1.234\"", "`decimal"]);
    assert_eq!(reserve(policies(file("1.234", "0,01"))), 1234.0);
    assert_eq!(reserve(policies(file("1.234", "0.01"))), 1.234);
    assert_eq!(reserve(policies_with(file("1.234", "0"), json!({"decimal": ","}))), 1234.0);
    policies_with(file("1.5", "0"), json!({"decimal": ","})).refused(&["`decimal`"]);
    policies("policy_id,sex,age,euro_reserve\nA,M,40,\"1,234\"\n").refused(&["ambiguous"]);
}

#[test]
fn a_lone_column_may_have_decimal_commas() {
    let lapses = read("taux_rachat\n0,05\n", json!({}), |reader, source| reader.lapses(source)).clean();
    assert_eq!(lapses["default"].rates(3, 50).unwrap().total, 0.05);
}

#[test]
fn percentages_without_a_sign_need_the_setting() {
    let bare = FUND.replace("0.025", "2.5").replace("-0.0000579", "-0.00579").replace("0.035", "3.5");
    policies(&bare).refused(&["row 2", "guaranteed_rate", "\"2.5\"", "percent: [guaranteed_rate]"]);
    assert_is_fund(policies_with(&bare, json!({"percent": ["guaranteed_rate"]})));
    policies_with(&bare, json!({"percent": ["age"]})).refused(&["no rate column"]);
    let headed = FUND.replace("euro_fee", "euro_fee (%)");
    policies(&headed).refused(&["header with %"]);
    assert_is_fund(policies_with(&headed, json!({"percent": false})));
    policies_with(FUND, json!({"percent": ["euro_fee"]})).warned("was it in decimals");
}

#[test]
fn dates_give_completed_years_and_the_nearest_term() {
    let file = |birth: &str, issue: &str| {
        format!("policy_id,sex,birth_date,issue_date,maturity_date,euro_reserve\nA,M,{birth},{issue},2026-02-01,1\n")
    };
    for (birth, issue) in [
        ("1980-12-31", "2016-01-01 00:00:00"),
        ("31/12/1980", "01/02/2016"),
        ("12/31/1980", "1/2/2016"),
        ("29586", "42370"),
        ("19801231", "01.01.2016"),
    ] {
        let policy = policies(file(birth, issue)).clean().remove(0);
        assert_eq!((policy.age, policy.seniority, &*policy.cohort, policy.term), (45, 9, "2016", Some(1)), "{birth}");
    }
    policies(file("01/02/1980", "03/04/2016")).warned("date_order");
    let both_ways = file("31/12/1980", "12/31/2015") + "B,F,01/02/1970,,,1\n";
    policies(both_ways).refused(&["row 3", "\"01/02/1970\"", "date_order"]);
    policies(file("31/12/80", "")).refused(&["century"]);
    policies(file("1980", "")).refused(&["looks like a year"]);
    policies(file("2026-01-01", "")).refused(&["after the valuation date"]);
    policies(file("", "")).refused(&["age or birth_date is required"]);
    policies("policy_id,sex,age,birth_date,euro_reserve\nA,M,30,1980-01-01,1").refused(&["disagrees with birth_date"]);
}

#[test]
fn columns_are_mapped_and_near_misses_are_pointed_out() {
    let theirs = FUND.replace("euro_reserve", "mt_pm_eu");
    policies(&theirs).refused(&["no column for euro_reserve", "mt_pm_eu"]);
    assert_is_fund(policies_with(&theirs, json!({"columns": {"euro_reserve": "MT PM EU"}})));
    policies_with(&theirs, json!({"columns": {"euro_reserve": "mt_pm"}})).refused(&["did you mean \"mt_pm_eu\""]);
    policies_with(&theirs, json!({"columns": {"mt_pm_eu": "euro_reserve"}})).refused(&["our name comes first"]);
    policies(FUND.replace("guaranteed_rate", "garanteed_rate"))
        .warned("columns: {guaranteed_rate: \"garanteed_rate\"}");
    policies(FUND.replace("term", "AGE")).refused(&["could both be age"]);
}

#[test]
fn a_source_is_a_path_or_a_map_of_known_settings() {
    let parse = |value: Value| serde_json::from_value::<MortalitySource>(value).map_err(|error| error.to_string());
    assert_eq!(parse(json!("a.csv")), Ok(MortalitySource::One(Source::path("a.csv"))));
    let pair = parse(json!({"male": "m.csv", "female": {"file": "f.tsv", "separator": "tab"}})).unwrap();
    let written = serde_json::to_value(&pair).unwrap();
    assert_eq!(written, json!({"male": {"file": "m.csv"}, "female": {"file": "f.tsv", "separator": "\t"}}));
    assert_eq!(parse(written), Ok(pair));
    assert!(parse(json!({"male": "m.csv"})).unwrap_err().contains("female"));
    assert!(parse(json!({"file": "a.csv", "shet": "A"})).unwrap_err().contains("unknown field `shet`"));
    assert!(parse(json!({"file": "a.csv", "encoding": "ebcdic"})).unwrap_err().contains("unknown encoding"));
    assert_eq!(schemars::schema_for!(Source).get("type"), Some(&json!(["string", "object", "array"])));
}

#[test]
fn our_own_apostrophe_is_removed_where_a_field_asks() {
    use crate::input::field::{Field, Schema};
    const NAMES: Schema = Schema::new("names", &[Field::text("cohort", "").escaped()]);
    let names: Read<Vec<String>> = read("cohort\n'=A\n'B\n", json!({}), |reader, source| {
        reader.table("names", source, &NAMES, |table| {
            table.rows().map(|row| row.text("cohort").map(String::from)).collect()
        })
    });
    assert_eq!(names.clean(), Vec::from(["=A", "'B"].map(String::from)));
}

#[test]
fn french_names_need_no_mapping() {
    use crate::input::binding::Matcher;
    use crate::input::tables::{bonds::BONDS, curve::CURVE, lapses::LAPSES, policies::POLICIES};
    let policies = "policy_id=num_mp,num_contrat;count=Nb_Polices_Ouverture,nb_contr,nb_contrats,nb_cnt;sex=Sexe;\
        age=Âge;seniority=Anciennete_fiscale,ancienneté,anc;euro_reserve=PM_ouverture_euro,pm;\
        unit_reserve=PM_ouverture_UC;euro_premium=Prime_annuelle_euro,prime;unit_premium=Prime_annuelle_UC;\
        premium_years=Durée prime;euro_top_up=Versement_libre_euro;unit_top_up=Versement_libre_UC;\
        premium_loading=Chargement sur prime,chgt_prime;euro_fee=Taux_chgt_encours_€,chgt_enc;\
        unit_fee=Taux_chgt_encours_UC;guaranteed_rate=TMG;guarantee_basis=tmg_type;bonus_rate=Taux_PB_cible";
    let bonds =
        "market_value=val_marche,valeur_marche;book_value=val_nc,vnc;coupon_rate=tx_coupon;maturity=mat_res,maturite";
    let source = Source::default();
    for (schema, names) in
        [(POLICIES, policies), (BONDS, bonds), (LAPSES, "total_rate=taux_rachat"), (CURVE, "rate=taux")]
    {
        let matcher = Matcher::new(&schema, &source);
        for (ours, theirs) in names.split(';').map(|pair| pair.split_once('=').unwrap()) {
            for header in theirs.split(',').flat_map(|name| [name.to_owned(), name.to_uppercase().replace('_', " ")]) {
                assert!(
                    matcher
                        .bind(&[crate::input::binding::Header { name: header.clone(), unit: String::new() }])
                        .has(ours),
                    "{header} is not {ours}"
                );
            }
        }
    }
}

#[test]
fn trailing_rows_extra_columns_and_french_codes_change_nothing() {
    assert_is_fund(policies_with(FRENCH.to_owned() + &";;;;;;;;;\n".repeat(800), json!({"ignore": true})));
    assert_is_fund(policies(FUND.replace(",M,", ",H,")));
    let wider = policies(FUND.replace('\n', ",\"Lyon, 3e\"\n").replacen("\"Lyon, 3e\"", "agence", 1));
    assert_eq!(wider.summaries[0].ignored_columns, ["agence"]);
    assert_same(wider.warned("\"agence\" is not read"), policies(FUND).clean());
    let basis = |word: &str| policies(format!("policy_id;sex;age;pm;tmg_type\nA;1;40;1;{word}")).clean();
    assert_same(basis("Brut"), basis("gross"));
    assert_ne!(basis("brut")[0].terms.guarantee_basis, basis("net")[0].terms.guarantee_basis);
}

#[test]
fn a_cohort_year_written_as_an_amount_is_that_year() {
    for year in ["2015.0", "2015,00", "2 015", "2.015", "2,015", "2015\0"] {
        assert_is_fund(policies(FUND.replace("2015", &format!("\"{year}\""))));
    }
    for name in ["2015.1", "2015-01", "201500"] {
        assert_eq!(&*policies(FUND.replace("2015", name)).clean()[0].cohort, name);
    }
}
