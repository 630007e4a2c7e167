version: 1
valuation_date: 2025-12-31
horizon: 10
inputs:
  policies: null
  pensions:
    file: pensions/pensions.csv
  bonds:
    file: bonds/bonds.csv
  holdings:
    file: holdings/holdings.csv
  lapses: null
  curve: null
  mortality: null
  annuity_mortality:
    file: annuity_mortality/annuity_mortality.csv
balance_sheet:
  cash: 5000.0
  ppb: []
  capitalisation_reserve: 0.0
  pre: 0.0
  profit_sharing_debit: 0.0
  tax_losses: 0.0
  past_returns: []
  cohort_shares: {}
  book_own_funds: null
assumptions:
  exit_timing: 0.5
  mortality_factor: 1.0
  annuity_mortality_factor: 1.0
  lapse_factor: 1.0
  lapse_laws: {}
  dynamic_lapse: none
  competitor_rate:
    maturity: 10
    spread: 0.0
    smoothing: 0.0
    opening: null
  expenses:
    per_policy: 0.0
    on_reserve: 0.004
    on_premium: 0.0
    on_assets: 0.0
    inflation: 0.0
  tax_rate: 0.25
  future_premiums: true
management:
  crediting:
    target:
      financial_share: 0.85
      technical_share: 0.9
      ppb_years: 0
      ppb_release_limit: 1.0
      gains_limit: 0.0
      margin_limit: 0.0
  investment:
    strategy: constant_mix
    weights: null
    bond_maturity: 10
    sell_bonds: pro_rata
  accounting:
    bond_amortisation: actuarial
    capitalisation_reserve: true
    impairment_threshold: 0.2
    pre_years: 3
  results: distributed
  terminal_gains_share: 0.85
scenarios:
  file: null
  files: null
  count: 8
  seed: 1
  antithetic: null
  rates:
    bootstrap:
      components: 3
  swaptions: null
  swaption_weighting: vega
  rate_history:
    file: scenarios.rate_history/rate_history.csv
  rate_history_compounding: annual
  indices:
    equity:
      volatility: null
      risk_premium: null
      history:
        file: scenarios.indices.equity.history/equity_history.csv
    property:
      volatility: null
      risk_premium: null
      history:
        file: scenarios.indices.property.history/property_history.csv
  correlations: []
  maturities: 2
  refit: false
  real_world: false
  control_variate: true
  on_test_failure: warn
controls:
  leak_tolerance: 1e-10
  balance_tolerance: 1e-10
stages:
  frps:
    reinvestment_rate: 0.02
    government_rate: 0.021
    bond_maturity: 10
    subordinated_debt: 0.0
    unrealised_gains: 0.0
    management_provision: 0.0
    capital_at_risk: 0.0
    retained_share: 1.0
    minimum_guarantee_fund: 1000.0
  abacus:
    technical_rate:
    - 0.005
    - 0.03
    own_funds_share:
    - 0.04
    - 0.08
    profit_share: []
    risky_share: []
  allocation:
    quantile: 0.25
    by_index: false
    max_risky_share: 1.0
    frontier_points: 3
