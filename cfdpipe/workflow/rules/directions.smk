rule directions:
    input:
        wiring.directions.inputs,
    output:
        [DIRECTIONS / name for name in paths.DIRECTION_FILES],
    log:
        paths.log("directions", "{dome}", "{model}", "{grid}"),
    resources:
        **SMALL,
    params:
        settings=wiring.directions.settings,
    shell:
        "{JOB} directions {wildcards.dome:q} {wildcards.model} {wildcards.grid}"
        " --settings {params.settings:q}"
