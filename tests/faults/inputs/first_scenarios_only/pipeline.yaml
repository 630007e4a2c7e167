# The deflators have 5 scenarios and the curves 3; `count` keeps the first 3. Right: same as clean.
valuation_date: '2025-12-31'
horizon: 3
inputs:
  policies: policies.csv
  mortality: mortality.csv
management:
  crediting: fixed
stages:
  valuation: {}
scenarios:
  files:
    deflator: d.csv
    curves: courbes
  count: 3
