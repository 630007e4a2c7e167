# The issuers are "souv" and "corp". Right: same as clean.
valuation_date: 2025-12-31
horizon: 10
inputs:
  policies: policies.csv
  bonds: {file: export.csv, values: {issuer: {souv: sovereign, corp: corporate}}}
  curve: curve.csv
  mortality: mortality.csv
stages:
  solvency: {}
