# yaml-language-server: $schema=pipeline.schema.json
# A study of smoothed crediting: 100 deposited for 40 years, with a 1% guarantee and no exits.
# For the six-year window, add --set management.crediting.smoothed.window=6.
valuation_date: 2025-12-31
horizon: 40
inputs:
  policies: ../data/study/policies.csv
  bonds: ../data/study/bonds.csv
  holdings: ../data/study/holdings.csv
  curve: ../data/curve.csv
  mortality: ../data/study/mortality.csv
balance_sheet: {cash: 5}
management:
  crediting:
    smoothed: {window: 3}
  investment:
    weights: {bonds: 0.7, equity: 0.1, property: 0.15, cash: 0.05}
scenarios:
  count: 1000
  seed: 1
  rates:
    hull_white: {mean_reversion: 1.5, volatility: 0.05}
  indices:
    equity: {volatility: 0.2}
    property: {volatility: 0.1}
  correlations:
    - [rates, property, -0.4]
    - [equity, property, 0.75]
stages:
  valuation: {}
