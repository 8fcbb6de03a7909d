# Every fixed word of the report. Replace any of them under `report.words`; {names} are filled in.
# The files in languages/ have the same keys.

# The page
contents: Contents
table: "Table {number}"
figure: "Figure {number}"
continued: continued
page: Page
of: of
universe: "Universe: {universe}"
source: "Source: {source}"
labelled: "{name}: {value}"
and: and
or: or
to: to
"yes": "Yes"
"no": "No"
percentage: "{number}%"
points: "{number} percentage points"

# A universe in words
where_is: "{name}: {value}"
where_is_not: "{name} other than {value}"
where_at_least: "{name} {value} or more"
where_at_most: "{name} {value} or less"
where_over: "{name} over {value}"
where_under: "{name} under {value}"
where_known: "{name} known"
where_missing: "{name} unknown"
where_not: "not ({condition})"
value_abs: "{value} without its sign"
value_floor: "{value} rounded down"
value_round: "{value} rounded to the nearest {step}"
value_coalesce: "{value} or, if that is unknown, {other}"
value_ifelse: "{value} if {condition}, otherwise {other}"
own_universe: "Universe for {part}: {universe}."

# Titles and rows
title_by: "{subject}, by {columns}"
title_of: "{statistic} of {subject}"
title_with: "{statistic} with {subject}"
title_each_value: "{statistic} in each category of {subject}"
title_model: "{statistic} of {outcome}"
code_of: "{variable} = {category}"
category_of: "{variable} ({category})"
ratio_of: "{numerator} per {denominator}"
median: Median
# {th} is the English ending of the number: st, nd, rd or th.
percentile: "{percent}{th} percentile"
groups_4: Quartile group
groups_5: Quintile group
groups_10: Decile group
groups_any: Quantile group
group_lowest: "{number} (lowest)"
group_highest: "{number} (highest)"
intercept: Intercept
all: All
all_across: Total
reference: Reference
missing: Missing
characteristic: Characteristic
term: Term
comparison: Comparison
minus: "{first} minus {second}"
versus: "{first} versus {second}"
divided_by: "{first} divided by {second}"
differences: Differences
ratios: Ratios
contrasts: Contrasts
margins: Predicted margins
margin-differences: Differences of predicted margins
margin-ratios: Ratios of predicted margins
margin-contrasts: Contrasts of predicted margins

# Column headings and units
n: Sample size
size: "(n\u00a0=\u00a0{n})"
cases: Cases in the sample
crude: Crude
adjusted_for: "Adjusted for {column}"
model_unadjusted: Unadjusted
model_adjusted: Adjusted
model_number: "Model {number}"
part_number: "Part {number}"
estimate: Estimate
percent: Percent
proportion: Proportion
rate: Rate
indicator: Indicator
part: Statistic
category: Category
metric: Measure
total: Total
mean: Mean
ratio: Ratio
count: Number
sd: Standard deviation
geometric-mean: Geometric mean
gini: Gini coefficient
poverty-rate: Poverty rate
poverty-gap: Poverty gap
squared_gap: Squared poverty gap
gap_to_power: "Poverty gap to the power {power}"
expression: Estimate
share-ratio: Quintile share ratio
poisson: Poisson regression
quantile: Percentiles
linear: Linear regression
probit: Probit regression
cloglog: Complementary log-log regression
ordinal: Ordinal logistic regression
multinomial: Multinomial logistic regression
cox: Proportional hazards regression
survival: Survival
logistic: Logistic regression
coefficient: Coefficient
prediction: Predicted mean
difference: Difference
odds_ratio: Odds ratio
hazard_ratio: Hazard ratio
threshold: "Threshold above {level}"
without_event: "Without the event “{name}”"
at_time: "{name}: {time}"
spline_of: "{name} (spline)"
spline_cell: Curve
curve_against: "{measure}, against {name} = {value}"
rate_ratio: Rate ratio
prevalence_ratio: Prevalence ratio
percent_change: Percent change
se: Standard error
moe: Margin of error
design_effect: Design effect
p_value: p-value
cv: CV (%)
effective_se: Effective standard error
interval: "{level}% confidence interval"
wald_interval: "{level}% Wald interval"
lower: Lower
upper: Upper
lower_bound: "Lower {level}% confidence bound"
upper_bound: "Upper {level}% confidence bound"
wald_lower_bound: "Lower {level}% Wald bound"
wald_upper_bound: "Upper {level}% Wald bound"
note: Note
per: "Per {count}"
percentage_points: Percentage points
thousands: In thousands
millions: In millions
billions: In billions

