# A file of one class with no class column. Right: same as clean.
valuation_date: 2025-12-31
horizon: 10
inputs:
  policies: policies.csv
  bonds: bonds.csv
  curve: curve.csv
  mortality: mortality.csv
  holdings: {file: export.csv, constants: {class: equity}}
stages:
  valuation: {}
