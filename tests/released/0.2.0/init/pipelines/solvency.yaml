# yaml-language-server: $schema=pipeline.schema.json
# The Solvency II standard formula on the synthetic savings fund, by the rules in force at the valuation date.
valuation_date: 2025-12-31
horizon: 50
inputs: ../config/savings_inputs.yaml
balance_sheet: ../data/balance_sheet.yaml
assumptions: ../config/assumptions.yaml
management: ../config/management.yaml
scenarios: ../config/scenarios.yaml
stages:
  solvency: ../config/solvency.yaml
