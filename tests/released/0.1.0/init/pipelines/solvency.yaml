# yaml-language-server: $schema=pipeline.schema.json
# The Solvency II standard formula on the synthetic savings fund. The amounts below are made up, like the fund.
valuation_date: 2025-12-31
horizon: 50
inputs: ../config/savings_inputs.yaml
balance_sheet: ../data/balance_sheet.yaml
assumptions: ../config/assumptions.yaml
management: ../config/management.yaml
scenarios: ../config/scenarios.yaml
stages:
  solvency:
    parameters: ../config/standard_formula_2015.yaml
    symmetric_adjustment: 0.03
    earned_premiums: 12000000
    unit_expenses: 200000
    default_risk: 900000
    concentration_risk: 300000
    currency_risk: 1500000
    deferred_tax_absorption: 2000000
    deferred_tax_liability: 2000000
