# yaml-language-server: $schema=pipeline.schema.json
# The study of smoothed crediting by F. Perus and H. Pichevin (ENSAE, 2011): 100 deposited for 40 years, with a 1%
# guarantee and surrenders in two phases. The 70 in bonds buy a 40-year bond that pays 20% of its nominal.
# For the six-year window, add --set management.crediting.smoothed.window=6.
valuation_date: 2025-12-31
horizon: 40
inputs:
  policies: ../data/study/lapsing_policies.csv
  bonds: ../data/study/long_bond.csv
  holdings: ../data/study/holdings.csv
  curve: ../data/study/curve.csv
  mortality: ../data/study/mortality.csv
balance_sheet: {cash: 5}
assumptions:
  lapse_laws:
    two_phase: {first_year_rate: 0.06, late_rate: 0.2}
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
