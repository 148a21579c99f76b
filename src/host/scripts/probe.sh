# shellcheck shell=sh
# The capacity probe, which probe.ts plans and judges. It labels the SPOTS, and a run of bytes at the start, with their
# addresses. Then it says which multiples of the run's length hold a label, and what the SPOTS hold.

LABELS_AT_ONCE=$((64 * 1048576)) READS_AT_ONCE=64
# A bad sector can take half a minute, and a few labels tell all.
MOST_PROBE_ERRORS=8 MOST_STRAY_LABELS=16

task_probe() {
  TAG=$JOB.$STEP ERRORS=0 UNSURE=''
  if label_spots && label_run; then
    say run "$RUN"
    empty_cache
    read_multiples
    read_spots
  fi
  [ "$ERRORS$UNSURE" = 0 ] || say unsure
  require_drive
  say probed
}

probe_error() {
  ERRORS=$((ERRORS + 1))
  say error "$1"
}

# They come first, so that the run pushes them out of the drive's cache. After an error no label could be missed.
label_spots() {
  for at in $SPOTS; do
    on_drive label "$at" 4096 "$TAG" || { probe_error "$at"; return 1; }
  done
}

# Sets RUN. A longer run has fewer multiples, so it is quickest to write for as long as reading those will take.
label_run() {
  RUN=0 spent=0
  [ "$LONGEST_RUN" -le "$LABELS_AT_ONCE" ] || read_for_a_while seek "$SIZE" 500000 || probe_error "$FAILED_AT"
  seek_time=$((1 + MICROSECONDS / (READS > 0 ? READS : 1)))
  while [ "$RUN" -lt "$LONGEST_RUN" ]; do
    length=$((LONGEST_RUN - RUN < LABELS_AT_ONCE ? LONGEST_RUN - RUN : LABELS_AT_ONCE))
    on_drive label "$RUN" "$length" "$TAG" || { probe_error "$DETAIL"; return 1; }
    RUN=$((RUN + length)) spent=$((spent + DETAIL))
    tell_progress "$RUN" $((2 * LONGEST_RUN))
    [ $((spent / seek_time)) -lt $((SIZE / RUN)) ] || break
  done
}

# find_label OFFSET COUNT: reads multiples of RUN from there on. Sets AT to the last that it read, and LABEL.
find_label() {
  if on_drive address "$1" "$SECTOR" "$TAG" "$2" "$RUN"; then
    AT=${DETAIL% *} LABEL=${DETAIL#* }
  else
    AT=$DETAIL LABEL=unreadable
    probe_error "$AT"
  fi
}

read_multiples() {
  AT=0 strays=0
  while [ "$strays" -lt "$MOST_STRAY_LABELS" ] && [ "$ERRORS" -lt "$MOST_PROBE_ERRORS" ]; do
    left=$(((SIZE - 1 - AT) / RUN))
    [ "$left" -gt 0 ] || break
    find_label $((AT + RUN)) $((left < READS_AT_ONCE ? left : READS_AT_ONCE))
    case $LABEL in none | unreadable | "$AT") ;; *) strays=$((strays + 1)) && say label "$AT" "$LABEL" ;; esac
    tell_progress $((SIZE + AT)) $((2 * SIZE))
  done
}

# A drive that is smaller than the run keeps only the run's end, and what lies before that shows how much that is.
read_spots() {
  back=4096
  while [ "$back" -lt "$RUN" ]; do SPOTS="$SPOTS $((RUN - back))" back=$((2 * back)); done
  for at in $SPOTS; do
    [ "$ERRORS" -lt "$MOST_PROBE_ERRORS" ] || return 0
    find_label "$at" 1
    say label "$at" "$LABEL"
  done
}
