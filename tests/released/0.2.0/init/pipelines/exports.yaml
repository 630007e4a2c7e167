# yaml-language-server: $schema=pipeline.schema.json
# A small synthetic fund, read from exports as their systems write them. docs/exports.md walks through it.
valuation_date: 2025-12-31
horizon: 50
inputs:
  policies:
    file: ../data/exports/contrats.csv
    where: {Statut: {not: [clos, racheté]}}
    columns:
      euro_reserve: PM euro par contrat
      unit_reserve: PM UC par contrat
      euro_premium: Prime par contrat
      euro_fee: Frais euro
      unit_fee: Frais UC
      lapse_table: Réseau
    constants: {profit_share: 0.85}
    values:
      lapse_table: {Banque: bank, Conseillers: advisers, Internet: online}
    times: {euro_reserve: Nb contrats, unit_reserve: Nb contrats, euro_premium: Nb contrats}
    ignore: [Agence]
  bonds:
    file: ../data/exports/assets.csv
    join: {file: ../data/exports/ledger.csv, key: 14_Identification_code, other_key: ISIN}
    where: {12_CIC_code: ["??1?", "??2?"]}
    columns:
      bond_id: 14_Identification_code
      issuer: 12_CIC_code
      nominal: 19_Nominal_amount
      exposure_currency: 21_Quotation_currency
      market_value: 24_Market_valuation_in_portfolio_currency
      coupon_rate: 33_Coupon_rate
      maturity_date: 39_Maturity_date
      rating: 59_Credit_quality_step
    values:
      issuer: {"??1?": sovereign, "??2?": corporate}
    percent: [coupon_rate]
    ignore: [17_Instrument_name, Compte]
  holdings:
    file: ../data/exports/assets.csv
    join: {file: ../data/exports/ledger.csv, key: 14_Identification_code, other_key: ISIN}
    where: {12_CIC_code: {not: ["??1?", "??2?", "??7?"]}}
    columns:
      holding_id: 14_Identification_code
      class: 12_CIC_code
      exposure_currency: 21_Quotation_currency
      market_value: 24_Market_valuation_in_portfolio_currency
    constants: {income_yield: 0.025}
    values:
      class: {"??3?": equity, "??41": equity, "??45": property, "??9?": property}
    ignore: true
  lapses: ../data/lapses.csv
  curve: ../data/curve.csv
  mortality: {male: ../data/mortality_male.csv, female: ../data/mortality_female.csv}
balance_sheet:
  cash: 1500000
  ppb: [300000, 300000, 400000, 400000]
  capitalisation_reserve: 500000
assumptions: ../config/assumptions.yaml
management: ../config/management.yaml
scenarios: ../config/scenarios.yaml
stages:
  valuation: {}
