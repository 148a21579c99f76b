# shellcheck shell=sh
# Raw commands. They only read, and the drive is recognised before and after, so that no other's bytes pass for its own.

# on_same_drive NAME FINGERPRINT SMART_SERIAL SMART_TYPE COMMAND...
on_same_drive() {
  is_same_drive "$1" "$2" "$3" "$4" || { echo @moved; return; }
  (shift 4 && "$@")
  is_same_drive "$1" "$2" "$3" "$4" || printf '\n@moved\n'
}

# dump_smartctl NAME FINGERPRINT SMART_SERIAL SMART_TYPE ARGUMENT...
dump_smartctl() {
  name=$1 fingerprint=$2 serial=$3 type=$4
  shift 4
  on_same_drive "$name" "$fingerprint" "$serial" "$type" smartctl "$@"
}

# dump_sectors NAME FINGERPRINT SMART_SERIAL SMART_TYPE OFFSET LENGTH
# Not by `ask`, as a shell takes minutes to cut up an answer of megabytes.
dump_sectors() {
  find_helper
  export READ_ONLY=yes
  # shellcheck disable=SC2086 # a command
  on_same_drive "$1" "$2" "$3" "$4" $HELPER dump "/dev/$1" "$5" "$6"
}
