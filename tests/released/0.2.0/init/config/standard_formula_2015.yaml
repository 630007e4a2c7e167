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

special_equity:  # Articles 169 to 171a. Each is a fall, and the share of the symmetric adjustment that adds to it.
  strategic: {fall: 0.22, symmetric_share: 0}
  long_term: {fall: 0.22, symmetric_share: 0}
  infrastructure: {fall: 0.3, symmetric_share: 0.77}
  infrastructure_corporate: {fall: 0.36, symmetric_share: 0.92}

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

special_bonds:  # Article 180. Bands by step from 0, as above. A later step takes the bands of `spread`.
  covered:
    - [[0, 0, 0.007], [5, 0.035, 0.005]]
    - [[0, 0, 0.009], [5, 0.045, 0.005]]
  other_sovereign:
    - [[0, 0, 0]]
    - [[0, 0, 0]]
    - [[0, 0, 0.011], [5, 0.055, 0.006], [10, 0.084, 0.005], [15, 0.109, 0.005], [20, 0.134, 0.005]]
    - [[0, 0, 0.014], [5, 0.07, 0.007], [10, 0.105, 0.005], [15, 0.13, 0.005], [20, 0.155, 0.005]]
    - [[0, 0, 0.025], [5, 0.125, 0.015], [10, 0.2, 0.01], [15, 0.25, 0.01], [20, 0.3, 0.005]]
    - [[0, 0, 0.045], [5, 0.225, 0.025], [10, 0.35, 0.018], [15, 0.44, 0.005], [20, 0.465, 0.005]]
    - [[0, 0, 0.045], [5, 0.225, 0.025], [10, 0.35, 0.018], [15, 0.44, 0.005], [20, 0.465, 0.005]]
  infrastructure:
    - [[0, 0, 0.0064], [5, 0.032, 0.0036], [10, 0.05, 0.0036], [15, 0.068, 0.0036], [20, 0.086, 0.0036]]
    - [[0, 0, 0.0078], [5, 0.039, 0.0043], [10, 0.0605, 0.0036], [15, 0.0785, 0.0036], [20, 0.0965, 0.0036]]
    - [[0, 0, 0.01], [5, 0.05, 0.005], [10, 0.075, 0.0036], [15, 0.093, 0.0036], [20, 0.111, 0.0036]]
    - [[0, 0, 0.0167], [5, 0.0835, 0.01], [10, 0.1335, 0.0067], [15, 0.167, 0.0067], [20, 0.2005, 0.0036]]
  infrastructure_corporate:
    - [[0, 0, 0.0068], [5, 0.0338, 0.0038], [10, 0.0525, 0.0038], [15, 0.0713, 0.0038], [20, 0.09, 0.0038]]
    - [[0, 0, 0.0083], [5, 0.0413, 0.0045], [10, 0.0638, 0.0038], [15, 0.0825, 0.0038], [20, 0.1013, 0.0038]]
    - [[0, 0, 0.0105], [5, 0.0525, 0.0053], [10, 0.0788, 0.0038], [15, 0.0975, 0.0038], [20, 0.1163, 0.0038]]
    - [[0, 0, 0.0188], [5, 0.0938, 0.0113], [10, 0.15, 0.0075], [15, 0.1875, 0.0075], [20, 0.225, 0.0038]]
  unrated_infrastructure_step: 3

concentration:  # Articles 182 to 187
  steps:  # credit quality steps 0 to 6
    - {threshold: 0.03, factor: 0.12, other_sovereign_factor: 0}
    - {threshold: 0.03, factor: 0.12, other_sovereign_factor: 0}
    - {threshold: 0.03, factor: 0.21, other_sovereign_factor: 0.12}
    - {threshold: 0.015, factor: 0.27, other_sovereign_factor: 0.21}
    - {threshold: 0.015, factor: 0.73, other_sovereign_factor: 0.27}
    - {threshold: 0.015, factor: 0.73, other_sovereign_factor: 0.73}
    - {threshold: 0.015, factor: 0.73, other_sovereign_factor: 0.73}
  unrated_step: 5
  covered: {last_step: 1, threshold: 0.15}
  building: {threshold: 0.1, factor: 0.12}

currency: 0.25  # Article 188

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

default:  # Articles 189 to 202
  probabilities: [0.00002, 0.0001, 0.0005, 0.0024, 0.012, 0.042, 0.042]  # steps 0 to 6
  unrated_probability: 0.042
  multiples: [[0.07, 3], [0.2, 5]]  # [standard deviation up to this share of the exposures, its multiple]
  overdue: 0.9
  other_type_2: 0.15
  correlation: 0.75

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
risk_margin_decay: {factor: 1, floor: 1}  # Article 37: every year weighs the same

surplus_funds_years: 8  # Code des assurances, A.132-16-1

tiers:  # Article 82
  restricted_share_of_tier_1: 0.2
  lower_tiers_share_of_scr: 0.5
  tier_3_share_of_scr: 0.15
  tier_2_share_of_mcr: 0.2

minimum:  # Articles 248 to 253, and Article 129 of the directive
  guaranteed: 0.037
  discretionary: -0.052
  unit_linked: 0.007
  capital_at_risk: 0.0007
  least_share_of_scr: 0.25
  greatest_share_of_scr: 0.45
  absolute_floor: 4000000
