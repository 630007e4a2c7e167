# yaml-language-server: $schema=pipeline.schema.json
# Fits G2++ to a synthetic swaption surface and two indices to their histories, then generates and tests scenarios.
valuation_date: 2025-12-31
horizon: 50
inputs:
  curve: ../data/curve.csv
scenarios:
  count: 1000
  rates:
    g2: {} # Every parameter that is left out is fitted.
  swaptions: ../data/market/swaptions.csv
  rate_history: ../data/market/rate_history.csv
  indices:
    # Remove `risk_premium: 0` to estimate the premium too, which makes the set real-world.
    equity: {history: ../data/market/equity_history.csv, risk_premium: 0}
    property: {history: ../data/market/property_history.csv, risk_premium: 0}
  correlations:
    - [rates, equity, 0.1]
    - [equity, property, 0.5]
