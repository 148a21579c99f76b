# shellcheck shell=sh
# The capacity probe, which probe.ts plans and judges. It labels the SPOTS and the first RUN bytes with their addresses,
# and then says what the SPOTS hold, and which multiples of RUN hold a label.

LABELS_AT_ONCE=$((64 * 1048576))
# A bad sector can take half a minute, and a few labels tell all.
MOST_PROBE_ERRORS=8 MOST_STRAY_LABELS=16

task_probe() {
  TAG=$JOB.$STEP ERRORS=0 UNSURE=''
  if write_labels; then
    empty_cache
    read_labels
  fi
  [ "$ERRORS$UNSURE" = 0 ] || say unsure
  require_drive
  say probed
}

probe_error() {
  ERRORS=$((ERRORS + 1))
  say error "$1"
}

# The spots come first, so that the run pushes them out of the drive's cache. After an error none could be missed.
write_labels() {
  for at in $SPOTS; do
    on_drive label "$at" 4096 "$TAG" || { probe_error "$at"; return 1; }
  done
  at=0
  while [ "$at" -lt "$RUN" ]; do
    length=$((RUN - at < LABELS_AT_ONCE ? RUN - at : LABELS_AT_ONCE))
    on_drive label "$at" "$length" "$TAG" || { probe_error "$DETAIL"; return 1; }
    at=$((at + length))
    tell_progress "$at" $((2 * RUN))
  done
}

# read_label OFFSET: sets LABEL.
read_label() {
  if on_drive address "$1" "$SECTOR" "$TAG"; then LABEL=$DETAIL; else LABEL=unreadable && probe_error "$1"; fi
}

read_labels() {
  at=$RUN strays=0
  while [ "$at" -lt "$SIZE" ] && [ "$strays" -lt "$MOST_STRAY_LABELS" ] && [ "$ERRORS" -lt "$MOST_PROBE_ERRORS" ]; do
    read_label "$at"
    case $LABEL in none | unreadable | "$at") ;; *) strays=$((strays + 1)) && say label "$at" "$LABEL" ;; esac
    at=$((at + RUN))
    [ $((at / RUN % 32)) != 0 ] || tell_progress $((SIZE + at)) $((2 * SIZE))
  done
  for at in $SPOTS; do
    [ "$ERRORS" -lt "$MOST_PROBE_ERRORS" ] || return 0
    read_label "$at"
    say label "$at" "$LABEL"
  done
}
