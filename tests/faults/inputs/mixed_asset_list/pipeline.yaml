# One list of bonds and shares, as in a TPT or S.06.02. Right: same as clean.
valuation_date: 2025-12-31
horizon: 10
inputs:
  policies: policies.csv
  bonds: {file: export.csv, where: {CIC: ["??1?", "??2?"]}}
  curve: curve.csv
  mortality: mortality.csv
stages:
  valuation: {}
