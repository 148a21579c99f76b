# shellcheck shell=sh
# Work on single sectors and blocks, with direct I/O: the tail, stamps, and second tries. Offsets are in bytes.

# expect OFFSET LENGTH: puts what belongs there in $SCRATCH.want. A fast scan has no PATTERN, and comes here only
# for its tail.
expect() {
  if [ -z "$PATTERN" ]; then
    printf "%-$2s" "drive-burnin $JOB $1"
  else
    head -c "$2" /dev/zero | tr '\0' "\\$(printf %o "$PATTERN")"
  fi >"$SCRATCH.want" || end_step unchecked "$RUN_DIR is full"
}

put() {
  write_sectors "$DRIVE" "$SECTOR" $(($1 / SECTOR)) $(($2 / SECTOR)) <"$SCRATCH.want"
}

# Returns 0 if the drive holds what is expected, 1 if it holds something else, and 2 if it can't be read.
compare() {
  cp "$SCRATCH.want" "$SCRATCH.got" || end_step unchecked "$RUN_DIR is full"
  read_sectors "$DRIVE" "$SECTOR" $(($1 / SECTOR)) $(($2 / SECTOR)) >"$SCRATCH.got" || return 2
  cmp -s "$SCRATCH.want" "$SCRATCH.got"
  same=$?
  [ "$same" -le 1 ] || end_step unchecked "cmp failed"
  return "$same"
}

# The tools round the size down to whole blocks. TAIL_AT and TAIL_BYTES are what they leave.
write_tail() {
  [ "$TAIL_BYTES" -gt 0 ] || return 0
  expect "$TAIL_AT" "$TAIL_BYTES"
  if put "$TAIL_AT" "$TAIL_BYTES"; then say tail written; else suspect "$TAIL_AT"; fi
}

read_tail() {
  [ "$TAIL_BYTES" -gt 0 ] || return 0
  expect "$TAIL_AT" "$TAIL_BYTES"
  if compare "$TAIL_AT" "$TAIL_BYTES"; then say tail read; else suspect "$TAIL_AT"; fi
}

SUSPECTS=0
suspect() {
  SUSPECTS=$((SUSPECTS + 1))
  say suspect "$1"
}

BLAMED=0
# blame OFFSET KIND: only while the rest of the drive answers.
blame() {
  require_drive
  BLAMED=$((BLAMED + 1))
  say bad "$1" "$2"
}

# retry_range OFFSET LENGTH, a 4096-byte block at a time. Wrong data alone proves nothing, as the write may never
# have reached the drive. So such a block is written again.
retry_range() {
  at=$1
  while [ "$at" -lt $(($1 + $2)) ]; do
    length=$(($1 + $2 - at))
    [ "$length" -le 4096 ] || length=4096
    expect "$at" "$length"
    compare "$at" "$length"
    result=$?
    if [ "$result" = 1 ] && ! put "$at" "$length"; then
      blame "$at" unwritable
    elif [ "$result" != 0 ]; then
      compare "$at" "$length"
      case $? in
        1) [ "$result" = 2 ] || blame "$at" corrupt ;;
        2) blame "$at" unreadable ;;
      esac
    fi
    at=$((at + 4096))
  done
}

# Tries again what a segment listed. WINDOWS are "FROM:TO" around the suspects; the tail has a try of its own.
task_recheck() {
  for window in $WINDOWS; do
    [ "$BLAMED" -ge "$LIMIT" ] || "recheck_$MODE" "${window%:*}" "${window#*:}"
  done
  [ "$TAIL_BYTES" -eq 0 ] || retry_range "$TAIL_AT" "$TAIL_BYTES"
  require_drive
}
