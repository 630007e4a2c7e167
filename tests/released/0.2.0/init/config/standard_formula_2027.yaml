# The Solvency II standard formula, with the figures of Delegated Regulation (EU) 2015/35 as 2026/269 amends it.
# Source: European Union. Articles are those of the regulation. Correlations that are not listed are 0.
# The rate shocks, the extrapolation and the risk margin's 0.96 come from transcriptions: check them in the Official Journal.
in_force_from: 2027-01-30

interest:  # Articles 166 and 167. A rate r becomes r(1 + s) + b, or r(1 - s) - b.
  shocks:  # maturity, s of the rise, s of the fall
    - [1, 0.61, 0.58]
    - [2, 0.53, 0.51]
    - [3, 0.49, 0.44]
    - [4, 0.46, 0.4]
    - [5, 0.45, 0.4]
    - [6, 0.41, 0.38]
    - [7, 0.37, 0.37]
    - [8, 0.34, 0.38]
    - [9, 0.32, 0.39]
    - [10, 0.3, 0.4]
    - [11, 0.3, 0.41]
    - [12, 0.3, 0.42]
    - [13, 0.3, 0.43]
    - [14, 0.29, 0.44]
    - [15, 0.28, 0.45]
    - [16, 0.28, 0.47]
    - [17, 0.27, 0.48]
    - [18, 0.26, 0.49]
    - [19, 0.26, 0.49]
    - [20, 0.25, 0.5]
    - [21, 0.25, 0.49]
    - [22, 0.24, 0.5]
    - [23, 0.24, 0.51]
    - [24, 0.23, 0.51]
    - [25, 0.22, 0.52]
    - [26, 0.22, 0.52]
    - [27, 0.21, 0.53]
    - [28, 0.21, 0.53]
    - [29, 0.2, 0.53]
    - [30, 0.2, 0.53]
    - [31, 0.2, 0.53]
    - [32, 0.2, 0.53]
    - [33, 0.2, 0.54]
    - [34, 0.2, 0.54]
    - [35, 0.2, 0.54]
    - [36, 0.2, 0.54]
    - [37, 0.21, 0.55]
    - [38, 0.21, 0.55]
    - [39, 0.21, 0.56]
    - [40, 0.21, 0.57]
    - [41, 0.21, 0.57]
    - [42, 0.21, 0.58]
    - [43, 0.21, 0.59]
    - [44, 0.21, 0.61]
    - [45, 0.21, 0.62]
    - [46, 0.21, 0.62]
    - [47, 0.21, 0.63]
    - [48, 0.21, 0.64]
    - [49, 0.21, 0.64]
    - [50, 0.21, 0.65]
    - [60, 0.2075, 0.5375]
    - [90, 0.2, 0.2]
  extrapolated:
    additions:  # maturity, b of the rise, b of the fall
      - [1, 0.0214, 0.0116]
      - [2, 0.0186, 0.0099]
      - [3, 0.0172, 0.0083]
      - [4, 0.0161, 0.0074]
      - [5, 0.0158, 0.0071]
      - [6, 0.0144, 0.0067]
      - [7, 0.013, 0.0063]
      - [8, 0.0119, 0.0062]
      - [9, 0.0112, 0.0061]
      - [10, 0.0105, 0.0061]
      - [11, 0.0105, 0.006]
      - [12, 0.0105, 0.006]
      - [13, 0.0105, 0.0059]
      - [14, 0.0102, 0.0058]
      - [15, 0.0098, 0.0057]
      - [16, 0.0098, 0.0056]
      - [17, 0.0095, 0.0055]
      - [18, 0.0091, 0.0054]
      - [19, 0.0091, 0.0052]
      - [20, 0.0088, 0.005]
      - [21, 0.0087, 0.0049]
      - [22, 0.0085, 0.0049]
      - [23, 0.0082, 0.0048]
      - [24, 0.008, 0.0048]
      - [25, 0.0078, 0.0047]
      - [26, 0.0076, 0.0046]
      - [27, 0.0074, 0.0045]
      - [28, 0.0072, 0.0044]
      - [29, 0.007, 0.0042]
      - [30, 0.0069, 0.0041]
      - [31, 0.007, 0.004]
      - [32, 0.0071, 0.0039]
      - [33, 0.0071, 0.0037]
      - [34, 0.0071, 0.0036]
      - [35, 0.0071, 0.0035]
      - [36, 0.0072, 0.0034]
      - [37, 0.0072, 0.0033]
      - [38, 0.0072, 0.0032]
      - [39, 0.0073, 0.0031]
      - [40, 0.0073, 0.003]
      - [41, 0.0074, 0.0029]
      - [42, 0.0074, 0.0028]
      - [43, 0.0075, 0.0027]
      - [44, 0.0075, 0.0026]
      - [45, 0.0075, 0.0025]
      - [46, 0.0075, 0.0023]
      - [47, 0.0075, 0.0022]
      - [48, 0.0074, 0.0021]
      - [49, 0.0074, 0.0019]
      - [50, 0.0073, 0.0018]
      - [60, 0, 0]
      - [90, 0, 0]
    floor: [[7, -0.0125], [20, -0.00893]]  # maturity, least rate after the fall
    ultimate_rate_shock: 0.0015
    finished_curve:  # Article 46: how a curve that comes without its liquid rates is extrapolated
      ultimate_forward_rate: 0.033
      alpha: 0.11
      first_smoothing_point: 20
      previous_maturity: 15
      weights: {20: 0.33, 25: 0.12, 30: 0.48, 40: 0.04, 50: 0.03}

equity:  # Articles 168, 169 and 172
  type_1: 0.39
  type_2: 0.49
  correlation: 0.75
  greatest_symmetric_adjustment: 0.13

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
    - [interest, spread, 0.25]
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

cost_of_capital: 0.0475  # Article 39
risk_margin_decay: {factor: 0.96, floor: 0.5}  # Article 37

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
