//! The fast way through a clean file gives what the general path does.

use super::*;
use crate::math::random::Stream;

const HEADER: &str = "policy_id,cohort,sex,age,euro_reserve,unit_reserve,guaranteed_rate,term";

/// A file of several blocks, with cells of every length, and the reserve of each row.
fn large(separator: &str, mark: &str, line_end: &str) -> (String, Vec<f64>) {
    let (mut random, mut reserves) = (Stream::new(5, 0), Vec::new());
    let mut text = HEADER.replace(',', separator) + line_end;
    for row in 0..20_000 {
        let decimals = [0, 1, 2, 4, 13][random.index(5)];
        let reserve = format!("{:.decimals$}", random.between(0.0, 1e6));
        reserves.push(reserve.parse().unwrap());
        let mut pick = |cells: &[&'static str]| cells[random.index(cells.len())];
        let cells = [
            &format!("contrat-numéro-{row}"),
            pick(&["2015", " a cohort with a long name ", "été"]),
            pick(&["M", "F", "femme"]),
            pick(&["45", " 7", "80.0"]),
            &reserve,
            pick(&["", "0", "12.5", "-0"]),
            pick(&["0.025", "-0.001", "1e-2", ".01", ""]),
            pick(&["", " ", "12"]),
        ];
        text += &(cells.join(separator).replace('.', mark) + line_end);
    }
    (text, reserves)
}

#[test]
fn a_large_file_gives_the_same_records_on_both_paths() {
    for (separator, mark, line_end) in [(",", ".", "\n"), (",", ".", "\r\n"), (";", ",", "\r\n")] {
        let (text, reserves) = large(separator, mark, line_end);
        let read = policies(&text).clean();
        assert_eq!(Vec::from_iter(read.iter().map(|contract| contract.euro.reserve)), reserves);
        // An empty first line keeps a file off the fast path.
        assert_same(read, policies(format!("\n{text}")).clean());
    }
}

#[test]
fn a_late_surprise_is_not_missed() {
    let (text, reserves) = large(";", ",", "\n");
    let with = |end: &str| policies(format!("{text}{end}"));
    for end in ["\n\n\u{1a}", "END;;;;;;;\n", &HEADER.replace(',', ";")] {
        assert_eq!(with(end).clean().len(), reserves.len(), "{end:?}");
    }
    with("last;2015;M;45;1;0;0\nafter;2015;M;45;1;0;0;1;1\n").refused(&["row 20002", "7 cells", "9 cells"]);
    with("last;2015;M;45;1;0;0,50;1\n").refused(&["row 20002", "0,50"]);
    policies([text.as_bytes(), b"caf\xe9;2015;M;45;1;0;0;1\n"].concat()).refused(&["row 20002 is not UTF-8"]);
}

#[test]
fn a_code_page_that_shows_late_is_detected() {
    let rows: String = (0..10_000).map(|row| format!("P{row},45,100\n")).collect();
    let read = policies([b"policy_id,age,euro_reserve\n", rows.as_bytes(), b"caf\xe9,45,100\n"].concat());
    assert!(read.summaries[0].detected.contains("Windows-1252"));
    assert_eq!(&*read.clean()[10_000].id, "café");
}

#[test]
fn a_written_nan_is_no_empty_cell() {
    policies("age,euro_reserve,term\n45,100,\n45,100,NaN\n").refused(&["row 3", "is not a finite number"]);
}
