# Synthetic. Euros at the valuation date.
cash: 4631525.33
