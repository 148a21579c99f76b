# shellcheck shell=sh
# What differs on Linux. Builtins are used wherever they will do: these run for every drive at every poll.

MARKS_OWN_OPENS=yes FIO_OPTIONS=--disk_util=0

detach() {
  setsid "$@"
}

read_clock() {
  read -r uptime _ </proc/uptime
  CLOCK_MS=$((${uptime%.*} * 1000 + 1${uptime#*.}0 - 1000))
}

# Tells machines apart, even clones, which share their SSH host keys and their machine id.
boot_id() {
  read -r id </proc/sys/kernel/random/boot_id && echo "$id"
}

# Sets PROCESS_GROUP and PROCESS_START, which tells a reused process id apart. Fails if the process is gone.
read_process() {
  { read -r stat <"/proc/$1/stat"; } 2>/dev/null || return
  # shellcheck disable=SC2086 # split into fields
  set -- ${stat##*) }
  PROCESS_GROUP=$3 PROCESS_START=${20}
  [ "$1" != Z ]
}

# Sets READ_SECTORS to what the kernel has read from the claimed drive.
count_reads() {
  read -r _ _ READ_SECTORS _ <"/sys/block/$NAME/stat" || READ_SECTORS=0
}

# Sets VALUE to the printable end of the first of these files that exists. A VPD page starts with a binary header.
read_value() {
  VALUE=
  for file; do
    [ -f "$file" ] || continue
    { while read -r line || [ -n "$line" ]; do VALUE=$line; done <"$file"; } 2>/dev/null
    VALUE=${VALUE##*[![:print:]]}
    return 0
  done
}

# Sets KERNEL_SERIAL, and SEEN to what the kernel knows of the drive under this name. It comes from the kernel, as
# udev's records can lag behind a swap. It also changes with each boot and each plug.
read_fingerprint() {
  sys=/sys/block/$1
  read_value "$sys/device/vpd_pg80" "$sys/device/serial" "$sys/serial"
  KERNEL_SERIAL=$VALUE SEEN=$VALUE
  for file in "$sys/device/model" "$sys/size" "$sys/device/wwid" "$sys/wwid" "$sys/nsid" "$sys/diskseq" \
    "$sys/device/../../../../serial" /proc/sys/kernel/random/boot_id; do
    read_value "$file"
    SEEN="$SEEN|$VALUE"
  done
}

is_drive() {
  [ -b "/dev/$1" ] && read_fingerprint "$1" && [ "$SEEN" = "$2" ]
}

can_claim() {
  ask claimable "$1"
  [ $? != 2 ]
}

claim_and_run() {
  serve "$ALL_NAMES" "$@"
}

# The claim is a descriptor, which can't come to lead anywhere else.
check_claim() {
  :
}

use_claim() {
  DRIVE=/proc/$$/fd/$CLAIM
  # shellcheck disable=SC3013 # every sh has -ef
  [ "$DRIVE" -ef "/dev/$NAME" ] || end_step moved
  say alias "$DRIVE" "/dev/$NAME"
}

use_hold() {
  use_claim
}

# When a writer closes a drive's node, udev looks at it, and would assemble a half-made copy between two steps. It
# doesn't watch another node of the same device, whose number the claim keeps from passing to any other drive.
write_unannounced() {
  node=/dev/.drive-burnin.$JOB
  trap 'rm -f "$node"' EXIT
  if IFS=: read -r major minor <"/sys/block/$NAME/dev" && rm -f "$node" && mknod -m 600 "$node" b "$major" "$minor"; then
    is_drive "$NAME" "$FINGERPRINT" || end_step moved
    DRIVE=$node
  fi
}

# list_signatures NAME DEVICE: prints "PARTITION:OFFSET:TYPE:UUID" for each. Partition 0 is the whole drive.
list_signatures() {
  signatures_on 0 "$2" || return
  for file in "/sys/block/$1/$1"*/partition; do
    [ -f "$file" ] || continue
    read -r number <"$file"
    file=${file%/partition}
    signatures_on "$number" "/dev/${file##*/}" || return
  done
}

# A file system keeps its UUID when files are added to it, but not its first megabyte. So that is a signature too.
signatures_on() {
  listed=$(wipefs --no-act --parsable "$2") || return
  [ -n "$listed" ] || return 0
  while IFS=, read -r offset uuid rest; do
    case $offset in 0x*) echo "$1:$offset:${rest##*,}:${uuid%%[!0-9A-Za-z-]*}" ;; esac
  done <<END
$listed
END
  # A pipe has only its last status, so the reader's is passed around it.
  sums=$({ { copy_bytes "$2" 0 1048576; echo "read $?" >&3; } | cksum || echo 'read 1'; } 3>&1)
  sum='' was_read=''
  while read -r first second; do
    case "$first $second" in 'read 0' | 'read 3') was_read=yes ;; read*) return 1 ;; *) sum=$first ;; esac
  done <<END
$sums
END
  [ -n "$was_read" ] && [ -n "$sum" ] && echo "$1:0x0:contents:$sum"
}

# Sets SIGNATURE_AT to where a signature of the claimed drive lies, from its start.
locate_signature() {
  offset=${1#*:} start=0
  for file in "/sys/block/$NAME/$NAME"*/partition; do
    [ -f "$file" ] || continue
    read -r number <"$file"
    [ "$number" != "${1%%:*}" ] || read -r start <"${file%/*}/start"
  done
  SIGNATURE_AT=$((start * 512 + ${offset%%:*}))
}

# list_extents NAME DEVICE: prints "OFFSET:BYTES" for each partition of the drive's own table, which the kernel may
# not have read yet. partx fails where there is none.
list_extents() {
  table=$(partx --raw --noheadings --output START,SECTORS - "$2" 2>/dev/null)
  while read -r start sectors; do
    [ -z "$sectors" ] || echo "$((start * 512)):$((sectors * 512))"
  done <<END
$table
END
}

# A new file can get the inode of one that was deleted, but not its time of birth.
identify_file() {
  stat -c %i:%W:%s "$1"
}

# wipe_signatures NAME DEVICE: inside the partitions first, while the table still says where they are.
# --force, because the claim that makes the drive look busy is our own.
wipe_signatures() {
  partitioned=
  for file in "/sys/block/$1/$1"*/partition; do
    [ -f "$file" ] || continue
    file=${file%/partition}
    partitioned=yes
    wipefs --all --force "/dev/${file##*/}"
  done
  wipefs --all --force "$2"
  [ -z "$partitioned" ] || partx --delete "/dev/$1"
}

# Gives the rehearsal's file the mark of a swap area, and clears it again.
rehearse_clearing() {
  on_drive write 0 4096 0 && on_drive write 1024 1 1 && on_drive write 1028 1 255 && on_drive write 4086 10 SWAPSPACE2 &&
    found=$(list_signatures none "$DRIVE") && [ -n "$found" ] &&
    wipe_signatures none "$DRIVE" && found=$(list_signatures none "$DRIVE") && [ -z "$found" ]
}

report_native_size() {
  command -v hdparm >/dev/null || return
  hdparm -N "/dev/$1"
  hdparm --dco-identify "/dev/$1"
}

# inventory COLUMNS
# It reads nothing from the drives themselves, so those that sleep stay asleep.
inventory() {
  for sys in /sys/block/*; do
    cd -P "$sys/device" 2>/dev/null || continue
    name=${sys##*/}
    # smartctl 7.4 can read an NVMe self-test log only through the controller.
    smart_name=$name
    for controller in /sys/class/nvme/*; do
      # shellcheck disable=SC3013 # every sh has -ef
      if [ "$controller" -ef . ] || [ -e "${controller##*/}" ]; then smart_name=${controller##*/}; fi
    done
    read_fingerprint "$name"
    printf '@drive\t%s\t%s\t%s\t%s\t%s' "$name" "$smart_name" "$KERNEL_SERIAL" "$SEEN" "$PWD"
    for file in "$sys/queue/zoned" "$sys/nsid"; do
      read_value "$file"
      printf '\t%s' "$VALUE"
    done
    read_bay "$name"
    printf '\t%s\t%s\n' "$ENCLOSURE" "$BAY"
  done
  lsblk --all --bytes --pairs --output "$1" && list_kernel_uses
}
