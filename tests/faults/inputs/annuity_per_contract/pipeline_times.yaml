# `times` settles it.
valuation_date: '2025-12-31'
horizon: 40
inputs:
  curve: curve.csv
  pensions: {file: p.csv, times: {annuity: nb_contr}}
  annuity_mortality: mortality.csv
management:
  crediting: fixed
stages:
  valuation: {}