# The heading of a `cell`
sd: Standard deviation
q1: First quartile
q3: Third quartile
weighted_n: Weighted number
deft: DEFT
smd: Standardized difference
short_sd: SD
short_q1: Q1
short_q3: Q3
short_weighted_n: weighted n
short_deft: DEFT
short_n: n
short_cases: Cases
count_and_percent: "n (%)"
short_se: SE
short_moe: margin of error
short_cv: CV
short_effective_se: effective SE
short_design_effect: design effect
short_interval: "{level}%\u00a0CI"
short_wald: "{level}% Wald CI"
short_lower: "lower {level}% bound"
short_upper: "upper {level}% bound"
short_p_value: p-value
interval_note: CI is confidence interval.
se_note: SE is standard error.
cases_note: Cases are unweighted counts; the other numbers are weighted.
size_note: n is the unweighted number of records.
total_includes: "The total includes records with no value of {columns}."

# Tests
differs: "Significantly different from {group} (p < {alpha})."
adjusted_bonferroni: >-
  The comparisons' p-values and intervals allow for their number by Bonferroni's method, so the intervals are at a
  higher level and hold together at {level}%.
adjusted_holm: >-
  The comparisons' p-values allow for their number by Holm's method. Each interval is at the higher level that
  agrees with its test.
compared_within: Each comparison is between groups that are otherwise the same.
suppressed_not_compared: A suppressed estimate is compared with no other.
test_of_values: The p-value for a categorical variable is from Rao and Scott's second-order test of association.
test_association: The p-value for a measurement or a standardized estimate is from an adjusted Wald test that the groups are equal.
test_terms: A variable's p-value is from an adjusted Wald test that all its coefficients are 0.
test_quadratic: A quadratic trend is tested with a Wald test of the second orthogonal polynomial.
test_joint: Several variables are tested together with an adjusted Wald test that all their coefficients are 0.
test_trend: A linear trend is tested with a Wald test of the slope.
test_may_differ: Such a test does not use the intervals' method, so it can disagree with an interval.
result_association: "{subject}, differences by {columns}: {result}."
result_terms: "All coefficients of {columns}: {result}."
result_quadratic: "{subject}, quadratic trend by {columns}: {result}."
result_trend: "{subject}, linear trend by {columns}: {result}."
test_withheld: not shown, because an estimate is suppressed
test_undefined: the test cannot be computed

# Cells and footnotes
cut: A bound is cut at the smallest or largest value that is possible.
long_df: The interval is much longer than Wald's, because its standard error rests on few sampling units.
long_cases: The interval is much longer than Wald's, because there are few cases and a sample can miss some.
long_skewness: The interval is much longer than Wald's, because a few large values make the estimate skewed.
long_sides: The interval is much longer than Wald's, because it allows for the uncertainty of each group compared.
long_small: The interval is much longer than Wald's, because few records carry most of the estimate's weight.
at_limit: >-
  A ratio that is too large or too small to read is shown as a limit. The cause is usually a category with
  almost no cases, or the unit of a numeric variable.
