# Nothing says that the amounts are in euros. Right: a refusal that names exposure_currency.
valuation_date: '2025-12-31'
horizon: 40
inputs:
  curve: curve.csv
  policies: policies.csv
  holdings: h.csv
  mortality: mortality.csv
management: {}
stages:
  valuation: {}
