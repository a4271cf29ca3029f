#!/usr/bin/env bash
# Run the workflow through a real one-node Slurm on loopback, serially and on two MPI ranks under
# mpirun and srun, and compare them. Then do the same with a short unsteady run in gusts.
# It needs root, and leaves nothing running.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/setup.sh
[ "$(id -u)" = 0 ] || fail "run this as root."
[[ $PWD != *[\ \'\"]* ]] ||
    fail "Snakemake cannot start Slurm jobs from a path with spaces or quotes. Move the checkout."
install_packages munge slurmctld slurmd slurm-client libpmix-dev # the last for srun --mpi=pmix
set_up slurm

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
stop() {
    [ $? = 0 ] || find "$work" -name '*.log' -exec tail -n 40 {} +
    [ ${#daemons[@]} = 0 ] || kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$work"
}
trap stop EXIT
start() {
    timeout 1500 "$@" >"$work/$1.log" 2>&1 &
    daemons+=($!)
}

export SLURM_CONF="$work/slurm.conf"
mkdir "$work/state" "$work/spool"
cat >"$SLURM_CONF" <<END
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/affinity
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
MpiDefault=none
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 Sockets=1 CoresPerSocket=2 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
END

mungekey --create --keyfile "$work/munge.key"
start munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munged.pid" --seed-file "$work/munge.seed"
sleep 1
start slurmctld -D
start slurmd -D -N localhost
for _ in $(seq 30); do
    [ "$(timeout 10 sinfo --noheader --format %t)" != idle ] || break
    sleep 1
done
[ "$(timeout 10 sinfo --noheader --format %t)" = idle ] || fail "Slurm did not start: $(cat "$work"/*.log)"

# Each rank notes the cores that it may use, then becomes the real solver.
mkdir "$work/bin"
cat >"$work/bin/simpleFoam" <<END
#!/bin/sh
[ -z "\${PMIX_RANK:-}" ] || echo "\${CFDPIPE_MPI%% *} rank \$PMIX_RANK: \$(taskset -cp \$\$)" >>$work/ranks
exec $(command -v simpleFoam) "\$@"
END
# Snakemake clears SLURM_* inside a job, and srun would then search DNS for its configuration.
cat >"$work/bin/srun" <<END
#!/bin/sh
SLURM_CONF=$SLURM_CONF exec $(command -v srun) "\$@"
END
cat >"$work/bin/sbatch" <<END
#!/bin/sh
echo "\$*" | grep -o -e '--ntasks=[0-9]* --cpus-per-task=[0-9]*' >>$work/requests
exec $(command -v sbatch) "\$@"
END
chmod +x "$work"/bin/*

cfdpipe init "$work/study"
cp -r tests/workflow/release-0.1.0/. "$work/study" # the first run starts from an old folder
cd "$work/study"
cp geometries/hemisphere.yaml geometries/mpirun.yaml
cp geometries/hemisphere.yaml geometries/srun.yaml
submit() {
    PATH="$work/bin:$PATH" timeout 600 snakemake "$1" --profile profiles/slurm \
        --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5 \
        --seconds-between-status-checks 3 \
        --config grid=coarse "models=[kEpsilon]" "domes=[hemisphere]" "solver={ranks: $2}" \
        "unsteady={duration: 0.4}"
}
submit results/cases/mpirun/kEpsilon/coarse/summary.json 2
export HOME=/dev/null/home # a home in which not even root can write
submit all 1
sed -i '/^# set-resources:/,$s/^# //' profiles/slurm/config.yaml
submit results/cases/srun/kEpsilon/coarse/summary.json 2
submit results/cases/srun/kOmegaSSTDDES/draft/summary.json 2
timeout 600 cfdpipe run hemisphere --model kOmegaSSTDDES --grid draft --cores 1 \
    --config unsteady.duration=0.4 >"$work/unsteady.log"

cat "$work/ranks"
[ "$(grep -c -e '--ntasks=2 --cpus-per-task=1' "$work/requests")" = 3 ] ||
    fail "the MPI jobs did not ask for two tasks: $(cat "$work/requests")"
for launcher in mpirun srun; do
    cores=$(sed -n "s/^$launcher rank.*: //p" "$work/ranks" | grep -o '[0-9]*' | sort -u | wc -l)
    [ "$cores" = 2 ] || fail "under $launcher, the two ranks did not get two cores."
done
python - <<'END'
import numpy as np

gaps = []
for dome, case in (
    ("mpirun", "kEpsilon/coarse"),
    ("srun", "kEpsilon/coarse"),
    ("srun", "kOmegaSSTDDES/draft"),
):
    serial, parallel = (
        np.genfromtxt(f"results/cases/{name}/{case}/surface.csv", delimiter=",", names=True)["cp"]
        for name in ("hemisphere", dome)
    )
    gaps.append(np.abs(serial - parallel).max())
    print(f"{case} under {dome}: Cp on two ranks is within {gaps[-1]:.4f} of the serial run.")
raise SystemExit(bool(max(gaps[:2]) > 0.01 or gaps[2] > 0.05))
END
