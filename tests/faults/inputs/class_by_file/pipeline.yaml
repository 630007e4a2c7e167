# One file per asset class, with no class column. Right: same as clean.
valuation_date: '2025-12-31'
horizon: 40
inputs:
  curve: curve.csv
  policies: policies.csv
  holdings:
  - {file: actions.csv, constants: {class: equity}}
  - {file: immobilier.csv, constants: {class: property}}
  mortality: mortality.csv
management: {}
stages:
  valuation: {}
