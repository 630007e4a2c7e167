# yaml-language-server: $schema=pipeline.schema.json
# The fund and the grid of the published abacus (docs/abacus.md), on the synthetic life tables.
# The study is at 2017-12-31 on TGH 05 and TGF 05. The date is later here, as the synthetic tables start with those born in 1936.
valuation_date: 2025-12-31
horizon: 10
inputs:
  pensions: ../data/abacus_study/pensions.csv
  bonds: ../data/abacus_study/bonds.csv
  holdings: ../data/abacus_study/holdings.csv
  annuity_mortality: {male: ../data/pensions/mortality_male.csv, female: ../data/pensions/mortality_female.csv}
assumptions:
  expenses: {on_reserve: 0.003, on_premium: 0.004}
  tax_rate: 0.3333
management:
  crediting:
    target: {ppb_years: 0}
  accounting: {bond_amortisation: linear, capitalisation_reserve: false, impairment_threshold: null, pre_years: 8}
stages:
  frps: {reinvestment_rate: 0.0081, government_rate: 0.0085}
  abacus:
    add_on: first_breach
    annuity_guaranteed_rate: [0.01, 0.02, 0.025, 0.035]
    own_funds_share: [0.04, 0.05, 0.08]
    profit_share: [0.85, 0.9, 0.95]
    risky_share: [0.1, 0.3, 0.4]
