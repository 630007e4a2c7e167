# The standard formula's settings for the synthetic savings fund. The amounts are made up, like the fund.
symmetric_adjustment: 0.03
earned_premiums: 12000000
unit_expenses: 200000
counterparties: ../data/counterparties.csv
justified_tax_recovery: 9000000
surplus_funds: true
