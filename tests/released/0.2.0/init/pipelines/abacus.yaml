# yaml-language-server: $schema=pipeline.schema.json
# What the stress tests would cost the synthetic pension fund on other terms, were rates low: 108 combinations.
valuation_date: 2025-12-31
horizon: 10
inputs: ../config/pension_inputs.yaml
balance_sheet: ../data/pensions/balance_sheet.yaml
assumptions: ../config/pension_assumptions.yaml
management:
  crediting:
    target: {ppb_years: 0}
stages:
  frps: {reinvestment_rate: 0.012, government_rate: 0.0125}
  abacus:
    technical_rate: [0.005, 0.015, 0.02, 0.03]
    own_funds_share: [0.04, 0.05, 0.08]
    profit_share: [0.85, 0.9, 0.95]
    risky_share: [0.1, 0.3, 0.4]
