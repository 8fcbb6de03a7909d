# A business release, on made-up data from make_populations.py.
title: Turnover by industry

data:
  path: business.csv
  derive:
    # Winsorization: what a sampled firm has over the cut-off counts once, and not `weight` times.
    cutoff: ifelse(size == "small", 5000, 40000)
    winsorized: min(turnover, cutoff) + max(turnover - cutoff, 0) / weight
  labels:
    winsorized: {label: Turnover}
    sector: {label: Sector}
    industry: {label: Industry}
    region: {label: Region}
    staff: {label: Staff}
    size: {label: Size, values: {small: Small, medium: Medium, large: Large}}

design:
  weight: weight
  strata: size
  population_size: firms
  # The ratio estimator, with the register's staff. The large firms keep their weight of 1.
  calibration:
    function: ratio
    fixed: weight == 1
    totals: {staff: 150000}

confidentiality: {min_contributors: 3, p_percent: 15}

report:
  source: Made-up data.
  formats: [html, pdf, xlsx, csv, sdmx, json-stat]
  databank:
    period: 2024
    names: {region: REF_AREA}
    codes: {region: {North: N, Centre: C, South: S}}

intervals: {methods: [steady]}

tables:
  - name: regions
    title: Turnover, by industry and region
    statistic: total
    variables: [winsorized]
    by: [{nested: [sector, industry]}]
    across: [region]
    scale: thousands
    cell: "{estimate} ({se})"
    decimals: 0
    figure: false

  - name: sizes
    title: Turnover, by sector and size
    statistic: total
    variables: [winsorized]
    by: [sector]
    across: [size]
    scale: thousands
    cell: "{estimate} ({se})"
    decimals: 0
