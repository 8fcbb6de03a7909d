title: Hazard ratios in 200 schools, with a made-up time and event
data:
  path: ../../data/schools.csv
  derive: {years: "min(enroll / 100, 1 + api00 % 12)", ended: enroll / 100 <= 1 + api00 % 12}
sampling: {strata: stype, size: {E: 100, M: 50, H: 50}, draws: 1000}
intervals:
  methods: [steady, wald-t, kott-liu-t, adaptive]
tables:
  - {name: ended, statistic: cox, formula: ended ~ ell + emer + stype + group, time: years}
