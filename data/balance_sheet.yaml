# Synthetic. Euros at the valuation date; the PPB is by vintage, newest first.
cash: 14208842.46
ppb: [1219643.13, 1219643.13, 1626190.84, 2439286.27, 3252381.69, 2845833.98, 2439286.27, 1626190.84]
capitalisation_reserve: 5691667.96
