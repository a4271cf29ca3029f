PUBLISHED_STUDIES = [study for study in STUDIES if study not in ("sweeps", "unsteady")]
TABLE_FILES = [paths.RESULTS / "table" / f"coefficients.{kind}" for kind in ("csv", "md", "tex")]

for study in STUDIES:

    rule:
        name:
            study
        input:
            lambda wildcards, study=study: wiring.studies.inputs(study),
        output:
            paths.section(study),
            TABLE_FILES if study == "table" else [],
        log:
            paths.log("study", study),
        resources:
            **SMALL,
        params:
            settings=lambda wildcards, study=study: wiring.studies.settings(study),
        shell:
            "{JOB} study {rule} --settings {params.settings:q}"


# It names no output, so that Snakemake never deletes what is published.
rule publish:
    input:
        [paths.section(study) for study in PUBLISHED_STUDIES],
    log:
        paths.log("publish", "publish"),
    localrule: True
    resources:
        **SMALL,
    params:
        settings=lambda wildcards: as_json(studies=PUBLISHED_STUDIES),
    shell:
        "{JOB} publish publish --settings {params.settings:q}"


use rule publish as publish_unsteady with:
    input:
        paths.section("unsteady"),
    params:
        settings=as_json(studies=["unsteady"]),


rule loads:
    input:
        wiring.loads.all_sections,


rule site_loads:
    input:
        wiring.loads.inputs,
    output:
        paths.section("loads", "{name}"),
        paths.RESULTS / "loads/{name}/loads.json",
    log:
        paths.log("loads", "{name}"),
    resources:
        **SMALL,
    params:
        settings=wiring.loads.settings,
    shell:
        "{JOB} loads {wildcards.name:q} --settings {params.settings:q}"


rule slender:
    output:
        paths.SLENDER_REPORT,
    log:
        paths.log("slender", "slender"),
    resources:
        **SMALL,
    shell:
        "{JOB} slender slender"
