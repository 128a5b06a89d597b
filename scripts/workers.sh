#!/usr/bin/env bash
# Starts, lists and stops one iocluster worker on each Linux or macOS host of a list, over SSH.
set -euo pipefail

usage() {
    cat <<'END'
usage: workers.sh start HOSTS [JOIN_FILE] [worker options]
       workers.sh list  HOSTS
       workers.sh stop  HOSTS

HOSTS is a file with one host or user@host on each line; # starts a comment. SSH must get in without asking.
JOIN_FILE is by default the one that your sweeps write, ~/.config/iocluster/join.json.
On each host the join file, the log and the worker's process id are kept in ~/.iocluster/<host name>/.

  IOCLUSTER_COPY=FILE   send this executable along (see publish.sh), for hosts that have no iocluster
  IOCLUSTER=PATH        where iocluster is on the hosts (default: on their PATH, or in ~/.dotnet/tools)
  SSH_CONFIG=FILE       an ssh configuration to use in place of ~/.ssh/config
END
}

refuse() {
    printf 'workers.sh: %s\n' "$1" >&2
    exit 2
}

# Prints each host once. Windows editors add a byte order mark and carriage returns, or save as UTF-16, whose zero bytes
# are all that shows it if it has no mark. Spreadsheets add quotes, empty cells and no-break spaces.
read_hosts() {
    case $(od -An -N2 -tx1 <"$1" | tr -d ' \n') in
        fffe | feff) iconv -f UTF-16 -t UTF-8 <"$1" ;;
        *) cat <"$1" ;;
    esac | LC_ALL=C tr -d '\000' | LC_ALL=C tr '\r\t' '\n ' |
        LC_ALL=C sed -e $'s/^\xef\xbb\xbf//' -e $'s/\xc2\xa0/ /g' -e 's/#.*//' -e 's/^[ ",;]*//' -e 's/[ ",;]*$//' |
        LC_ALL=C awk 'NF && !seen[$0]++'
}

# Quotes each argument for a shell at the other end.
quoted() {
    local word escaped="'\\''"
    for word; do printf "'%s' " "${word//\'/$escaped}"; done
}

# What runs on a host, under sh. Home folders are often shared, so each host has a folder of its own.
# shellcheck disable=SC2016
remote='
umask 077
home=$HOME/.iocluster/$(uname -n)
join=$home/join.json
pid=$(cat "$home/pid" 2>/dev/null)
# After a reboot the number may belong to another process, so its command line must fit too.
running() { [ -n "$pid" ] && ps -ww -p "$pid" -o args= 2>/dev/null | grep -qF "worker $join"; }
# Under systemd niceness counts only within a control group, so the worker gets a group that gives way. That of root
# stands beside all users. Anyone else can only put it beside their own programs. Older systemd knows no "idle".
manager=--user
[ "$(id -u)" != 0 ] || manager=--system
find_scope() {
    for weight in idle 1; do
        scope="systemd-run $manager --quiet --scope --slice=-.slice --property=CPUWeight=$weight"
        if $scope true >/dev/null 2>&1 </dev/null; then return; fi
    done
    scope=
}
users_share_equally() { [ -e /sys/fs/cgroup/user.slice/cpu.weight ] || [ -d /sys/fs/cgroup/cpu/user.slice ]; }
action=$1
shift
case $action in
list)
    if running; then echo "running as process $pid: $(tail -n 1 "$home/log")"; else echo "not running"; fi ;;
stop)
    running || { echo "not running"; exit; }
    kill "$pid"
    waited=0
    while running && [ $((waited += 1)) -le 30 ]; do sleep 1; done
    if running; then kill -9 "$pid"; fi
    rm -f "$home/pid" "$join"
    echo stopped ;;
receive)
    mkdir -p "$home" && cat >"$home/$1.new" && chmod "$2" "$home/$1.new" && mv -f "$home/$1.new" "$home/$1" ;;
