rule linearize:
    """Compute each estimate and its linearized totals per PSU."""
    input:
        jobs.inputs("linearize"),
    output:
        jobs.outputs("linearize"),
    log:
        jobs.log("linearize"),
    threads: jobs.threads("linearize")
    resources:
        **jobs.resources("linearize"),
    shell:
        "{JOB} linearize {wildcards.unit} >{log} 2>&1"


rule moments:
    """Compute each estimate's variance, third moment and degrees of freedom."""
    input:
        jobs.inputs("moments"),
    output:
        jobs.outputs("moments"),
    log:
        jobs.log("moments"),
    threads: jobs.threads("moments")
    resources:
        **jobs.resources("moments"),
    shell:
        "{JOB} moments {wildcards.unit} >{log} 2>&1"


rule intervals:
    """Turn the moments into bounds, by each method."""
    input:
        jobs.inputs("intervals"),
    output:
        jobs.outputs("intervals"),
    log:
        jobs.log("intervals"),
    threads: jobs.threads("intervals")
    resources:
        **jobs.resources("intervals"),
    shell:
        "{JOB} intervals {wildcards.unit} >{log} 2>&1"
