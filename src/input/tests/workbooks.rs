//! What a workbook says of itself, and the ods and xlsb formats.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::compressed::zipped;
use super::containers::workbook;
use super::*;

/// Merges a range, given as top, left, bottom and right, around a number.
fn merge(sheet: &mut Worksheet, [top, left, bottom, right]: [u16; 4], number: f64) {
    sheet.merge_range(top.into(), left, bottom.into(), right, "", &Format::new()).unwrap();
    sheet.write(top.into(), left, number).unwrap();
}

#[test]
fn a_merged_rate_fills_its_range_but_a_title_and_a_total_do_not() {
    let file = workbook(&["Data"], |sheet| {
        sheet.merge_range(0, 1, 1, 9, "2025 closing", &Format::new()).unwrap();
        sheet.merge_range(6, 1, 6, 5, "Total", &Format::new()).unwrap().write(6, 6, 1_235_767.89).unwrap();
        merge(sheet, [3, 7, 4, 8], 0.006);
    });
    let expected = FUND.replace("0.025", "0.006").replace("0.007,-0.0000579", "0.006,0.006");
    assert_same(policies(file).clean(), policies(expected).clean());
}

#[test]
fn a_merged_amount_is_not_counted_twice() {
    policies(workbook(&["Data"], |sheet| merge(sheet, [3, 6, 4, 6], 500.0)))
        .refused(&["row 4, column euro_reserve", "\"500\" is merged"]);
}

#[test]
fn a_hidden_sheet_is_read_only_when_it_is_named() {
    let stale = |sheet: &mut Worksheet| {
        if sheet.name() == "policies" {
            sheet.set_hidden(true).write(3, 6, 1).unwrap();
        }
    };
    assert_is_fund(policies(workbook(&["policies", "Data"], stale)));
    let alone = workbook(&["policies"], stale);
    policies(&alone).refused(&["no visible sheet", "\"policies\" (hidden)"]);
    assert_same(
        policies_with(&alone, json!({"sheet": "policies"})).clean(),
        policies(FUND.replace("1234567.89", "1")).clean(),
    );
}

#[test]
fn a_formula_that_was_never_calculated_is_refused() {
    let file = workbook(&["Data"], |sheet| drop(sheet.write(4, 6, Formula::new("=1000+200"))));
    policies(file).refused(&["row 5, column euro_reserve", "recalculate"]);
}

#[test]
fn percent_cells_settle_a_percent_header() {
    let with_format = |format: &str| {
        workbook(&["Data"], |sheet| {
            sheet.write(2, 7, "euro_fee (%)").unwrap();
            for (row, fee) in [(3, 0.006), (4, 0.007)] {
                sheet.write_with_format(row, 7, fee, &Format::new().set_num_format(format)).unwrap();
            }
        })
    };
    assert_is_fund(policies(with_format("0.00%")));
    policies(with_format("0.00\"%\"")).refused(&["ambiguous"]);
}

#[test]
fn a_bare_count_of_days_follows_the_1904_epoch() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["policy_id", "sex", "birth_date", "euro_reserve"]).unwrap();
    // 1 January 1980 is 76 years, of which 19 are leap years, after 1 January 1904.
    sheet.write_row(1, 0, [1, 1, 76 * 365 + 19, 27_759]).unwrap();
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(book.save_to_buffer().unwrap())).unwrap();
    let mut parts = Vec::new();
    for place in 0..archive.len() {
        let part = archive.by_index(place).unwrap();
        let name = part.name().unwrap().to_string();
        parts.push((name, std::io::read_to_string(part).unwrap().replace("<workbookPr", "<workbookPr date1904=\"1\"")));
    }
    let parts: Vec<(&str, &[u8])> = parts.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect();
    let expected = "policy_id,sex,birth_date,euro_reserve\n1,1,1980-01-01,27759\n";
    assert_same(policies(zipped(&parts)).clean(), policies(expected).clean());
}

