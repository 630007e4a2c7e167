version: 1
valuation_date: 2025-12-31
horizon: 3
inputs:
  policies:
    file: policies/policies.csv
  pensions: null
  bonds:
    file: bonds/bonds.csv
  holdings:
    file: holdings/holdings.csv
  lapses:
    file: lapses/lapses.csv
  curve:
    file: curve/curve.csv
  mortality:
    file: mortality/mortality.csv
  annuity_mortality: null
balance_sheet:
  cash: 2000.0
  ppb:
  - 1000.0
  - 500.0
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
  dynamic_lapse: midpoint
  competitor_rate:
    maturity: 3
    spread: 0.0
    smoothing: 0.0
    opening: null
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
    weights: null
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
    opening_balances: null
    new_business:
      file: ifrs17.new_business/new_business.csv
    closing:
      inputs:
        policies:
          file: ifrs17.closing.policies/closing_policies.csv
        pensions: null
        bonds: null
        holdings:
          file: ifrs17.closing.holdings/closing_holdings.csv
        lapses: null
        curve:
          file: ifrs17.closing.curve/closing_curve.csv
        mortality: null
        annuity_mortality: null
      balance_sheet: {}
      assumptions:
        lapse_factor: 1.1
      scenarios: {}
    actuals:
      file:
        file: ifrs17.actuals/actuals.csv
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
