#!/usr/bin/env bash
# Runs a command beside a real one-node SLURM: with-slurm.sh COMMAND...
#
# The daemons live in their own network, mount and process namespaces. They can be reached on that loopback
# only, they change no file of the host's SLURM, and they end with the command. Needs root, on Debian.
set -euo pipefail

install_slurm() {
  command -v slurmctld slurmd sbatch munged ip | wc -l | grep -qx 5 && return
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    slurmctld slurmd slurm-client munge iproute2
  # The packages start services on the host, which this test does not use.
  if [ -d /run/systemd/system ]; then systemctl disable --now slurmctld slurmd munge; fi
}

write_config() {
  local host
  host=$(hostname -s)
  cat >"$1/etc/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$1/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
StateSaveLocation=$1/state
SlurmdSpoolDir=$1/spool
SlurmctldPidFile=$1/slurmctld.pid
SlurmdPidFile=$1/slurmd.pid
SlurmctldLogFile=$1/slurmctld.log
SlurmdLogFile=$1/slurmd.log
MinJobAge=3600
# A cancelled step whose srun died first waits this long to hand over its output. The default is a minute.
EioTimeout=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
}

start_slurm() {
  ip link set lo up
  # Name look-ups give up on IPv4 unless some address other than 127.0.0.1 is configured.
  ip address add 127.0.0.2/8 dev lo
  mkdir "$1"/{etc,state,spool}
  write_config "$1"
  # Snakemake's plugin drops SLURM_CONF from the environment, so the config must be in the usual place.
  mount --bind "$1/etc" /etc/slurm
  mungekey --create --keyfile "$1/munge.key"
  munged --force --key-file "$1/munge.key" --socket "$1/munge.socket" --pid-file "$1/munged.pid" \
    --log-file "$1/munged.log" --seed-file "$1/munged.seed"
  slurmctld
  slurmd
  for _ in $(seq 60); do
    [ "$(sinfo --noheader --format %t)" = idle ] && return
    sleep 0.5
  done
  echo "SLURM did not start:" >&2
  tail "$1"/*.log >&2
  return 1
}

if [ "${1:-}" = --inside ]; then
  start_slurm "$2"
  "${@:3}"
else
  [ "$(id -u)" = 0 ] || { echo "Run this as root: it installs SLURM and makes namespaces." >&2; exit 1; }
  install_slurm
  state=$(mktemp -d)
  trap 'rm -rf "$state"' EXIT
  unshare --net --mount --pid --fork --kill-child --mount-proc "$BASH" "$0" --inside "$state" "$@"
fi
