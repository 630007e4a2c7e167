# yaml-language-server: $schema=pipeline.schema.json
# A published example: the surrenders and maturities of five generations, at rates that are all known.
valuation_date: 1995-12-31
stages:
  generations:
    generations: ../data/generations/published/generations.csv
    subscriptions: ../data/generations/published/subscriptions.csv
    surrenders: ../data/generations/published/surrenders.csv
    served_rates: ../data/generations/published/served_rates.csv
