# No mesh waits for these files: each mesher's job takes the dome from the same code.
rule geometry:
    output:
        paths.geometry_files("{dome}"),
    log:
        paths.log("geometry", "{dome}"),
    priority: -1
    resources:
        **SMALL,
    params:
        settings=wiring.cases.geometry_settings,
    shell:
        "{JOB} geometry {wildcards.dome:q} --settings {params.settings:q}"
