title: High cholesterol in the United States, 2009–2010
data:
  path: data/nhanes.csv
  labels:
    HI_CHOL: {label: High cholesterol, values: {1: "Yes", 0: "No"}}
    RIAGENDR: {label: Sex, values: {1: Male, 2: Female}}
    race:
      label: Race and Hispanic origin
      values: {1: Hispanic, 2: Non-Hispanic white, 3: Non-Hispanic black, 4: Other}
    agecat:
      label: Age
      values: {"(0,19]": Under 20, "(19,39]": 20–39, "(39,59]": 40–59, "(59,Inf]": 60 and over}
design:
  weight: WTMEC2YR
  strata: SDMVSTRA
  psu: SDMVPSU
intervals:
  methods: [kott-liu-t, wald-t]
tables:
  - name: cholesterol
    statistic: proportion
    variables: [HI_CHOL]
    category: 1
    by: [RIAGENDR, agecat, race]
    differences: true
