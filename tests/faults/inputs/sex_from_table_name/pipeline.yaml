# Sex is only given by the name of a life table. Right: same as clean.
valuation_date: '2025-12-31'
horizon: 40
inputs:
  curve: curve.csv
  policies: {file: p.csv, columns: {sex: table}, values: {sex: {T_FEM: F}}}
  mortality: mortality.csv
management:
  crediting: fixed
stages:
  valuation: {}
