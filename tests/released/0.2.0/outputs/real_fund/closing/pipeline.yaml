version: 1
valuation_date: 2026-12-31
horizon: 3
inputs:
  policies: policies.parquet
  pensions: pensions.parquet
  bonds: bonds.parquet
  holdings: holdings.parquet
  lapses:
    file: ../inputs/lapses/lapses.csv
  curve: curve.parquet
  mortality:
    male:
      file: ../inputs/mortality.male/mortality_male.csv
    female:
      file: ../inputs/mortality.female/mortality_female.csv
  annuity_mortality:
    male:
      file: ../inputs/annuity_mortality.male/mortality_male.csv
    female:
      file: ../inputs/annuity_mortality.female/mortality_female.csv
  mortality_tables:
    wealthy:
      male:
        file: ../inputs/mortality_tables.wealthy.male/mortality_male.csv
      female:
        file: ../inputs/mortality_tables.wealthy.female/mortality_female.csv
balance_sheet:
  cash: 416557.8706228604
  ppb:
  - 0.0
  - 140000.0
  - 140000.0
  - 140000.0
  - 140000.0
  - 23565.15276502067
  - 0.0
  - 0.0
  capitalisation_reserve: 280000.0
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
    maturity: 10
    short_weight: 0.3
    floor: 0.005
    spread: -0.005
    smoothing: 0.5
    opening: 0.02409605557862598
  expenses:
    per_policy: 30.6
    on_reserve: 0.0008
    on_premium: 0.003
    on_benefits: 0.002
    on_assets: 0.0007
    inflation: 0.02
  tax_rate: 0.2583
  social_levies: 0.172
  break_even_inflation: 0.018
  carry_tax_losses: true
  future_premiums: true
management:
  crediting:
    target:
      financial_share: 0.85
      technical_share: 0.9
      ppb_years: 8
      ppb_release_limit: 0.3
      gains_limit: 0.25
      margin_limit: 0.1
      carry_debit: true
  investment:
    strategy: constant_mix
    weights:
      bonds: 0.7229996592941558
      equity: 0.0831213207640138
      property: 0.05442467429592146
      fund: 0.11132319726483624
      cash: 0.028131148381072626
    bond_maturity: 10
    sell_bonds: pro_rata
  accounting:
    bond_amortisation: actuarial
    capitalisation_reserve: true
    impairment_threshold: 0.2
    pre_years: 3
  results: distributed
  terminal_gains_share: 0.85
funds:
  balanced:
    mix:
      bonds: 0.4
      cash: 0.1
      equity: 0.4
      property: 0.1
    duration: 4
    rating: BBB
    sovereign: false
  credit:
    mix:
      bonds: 1.0
    duration: 6
    rating: A
    sovereign: false
scenarios:
  file: null
  files: null
  count: 2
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
  correlations:
  - - rates
    - equity
    - 0.1
  - - equity
    - property
    - 0.5
  maturities: 30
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
        mortality_tables: {}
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
      credited: {}
      return_in_profit_or_loss: null
      return: null
      withdrawn: null
    periods: 1
    key: by_cause
    compare_keys: false
    annual_cohorts: true
    groups: {}
    attributable_share: 1.0
    bow_wave: null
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
