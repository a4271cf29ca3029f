# Which domes are added is known only once the first ones are solved.
checkpoint atlas_additions:
    input:
        wiring.atlas.first_inputs,
    output:
        paths.added_samples("{name}"),
    log:
        paths.log("atlas_additions", "{name}"),
    resources:
        **SMALL,
    params:
        settings=wiring.atlas.additions_settings,
    shell:
        "{JOB} atlas_additions {wildcards.name:q} --settings {params.settings:q}"


rule atlas:
    input:
        wiring.atlas.planned_inputs,
        lambda wildcards: wiring.atlas.added_inputs(checkpoints.atlas_additions),
    output:
        paths.section("atlas"),
    log:
        paths.log("atlas", "atlas"),
    resources:
        **SMALL,
    params:
        settings=lambda wildcards: wiring.atlas.settings(wiring.studies.stamp("atlas")),
    shell:
        "{JOB} atlas atlas --settings {params.settings:q}"


use rule publish as publish_atlas with:
    input:
        paths.section("atlas"),
    params:
        settings=as_json(studies=["atlas"]),


# It has no inputs, so that it never solves anything.
rule onion_table:
    log:
        paths.log("onion_table", "onion_table"),
    localrule: True
    resources:
        **SMALL,
    shell:
        "{JOB} onion_table onion_table"
