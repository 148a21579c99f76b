# shellcheck shell=sh
# The fast scan. fio gives every 4096 bytes a header with their address, and fills the rest with the job's own FILL.

# run_fio read|write FROM TO REQUEST_BYTES
# Stops at the first error, and then sets FAILED_AT (the request), FAILURE and, for misplaced data, BELONGS_AT.
run_fio() {
  if [ "$1" = write ]; then verify=0; else verify=1; fi
  : >"$SCRATCH.terse"
  check_claim
  # --thread, because a forked fio job leaves the process group, where a stop would miss it.
  # shellcheck disable=SC2086 # a list of options
  fio --max-jobs=1 --eta=always --output-format=terse --output="$SCRATCH.terse" --name=scan --thread \
    --filename="$DRIVE" --allow_file_create=0 --ioengine=psync --direct="${DIRECT:-1}" $FIO_OPTIONS \
    --rw="$1" --offset="$2" --size=$(($3 - $2)) --bs="$4" --end_fsync=$((1 - verify)) \
    --verify=meta --verify_interval=4096 --verify_pattern="$FILL" --verify_fatal=1 --verify_state_save=0 \
    --do_verify="$verify" --write_lat_log="$SCRATCH.time" --log_offset=1 --disable_slat=1 2>"$SCRATCH.errors"
  status=$?
  report_totals "$1"
  [ "$status" != 0 ] || return 0

  FAILED_AT='' BELONGS_AT=''
  while read -r line; do
    printf '\n%s\n' "$line"
    [ -z "$FAILED_AT" ] || continue
    case $line in *"io_u error"*) is_drive_error "$line" || continue ;; esac
    case $line in
      *"io_u error"*" write offset="*) FAILURE=unwritable FAILED_AT=${line##* offset=} ;;
      *"io_u error"*" read offset="*) FAILURE=unreadable FAILED_AT=${line##* offset=} ;;
      *"bad header offset "*) FAILURE=misplaced FAILED_AT=${line##* offset=} BELONGS_AT=${line#*bad header offset } ;;
      *"requested block: offset="*) FAILURE=corrupt FAILED_AT=${line##* offset=} ;;
    esac
  done <"$SCRATCH.errors"
  FAILED_AT=${FAILED_AT%%[!0-9]*} BELONGS_AT=${BELONGS_AT%%[!0-9]*}
  [ -n "$FAILED_AT" ] || { require_drive; end_step broken "fio exited with status $status"; }
  return 1
}

# A request also fails for want of memory, or where direct I/O is refused. Each C library has its own words.
is_drive_error() {
  case $1 in
    *'Input/output error'* | *'I/O error'* | *'No data available'* | *'Integrity check failed'*) ;;
    *'Invalid or incomplete multibyte'* | *'Illegal byte sequence'*) ;;
    *) return 1 ;;
  esac
}

# fio's own count of what it moved is the proof. In its terse line, reads start at field 6 and writes at 47, and
# field 39 is the slowest read.
report_totals() {
  direction=$1 SLOWEST_US=0
  while read -r line; do
    case $line in 3\;*) ;; *) continue ;; esac
    IFS=';'
    # shellcheck disable=SC2086 # split into fields
    set -- $line
    unset IFS
    SLOWEST_US=${39}
    [ "$direction" = read ] || shift 41
    say "$direction" "$6" "$9"
  done <"$SCRATCH.terse"
}

# cover read|write FROM TO REQUEST_BYTES
# Goes over a range until LIMIT blocks have failed. A failed request is gone over again a block at a time.
cover() {
  [ "$2" -lt "$3" ] && [ "$SUSPECTS" -lt "$LIMIT" ] || return 0
  run_fio "$@"
  clean=$?
  [ "$1" = write ] || [ "$SLOWEST_US" -le $((SLOW_MS * 1000)) ] || awk -F', *' -v slow="$SLOW_MS" \
    '$2 / 1e6 > slow { printf "\n@slow %s %d\n", $5, $2 / 1e6 }' "${SCRATCH}.time_lat.1.log" ||
    end_step broken "awk could not list the slow reads"
  [ "$clean" != 0 ] || return 0

  set -- "$1" "$FAILED_AT" "$3" "$4" "$SUSPECTS"
  [ "$4" = 4096 ] || cover "$1" "$2" $(($2 + $4)) 4096
  [ "$SUSPECTS" != "$5" ] || suspect "$2"
  cover "$1" $(($2 + $4)) "$3" "$4"
}

# fio leaves out what is less than a request.
cover_segment() {
  whole=$((TO - (TO - FROM) % REQUEST))
  cover "$1" "$FROM" "$whole" "$REQUEST"
  cover "$1" "$whole" "$TO" 4096
  "$1_tail"
}

task_fill() {
  cover_segment write
  on_drive flush && say flushed
  confirm_marks
  [ "$SUSPECTS" = 0 ] || require_drive
}

task_verify() {
  [ "$REWRITE" = no ] || task_fill
  cover_segment read
  [ "$SUSPECTS" = 0 ] || require_drive
}
