rule ingest:
    """Read, stack, join and derive the columns that the config uses."""
    input:
        project.force_stale_stages,
        survey=project.user_files("data"),
        # The run takes their checksums before it starts, so they must be there, but this stage reads none.
        other_files=project.awaited_files("design", "confidentiality", "report"),
    output:
        data=f"{WORK}/data.parquet",
        codebook=f"{WORK}/ingest.json",
        receipt=f"{WORK}/receipts/ingest.json",
    log:
        f"{WORK}/logs/ingest.log",
    threads: project.threads
    resources:
        mem_mb=project.memory_mb(per_mb=6),
        runtime=project.minutes(per_mb=0.02),
    params:
        data=project.param("data"),
        columns=project.param("columns"),
    run:
        project.run_stage("ingest", wildcards, output, log)


rule validate:
    """Check the design and every table against the data, and settle the weights."""
    input:
        survey=project.user_files("data"),
        design_files=project.user_files("design"),
        data=rules.ingest.output.data,
        codebook=rules.ingest.output.codebook,
    output:
        weights=f"{WORK}/weights.parquet",
        psus=f"{WORK}/psus.parquet",
        sampled_strata=f"{WORK}/sampled_strata.parquet",
        summary=f"{WORK}/.sampled.json",
        plans=f"{WORK}/.plans.json",
        receipt=f"{WORK}/receipts/validate.json",
    log:
        f"{WORK}/logs/validate.log",
    threads: project.threads
    resources:
        mem_mb=project.memory_mb(per_mb=6),
        runtime=project.minutes(per_mb=0.02),
    params:
        design=project.param("design"),
        tables=project.param("tables"),
    run:
        project.run_stage("validate", wildcards, output, log)


rule collapse:
    """Group the strata that have too few PSUs for a third moment."""
    input:
        data=rules.ingest.output.data,
        codebook=rules.ingest.output.codebook,
        weights=rules.validate.output.weights,
        psus=rules.validate.output.psus,
        sampled_strata=rules.validate.output.sampled_strata,
        summary=rules.validate.output.summary,
    output:
        strata=f"{WORK}/strata.csv",
        groups=f"{WORK}/groups.yaml",
        design=f"{WORK}/design.json",
        receipt=f"{WORK}/receipts/collapse.json",
    log:
        f"{WORK}/logs/collapse.log",
    resources:
        mem_mb=project.memory_mb(per_mb=6),
        runtime=project.minutes(per_mb=0.02),
    params:
        design=project.param("design"),
    run:
        project.run_stage("collapse", wildcards, output, log)