missing_note: Missing is the unweighted number of records with no answer, which the estimates leave out.
some_not_assessed: "The reliability rules do not assess the {statistics}."
no_data: no data
no_data_note: No records in the sample.
not_available: Not available or not applicable.
confidential: Withheld to protect the confidentiality of those who gave the data.
suppressed: "Suppressed: the estimate, or one that it is computed from, does not meet the standard of reliability."
caution: "Use with caution: the estimate has low precision."
review: The estimate needs a statistician's review before it is relied on.
inherited: Computed from an estimate that is marked for caution or review.
complement_unreliable: The estimate meets the standard of reliability, but its complement does not.
no_cv: "Use with caution: the coefficient of variation cannot be estimated."
rounds_to_zero: Not zero, but too small to show at this precision.
not_assessed: The reliability rules do not assess this statistic.
bonferroni: "The interval is at {level}%, so that those with this mark hold together at {joint}% (Bonferroni)."
standardized: "Directly standardized by {column}, with these shares: {shares}."
intervals_by: "Interval method: {method}."
method_for: "{method} ({statistics})"
comparisons_by: "Interval method for comparisons, which {first} does not cover: {method}."
percent_of_category: Each category's percentages add up to 100 over the groups.
percent_of_table: Percentages add up to 100 over all the groups and categories together.
national_line: "The poverty line is {share}% of the {quantile} of the whole population."
line_of_universe: "The poverty line is {share}% of the {quantile} in this group: {universe}."
line_within: "There is a separate line for each value of {columns}."
line_in_column: "Each record has its own poverty line ({column})."
gap_note: >-
  The gap is the shortfall from the line as a share of it. It is averaged over everyone, with 0 for those who are not
  poor.
groups_note: >-
  The universe is ranked by {column} and cut into {count} groups of about equal size. The errors allow for the cut
  points being estimates.
estimated_line: "The poverty line is {share}% of the {quantile} of the whole universe."
fixed_line: "The poverty line is {line}."
exposure: "Rates are per unit of {column}."
margin_note: A predicted margin is the model's mean prediction if everyone had that characteristic.
ordinal_note: "An odds ratio above 1 means higher levels, in the order from {first} to {last}."
multinomial_note: "The odds are those of each category against {level}."
offset_note: "{name} is an offset, whose coefficient is fixed at 1."
crossed_spline_note: "A variable that interacts with {name} has its own row at the lowest value of {name}."
spline_note: "{name} enters as a natural spline (degrees of freedom: {df})."
r_squared: "R² is {value}."
pseudo_r_squared: "Cox and Snell's pseudo-R² is {value}."
time_note: "Time to the event is measured by {column}."
survival_note: >-
  Survival is Kaplan and Meier's estimate of the share that has not had the event by that value of {column}.
interpolated_note: Quantiles are interpolated between the sample's values.
margins_by_note: A group's margins average the same model over that group alone.
model_of: "{statistic} of {outcome} on {predictors}."
reference_of: "The reference level of {column} is {value}."
compared_hazard: Where domains are compared, the hazard ratio is a ratio of hazard ratios.
compared_rate: >-
  Where domains are compared, the rate ratio is a ratio of rate ratios, or for the intercept a ratio of rates.
compared_prevalence: >-
  Where domains are compared, the prevalence ratio is a ratio of prevalence ratios, or for the intercept a ratio of
  prevalences.
compared_odds: >-
  Where domains are compared, the odds ratio is a ratio of odds ratios, or for the intercept a ratio of odds.
effective_se_note: The effective standard error is the length of the 95% interval divided by 3.92.
moe_note: "The margin of error is at the {level}% confidence level."
deft_note: DEFT is the standard error divided by that of a simple random sample of the same size.
design_effect_note: The design effect is the variance divided by that of a simple random sample of the same size.
cv_note: CV is the standard error as a percentage of the estimate.
rows_omitted: "This table is too long to print whole: {shown} of its {rows} rows are shown. All of them are in {file}."

# Figures
figure_intervals: "The thin lines show {level}% confidence intervals."
figure_bands: "The bands show {level}% confidence intervals."
figure_bounds: "The figure shows one-sided {level}% confidence bounds, with the other end left open."
figure_data: "Table {number} has the data."
log_scale: "{label} (log scale)"
figure_alt: "{title}: estimates with their intervals, from {least} ({least_label}) to {greatest} ({greatest_label})."
figure_not_printed: "The figure is left out, because the PDF holds at most {limit} charts."
woodruff: Woodruff
adjusted: Skewness-adjusted
wald: Wald

