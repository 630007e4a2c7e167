# Assumptions of the synthetic pension fund.
expenses: {on_reserve: 0.004, on_premium: 0.004, on_assets: 0.001}
tax_rate: 0.2583