/// An ods workbook with a stale hidden sheet, and a visible one whose last row ends with `last_cell`.
fn ods(last_cell: &str) -> Vec<u8> {
    let texts = |line: &str| -> String {
        line.split(',').map(|text| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>")).collect()
    };
    let header = texts("policy_id,sex,birth_date,guaranteed_rate (%),euro_reserve");
    let (first, second) = (texts("A&amp;1,F"), texts("A2,M,14/03/1964"));
    let content = format!(
        r#"<office:document-content>
<style:style style:name="ta2"><style:table-properties table:display="false"/></style:style>
<table:table table:name="policies" table:style-name="ta2"><table:table-row>{header}</table:table-row></table:table>
<table:table table:name="Data"><table:table-row table:number-rows-repeated="2"/>
<table:table-row>{header}</table:table-row>
<table:table-row>{first}<table:table-cell office:value-type="date" office:date-value="1980-01-01T00:00:00"/>
<table:table-cell office:value-type="percentage" office:value="0.025" table:number-rows-spanned="2"/>
<table:table-cell><office:annotation><text:p>9</text:p></office:annotation><text:p>100</text:p></table:table-cell>
</table:table-row>
<table:table-row>{second}<table:covered-table-cell/>{last_cell}</table:table-row>
<table:table-row table:number-rows-repeated="1048570"><table:table-cell table:number-columns-repeated="16384"/>
</table:table-row></table:table></office:document-content>"#
    );
    zipped(&[("content.xml", content.as_bytes())])
}

#[test]
fn an_ods_workbook_is_read_with_all_that_it_says() {
    let expected = "policy_id,sex,birth_date,guaranteed_rate,euro_reserve\n\
                    A&1,F,1980-01-01,0.025,100\nA2,M,1964-03-14,0.025,7.5\n";
    let read = policies(ods(r#"<table:table-cell office:value-type="currency" office:value="7.5"/>"#));
    assert_same(read.clean(), policies(expected).clean());
    policies(ods(r#"<table:table-cell table:formula="of:=1+1"/>"#)).refused(&["row 5", "recalculate"]);
}

/// A record of MS-XLSB (2.1.4), whose content is shorter than 128 bytes.
fn record(kind: u16, content: &[u8]) -> Vec<u8> {
    let kind = if kind < 128 { vec![kind as u8] } else { vec![kind as u8 | 128, (kind >> 7) as u8] };
    [&kind[..], &[content.len() as u8], content].concat()
}

fn wide(text: &str) -> Vec<u8> {
    let units: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    [&(units.len() as u32 / 2).to_le_bytes()[..], &units].concat()
}

#[test]
fn an_xlsb_workbook_gives_the_fund() {
    let mut sheet = [record(0x81, &[]), record(0x94, &[0; 16]), record(0x91, &[])].concat();
    for (row, line) in (0_u32..).zip(FUND.lines()) {
        sheet.extend(record(0, &[&row.to_le_bytes()[..], &[0; 13]].concat()));
        for (column, text) in (0_u64..).zip(line.split(',')) {
            sheet.extend(match text.parse::<f64>() {
                Ok(number) => record(5, &[column.to_le_bytes(), number.to_le_bytes()].concat()),
                Err(_) => record(6, &[column.to_le_bytes().to_vec(), wide(text)].concat()),
            });
        }
    }
    sheet.extend([record(0x92, &[]), record(0x82, &[])].concat());
    let tab = record(0x9c, &[vec![0; 8], wide("rId1"), wide("Data")].concat());
    let book = [record(0x83, &[]), tab, record(0x90, &[]), record(0x9d, &[0; 26]), record(0x84, &[])].concat();
    let link = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="rId1" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    assert_is_fund(policies(zipped(&[
        ("_rels/.rels", link("officeDocument", "xl/workbook.bin").as_bytes()),
        ("xl/workbook.bin", &book),
        ("xl/_rels/workbook.bin.rels", link("worksheet", "worksheets/sheet1.bin").as_bytes()),
        ("xl/worksheets/sheet1.bin", &sheet),
    ])));
}
