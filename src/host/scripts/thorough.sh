# shellcheck shell=sh
# The thorough scan. badblocks exits 0 whatever it finds, so the app judges its words.

# run_badblocks FROM TO OPTION...: lists block numbers in $SCRATCH.listed. badblocks wants the last block first.
run_badblocks() {
  first=$(($1 / BLOCK)) last=$(($2 / BLOCK - 1))
  shift 2
  badblocks "$@" -v -b "$BLOCK" -c $((REQUEST / BLOCK)) -t "$PATTERN" -e "$LIMIT" \
    "$DRIVE" "$last" "$first" >"$SCRATCH.listed"
}

# Writes one pattern to one segment, reads it back, and stamps the segment.
task_sweep() {
  read_clock
  began=$CLOCK_MS
  # -f, because the claim that makes the drive look busy is our own.
  run_badblocks "$FROM" "$TO" -f -w -s
  status=$?
  read_clock
  say badblocks "$status"
  say took $((CLOCK_MS - began))
  while read -r block; do suspect $((block * BLOCK)); done <"$SCRATCH.listed"
  write_tail
  read_tail
  if write_stamp "$STAMP_AT"; then say flushed; else suspect "$STAMP_AT"; fi
  [ "$SUSPECTS$status" = 00 ] || require_drive
}

recheck_thorough() {
  run_badblocks "$1" "$2" || { require_drive; end_step unchecked "badblocks failed"; }
  while read -r block; do retry_range $((block * BLOCK)) "$BLOCK"; done <"$SCRATCH.listed"
}

# No pattern depends on the address, so only a stamp shows that a later segment has landed on an earlier one.
stamp_for() {
  printf "%-${SECTOR}s" "drive-burnin $JOB $PATTERN $ROUND $1"
}

write_stamp() {
  stamp_for "$1" | write_sectors "$DRIVE" "$SECTOR" $(($1 / SECTOR)) 1
}

task_check_stamps() {
  for at in $STAMPS; do
    if ! got=$(read_sectors "$DRIVE" "$SECTOR" $((at / SECTOR)) 1); then
      suspect "$at"
    elif [ "$got" = "$(stamp_for "$at")" ]; then
      say stamp "$at"
    else
      say lost "$at"
    fi
  done
  require_drive
}

task_remove_stamps() {
  expect 0 "$SECTOR"
  for at in $STAMPS; do
    if put "$at" "$SECTOR" && compare "$at" "$SECTOR"; then say stamp "$at"; else suspect "$at"; fi
  done
  [ "$SUSPECTS" = 0 ] || require_drive
}
