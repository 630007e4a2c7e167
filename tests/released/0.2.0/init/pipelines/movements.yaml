# yaml-language-server: $schema=pipeline.schema.json
# The synthetic savings fund at the end of 2026, and why its figures moved in the year.
# It reads the output of the year before: run `make run` first, or pipelines/valuation.yaml with `--out out/valuation`.
valuation_date: 2026-12-31
horizon: 50
inputs:
  policies: ../data/closing/policies.csv
  bonds: ../data/closing/bonds.csv
  holdings: ../data/closing/holdings.csv
  curve: ../data/closing/curve.csv
  lapses: ../data/lapses.csv
  mortality: {male: ../data/mortality_male.csv, female: ../data/mortality_female.csv}
balance_sheet: ../data/balance_sheet.yaml
assumptions:
  lapse_factor: 1.1
  dynamic_lapse: midpoint
  competitor_rate: {maturity: 10, spread: -0.005, smoothing: 0.5, opening: 0.025}
  expenses: {per_policy: 32, on_reserve: 0.0008, on_premium: 0.003, on_assets: 0.0007, inflation: 0.02}
  tax_rate: 0.2583
management: ../config/management.yaml
scenarios: ../config/scenarios.yaml
stages:
  valuation: {cash_flows: false}
  movements: {since: ../out/valuation}
