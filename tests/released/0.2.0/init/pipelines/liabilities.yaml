# yaml-language-server: $schema=pipeline.schema.json
# A liability-only best estimate: no assets, scenario 0, and each policy credited its guarantee plus its bonus_rate.
valuation_date: 2025-12-31
horizon: 50
inputs:
  policies: ../data/liabilities/policies.csv
  lapses: {file: ../data/lapses.csv, where: {table: [bank, advisers]}}
  curve: ../data/curve.csv
  mortality: {male: ../data/mortality_male.csv, female: ../data/mortality_female.csv}
assumptions:
  expenses: {per_policy: 30, on_reserve: 0.0008, on_premium: 0.003, inflation: 0.02}
  lapse_laws:
    two_phase: {first_year_rate: 0.06, late_rate: 0.2}
management:
  crediting: fixed
stages:
  valuation: {}
