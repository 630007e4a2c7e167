# yaml-language-server: $schema=pipeline.schema.json
# The solvency of the synthetic savings fund over five years. The rules of 2027 apply from its second year end.
valuation_date: 2025-12-31
horizon: 50
inputs: ../config/savings_inputs.yaml
balance_sheet: ../data/balance_sheet.yaml
assumptions: ../config/assumptions.yaml
management: ../config/management.yaml
scenarios: ../config/scenarios.yaml
stages:
  solvency: ../config/solvency.yaml
  orsa:
    years: 5
    new_business: ../data/closing/new_business.csv
    sales_growth: 0.02
    risk_premiums: {equity: 0.04, property: 0.025}
    dividend_share: 0.5
    paths:
      central: {}
      crash:
        1: {returns: {equity: -0.3, property: -0.15}}
        2: {sales_factor: 0.7}
      fall_in_rates:
        1: {curve_shift: -0.01}
      run_on_the_fund:
        1: {curve_shift: 0.02, lapse_factor: 2}
