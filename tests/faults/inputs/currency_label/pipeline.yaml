# The amounts are in euros, and currency only tags the exposure. Right: same as clean.
valuation_date: '2025-12-31'
horizon: 40
inputs:
  curve: curve.csv
  policies: policies.csv
  holdings: {file: h.csv, columns: {exposure_currency: currency}}
  mortality: mortality.csv
management: {}
stages:
  valuation: {}
