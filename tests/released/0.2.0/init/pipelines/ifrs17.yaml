# yaml-language-server: $schema=pipeline.schema.json
# The IFRS 17 closing of the synthetic savings fund at the end of 2026. docs/ifrs17.md walks through it.
valuation_date: 2025-12-31
horizon: 50
inputs: ../config/savings_inputs.yaml
balance_sheet: ../data/balance_sheet.yaml
assumptions: ../config/assumptions.yaml
management: ../config/management.yaml
scenarios: ../config/scenarios.yaml
stages:
  ifrs17:
    compare_keys: true
    risk_adjustment: {confidence: 0.75}
    bow_wave:
      risk_premiums: {equity: 0.02, property: 0.01}
    new_business: ../data/closing/new_business.csv
    actuals: {file: ../data/closing/actuals.csv}
    closing:
      inputs:
        policies: ../data/closing/policies.csv
        holdings: ../data/closing/holdings.csv
        curve: ../data/closing/curve.csv
      assumptions:
        lapse_factor: 1.1
        expenses: {per_policy: 32}
