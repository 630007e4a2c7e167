# yaml-language-server: $schema=pipeline.schema.json
# The rates that a synthetic ring-fenced fund can serve, if nothing is to be left after its last maturity.
# For the contracts' own profit shares, add --set stages.generations.mode=contractual.
valuation_date: 2025-12-31
horizon: 8
inputs:
  bonds: ../data/generations/synthetic/bonds.csv
  holdings: ../data/generations/synthetic/holdings.csv
  curve: ../data/curve.csv
balance_sheet: {cash: 500000}
management:
  investment: {strategy: buy_and_hold, bond_maturity: 3}
scenarios: ../config/scenarios.yaml
stages:
  generations:
    generations: ../data/generations/synthetic/generations.csv
    subscriptions: ../data/generations/synthetic/subscriptions.csv
    surrenders: ../data/generations/synthetic/surrenders.csv
    served_rates: ../data/generations/synthetic/served_rates.csv
    mode: exhaust
