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
      mean_reversion: null
      volatility: null
  swaptions:
    file: scenarios.swaptions/swaptions.csv
  swaption_weighting: vega
  rate_history: null
  rate_history_compounding: annual
  indices:
    equity:
      volatility: null
      risk_premium: 0.0
      history:
        file: scenarios.indices.equity.history/equity_history.csv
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
  solvency:
    future_premiums: false
    volatility_adjustment: 0.0
    symmetric_adjustment: 0.03
    earned_premiums: 1200.0
    unit_expenses: 20.0
    default_risk: 100.0
    concentration_risk: 0.0
    currency_risk: 0.0
    deferred_tax_absorption: 200.0
    deferred_tax_liability: 0.0
    parameters:
      in_force_until: 2027-01-29
      interest:
        least_rise: 0.01
        shocks:
        - - 1.0
          - 0.7
          - 0.75
        - - 2.0
          - 0.7
          - 0.65
        - - 3.0
          - 0.64
          - 0.56
        - - 4.0
          - 0.59
          - 0.5
        - - 5.0
          - 0.55
          - 0.46
        - - 6.0
          - 0.52
          - 0.42
        - - 7.0
          - 0.49
          - 0.39
        - - 8.0
          - 0.47
          - 0.36
        - - 9.0
          - 0.44
          - 0.33
        - - 10.0
          - 0.42
          - 0.31
        - - 11.0
          - 0.39
          - 0.3
        - - 12.0
          - 0.37
          - 0.29
        - - 13.0
          - 0.35
          - 0.28
        - - 14.0
          - 0.34
          - 0.28
        - - 15.0
          - 0.33
          - 0.27
        - - 16.0
          - 0.31
          - 0.28
        - - 17.0
          - 0.3
          - 0.28
        - - 18.0
          - 0.29
          - 0.28
        - - 19.0
          - 0.27
          - 0.29
        - - 20.0
          - 0.26
          - 0.29
        - - 90.0
          - 0.2
          - 0.2
      equity:
        type_1: 0.39
        type_2: 0.49
        correlation: 0.75
        greatest_symmetric_adjustment: 0.1
      property: 0.25
      spread:
        rated:
        - - - 0.0
            - 0.0
            - 0.009
          - - 5.0
            - 0.045
            - 0.005
          - - 10.0
            - 0.07
            - 0.005
          - - 15.0
            - 0.095
            - 0.005
          - - 20.0
            - 0.12
            - 0.005
        - - - 0.0
            - 0.0
            - 0.011
          - - 5.0
            - 0.055
            - 0.006
          - - 10.0
            - 0.085
            - 0.005
          - - 15.0
            - 0.11
            - 0.005
          - - 20.0
            - 0.135
            - 0.005
        - - - 0.0
            - 0.0
            - 0.014
          - - 5.0
            - 0.07
            - 0.007
          - - 10.0
            - 0.105
            - 0.005
          - - 15.0
            - 0.13
            - 0.005
          - - 20.0
            - 0.155
            - 0.005
        - - - 0.0
            - 0.0
            - 0.025
          - - 5.0
            - 0.125
            - 0.015
          - - 10.0
            - 0.2
            - 0.01
          - - 15.0
            - 0.25
            - 0.01
          - - 20.0
            - 0.3
            - 0.005
        - - - 0.0
            - 0.0
            - 0.045
          - - 5.0
            - 0.225
            - 0.025
          - - 10.0
            - 0.35
            - 0.018
          - - 15.0
            - 0.44
            - 0.005
          - - 20.0
            - 0.466
            - 0.005
        - - - 0.0
            - 0.0
            - 0.075
          - - 5.0
            - 0.375
            - 0.042
          - - 10.0
            - 0.585
            - 0.005
          - - 15.0
            - 0.61
            - 0.005
          - - 20.0
            - 0.635
            - 0.005
        - - - 0.0
            - 0.0
            - 0.075
          - - 5.0
            - 0.375
            - 0.042
          - - 10.0
            - 0.585
            - 0.005
          - - 15.0
            - 0.61
            - 0.005
          - - 20.0
            - 0.635
            - 0.005
        unrated:
        - - 0.0
          - 0.0
          - 0.03
        - - 5.0
          - 0.15
          - 0.017
        - - 10.0
          - 0.235
          - 0.012
        - - 20.0
          - 0.355
          - 0.005
      market_correlations:
        up:
        - - interest
          - currency
          - 0.25
        - - equity
          - property
          - 0.75
        - - equity
          - spread
          - 0.75
        - - equity
          - currency
          - 0.25
        - - property
          - spread
          - 0.5
        - - property
          - currency
          - 0.25
        - - spread
          - currency
          - 0.25
        down:
        - - interest
          - equity
          - 0.5
        - - interest
          - property
          - 0.5
        - - interest
          - spread
          - 0.5
        - - interest
          - currency
          - 0.25
        - - equity
          - property
          - 0.75
        - - equity
          - spread
          - 0.75
        - - equity
          - currency
          - 0.25
        - - property
          - spread
          - 0.5
        - - property
          - currency
          - 0.25
        - - spread
          - currency
          - 0.25
      life:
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
      basic_correlations:
      - - market
        - default
        - 0.25
      - - market
        - life
        - 0.25
      - - default
        - life
        - 0.25
      operational:
        on_basic_scr: 0.3
        on_premiums: 0.04
        on_provisions: 0.0045
        on_unit_expenses: 0.25
      cost_of_capital: 0.06
  sensitivities:
    rates_down:
      curve_shift: -0.01
      market_fall:
        equity: 0.0
        property: 0.0
        bonds: 0.0
    equity_down:
      curve_shift: 0.0
      market_fall:
        equity: 0.25
        property: 0.0
        bonds: 0.0
    lapses_up:
      curve_shift: 0.0
      market_fall:
        equity: 0.0
        property: 0.0
        bonds: 0.0
      assumptions.lapse_factor: 1.1