start)
    if running; then echo "already running as process $pid; it has the new join file, and keeps its options"; exit; fi
    program=$1
    shift
    [ "$program" != sent ] || program=$home/iocluster
    PATH=$PATH:$HOME/.dotnet/tools
    command -v "$program" >/dev/null || { echo "$program is not found there; set IOCLUSTER or IOCLUSTER_COPY"; exit 1; }
    : >"$home/log"
    find_scope
    $(command -v setsid) nohup $scope "$program" worker "$join" "$@" >"$home/log" 2>&1 </dev/null &
    pid=$!
    echo "$pid" >"$home/pid"
    if [ -n "$scope" ] && [ "$manager" = --user ]; then
        # The groups of a user end with their last session, so one process stays behind in this session.
        setsid nohup sh -c "while kill -0 $pid; do sleep 10; done" >/dev/null 2>&1 </dev/null &
    fi
    # A worker says something at once, and one that refuses its input has ended a moment later.
    waited=0
    while kill -0 "$pid" 2>/dev/null && [ ! -s "$home/log" ] && [ $((waited += 1)) -le 60 ]; do sleep 1; done
    sleep 2
    running || { echo "did not start: $(cat "$home/log")"; exit 1; }
    echo "started as process $pid"
    if [ "$manager" = --user ] && users_share_equally; then
        slice=user-$(id -u).slice
        if [ "$(systemctl show --value --property=CPUWeight "$slice")" = "[not set]" ]; then
            echo "it cannot give way to other users until root runs: systemctl set-property $slice CPUWeight=1"
        fi
    fi ;;
esac'

# The login shell may be csh or fish, which quote in their own ways, so all that it gets to see is plain Base64.
on_host() {
    local host=$1 script
    shift
    script=$(printf 'set -- %s\n%s' "$(quoted "$@")" "$remote" | base64 | tr -d '\n')
    ssh ${SSH_CONFIG:+-F "$SSH_CONFIG"} -T -o BatchMode=yes -o ConnectTimeout=15 -o ServerAliveInterval=15 -- "$host" \
        "sh -c 'eval \"\$(echo $script | base64 --decode)\"'"
}

start() {
    local host=$1 program=${IOCLUSTER:-iocluster}
    shift
    on_host "$host" receive join.json 600 <"$join_file" || return
    if [[ -n ${IOCLUSTER_COPY:-} ]]; then
        on_host "$host" receive iocluster 700 <"$IOCLUSTER_COPY" || return
        program=sent
    fi
    on_host "$host" start "$program" "$@" </dev/null
}

case ${1:-}:$# in
    -h:* | --help:*) usage; exit ;;
    list:2 | stop:2) action=$1 hosts_file=$2; shift 2 ;;
    start:[2-9] | start:??*) action=$1 hosts_file=$2; shift 2 ;;
    *) usage >&2; exit 2 ;;
esac

[[ -f $hosts_file && -r $hosts_file ]] || refuse "cannot read the list of hosts $hosts_file"
if [[ $action == start ]]; then
    configuration=${XDG_CONFIG_HOME:-}
    [[ $configuration == /* ]] || configuration=~/.config
    join_file=$configuration/iocluster/join.json
    if (($# > 0)) && [[ $1 != -* ]]; then
        join_file=$1
        shift
    fi
    [[ -f $join_file && -r $join_file ]] || refuse "cannot read the join file $join_file"
    [[ -z ${IOCLUSTER_COPY:-} || -f $IOCLUSTER_COPY ]] || refuse "IOCLUSTER_COPY names $IOCLUSTER_COPY, which is not a file"
fi

listed=$(read_hosts "$hosts_file") || refuse "$hosts_file is damaged, or is not text"
[[ -n $listed ]] || refuse "$hosts_file lists no host"
hosts=()
while IFS= read -r host; do
    [[ $host =~ ^[[:alnum:]_][[:alnum:]_.@:%-]*$ ]] ||
        refuse "'$host' in $hosts_file is not a host or user@host. Put one on each line, and # before anything else"
    hosts+=("$host")
done <<<"$listed"

# Eight hosts at a time, which is fewer than a jump host's sshd starts to turn away. One that is off stops no other.
answers=$(mktemp -d)
trap 'rm -rf "$answers"' EXIT
failed=0
for ((first = 0; first < ${#hosts[@]}; first += 8)); do
    pids=()
    for host in "${hosts[@]:first:8}"; do
        if [[ $action == start ]]; then start "$host" "$@"; else on_host "$host" "$action" </dev/null; fi \
            >"$answers/${#pids[@]}" 2>&1 &
        pids+=($!)
    done
    for i in "${!pids[@]}"; do
        wait "${pids[i]}" || failed=1
        while IFS= read -r line; do printf '%s: %s\n' "${hosts[first + i]}" "${line%$'\r'}"; done <"$answers/$i"
    done
done
exit "$failed"
