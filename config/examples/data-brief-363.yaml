# The figures of NCHS Data Brief 363. docs/tutorial.md explains each setting.
# Download the four .xpt files from NCHS into the folder of this config.
title: High total cholesterol among adults in the United States, 2015–2018

data:
  path: [DEMO_I.xpt, DEMO_J.xpt]
  join:
    - {path: [TCHOL_I.xpt, TCHOL_J.xpt], key: SEQN}
  derive:
    weight: WTMEC2YR / 2
    high: LBXTC >= 240
    age: {cut: RIDAGEYR, breaks: [20, 40, 60], labels: [20–39, 40–59, 60 and over]}
    race:
      recode: RIDRETH3
      groups:
        Non-Hispanic white: 3
        Non-Hispanic black: 4
        Non-Hispanic Asian: 6
        Hispanic: [1, 2]
      other: Other or multiple races
  labels:
    high: {label: High total cholesterol, values: {1: 240 mg/dL or more}}
    RIAGENDR: {label: Sex, values: {1: Men, 2: Women}}
    age: {label: Age}
    race: {label: Race and Hispanic origin}

design:
  weight: weight
  strata: SDMVSTRA
  psu: SDMVPSU

intervals:
  methods: [kott-liu-t, wald-t]

tables:
  - name: crude
    title: High total cholesterol, by age and sex
    statistic: proportion
    variables: [high]
    category: 1
    where: RIDAGEYR >= 20
    universe: Adults aged 20 and over
    by: [age, [age, RIAGENDR]]

  - name: adjusted
    title: Age-adjusted high total cholesterol, by sex and by race and Hispanic origin
    statistic: proportion
    variables: [high]
    category: 1
    where: RIDAGEYR >= 20
    universe: Adults aged 20 and over
    by: [RIAGENDR, race]
    standardize:
      by: age
      population: {20–39: 77670618, 40–59: 72816615, 60 and over: 45363752}

reliability: nchs

report:
  source: National Center for Health Statistics, National Health and Nutrition Examination Survey.
