# Risk-neutral scenarios, in antithetic pairs.
count: 1000
seed: 1
rates:
  hull_white: {mean_reversion: 0.05, volatility: 0.007}
indices:
  equity: {volatility: 0.17}
  property: {volatility: 0.08}
correlations:
  - [rates, equity, 0.1]
  - [equity, property, 0.5]
