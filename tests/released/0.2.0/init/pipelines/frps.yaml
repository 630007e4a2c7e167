# yaml-language-server: $schema=pipeline.schema.json
# The regulatory stress tests of the synthetic pension fund.
valuation_date: 2025-12-31
horizon: 10
inputs: ../config/pension_inputs.yaml
balance_sheet: ../data/pensions/balance_sheet.yaml
assumptions: ../config/pension_assumptions.yaml
management:
  crediting:
    target: {ppb_years: 0}
stages:
  frps: {reinvestment_rate: 0.028, government_rate: 0.029}
