# `times` settles it.
valuation_date: 2025-12-31
horizon: 10
inputs:
  policies: policies.csv
  bonds: {file: export.csv, times: {nominal: quantité, book_value: quantité, market_value: quantité}}
  curve: curve.csv
  mortality: mortality.csv
stages:
  valuation: {}
