# yaml-language-server: $schema=pipeline.schema.json
# Generates risk-neutral G2++ scenarios and tests them. With no stage, nothing is projected.
valuation_date: 2025-12-31
horizon: 50
inputs:
  curve: ../data/curve.csv
scenarios:
  count: 1000
  seed: 1
  rates:
    g2: {a: 0.45, sigma: 0.009, b: 0.035, eta: 0.0095, rho: -0.65}
  indices:
    equity: {volatility: 0.17}
    property: {volatility: 0.08}
  correlations:
    - [rates, equity, 0.1]
    - [equity, property, 0.5]
  on_test_failure: stop
