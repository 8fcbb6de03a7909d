rule protect:
    """With `confidentiality`, choose the estimates to withhold, and audit what the others disclose."""
    input:
        survey=project.user_files("data"),
        pattern=project.user_files("confidentiality"),
        data=rules.ingest.output.data,
        codebook=rules.ingest.output.codebook,
        weights=rules.validate.output.weights,
        psus=rules.validate.output.psus,
        sampled_strata=rules.validate.output.sampled_strata,
        plans=rules.validate.output.plans,
    output:
        cells=f"{WORK}/confidentiality.csv",
        receipt=f"{WORK}/receipts/protect.json",
    log:
        f"{WORK}/logs/protect.log",
    resources:
        mem_mb=project.memory_mb(per_mb=6),
        runtime=project.minutes(per_mb=0.02),
    params:
        confidentiality=project.param("confidentiality"),
    run:
        project.run_stage("protect", wildcards, output, log)


rule report:
    """Apply the reliability rules, and write the tables in each of the config's formats."""
    input:
        report_files=project.user_files("report"),
        codebook=rules.ingest.output.codebook,
        design=rules.collapse.output.design,
        strata=rules.collapse.output.strata,
        domains=rules.linearize.output.domains,
        distributions=rules.linearize.output.distributions,
        moments=rules.moments.output.moments,
        tests=rules.moments.output.tests,
        estimates=rules.intervals.output.estimates,
        withheld=project.if_needed("protect", rules.protect.output.cells),
    output:
        public=[f"{WORK}/public/{name}" for name in project.report_files()],
        reliability=f"{WORK}/reliability.csv",
        page_to_print=f"{WORK}/.print.html",
        receipt=f"{WORK}/receipts/report.json",
    log:
        f"{WORK}/logs/report.log",
    resources:
        mem_mb=project.memory_mb(per_mb=40),
        runtime=project.minutes(per_mb=0.2),
    params:
        report=project.param("report"),
    run:
        project.run_stage("report", wildcards, output, log)


rule pdf:
    """Lay the report out on pages, and make the figures' PNG files."""
    input:
        page_to_print=rules.report.output.page_to_print,
    output:
        pdf=f"{WORK}/public/report.pdf",
        receipt=f"{WORK}/receipts/pdf.json",
    log:
        f"{WORK}/logs/pdf.log",
    resources:
        mem_mb=project.memory_mb(per_mb=600),
        runtime=project.minutes(per_mb=2),
    run:
        project.run_stage("pdf", wildcards, output, log)


rule audit:
    """Write the audit report and the diagnostics."""
    input:
        survey=project.user_files("data"),
        data=rules.ingest.output.data,
        codebook=rules.ingest.output.codebook,
        weights=rules.validate.output.weights,
        psus=rules.validate.output.psus,
        sampled_strata=rules.validate.output.sampled_strata,
        plans=rules.validate.output.plans,
        design=rules.collapse.output.design,
        strata=rules.collapse.output.strata,
        cells=rules.linearize.output.cells,
        psu_totals=rules.linearize.output.psu_totals,
        replicate_estimates=rules.linearize.output.replicate_estimates,
        domains=rules.linearize.output.domains,
        row_counts=rules.linearize.output.row_counts,
        moments=rules.moments.output.moments,
        estimates=rules.intervals.output.estimates,
    output:
        page=f"{WORK}/report.html",
        diagnostics=f"{WORK}/diagnostics.csv",
        receipt=f"{WORK}/receipts/audit.json",
    log:
        f"{WORK}/logs/audit.log",
    resources:
        mem_mb=project.memory_mb(per_mb=6),
        runtime=project.minutes(per_mb=0.02),
    params:
        audit=project.param("audit"),
    run:
        project.run_stage("audit", wildcards, output, log)


rule publish:
    """Check the gates, and move every file on the receipts into the output folder, with a manifest."""
    input:
        receipts=project.receipts,
    output:
        receipt=f"{WORK}/receipts/publish.json",
    log:
        f"{WORK}/logs/publish.log",
    localrule: True
    params:
        config=project.param("config"),
    run:
        project.run_stage("publish", wildcards, output, log)


rule index:
    """Write a series' summary, which publish withdraws. If a period fails, the run writes it as it ends."""
    input:
        project.force_stale_index,
        periods=expand(rules.publish.output.receipt, unit=project.editions),
    output:
        receipt=project.index_receipt,
    log:
        f"{project.index_receipt}.log",
    localrule: True
    run:
        project.write_index()


rule release:
    """Name the released files, so that other rules can ask for them.

    They are not outputs of publish, because Snakemake deletes a job's outputs before it runs, and a failed
    run has to leave the last release whole. It deletes none for a rule without a command.
    """
    input:
        published=expand(rules.publish.output.receipt, unit=project.editions),
        index=rules.index.output.receipt if project.order.series else [],
    output:
        project.released_files(),
    localrule: True
