version: 1
valuation_date: 2026-12-31
horizon: 2
inputs:
  policies: policies.parquet
  pensions: null
  bonds: bonds.parquet
  holdings: holdings.parquet
  lapses:
    file: ../inputs/lapses/lapses.csv
  curve: curve.parquet
  mortality:
    file: ../inputs/mortality/mortality.csv
  annuity_mortality: null
balance_sheet:
  cash: 929.3429770090875
  ppb:
  - 0.0
  - 849.3475651531596
  - 0.0
  - 0.0
  - 0.0
  - 0.0
  - 0.0
  - 0.0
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
  lapse_factor: 1.1
  lapse_laws: {}
  dynamic_lapse: midpoint
  competitor_rate:
    maturity: 3
    spread: 0.0
    smoothing: 0.0
    opening: 0.031117145415801906
  expenses:
    per_policy: 30.0
    on_reserve: 0.0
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
      ppb_years: 8
      ppb_release_limit: 1.0
      gains_limit: 0.0
      margin_limit: 0.0
  investment:
    strategy: constant_mix
    weights:
      bonds: 0.8448438978240302
      equity: 0.10406811731315042
      property: 0.03216650898770104
      cash: 0.01892147587511826
    bond_maturity: 3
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
  count: 6
  seed: 1
  antithetic: null
  rates:
    hull_white:
      mean_reversion: 0.05
      volatility: 0.007
  swaptions: null
  swaption_weighting: vega
  rate_history: null
  rate_history_compounding: annual
  indices:
    equity:
      volatility: 0.17
      risk_premium: null
      history: null
    property:
      volatility: 0.08
      risk_premium: null
      history: null
  correlations: []
  maturities: 3
  refit: false
  real_world: false
  control_variate: true
  on_test_failure: warn
controls:
  leak_tolerance: 1e-10
  balance_tolerance: 1e-10
stages:
  ifrs17:
    opening_balances: ../ifrs17_balances
    new_business: null
    closing:
      inputs:
        policies: null
        pensions: null
        bonds: null
        holdings: null
        lapses: null
        curve: null
        mortality: null
        annuity_mortality: null
      balance_sheet: {}
      assumptions: {}
      scenarios: {}
    actuals:
      file: null
      premiums: {}
      benefits: {}
      annuities: {}
      expenses: {}
      acquisition_costs: {}
      return: null
      withdrawn: null
    periods: 1
    key: opening_csm
    compare_keys: true
    annual_cohorts: true
    risk_adjustment:
      confidence: 0.75
      stresses:
        mortality: 0.15
        longevity: 0.2
        expense: 0.1
        expense_inflation: 0.01
        lapse: 0.5
        greatest_lapse_fall: 0.2
        lapse_mass: 0.4
        catastrophe: 0.0015
        correlations:
        - - mortality
          - longevity
          - -0.25
        - - mortality
          - expense
          - 0.25
        - - mortality
          - catastrophe
          - 0.25
        - - longevity
          - expense
          - 0.25
        - - longevity
          - lapse
          - 0.25
        - - expense
          - lapse
          - 0.5
        - - expense
          - catastrophe
          - 0.25
        - - lapse
          - catastrophe
          - 0.25
    discount_coverage_units: false
    write_closing: true
