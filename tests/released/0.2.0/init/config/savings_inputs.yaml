# The files of the synthetic savings fund. Paths are relative to this file.
policies: ../data/policies.csv
bonds: ../data/bonds.csv
holdings: ../data/holdings.csv
lapses: ../data/lapses.csv
curve: ../data/curve.csv
mortality: {male: ../data/mortality_male.csv, female: ../data/mortality_female.csv}
