"""The keywords of the API, for editors. `make reference` writes this file from skewci/core/config."""

from typing import Any, TypedDict


class DesignKeywords(TypedDict, total=False):
    weight: Any
    """The column of sampling weights."""
    weight_factor: Any
    """Multiplies the weight and every replicate alike, as pooled years need."""
    strata: Any
    """The column of strata, or several that make one id. Without it there is one stratum."""
    psu: Any
    """The column of PSUs, or several that make one id, counted within their stratum. Without it each row
    is a PSU."""
    population_size: Any
    """The column with the number of PSUs in the stratum's population."""
    sampling_fraction: Any
    """The column with the share of the stratum's PSUs that was sampled."""
    probability: Any
    """The column with each PSU's inclusion probability, for sampling with unequal probabilities without
    replacement."""
    stages: Any
    """The stages of sampling after the first, in order."""
    df: Any
    """The degrees of freedom, where the agency states them."""
    lonely_psu: Any
    """What to do with a stratum that has one PSU, or one unit at a later stage."""
    collapse: Any
    """How strata with under three PSUs are joined for the third moment."""
    stratum_means: Any
    """For Godambe's ratio pivot: per denominator, the column of its stratum means."""
    calibration: Any
    """A step of weighting: to known totals, for nonresponse, or a trimming. A list is done in order."""
    replicates: Any
    """Replicate weights: read from the file, or built from its zones or from the strata and PSUs."""
    imputations: Any
    """Multiple imputations or plausible values, which are pooled by Rubin's rules."""


class RequestKeywords(TypedDict, total=False):
    level: Any
    """The confidence level, between 0 and 1."""
    side: Any
    """`lower` and `upper` give that bound only."""
    methods: Any
    """The interval methods. The first is the one published."""
    third_moment: Any
    """Where the third moment comes from."""
    difference_fpc: Any
    """Keep the finite population correction in differences, ratios and contrasts whose multipliers sum to
    0."""
    psi: Any
    """The prior of `casady-bayes`."""
    bootstrap_draws: Any
    """Resamples for `godambe-bootstrap`."""
    bootstrap_seed: Any
    """The seed of `godambe-bootstrap`."""
    name: Any
    """The table's name in the output files."""
    statistic: Any
    """What to estimate."""
    variables: Any
    """The columns to estimate, or patterns such as `DPQ0*`; a ratio's numerators."""
    category: Any
    """For a proportion or count, one value. Default: each."""
    percent_of: Any
    """What makes 100% of a proportion: each domain's categories (the default), each category's domains, or
    all the cells of an entry of `by`."""
    denominator: Any
    """A ratio's denominator."""
    probabilities: Any
    """Which quantiles; 0.5 is the median."""
    interpolate: Any
    """Interpolate quantiles between the values, as R's `hf4` does."""
    time: Any
    """The column of times until the event, or until follow-up ended."""
    times: Any
    """The times by which survival is estimated."""
    curves: Any
    """What a figure sets: also estimate the points of its curves."""
    line: Any
    """A poverty line: a number, a column, or a share of a quantile. Default: 60% of the median."""
    power: Any
    """The power of a poverty gap; 2 is its square. Default: 1."""
    expressions: Any
    """By name, functions of totals, such as `total(pay) / whole(total(pay))`."""
    form: Any
    """That the expressions, or each by its name, are a `share` from 0 to 1, or an `amount` that is never
    negative. Their intervals then keep to that."""
    formula: Any
    """A model, such as `y ~ x + C(group) + x:C(group)`."""
    link: Any
    """A logistic model's link. Default: `logit`."""
    exposure: Any
    """The column that a count is proportional to, such as time."""
    margins: Any
    """Columns of the formula: the mean prediction with everyone set to each level. Or, by column, the
    values to set, as `{age: [30, 50], sex: []}`."""
    margins_by: Any
    """Columns whose groups each get the margins of the one model."""
    reference: Any
    """Per categorical column, its reference level."""
    combinations: Any
    """Named linear combinations of coefficients: each term's multiplier."""
    bonferroni: Any
    """Terms whose intervals must hold all at once."""
    weight: Any
    """This table's own weight, such as a subsample's."""
    where: Any
    """The table's universe. The design keeps every row."""
    by: Any
    """Columns that define domains. A list in it is a crossing, and `{nested: [sector, industry]}` a
    classification with levels."""
    nested: Any
    """What `{nested: …}` in `by` sets: each one's columns."""
    groups: Any
    """Quantile groups of the table's universe, which `by` and `across` can name as they name a column."""
    differences: Any
    """Compare every pair within each entry of `by`."""
    contrasts: Any
    """Other comparisons of domains."""
    adjust: Any
    """Allow for the number of comparisons, in their p-values and intervals."""
    tests: Any
    """Tests across each entry of `by`, of each of a model's terms, or of `{joint: [a, b]}`."""
    tested_within: Any
    """What `across` sets: a trend is also tested in these groups."""
    scores: Any
    """For `trend`, a number for each value in order; or, per column, such a list or each value's number.
    Default: 1, 2, 3, …"""
    standardize: Any
    """Direct standardization to a standard population."""
    summaries: Any
    """Further columns of `estimates.csv` to fill in. Those that a table shows always are."""


