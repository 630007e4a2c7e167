# Management rules of the synthetic savings fund.
crediting:
  target: {ppb_release_limit: 0.3, gains_limit: 0.25, margin_limit: 0.1}
investment: {strategy: constant_mix, bond_maturity: 10}
