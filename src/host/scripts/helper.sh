# shellcheck shell=sh
# The way to the helper, helper.pl or helper.py. dd and find differ from host to host, and no pipe of them can tell a
# drive's error from a tool's.

# Sets HELPER to its command.
find_helper() {
  if command -v perl >/dev/null; then HELPER="perl $RUN_DIR/$VERSION.pl"; else HELPER="python3 -IS $RUN_DIR/$VERSION.py"; fi
}

# serve "NAME..." COMMAND...: this process becomes the helper, and the command its child. The helper opens the named
# drives exclusively, answers the child's requests, and keeps an abridged log in $SCRATCH.brief.
# While the descriptors are open, nothing can mount or assemble a drive, no second step can claim it, and no other
# drive can take its name. The child inherits them; CLAIM is the first.
# With READ_ONLY the opens are not exclusive, and no request may write.
serve() {
  find_helper
  # shellcheck disable=SC2086 # a command
  exec $HELPER serve "$SCRATCH" "$@"
}

# ask REQUEST: returns 0 if all is well, 1 for wrong data, 2 for an error of the drive, and 3 for any other failure.
# DETAIL is the offset of the 4096-byte block that it stopped at, or else the cause.
#   read DEVICE OFFSET LENGTH             one direct request
#   write DEVICE OFFSET LENGTH CONTENT    direct. CONTENT is the value of every byte, or a text that spaces fill up
#   check DEVICE OFFSET LENGTH CONTENT    direct
#   look DEVICE OFFSET LENGTH OWNER FILL  direct. DETAIL is a finding of marks.ts. A few flipped bits don't hide one
#   label DEVICE OFFSET LENGTH TAG        direct. Each sector gets the tag, and the address of its block.
#                                         DETAIL is the microseconds that it took
#   address DEVICE OFFSET LENGTH TAG COUNT STRIDE
#                                         direct reads of COUNT places, up to the first label with that tag. DETAIL is
#                                         the last place, and the address on its label or "none"
#   stream DEVICE FROM TO REQUEST         direct reads in order, and
#   seek DEVICE SIZE MICROSECONDS         of random blocks, each for about a second at most. DETAIL is "READS BYTES
#                                         MICROSECONDS SLOWEST_MICROSECONDS SLOWEST_OFFSET LAST_OFFSET", after an error too
#   flush DEVICE                          the drive's own cache
#   sum DEVICE OFFSET LENGTH              direct. DETAIL is a checksum
#   dump DEVICE OFFSET LENGTH             one direct request. DETAIL is its microseconds and, if it worked, the bytes
#                                         in hex. Not from a step
#   create PATH SIZE                      a new sparse file that only its owner can read. Not from a step
#   cache DEVICE OFFSET LENGTH            reads into the kernel's cache
#   holders                               DETAIL is "PID:DEVICE" for each device that another program has open
#   claimable NAME                        2 if something holds it exclusively
# A step's own helper answers, one request at a time. Anywhere else one is started.
ask() {
  answer=
  if [ -n "$ASK" ]; then
    # shellcheck disable=SC3020,SC2261 # descriptors, not files
    printf '%s\n' "$*" >&"$ASK" && read -r answer <&"$ANSWER"
  else
    find_helper
    answer=$($HELPER "$@" 2>&1)
  fi
  DETAIL=${answer#"${answer%% *}"}
  DETAIL=${DETAIL# }
  case $answer in
    ok | 'ok '*) return 0 ;;
    'wrong '*) return 1 ;;
    failed | 'failed '*) return 2 ;;
    'broken '*) ;;
    *) DETAIL="perl or python3 gave no answer to $1${answer:+: $answer}" ;;
  esac
  return 3
}

# copy_bytes DEVICE OFFSET LENGTH: to standard output, with a direct read. Returns 3 for an error of the drive.
copy_bytes() {
  find_helper
  $HELPER copy "$@"
}