class TableKeywords(RequestKeywords, total=False):
    title: Any
    """The table's heading. Default: made from its contents."""
    universe: Any
    """Whom the table covers. Default: its `where` in words."""
    label: Any
    """What a part is called: it heads the part's column, or else its row."""
    column: Any
    """The heading that a part stands under. Parts with the same one share it."""
    section: Any
    """A heading over a part's rows."""
    unit: Any
    """What the numbers are measured in, such as `mg/dL`."""
    source: Any
    """The source line. Default: `report.source`."""
    notes: Any
    """Notes under the table."""
    per: Any
    """Show a proportion, mean, ratio or index per this many: 100 is percent, 1000 and 100000 are rates.
    Default: 100 for a proportion, else 1."""
    scale: Any
    """Show a total, mean, ratio or quantile in these units."""
    decimals: Any
    """Decimal places, or those of each number, as `{estimate: 0, se: 1}`. Default: 1 for percentages, else
    two digits of a typical SE."""
    columns: Any
    """What to show, in order, each in a column of its own. Default: `estimate`, `se`, `interval`, and a
    model's odds or rate ratio; none beside a `cell`."""
    cell: Any
    """Several numbers in one column, such as `{estimate} ({lower}–{upper})`, which is the default with
    `across` or `parts`. It takes the names of `columns`, `lower` and `upper`."""
    across: Any
    """Columns whose domains run across the page. A nested list is a crossing."""
    totals: Any
    """Show the total row, and with `across` the total column."""
    show_missing: Any
    """Count the records that lack each variable, in a row."""
    comparisons: Any
    """`marks` shows a significant difference as a footnote on the estimate."""
    crossings: Any
    """Whether a crossing's last column runs across the page or down it."""
    layout: Any
    """Where a table's cells stand. `skewci check` prints the `rows` and `columns` that a table has."""
    figure: Any
    """`false` for no figure, or a kind, or these keys."""
    parts: Any
    """Several statistics in one table. Each part inherits the table's keys, and may override them."""
    part_of: Any
    """What `parts` sets: neighbouring tables with the same name here are shown as one."""


class ReportKeywords(TypedDict, total=False):
    formats: Any
    """Which public files to write."""
    subtitle: Any
    """A line under the title."""
    publisher: Any
    """Who issues the report; shown above the title."""
    introduction: Any
    """Paragraphs before the tables."""
    source: Any
    """The source line of every table without its own."""
    figures_first: Any
    """Put all figures before the tables, as a brief does."""
    paper: Any
    """The page size of the printable formats."""
    workbook: Any
    """`accessible` follows the UK government's guidance for spreadsheets."""
    language: Any
    """A tag such as `fr-CA`. Built in: `en`, `es`, `fr`, `pt`, `de`."""
    decimal_mark: Any
    """In all but the workbook and CSV."""
    thousands_separator: Any
    """As `decimal_mark`. Default: `comma`, or `space` with a decimal comma."""
    symbols: Any
    """What stands in a cell that has no number."""
    p_values: Any
    """How p-values are printed."""
    automatic_notes: Any
    """Under each table. `short` keeps only those that say what its numbers mean."""
    technical_notes: Any
    """`false` leaves them out. A mapping of headings to paragraphs replaces them."""
    words: Any
    """Replacements for the report's fixed words, by their keys in `templates/words.yaml`."""
    databank: Any
    """How `sdmx` and `json-stat` name things. The keys are the names that they would have without this."""
    template: Any
    """A Jinja template for the HTML and the PDF."""
    stylesheet: Any
    """CSS to apply after the built-in stylesheet."""
