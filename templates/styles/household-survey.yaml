# Brackets and an asterisk for small samples, as in the reports of the Demographic and Health Surveys.
report:
  automatic_notes: short
  words:
    suppressed: Based on fewer than 25 unweighted cases, and suppressed.
reliability:
  - {when: n < 25, action: suppress}
  - {when: n < 50, action: caution, mark: "()", note: Based on 25–49 unweighted cases.}
