# yaml-language-server: $schema=pipeline.schema.json
# The risky share that yields most while the synthetic pension fund stays solvent, on real-world scenarios.
valuation_date: 2025-12-31
horizon: 10
inputs: ../config/pension_inputs.yaml
balance_sheet: ../data/pensions/balance_sheet.yaml
assumptions: ../config/pension_assumptions.yaml
management:
  crediting:
    target: {ppb_years: 0}
scenarios:
  count: 5000
  seed: 1
  rates:
    g2: {a: 0.5, b: 0.05, sigma: 0.008, eta: 0.008, rho: -0.7}
  indices:
    euro_equity: {volatility: 0.2, risk_premium: 0.04}
    world_equity: {volatility: 0.17, risk_premium: 0.035}
    property: {volatility: 0.1, risk_premium: 0.02}
  correlations:
    - [euro_equity, world_equity, 0.8]
    - [euro_equity, property, 0.5]
    - [world_equity, property, 0.4]
stages:
  frps: {reinvestment_rate: 0.028, government_rate: 0.029}
  allocation: {quantile: 0.25}
