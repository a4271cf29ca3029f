from cfdpipe.workflow.notes import relay_notes
from cfdpipe.workflow.wiring.cluster import count_granted_cores, nodes_for

relay_notes()
count_granted_cores(workflow)


rule mesh:
    input:
        wiring.cases.mesh_inputs,
    output:
        paths.mesh_folder("{dome}", "{mesh}") / "mesh.json",
    log:
        paths.log("mesh", "{dome}", "{mesh}"),
    priority: wiring.cases.priority
    resources:
        mem_mb=wiring.cases.memory,
        runtime=60,
    params:
        settings=wiring.cases.mesh_settings,
    shell:
        "timeout --foreground 3600 {JOB} mesh {wildcards.dome:q} {wildcards.mesh}"
        " --settings {params.settings:q}"


rule solve:
    input:
        wiring.cases.solve_inputs,
    output:
        [CASE / name for name in paths.CASE_FILES],
        directory(CASE / "case"),
    log:
        paths.log("solve", "{dome}", "{model}", "{grid}"),
    priority: wiring.cases.priority
    threads: wiring.cases.ranks
    resources:
        mem_mb=wiring.cases.memory,
        runtime=wiring.cases.minutes,
        mpi=wiring.cases.launcher,
        tasks=lambda wildcards, threads: threads,
        cpus_per_task=1,
        nodes=lambda wildcards, threads: nodes_for(workflow, threads),
    params:
        settings=wiring.cases.solve_settings,
        run_options=wiring.cases.run_options,
    shell:
        "{JOB} solve {wildcards.dome:q} {wildcards.model} {wildcards.grid}"
        " --settings {params.settings:q} --run-options {params.run_options:q}"


use rule solve as solve_empty with:
    output:
        [EMPTY / name for name in ("summary.json", "plane.csv")],
        directory(EMPTY / "case"),


rule convergence:
    input:
        expand(CASE / "summary.json", grid=CONVERGENCE_GRIDS, allow_missing=True),
    output:
        CASE.parent / "convergence.json",
    log:
        paths.log("convergence", "{dome}", "{model}"),
    resources:
        **SMALL,
    shell:
        "{JOB} convergence {wildcards.dome:q} {wildcards.model}"
