# The symbols Q and N, after the tables of the US Residential Energy Consumption Survey.
report:
  paper: Letter
  symbols: {suppressed: Q}
  automatic_notes: short
  words:
    suppressed: Withheld, because the relative standard error is over 50% or there are fewer than 10 cases.
reliability:
  - when: cases == 0
    action: suppress
    mark: N
    note: No cases in the reporting sample.
    statistics: &summaries [total, mean, proportion, ratio, quantile]
  - {when: cv > 0.5 or cases < 10, action: suppress, statistics: *summaries}
