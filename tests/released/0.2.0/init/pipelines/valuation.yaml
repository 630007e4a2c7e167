# yaml-language-server: $schema=pipeline.schema.json
# The stochastic best estimate of the synthetic savings fund.
valuation_date: 2025-12-31
horizon: 50
inputs:
  policies: ../data/policies.csv
  bonds: ../data/bonds.csv
  holdings: ../data/holdings.csv
  lapses: ../data/lapses.csv
  curve: ../data/curve.csv
  mortality: {male: ../data/mortality_male.csv, female: ../data/mortality_female.csv}
balance_sheet: ../data/balance_sheet.yaml
assumptions: ../config/assumptions.yaml
management: ../config/management.yaml
scenarios: ../config/scenarios.yaml
stages:
  valuation: {by_policy: true}
