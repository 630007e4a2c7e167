# Assumptions of the synthetic savings fund.
dynamic_lapse: midpoint
competitor_rate: {maturity: 10, spread: -0.005, smoothing: 0.5, opening: 0.025}
expenses: {per_policy: 30, on_reserve: 0.0008, on_premium: 0.003, on_assets: 0.0007, inflation: 0.02}
tax_rate: 0.2583
