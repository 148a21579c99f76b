# shellcheck shell=sh
# Shows a fault of the host before a job's first long stage. No drive is written to.

# Runs the scan's own TASKS on a small file. The step knows of no drive, and so can't reach one.
run_rehearsal() {
  DRIVE=$SCRATCH.drive NAME=none DIRECT=0
  # shellcheck disable=SC2317,SC2329 # called by the tasks
  is_drive() { :; }
  load_lists
  : >"$DRIVE"
  on_drive write 0 "$SIZE" 1
  use=$(first_use none 2>&1) || end_step unchecked "what uses the drives could not be listed: $use"
  rehearse_clearing || end_step unchecked "signatures could not be found and cleared"
  for task in $TASKS; do "task_$task"; done
  end_step finished
}

# Reads the drive as the scan will. What the drive itself can't read is left for the scan to judge.
task_rehearse_reads() {
  for at in "${STAMPS%% *}" "${STAMPS##* }"; do [ -z "$at" ] || on_drive read "$at" "$SECTOR"; done
  requests=$((SIZE / REQUEST))
  for request in $((requests - 1)) $((requests / 2)) 0; do
    at=$((request * REQUEST))
    # From then on the host's cache has it, so only a direct read reaches the drive.
    count_reads
    before=$READ_SECTORS
    on_drive cache "$at" "$REQUEST" || continue
    count_reads
    counted=$((READ_SECTORS > before))
    prove_direct 'perl or python3' on_drive read "$at" "$REQUEST"
    "rehearse_$MODE" "$at" $((at + REQUEST))
    [ "$counted" = 0 ] || say direct
    return
  done
  require_drive
}

# prove_direct TOOL COMMAND...: by the kernel's count of what it has read from the drive, where it keeps one.
prove_direct() {
  tool=$1 before=$READ_SECTORS
  shift
  "$@"
  count_reads
  [ "$counted" = 0 ] || [ "$READ_SECTORS" -gt "$before" ] ||
    end_step broken "$tool read from the host's cache, not from the drive"
}

rehearse_thorough() {
  choose_unit
  prove_direct badblocks read_with_badblocks "$@"
}

read_with_badblocks() {
  run_badblocks "$1" "$2" || { require_drive; end_step broken "badblocks failed"; }
}

# The drive doesn't hold the fill yet, so fio reads one request and finds it wrong.
rehearse_fast() {
  prove_direct fio run_fio read "$1" "$2" "$REQUEST"
}
