title: Multinomial models and their margins in 200 schools
data:
  path: ../../data/schools.csv
  derive: {band: (api00 > 550) + (api00 > 750)}
sampling: {strata: stype, size: {E: 100, M: 50, H: 50}, draws: 1000}
intervals:
  methods: [steady, wald-t, kott-liu-t, adaptive]
tables:
  - {name: band, statistic: multinomial, formula: band ~ ell + emer + stype, margins: [stype]}
