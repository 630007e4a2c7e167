# Total and partial lapses come as two files with the same header. Right: same as clean.
valuation_date: '2025-12-31'
horizon: 40
inputs:
  curve: curve.csv
  policies: policies.csv
  lapses:
  - total.csv
  - {file: partiel.csv, columns: {partial_rate: taux_rachat}}
  mortality: mortality.csv
management:
  crediting: fixed
stages:
  valuation: {}
