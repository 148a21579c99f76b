# shellcheck shell=sh
# The thorough scan. badblocks exits 0 whatever it finds, so the app judges its words.

# Sets UNIT, the size of badblocks' blocks. It silently goes through the host's cache for any request that isn't whole
# pages of memory, and after an error it asks for single blocks.
choose_unit() {
  UNIT=$((PAGE > BLOCK ? PAGE : BLOCK))
}

# run_badblocks FROM TO OPTION...: lists block numbers in $SCRATCH.listed. badblocks wants the last block first.
run_badblocks() {
  first=$(($1 / UNIT)) last=$(($2 / UNIT - 1))
  shift 2
  check_claim
  badblocks "$@" -v -b "$UNIT" -c $((REQUEST / UNIT)) -e "$LIMIT" "$DRIVE" "$last" "$first" >"$SCRATCH.listed"
}

# Writes one pattern to one segment, reads it back, and stamps the segment. What lies outside whole units is written
# first and read last, so that the drive's cache has long forgotten it.
task_sweep() {
  choose_unit
  from=$(((FROM + UNIT - 1) / UNIT * UNIT)) to=$((TO / UNIT * UNIT)) status=0
  [ "$from" -lt "$to" ] || from=$TO to=$TO
  go_over write "$FROM" "$from"
  go_over write "$to" "$TO"
  write_tail
  [ "$from" = "$to" ] || sweep_units
  go_over check "$FROM" "$from"
  go_over check "$to" "$TO"
  say units "$UNIT" "$from" "$to"
  read_tail
  if on_stamp write "$STAMP_AT" && on_drive flush; then say flushed; else suspect "$STAMP_AT"; fi
  [ "$SUSPECTS$status" = 00 ] || require_drive
}

sweep_units() {
  read_clock
  began=$CLOCK_MS
  # -f, because the claim that makes the drive look busy is our own.
  run_badblocks "$from" "$to" -f -w -s -t "$PATTERN"
  status=$?
  read_clock
  say badblocks "$status"
  say took $((CLOCK_MS - began))
  while read -r block; do
    at=$((block * UNIT)) before=$SUSPECTS
    # One bad block must not leave the rest of its page untested.
    if [ "$UNIT" -gt "$BLOCK" ] && [ "$at" -ge "$from" ] && [ "$at" -lt "$to" ]; then
      go_over write "$at" $((at + UNIT))
      go_over check "$at" $((at + UNIT))
    fi
    [ "$SUSPECTS" != "$before" ] || suspect "$at"
  done <"$SCRATCH.listed"
}

# No pattern depends on the address, so only a stamp shows that a later segment has landed on an earlier one.
on_stamp() {
  on_drive "$1" "$2" "$SECTOR" "drive-burnin $OWNER $PATTERN $ROUND $2"
}

task_check_stamps() {
  for at in $STAMPS; do
    on_stamp check "$at"
    case $? in 0) say stamp "$at" ;; 1) say lost "$at" ;; *) suspect "$at" ;; esac
  done
  require_drive
}

task_remove_stamps() {
  for at in $STAMPS; do
    if on_drive write "$at" "$SECTOR" 0 && on_drive flush && on_drive check "$at" "$SECTOR" 0; then
      say stamp "$at"
    else
      suspect "$at"
    fi
  done
  [ "$SUSPECTS" = 0 ] || require_drive
}
