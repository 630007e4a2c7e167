# The Solvency II standard formula, with the figures of Commission Delegated Regulation (EU) 2015/35.
# Source: European Union. Articles are those of the regulation. Correlations that are not listed are 0.
in_force_until: 2027-01-29

interest:  # Articles 166 and 167
  least_rise: 0.01
  shocks:  # maturity, relative rise, relative fall
    - [1, 0.7, 0.75]
    - [2, 0.7, 0.65]
    - [3, 0.64, 0.56]
    - [4, 0.59, 0.5]
    - [5, 0.55, 0.46]
    - [6, 0.52, 0.42]
    - [7, 0.49, 0.39]
    - [8, 0.47, 0.36]
    - [9, 0.44, 0.33]
    - [10, 0.42, 0.31]
    - [11, 0.39, 0.3]
    - [12, 0.37, 0.29]
    - [13, 0.35, 0.28]
    - [14, 0.34, 0.28]
    - [15, 0.33, 0.27]
    - [16, 0.31, 0.28]
    - [17, 0.3, 0.28]
    - [18, 0.29, 0.28]
    - [19, 0.27, 0.29]
    - [20, 0.26, 0.29]
    - [90, 0.2, 0.2]

equity:  # Articles 168, 169 and 172
  type_1: 0.39
  type_2: 0.49
  correlation: 0.75
  greatest_symmetric_adjustment: 0.1

property: 0.25  # Article 174

spread:  # Article 176. Each band is [duration above, a, b], and the fall is a + b·(duration - duration above).
  rated:  # credit quality steps 0 to 6
    - [[0, 0, 0.009], [5, 0.045, 0.005], [10, 0.07, 0.005], [15, 0.095, 0.005], [20, 0.12, 0.005]]
    - [[0, 0, 0.011], [5, 0.055, 0.006], [10, 0.085, 0.005], [15, 0.11, 0.005], [20, 0.135, 0.005]]
    - [[0, 0, 0.014], [5, 0.07, 0.007], [10, 0.105, 0.005], [15, 0.13, 0.005], [20, 0.155, 0.005]]
    - [[0, 0, 0.025], [5, 0.125, 0.015], [10, 0.2, 0.01], [15, 0.25, 0.01], [20, 0.3, 0.005]]
    - [[0, 0, 0.045], [5, 0.225, 0.025], [10, 0.35, 0.018], [15, 0.44, 0.005], [20, 0.466, 0.005]]
    - [[0, 0, 0.075], [5, 0.375, 0.042], [10, 0.585, 0.005], [15, 0.61, 0.005], [20, 0.635, 0.005]]
    - [[0, 0, 0.075], [5, 0.375, 0.042], [10, 0.585, 0.005], [15, 0.61, 0.005], [20, 0.635, 0.005]]
  unrated: [[0, 0, 0.03], [5, 0.15, 0.017], [10, 0.235, 0.012], [20, 0.355, 0.005]]

market_correlations:  # Article 164, by the interest stress that binds
  up:
    - [interest, currency, 0.25]
    - [equity, property, 0.75]
    - [equity, spread, 0.75]
    - [equity, currency, 0.25]
    - [property, spread, 0.5]
    - [property, currency, 0.25]
    - [spread, currency, 0.25]
  down:
    - [interest, equity, 0.5]
    - [interest, property, 0.5]
    - [interest, spread, 0.5]
    - [interest, currency, 0.25]
    - [equity, property, 0.75]
    - [equity, spread, 0.75]
    - [equity, currency, 0.25]
    - [property, spread, 0.5]
    - [property, currency, 0.25]
    - [spread, currency, 0.25]

life:
  mortality: 0.15  # Article 137
  longevity: 0.2  # Article 138
  expense: 0.1  # Article 140
  expense_inflation: 0.01
  lapse: 0.5  # Article 142
  greatest_lapse_fall: 0.2
  lapse_mass: 0.4
  catastrophe: 0.0015  # Article 143
  correlations:  # Article 136
    - [mortality, longevity, -0.25]
    - [mortality, expense, 0.25]
    - [mortality, catastrophe, 0.25]
    - [longevity, expense, 0.25]
    - [longevity, lapse, 0.25]
    - [expense, lapse, 0.5]
    - [expense, catastrophe, 0.25]
    - [lapse, catastrophe, 0.25]

basic_correlations:  # Directive 2009/138/EC, Annex IV
  - [market, default, 0.25]
  - [market, life, 0.25]
  - [default, life, 0.25]

operational:  # Article 204
  on_basic_scr: 0.3
  on_premiums: 0.04
  on_provisions: 0.0045
  on_unit_expenses: 0.25

cost_of_capital: 0.06  # Article 39
