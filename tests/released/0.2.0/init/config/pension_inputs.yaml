# The files of the synthetic pension fund. Paths are relative to this file.
pensions: ../data/pensions/members.csv
bonds: ../data/pensions/bonds.csv
holdings: ../data/pensions/holdings.csv
curve: ../data/curve.csv
annuity_mortality: {male: ../data/pensions/mortality_male.csv, female: ../data/pensions/mortality_female.csv}