# A series
change: Change
changes: Changes from the period before
changes_at_lag: "Changes from {count} periods before"
averages: "Averages of {count} periods"
average_changes: "Changes in the averages of {count} periods"
trends: Linear trend per period
average_note: An average is the plain mean of its periods' estimates.
trend_note: The trend is the slope of a straight line through the periods, and its p-value tests that it is 0.
change_between: "{earlier} to {later}"
change_ratio: Ratio to the earlier period
change_note: A change is the later period's estimate less the earlier one's, and its p-value tests that it is 0.
change_ratio_note: A change in a model's ratio is the later one divided by the earlier, and is tested against 1.
period: Period
period_span: "{first}–{last}"
period_size: "{records} records, {df} degrees of freedom"
about_periods: Each period has a report of its own, which describes its design and weighting.
about_independent: >-
  The periods' samples are taken to be independent, so the variance of a change is the sum of their variances.
about_overlap: >-
  The periods' samples share primary sampling units. The variance of a change allows for the correlation that
  this causes.
about_changes: >-
  A change has an interval and a test by its table's method. It is suppressed if either estimate is. No
  allowance is made for the number of tests.
index_release: Release
index_title: Title
index_files: Files
index_all: All periods
index_summary: Side by side, with the changes between them
index_pending: Not yet released
index_html: Web page

# Technical notes
technical_notes: Technical notes
design: Sample design
about_design: >-
  The estimates come from a sample, so they differ from what a full count would give. The standard errors and
  intervals measure that sampling error, allowing for the weights, the strata and the primary sampling units
  (PSUs). They do not measure other errors, such as nonresponse or mistaken answers.
