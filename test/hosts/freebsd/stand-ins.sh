#!/bin/sh
# Every FreeBSD tool that the scripts run, by the name that it is linked under. $ROOT is the host's folder.
tool=${0##*/}

if [ -e "$ROOT/broken/$tool" ]; then
  echo "$tool: Input/output error" >&2
  exit 1
fi

case $tool in
  geom)
    # GEOM counts the caller's own claim too.
    for disk in "$ROOT"/geom/${3:-*}; do
      # shellcheck disable=SC3013 # every sh has -ef
      if [ /proc/self/fd/9 -ef "$ROOT/dev/${disk##*/}" ]; then cat "$disk/claimed"; else cat "$disk/idle"; fi || exit
    done
    ;;
  stat) exec gnu-stat -L -c "$(echo "$2" | tr Bz Ws)" "${3:-/dev/stdin}" ;;
  daemon) exec setsid --fork "$@" ;;
  lockf) shift 4 && exec flock --nonblock --close --conflict-exit-code 75 "$@" ;;
  ps)
    [ "$2" != etimes= ] || { echo 1; exit; }
    for pid; do :; done
    { read -r _ _ state _ group _ <"/proc/$pid/stat"; } 2>/dev/null || exit 1
    echo "$group $state $(tr '\0' ' ' <"/proc/$pid/cmdline")"
    ;;
  *)
    if [ -f "$ROOT/says/$tool $*" ]; then cat "$ROOT/says/$tool $*"; else cat "$ROOT/says/$tool"; fi
    ;;
esac
