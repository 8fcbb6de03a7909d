rule report:
    """Apply the reliability rules, and write the tables as HTML, Excel and CSV."""
    input:
        jobs.inputs("report"),
    output:
        jobs.outputs("report"),
    log:
        jobs.log("report"),
    threads: jobs.threads("report")
    resources:
        **jobs.resources("report"),
    shell:
        "{JOB} report {wildcards.unit} >{log} 2>&1"


rule pdf:
    """Lay the report out on pages."""
    input:
        jobs.inputs("pdf"),
    output:
        jobs.outputs("pdf"),
    log:
        jobs.log("pdf"),
    threads: jobs.threads("pdf")
    resources:
        **jobs.resources("pdf"),
    shell:
        "{JOB} pdf {wildcards.unit} >{log} 2>&1"


rule audit:
    """Write the audit report and the diagnostics."""
    input:
        jobs.inputs("audit"),
    output:
        jobs.outputs("audit"),
    log:
        jobs.log("audit"),
    threads: jobs.threads("audit")
    resources:
        **jobs.resources("audit"),
    shell:
        "{JOB} audit {wildcards.unit} >{log} 2>&1"


rule publish:
    """Check the gates, and move the results into the output folder with their manifest."""
    input:
        jobs.inputs("publish"),
    output:
        jobs.outputs("publish"),
    log:
        jobs.log("publish"),
    localrule: True
    shell:
        "{JOB} publish {wildcards.unit} >{log} 2>&1"
