# shellcheck shell=sh
# Work on single sectors and blocks of the claimed drive, with direct I/O. Offsets are in bytes.

# on_drive VERB WORD...: as `ask`, but it returns only what the drive did. A tool's failure ends the step.
on_drive() {
  verb=$1
  shift
  case $verb in write | label) check_claim ;; esac
  ask "$verb" "$DRIVE" "$@"
  answered=$?
  [ "$answered" != 3 ] && return "$answered"
  is_drive "$NAME" "$FINGERPRINT" || end_step moved
  end_step broken "$DETAIL"
}

# expect OFFSET: sets CONTENT to what belongs there. A fast scan has no PATTERN, and comes here only for its tail.
expect() {
  CONTENT=${PATTERN:-"drive-burnin $OWNER $1"}
}

SUSPECTS=0
suspect() {
  SUSPECTS=$((SUSPECTS + 1))
  say suspect "$1"
}

# go_over write|check FROM TO: each block that fails is a suspect.
go_over() {
  next=$2
  expect "$2"
  while [ "$next" -lt "$3" ] && ! on_drive "$1" "$next" $(($3 - next)) "$CONTENT"; do
    suspect "$DETAIL"
    next=$((DETAIL + 4096))
  done
}

# The tools round the size down to whole blocks. TAIL_AT and TAIL_BYTES are what they leave.
write_tail() {
  [ "$TAIL_BYTES" -gt 0 ] || return 0
  expect "$TAIL_AT"
  if on_drive write "$TAIL_AT" "$TAIL_BYTES" "$CONTENT"; then say tail written; else suspect "$TAIL_AT"; fi
}

read_tail() {
  [ "$TAIL_BYTES" -gt 0 ] || return 0
  expect "$TAIL_AT"
  if on_drive check "$TAIL_AT" "$TAIL_BYTES" "$CONTENT"; then say tail read; else suspect "$TAIL_AT"; fi
}
