# shellcheck shell=sh
# A step is one detached process that works on a drive. Its log, $RUN_DIR/JOB.STEP.log, holds the tools' output and
# lines for the app, which start with "@". Step numbers only go up.

say() {
  printf '\n@%s\n' "$*"
}

# tell_progress DONE TOTAL: redrawn on one line, which the log's short copy cuts.
tell_progress() {
  printf '\rthrough %s of %s;' "$1" "$2"
}

# Ends the step. Only "finished" says that the task ran to its end.
end_step() {
  say end "$@"
  exit
}

# save_list JOB STEP NAME WORDS
# What grows with the drive or its bad blocks reaches a step in a file, and stays out of its environment. A sudo that
# logs subcommands kills one that gets a string of 4096 bytes.
save_list() {
  read_stopped "$1"
  [ "$2" -le "$stopped" ] || printf '%s\n' "$4" >"$RUN_DIR/$1.$2.$3"
}

# Sets $stopped to the number up to which the job's steps are refused.
read_stopped() {
  stopped=0
  [ ! -f "$RUN_DIR/$1.stopped" ] || read -r stopped <"$RUN_DIR/$1.stopped"
}

# Sets $number to that of the step whose log this is. fio's own files also end in .log, and are no step's.
is_step_log() {
  number=${1##*/}
  number=${number#*.}
  number=${number%.log}
  case $number in *[!0-9]*) return 1 ;; esac
}

load_lists() {
  for list in $LISTS; do
    read -r "${list?}" <"$SCRATCH.$list" || end_step unchecked "$SCRATCH.$list is missing"
  done
}

# launch_step SUDO PASSWORD LIBRARY_FILE NAME=VALUE...
# Runs as the login user and returns when the step ends. It detaches outside sudo, because with log_subcmds a process
# that outlives its sudo can start no further program.
launch_step() {
  use_sudo=$1 password=$2 file=$RUN_DIR/$3
  shift 3
  if [ "$use_sudo" = yes ]; then
    printf '%s\n' "$password" | detach sudo -S -k -p '' sh "$file" begin_step "$@"
  else
    detach sh "$file" begin_step "$@"
  fi
}

# Runs at most once for each step number, and never after a stop or a later step, however late it arrives.
begin_step() {
  for setting; do export "${setting?}"; done
  umask 077
  export SCRATCH="$RUN_DIR/$JOB.$STEP"
  read_process $$
  set -C
  echo "@process $$ $PROCESS_START" >"$SCRATCH.log" || exit
  set +C
  # Until the helper has written its own, so that an early look starts no program.
  echo "@process $$ $PROCESS_START" >"$SCRATCH.brief"
  exec >>"$SCRATCH.log" 2>&1 </dev/null 7>&- 8<"$RUN_DIR"

  read_stopped "$JOB"
  [ "$STEP" -gt "$stopped" ] || end_step stopped
  for log in "$RUN_DIR/$JOB".*.log; do
    if is_step_log "$log" && [ "$number" -gt "$STEP" ]; then end_step stopped; fi
  done

  export READ_ONLY='' ALL_NAMES="$NAME $OTHER_NAMES $SOURCE_NAME $SOURCE_OTHER_NAMES"
  [ "$TASK" != rehearse ] || serve '' sh "$0" run_rehearsal
  [ -n "$IMAGE" ] || is_drive "$NAME" "$FINGERPRINT" || end_step moved
  if only_reads; then
    READ_ONLY=yes
    serve "$NAME" sh "$0" run_reading_step
  fi
  if [ "$TASK" = rescue ]; then claim_and_run sh "$0" run_rescue_step; else claim_and_run sh "$0" run_claimed_step; fi
}

# How a scan writes: the drive is claimed, the guard has passed, and $DRIVE leads to the claimed device.
run_claimed_step() {
  load_lists
  use_claim
  guard
  check_marks
  forget_earlier_steps &
  "task_$TASK"
  end_step finished
}

forget_earlier_steps() {
  for log in "$RUN_DIR/$JOB".*.log; do
    if is_step_log "$log" && [ "$number" -lt "$STEP" ]; then rm -f "${log%.log}".*; fi
  done
}

# Whether the step that wrote this log still runs. Sets $pid.
is_running() {
  [ -f "$1" ] && read -r _ pid start <"$1" && read_process "$pid" && [ "$PROCESS_START" = "$start" ]
}

# step_status JOB STEP
# Tools redraw their progress on one endless line, so the middle of a long line is left out. This runs at every poll,
# so it starts no program where the step's helper has done that already.
step_status() {
  log=$RUN_DIR/$1.$2.log
  [ -s "$log" ] || { echo @state absent; return; }
  if is_running "$log"; then state=running; else state=over; fi
  echo @state $state
  brief=
  if [ -f "$RUN_DIR/$1.$2.brief" ]; then
    while IFS= read -r line; do brief="$brief$line
"; done <"$RUN_DIR/$1.$2.brief"
  fi
  case $state$brief in running?* | over*'
@end '*) printf %s "$brief" && return ;; esac
  # A later step, or the job's end, can have removed the log by now.
  awk 'NF { n = length($0); print (n > 400 && !/^@/ ? substr($0, 1, 100) "\r" substr($0, n - 299) : $0) }' "$log" ||
    [ ! -e "$log" ]
}

# stop_steps JOB STEP
# Stops the job's steps up to STEP, also one that has yet to arrive. Fails if one is still there after three seconds.
stop_steps() {
  read_stopped "$1"
  [ "$2" -le "$stopped" ] || echo "$2" >"$RUN_DIR/$1.stopped"
  for log in "$RUN_DIR/$1".*.log; do
    if ! is_step_log "$log" || [ "$number" -gt "$2" ] || ! is_running "$log"; then continue; fi
    group=$PROCESS_GROUP
    # The one form that every sh takes: BusyBox's fails on "--", and dash needs that after -s.
    kill -9 "-$group"
    for _ in 1 2 3 4 5 6 7 8 9 10 last; do
      kill -0 "-$group" 2>/dev/null || continue 2
      sleep 0.3
    done
    return 1
  done
}

# end_job JOB
# Only the mark that refuses late steps is left behind.
end_job() {
  stop_steps "$1" 9999999999999999 && rm -f "$RUN_DIR/$1".[0-9]* "/dev/.drive-burnin.$1"
}
