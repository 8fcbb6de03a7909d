rule ingest:
    """Read, stack, join and derive the columns that the config uses."""
    input:
        jobs.inputs("ingest"),
    output:
        jobs.outputs("ingest"),
    log:
        jobs.log("ingest"),
    threads: jobs.threads("ingest")
    resources:
        **jobs.resources("ingest"),
    shell:
        "{JOB} ingest {wildcards.unit} >{log} 2>&1"


rule validate:
    """Check the design and every table against the data, and settle the weights."""
    input:
        jobs.inputs("validate"),
    output:
        jobs.outputs("validate"),
    log:
        jobs.log("validate"),
    threads: jobs.threads("validate")
    resources:
        **jobs.resources("validate"),
    shell:
        "{JOB} validate {wildcards.unit} >{log} 2>&1"


rule collapse:
    """Group the strata that have too few PSUs for a third moment."""
    input:
        jobs.inputs("collapse"),
    output:
        jobs.outputs("collapse"),
    log:
        jobs.log("collapse"),
    threads: jobs.threads("collapse")
    resources:
        **jobs.resources("collapse"),
    shell:
        "{JOB} collapse {wildcards.unit} >{log} 2>&1"