records: Records
zero_weight_records: Records with no weight
strata: Strata
psus: Primary sampling units
later_units: Units sampled at stage {stage}
df: Degrees of freedom
certainty_strata: Strata taken with certainty
replicates: Replicate weights
weight_range: Range of the weights
range: "{least} to {greatest}"
imputed: >-
  Estimates that use imputed or plausible values are the means of {count} imputations, and their standard errors
  and intervals include the differences between those (Rubin's rules).
own_weight: "Weighted by: {weight}."
with_replacement: PSUs are treated as drawn with replacement, so there is no finite population correction.
finite_population: Variances have a finite population correction.
unequal_probabilities: >-
  PSUs were drawn with unequal probabilities, without replacement. Variances follow Brewer's approximation.
stages: The sample was drawn in {count} stages, and the variances allow for the error of each.
later_stage: >-
  In some strata every PSU was taken, but the weights show that not everyone in them was observed. The standard
  errors leave out the error from that, so the estimates that a footnote marks are less precise than they look.
process_differences: >-
  Differences leave the correction out, because they ask about the process behind the population
  (tables: {tables}).
lonely_certainty: "Strata with one PSU ({strata}) add nothing to the variance."
lonely_adjust: "In strata with one PSU ({strata}), that PSU is compared with the average over all strata."
lonely_average: "Strata with one PSU ({strata}) are given the average variance of the other strata."
lonely_collapse: "Strata with one PSU ({strata}) are joined with others for the variance too."
replicates_built: >-
  Variances come from a jackknife that leaves out one PSU at a time and repeats the weighting and the estimation.
replicates_resampled: >-
  Variances come from replicate weights ({type}) that were built from the strata and PSUs. Each repeats the weighting
  and the estimation.
replicates_zones: Variances come from a jackknife that leaves out one half of one of the data's zones at a time.
replicates_sdr: successive differences
replicates_brr: balanced repeated replication
replicates_fay: Fay's balanced repeated replication
replicates_jk1: jackknife
replicates_jk2: paired jackknife
replicates_jkn: stratified jackknife
replicates_bootstrap: bootstrap
replicates_read: "Variances come from the replicate weights supplied with the data ({type})."
calibration: Calibration
calibration_solved: >-
  The weights were calibrated to known totals of {columns}, by {method}. The adjustment
  multiplied them by {least} to {greatest}. The largest relative gap to a total is {gap}.
calibration_solved_earlier: >-
  The weights were calibrated to known totals of {columns}, by {method}. The adjustment
  multiplied them by {least} to {greatest}.
adjustment_linear: the linear (regression) method
adjustment_exp: raking
adjustment_1+exp: a logistic model of response, which only raises weights
adjustment_logit: the logit method, which keeps each adjustment within limits
adjustment_ratio: the ratio method
calibration_fixed: "These records kept their weights: {rows}."
calibration_missed: After the later steps, the final weights miss those totals by up to {gap}%.
calibration_respondents: "Records that did not respond, {count} in all, have no weight."
calibration_response: >-
  The respondents' weights were adjusted to stand for the whole sample. That multiplied them by {least} to
  {greatest}.
calibration_response_by: "The adjustment took account of {columns}, by {method}."
calibration_trimmed: >-
  The weights were held between {least} and {greatest}, which trimmed {count} of them. The others were scaled to keep
  their sum.
calibration_within: This was done separately for each value of {column}.
calibration_household: The members of a household have equal weights.
calibration_given: >-
  The weights came calibrated on {columns}, by {method}. The standard errors allow for that.
under: "under {number}"
collapsing: Collapsed strata
about_collapsing: >-
  Measuring skewness takes three PSUs, so smaller strata were joined into groups. The groups are the same for
  every table.
collapsing_keeps_se: They do not change any standard error.
more: "{shown} and {count} more"
methods: Confidence intervals
about_intervals: >-
  The usual (Wald) interval reaches equally far on both sides of the estimate. For a rare characteristic, a
  small group or a skewed variable, it misses the true value too often on one side.
about_wald_comparison: The Wald interval shown for comparison uses Student's t on the design's degrees of freedom.
moment_design: "Skewness was estimated from the PSU totals within strata (tables: {tables})."
moment_simple: >-
  Skewness was estimated by Kott's simple approximation, which uses the weights but neither strata nor PSUs
  (tables: {tables}).
moment_jackknife: "Skewness was estimated from the jackknife's replicates (tables: {tables})."
about_extremes: >-
  For a proportion of exactly 0 or 1, every method but Steady and the Wald ones gives Korn and Graubard's interval.
about_quantiles: >-
  Quantiles have Woodruff's interval: an interval for the share at or below the quantile, carried over to the
  variable's scale. It has no adjustment for skewness.
name_kott-liu-t: Kott–Liu with Student's t, adjusted for skewness
name_kott-liu: Kott–Liu, adjusted for skewness
name_kott-liu-shift: Wald, shifted for skewness
name_wald: Wald
name_wald-t: Wald with Student's t
name_korn-graubard: Korn–Graubard
name_logit: Logit
name_wilson: Wilson
name_godambe: Godambe
name_godambe-lagrange: Godambe for disproportionate samples
name_godambe-common: Godambe for a common value
name_godambe-bootstrap: Godambe with a bootstrap
name_casady: Casady–Dorfman–Wang
name_casady-unweighted: Casady–Dorfman–Wang, unweighted
name_casady-under: Casady–Dorfman–Wang, low variance
name_casady-over: Casady–Dorfman–Wang, high variance
name_casady-bayes: Casady–Dorfman–Wang, Bayesian
name_adaptive: Adaptive, adjusted for skewness
name_steady: Steady, adjusted for skewness
method_kott-liu-t: >-
  Kott and Liu's interval, which is moved toward the long tail of the estimate's distribution, with Student's t
  on Satterthwaite's degrees of freedom in place of the normal quantile. This combination is skewci's own.
method_kott-liu: >-
  Kott and Liu's interval, which is moved toward the long tail of the estimate's distribution and slightly
  widened, with the normal quantile.
method_kott-liu-shift: The Wald interval, moved toward the long tail by Kott's correction without changing its length.
method_wald: The estimate plus and minus the normal quantile times the standard error.
method_wald-t: The estimate plus and minus Student's t, on the design's degrees of freedom, times the standard error.
method_korn-graubard: >-
  Korn and Graubard's interval for a proportion: the exact binomial interval, for a sample size that is reduced
  to allow for the design.
method_logit: A Wald interval for the log odds, carried back to a proportion.
method_wilson: Wilson's score interval for a proportion, for a sample size that allows for the design.
method_godambe: >-
  Godambe's interval for a stratified sample: all values that the data do not contradict, with the variance
  worked out at each such value rather than at the estimate.
method_godambe-lagrange: Godambe's interval in its form for samples that are far from proportional to the strata.
method_godambe-common: Godambe's interval on the assumption that the true value is the same in all strata.
method_godambe-bootstrap: Godambe's interval, with the variance taken from a stratified bootstrap with a fixed seed.
method_casady: >-
  Casady, Dorfman and Wang's interval for small domains: Student's t, with degrees of freedom that weigh each
  stratum by its part in the domain's variance.
method_casady-unweighted: >-
  Casady, Dorfman and Wang's interval, with degrees of freedom that count the domain's PSUs in each stratum.
method_casady-under: >-
  Casady, Dorfman and Wang's interval, with a variance that errs low in strata where the domain has one PSU.
method_casady-over: >-
  Casady, Dorfman and Wang's interval, with a variance that errs high in strata where the domain has one PSU.
method_casady-bayes: >-
  Casady, Dorfman and Wang's interval for one stratum, with a variance that draws on a prior distribution.
method_adaptive: >-
  An experimental skewci method. It stretches Kott and Liu's interval further towards the data's long tail, uses
  beta bounds for proportions, and builds a difference's interval from those of its two sides.
method_steady: >-
  skewci's own interval. It takes its degrees of freedom from the weights, reaches further towards the data's
  long tail, allows for cases that a sample can miss, and builds a difference's interval from those of its sides.
confidentiality: Confidentiality
about_confidentiality: >-
  An estimate is withheld if it has too few contributors, or if a few of them make up too much of it. Further
  estimates are withheld so that it cannot be worked out from the rest. The tables do not tell the two kinds apart.
reliability: Reliability
about_reliability: >-
  A difference is suppressed when an estimate in it is; its own precision is assessed only by a rule above that
  names differences. Suppression is about precision; it is not a control of disclosure.
reliability_nchs: >-
  Proportions, counts and rates follow the presentation standards of the US National Center for Health
  Statistics. A proportion is suppressed if its sample size or effective sample size is under 30, or if its 95%
  Korn–Graubard interval is at least 30 points wide, or is over 5 points wide and over 130% of the proportion.
  It is marked for review if it is 0 or 1, or has under 8 degrees of freedom. A count or rate is suppressed if
  it rests on under 10 cases or its effective sample size is under 10, or if its 95% interval on the log scale
  is wider than 160% of it. It is marked for review if it has under 8 degrees of freedom. An estimate with no
  sampling error is always shown. Other statistics are not assessed.
reliability_cv: >-
  An estimate is marked for caution if its standard error is over 16.6% of it, and suppressed if that is over
  33.3%. Regression coefficients are not assessed.
reliability_sample-size: >-
  An estimate is marked for caution if it rests on under 50 records, and suppressed if on under 20. A
  coefficient of a category rests on the records in that category.

# A reliability rule in words
rule_suppress: "An estimate is suppressed if {when} ({statistics})."
rule_marked: "An estimate is marked if {when} ({statistics})."
rule_covers: "applies to: {statistics}"
rule_covers_all: all statistics
rule_is: "{name} is {value}"
rule_is_not: "{name} is not {value}"
rule_at_least: "{name} is at least {value}"
rule_at_most: "{name} is at most {value}"
rule_over: "{name} is over {value}"
rule_under: "{name} is under {value}"
rule_known: "{name} can be computed"
rule_missing: "{name} cannot be computed"
rule_not: "it is not true that ({condition})"
rule_exact: it has no sampling error
rule_not_exact: it has sampling error
measure_n: the sample size
measure_effective_n: the effective sample size
measure_df: the number of degrees of freedom
measure_estimate: its value
measure_se: the standard error
measure_cv: the coefficient of variation
measure_skewness: the skewness
measure_width: the width of the 95% interval
measure_relative_width: the width of the 95% interval relative to the estimate
measure_complement_relative_width: the width of the 95% interval relative to the estimate's complement
measure_cases: the number of cases in the sample
measure_exact: the indicator of no sampling error

# Footnotes for the flags whose own words name things as the config does, or advise its author.
footnote_absent_value: the table's universe includes a category that does not occur in the data
footnote_own_group: these estimates are not standardized, because each is of one group of the standard population
footnote_light_cases: the sampled cases are few or have small weights, and the interval allows for larger ones that were missed
footnote_thin_tail: the sample shows little of the tail that this measure rests on, so the interval may be too short
footnote_alphabetical_trend: the trend takes the groups in the alphabetical order of their names in the data
footnote_collinear: "no estimate: some of the model's terms are collinear"
footnote_separation: "no estimate: some of the model's terms predict the outcome perfectly"
footnote_no_convergence: "no estimate: the model's fit did not converge"
footnote_aliased: "no estimate: some of the model's terms are collinear in this domain, as when a predictor is constant"
footnote_empty_category: "no estimate: a category has no records, so some of the model's terms cannot be told apart"

# The flags. The audit files have these English words, and a report has them as footnotes.
flag_no_data: no data
flag_no_data_to_compare: no data or no estimate in a compared domain
flag_empty_imputation: "no estimate: the domain has no rows in some of the imputations"
flag_zero_denominator: the denominator is zero
flag_tied_quantile: "a compared quantile lies among many tied values: the interval may be too short"
flag_ratio_to_zero: "no ratio: the estimate that it divides by is zero"
flag_ratio_not_positive: "no ratio: it would be zero or negative, which has no logarithm"
flag_ratio_of_uncertain_sign: "no interval: a compared estimate could be zero or of the other sign"
flag_undefined: the statistic is undefined for these rows
flag_not_of_its_form: the estimate is outside the range that was declared for it, so no bound is kept to that range
flag_condition_in_one_psu: "a group in the formula lies in one PSU: the interval may be too short"
flag_unequal_group: equal values or large weights make this quantile group much larger or smaller than its share
flag_no_events: "no estimate: no row of the domain has the event"
flag_empty_level: "no estimate: no row of the domain has the outcome's level {level}"
flag_few_at_risk: "few in the sample were followed for that long: the interval may be too short"
flag_past_follow_up: "no estimate: nobody in the domain was followed for that long"
flag_no_spread: "no estimate: a standard deviation needs two rows, and weights that give a variance of 0 or more"
flag_total_not_positive: "no estimate: the variable's total is not positive"
flag_no_share_ratio: "no estimate: the total of the lowest or the highest fifth is not positive"
flag_line_not_positive: "no estimate: the estimated poverty line is not positive"
flag_margin_not_positive: "no estimate: a ratio of margins needs both to be positive"
flag_negative_incomes: the domain has negative values, so the measure is not bound by its usual range
flag_heaped: "a heap of equal values makes the estimate jump: the interval may miss more often than stated"
flag_linearized_replicates: the jackknife is too fine for a quantile, so its replicates are linearized
flag_by_definition: "exact: the domain is the whole base of the percentage"
flag_empty_standard_group: no data in a group of the standard population
flag_own_group: not standardized, because the domain lies in one group of the standard population
flag_no_degrees_of_freedom: "no interval: no stratum has two PSUs in the domain"
flag_no_variance: "no interval: the estimated variance is zero"
flag_empty_replicate: "no interval: in a replicate the domain is empty or its estimate undefined"
flag_empty_in_a_replicate: in a replicate the domain is empty
flag_category_in_one_psu: "a category of this term lies in one PSU: the interval may be too short"
flag_uncorrected_third_moment: the replicates' finite population correction is not in the third moment
flag_absent_value: "the table's universe names a value that the data lacks: {values}"
flag_exact: "exact: a census or a calibration total"
flag_whole_strata: "exact: the design fixes the count of whole strata"
flag_take_all: exact, if the domain lies wholly in take-all strata, as all its sampled rows do
flag_later_stage: >-
  weights above 1 in take-all strata show a later stage of sampling, or nonresponse, whose error is not counted: the
  true standard error is larger
flag_zero_or_one: the proportion is 0 or 1
flag_both_zero_or_one: both compared proportions are 0 or 1
flag_no_sampled_cases: "the sampled rows hold no case, or only cases: the bounds allow for what the sample missed"
flag_borrowed_case_size: "the sampled rows hold no case: the bound takes a case to be of the whole sample's mean size"
flag_light_cases: >-
  the sampled cases are few or have small weights, and the interval allows for larger ones that were missed: if
  part of the population can have none, leave it out
flag_thin_tail: >-
  the sample shows little of the tail that this measure rests on, so the interval may be too short: merge domains,
  or use quantiles
flag_cases_cancel: "the few cases give a variance of zero by chance: the bounds use the variance to be expected"
flag_largest_value: the quantile is the domain's largest value
flag_out_of_range: negative weights put the estimate outside its possible range
flag_high_skewness: "skewness of 1 or more in size: the interval may miss more often than stated"
flag_estimate_left_out: the interval leaves out its own estimate, so the method does not suit this sample
flag_tied_bounds: "the quantile lies among tied values: its interval has no length, whatever its standard error"
flag_unbounded: the interval is unbounded
flag_sample_extreme: a bound is the sample's smallest or largest value
flag_not_for_comparisons: "no interval: the method does not cover differences or contrasts"
flag_method_undefined: "no interval: the method is undefined for this sample"
flag_side_without_variance: "a compared domain has no variance estimate of its own: the interval may be too short"
flag_too_few_scores: "no test: a trend needs two groups with different scores, and a quadratic trend three"
flag_nothing_to_test: "no test: fewer than two domains, or values of the variable, have data"
flag_test_lacks_estimate: "no test: a tested cell has no estimate"
flag_test_lacks_degrees_of_freedom: "no test: no stratum has two PSUs in the rows used"
flag_test_lacks_variance: "no test: in a replicate a domain is empty or its estimate undefined"
flag_too_many_terms: "no test: it has more terms than the design has degrees of freedom"
flag_singular_covariance: "no test: the covariance of the tested estimates is singular"
flag_negative_cell: "no test: negative weights give a cell a negative share"
flag_too_many_empty_cells: "no test: too many cells of the two-way table are empty"
flag_empty_cell: "a cell of the two-way table is empty: the p-value is approximate"
flag_tested_without_variance: "a tested estimate has no variance of its own: the p-value may be too small"
flag_alphabetical_trend: "the trend runs over words in alphabetical order: give `scores` if that is not theirs"
flag_collinear: "no estimate: the terms {terms} are collinear"
flag_separation: "no estimate: separation: the outcome is predicted perfectly through {terms}"
flag_no_convergence: "no estimate: the fit did not converge in {terms}"
flag_aliased: "no estimate: the terms {terms} are collinear in this domain, as when a predictor is constant"
flag_empty_category: "no estimate: no row has {categories}, so the terms {terms} cannot be told apart"
flag_stored_text: "{text}"

# The accessible workbook
cover: Cover
notes: Notes
sheet: Worksheet
description: Description
note_marker: "note {number}"
one_table: This worksheet contains one table.
about_markers: "The worksheet {sheet} explains the numbered notes. A cell in a column of notes is empty if none applies."
not_applicable: Not applicable.
