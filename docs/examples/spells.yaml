# Spells without work, for the gallery's survival curve. They are made up from the columns of poverty.csv.
title: Spells without work

data:
  path: ../../config/examples/poverty.csv
  derive:
    trained: age < 40
    spell: income / ifelse(trained, 3000, 1700)
    months: min(spell, 24)
    hired: spell <= 24
  labels:
    hired: {label: Finding work}
    months: {label: Months}
    trained: {label: Group, values: {1: Training, 0: No training}}

design: {weight: weight, strata: region, psu: area}
report: {source: Made-up data.}
intervals: {methods: [steady]}

tables:
  - {name: spells, statistic: survival, variables: [hired], time: months, times: [12]}
