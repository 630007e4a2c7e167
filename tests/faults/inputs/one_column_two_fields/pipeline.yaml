# Annuities in payment have no retirement age, so it is mapped to age. Right: same as clean.
valuation_date: '2025-12-31'
horizon: 40
inputs:
  curve: curve.csv
  pensions:
    file: p.csv
    columns:
      retirement_age: age
  annuity_mortality: mortality.csv
management:
  crediting: fixed
stages:
  valuation: {}
