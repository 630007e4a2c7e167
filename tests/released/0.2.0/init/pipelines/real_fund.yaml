# yaml-language-server: $schema=pipeline.schema.json
# A small synthetic fund with what real ones hold: levies, fund costs, reversions, dated, floating and indexed bonds, and
# investment funds.
valuation_date: 2025-12-31
horizon: 50
inputs:
  policies: ../data/real_fund/policies.csv
  pensions: ../data/real_fund/pensions.csv
  bonds: ../data/real_fund/bonds.csv
  holdings: ../data/real_fund/holdings.csv
  lapses: ../data/lapses.csv
  curve: ../data/curve.csv
  mortality: {male: ../data/mortality_male.csv, female: ../data/mortality_female.csv}
  annuity_mortality: {male: ../data/pensions/mortality_male.csv, female: ../data/pensions/mortality_female.csv}
  mortality_tables:
    # The advisers' clients live as long as annuitants do.
    wealthy: {male: ../data/pensions/mortality_male.csv, female: ../data/pensions/mortality_female.csv}
funds:
  credit: {mix: {bonds: 1}, duration: 6, rating: A}
  balanced: {mix: {equity: 0.4, property: 0.1, bonds: 0.4, cash: 0.1}, duration: 4, rating: BBB}
balance_sheet:
  cash: 510000
  ppb: [140000, 140000, 140000, 140000, 140000]
  capitalisation_reserve: 280000
assumptions:
  dynamic_lapse: midpoint
  competitor_rate: {maturity: 10, short_weight: 0.3, floor: 0.005, spread: -0.005, smoothing: 0.5, opening: 0.025}
  expenses: {per_policy: 30, on_reserve: 0.0008, on_premium: 0.003, on_benefits: 0.002, on_assets: 0.0007, inflation: 0.02}
  tax_rate: 0.2583
  social_levies: 0.172
  break_even_inflation: 0.018
management: ../config/management.yaml
scenarios: ../config/scenarios.yaml
stages:
  valuation: {by_policy: true}
  solvency: {default_risk: 0, concentration_risk: 0, currency_risk: 0}
