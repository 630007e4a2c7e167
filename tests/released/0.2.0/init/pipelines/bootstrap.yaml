# yaml-language-server: $schema=pipeline.schema.json
# Real-world scenarios, drawn from the months of synthetic histories. They start from the last month's curve.
valuation_date: 2025-12-31
horizon: 10
scenarios:
  count: 1000
  rates:
    bootstrap: {components: 3}
  rate_history: ../data/market/rate_history.csv
  indices:
    equity: {history: ../data/market/equity_history.csv}
    property: {history: ../data/market/property_history.csv}
