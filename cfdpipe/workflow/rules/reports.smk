rule dome_section:
    input:
        wiring.reports.dome_inputs,
    output:
        paths.section("domes", "{dome}"),
    log:
        paths.log("dome", "{dome}"),
    resources:
        **SMALL,
    params:
        settings=wiring.reports.dome_settings,
    shell:
        "{JOB} dome {wildcards.dome:q} --settings {params.settings:q}"


rule report_page:
    input:
        wiring.reports.page_inputs,
    output:
        paths.REPORT,
    log:
        paths.log("report", "report"),
    localrule: True
    resources:
        **SMALL,
    params:
        settings=wiring.reports.page_settings,
    shell:
        "{JOB} report report --settings {params.settings:q}"


# The target of `cfdpipe run DOME`. Without an output it always runs, since which other domes have
# results is no input that Snakemake could follow.
rule chosen_domes:
    input:
        wiring.reports.chosen_domes,
    log:
        paths.log("report", "report"),
    localrule: True
    resources:
        **SMALL,
    params:
        settings=wiring.reports.page_settings,
    shell:
        "{JOB} report report --settings {params.settings:q}"


# A study joins the report without the default target's cases having to run first.
onsuccess:
    wiring.finish(failed=False)


onerror:
    wiring.finish(failed=True)
