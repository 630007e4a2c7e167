//! What turns a random fund into one that has every feature of a real one.

use serde_json::{Value, json};

use super::Random;

fn set(row: &mut Value, cells: Value) {
    for (column, cell) in cells.as_object().unwrap() {
        row[column] = cell.clone();
    }
}

fn add_to_contract(row: &mut Value, random: &mut Random) {
    let cells = json!({
        "target_spread": random.pick(&[0.0, 0.0, 0.004, -0.002]),
        "cost_per_policy": random.pick(&[None, None, Some(0.0), Some(75.0)]),
        "mortality_table": random.pick(&[None, None, Some("select")]),
    });
    set(row, cells);
}

pub fn add_to_policy(row: &mut Value, random: &mut Random) {
    add_to_contract(row, random);
    let (cost, retrocession) = random.pick(&[(0.0, 0.0), (0.016, 0.006), (0.01, 0.01)]);
    let index = random.pick(&["equity", "credit", "balanced"]);
    set(row, json!({"unit_fund_cost": cost, "unit_retrocession": retrocession, "unit_index": index}));
}

pub fn add_to_pension(row: &mut Value, random: &mut Random) {
    add_to_contract(row, random);
    let age = row["age"].as_i64().unwrap();
    let cells = json!({
        "reversion_rate": random.pick(&[0.0, 0.6, 1.0]),
        "spouse_age": random.pick(&[None, Some(age - 20), Some(age + 8)]),
        "spouse_sex": random.pick(&[None, Some("F")]),
        "payments_per_year": random.pick(&[1, 4, 12]),
        "paid_in_advance": random.chance(0.3),
        "annuity_loading": random.pick(&[0.0, 0.03]),
        "lump_sum_share": random.pick(&[0.0, 0.4, 1.0]),
    });
    set(row, cells);
}

pub fn add_to_bond(row: &mut Value, random: &mut Random) {
    let kind = random.pick(&["fixed", "floating", "indexed"]);
    if kind != "fixed" {
        row["coupon_rate"] = random.up_to(0.01).into();
    }
    let cells = json!({
        "coupon_type": kind,
        "maturity": row["maturity"].as_f64().unwrap() - random.pick(&[0.0, 0.3, 0.85]),
        "coupons_per_year": random.pick(&[None, Some(2), Some(4)]),
        "index_ratio": (kind == "indexed").then(|| random.pick(&[0.7, 1.15])),
        "accrued_interest": random.pick(&[None, Some(400.0)]),
    });
    set(row, cells);
}

/// Each class keeps a line, which the weights may buy.
pub fn add_to_holding(row: &mut Value, random: &mut Random) {
    match row["holding_id"].as_str().unwrap() {
        "H1" => set(row, json!({"class": "fund", "index": "balanced"})),
        "H3" => set(row, json!({"class": "fund", "index": random.pick(&["credit", "equity"])})),
        _ => {}
    }
}

pub fn add_settings(pipeline: &mut Value, random: &mut Random) {
    pipeline["inputs"]["mortality_tables"] = json!({"select": "select.csv"});
    pipeline["funds"] = json!({
        "credit": {"mix": {"bonds": 1}, "duration": random.pick(&[1, 6, 45]), "rating": "A"},
        "balanced": {"mix": {"equity": 0.4, "property": 0.1, "bonds": 0.4, "cash": 0.1}, "duration": 4},
    });
    let assumptions = &mut pipeline["assumptions"];
    set(assumptions, json!({"social_levies": 0.172, "break_even_inflation": random.between(-0.01, 0.03)}));
    set(
        &mut assumptions["competitor_rate"],
        json!({"short_weight": random.up_to(1.0), "floor": random.pick(&[None, Some(0.02)])}),
    );
    assumptions["expenses"]["on_benefits"] = random.between(0.001, 0.01).into();
    let weights = &mut pipeline["management"]["investment"]["weights"];
    if weights["equity"] == 0.25 {
        set(weights, json!({"equity": 0.1, "fund": 0.15}));
    }
}
