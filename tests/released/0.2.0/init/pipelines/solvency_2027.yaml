# yaml-language-server: $schema=pipeline.schema.json
# The fund of solvency.yaml on the same day, by the rules that apply from 30 January 2027.
valuation_date: 2025-12-31
horizon: 50
inputs:
  policies: ../data/policies.csv
  bonds: ../data/bonds.csv
  holdings: ../data/holdings.csv
  lapses: ../data/lapses.csv
  mortality: {male: ../data/mortality_male.csv, female: ../data/mortality_female.csv}
  curve:
    file: ../data/liquid_rates.csv
    extrapolation: {ultimate_forward_rate: 0.033}
balance_sheet: ../data/balance_sheet.yaml
assumptions: ../config/assumptions.yaml
management: ../config/management.yaml
scenarios: ../config/scenarios.yaml
stages:
  solvency:
    rules: 2027
    symmetric_adjustment: 0.03
    earned_premiums: 12000000
    unit_expenses: 200000
    counterparties: ../data/counterparties.csv
    justified_tax_recovery: 9000000
    surplus_funds: true
