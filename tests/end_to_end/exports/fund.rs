//! A small fund in clean files, and the means to give it exports in their place.

use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, RecordBatch, StringArray};
use parquet::arrow::ArrowWriter;
use rust_xlsxwriter::Workbook;

use crate::support::Project;

pub const POLICIES: &str = "policy_id,sex,age,seniority,count,euro_reserve,guaranteed_rate
A1,F,60,10,4,120000,0.01
A2,M,55,3,2,80000,0.01
A3,F,48,7,5,50000,0.01
";
pub const BONDS: &str = "bond_id,nominal,coupon_rate,maturity,book_value,market_value
L1,120000,0.025,4,118000,117000
L2,90000,0.03,8,91000,92000
";
const HOLDINGS: &str = "holding_id,class,book_value,market_value
S1,equity,30000,36000
S2,property,20000,21000
";
const PIPELINE: &str = "valuation_date: 2025-12-31
horizon: 6
inputs:
  policies: policies.csv
  bonds: bonds.csv
  holdings: holdings.csv
  lapses: lapses.csv
  curve: curve.csv
  mortality: mortality.csv
scenarios:
  count: 8
  rates: {hull_white: {mean_reversion: 0.05, volatility: 0.007}}
  indices: {equity: {volatility: 0.17}, property: {volatility: 0.08}}
stages:
  valuation: {}
";

pub fn clean_fund() -> Project {
    let project = Project::empty();
    let deaths: String = (40..110).map(|age| format!("{age},{}\n", f64::from(age - 39) / 1000.0)).collect();
    project.write("mortality.csv", format!("age,qx\n{deaths}110,1\n"));
    project.write("policies.csv", POLICIES).write("bonds.csv", BONDS).write("holdings.csv", HOLDINGS);
    project.write("lapses.csv", "seniority,total_rate,partial_rate\n0,0.02,0.01\n8,0.06,0.03\n");
    project.write("curve.csv", "maturity,rate\n1,0.02\n10,0.03\n").write("pipeline.yaml", PIPELINE);
    project
}

/// Saves a comma-separated table in the container that its name gives.
pub fn save(project: &Project, name: &str, text: &str) {
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    match name.rsplit('.').next() {
        Some("parquet") => project.write(name, parquet(&rows)),
        Some("xlsx") => project.write(name, workbook(&rows)),
        _ => project.write(name, text),
    };
}

fn parquet(rows: &[Vec<&str>]) -> Vec<u8> {
    let mut columns: Vec<(&str, ArrayRef)> = Vec::new();
    for (place, name) in rows[0].iter().enumerate() {
        let cells: Vec<Option<&str>> =
            rows[1..].iter().map(|row| Some(row[place]).filter(|cell| !cell.is_empty())).collect();
        if cells.iter().flatten().all(|cell| cell.parse::<f64>().is_ok()) {
            let numbers: Vec<Option<f64>> = cells.iter().map(|cell| cell.map(|cell| cell.parse().unwrap())).collect();
            columns.push((*name, Arc::new(Float64Array::from(numbers))));
        } else {
            columns.push((*name, Arc::new(StringArray::from(cells))));
        }
    }
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

fn workbook(rows: &[Vec<&str>]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, cells) in (0u32..).zip(rows) {
        for (column, cell) in (0u16..).zip(cells) {
            if let Ok(number) = cell.parse::<f64>() {
                sheet.write_number(row, column, number).unwrap();
            } else if !cell.is_empty() {
                sheet.write_string(row, column, *cell).unwrap();
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}
