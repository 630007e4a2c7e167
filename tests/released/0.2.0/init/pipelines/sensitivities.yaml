# yaml-language-server: $schema=pipeline.schema.json
# What rates, markets, behaviour and the asset allocation do to the synthetic savings fund.
valuation_date: 2025-12-31
horizon: 50
inputs: ../config/savings_inputs.yaml
balance_sheet: ../data/balance_sheet.yaml
assumptions: ../config/assumptions.yaml
management: ../config/management.yaml
scenarios: ../config/scenarios.yaml
stages:
  sensitivities:
    rates_down_100: {curve_shift: -0.01}
    rates_down_50: {curve_shift: -0.005}
    rates_down_25: {curve_shift: -0.0025}
    rates_down_5: {curve_shift: -0.0005}
    rates_up_5: {curve_shift: 0.0005}
    rates_up_25: {curve_shift: 0.0025}
    rates_up_50: {curve_shift: 0.005}
    rates_up_100: {curve_shift: 0.01}
    equity_down_25: {market_fall: {equity: 0.25}}
    property_down_15: {market_fall: {property: 0.15}}
    bonds_down_3: {market_fall: {bonds: 0.03}}
    rate_volatility_up_25: {scenarios.rates.hull_white.volatility: 0.00875}
    lapses_up_10: {assumptions.lapse_factor: 1.1}
    mortality_up_10: {assumptions.mortality_factor: 1.1}
    policy_expenses_up_10: {assumptions.expenses.per_policy: 33}
    cautious_allocation:
      management.investment.weights: {bonds: 0.88, equity: 0.05, property: 0.04, cash: 0.03}
    bold_allocation:
      management.investment.weights: {bonds: 0.65, equity: 0.22, property: 0.1, cash: 0.03}
