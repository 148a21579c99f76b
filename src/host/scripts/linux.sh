# shellcheck shell=sh
# What differs on Linux. Builtins are used wherever they will do: these run for every drive at every poll.

# shellcheck disable=SC2034 # read by the guard
MARKS_OWN_OPENS=yes

detach() {
  setsid "$@"
}

read_clock() {
  read -r uptime _ </proc/uptime
  # shellcheck disable=SC2034 # read by the tasks
  CLOCK_MS=$((${uptime%.*} * 1000 + 1${uptime#*.}0 - 1000))
}

# Sets PROCESS_GROUP and PROCESS_START, which tells a reused process id apart. Fails if the process is gone.
read_process() {
  { read -r stat <"/proc/$1/stat"; } 2>/dev/null || return
  # shellcheck disable=SC2086 # split into fields
  set -- ${stat##*) }
  # shellcheck disable=SC2034 # read by the steps
  PROCESS_GROUP=$3 PROCESS_START=${20}
  [ "$1" != Z ]
}

group_lives() {
  kill -s 0 -- "-$1" 2>/dev/null
}

# read_sectors DEVICE SECTOR_BYTES FIRST COUNT
read_sectors() {
  dd if="$1" bs=$(($2 * $4)) skip=$(($2 * $3)) count=1 iflag=direct,skip_bytes status=none
}

# write_sectors DEVICE SECTOR_BYTES FIRST COUNT, from standard input. It flushes the drive too.
write_sectors() {
  dd of="$1" bs=$(($2 * $4)) seek=$(($2 * $3)) count=1 iflag=fullblock oflag=direct,seek_bytes \
    conv=nocreat,notrunc,fsync status=none
}

flush_drive() {
  dd if=/dev/null of="$DRIVE" conv=nocreat,notrunc,fsync status=none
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
  for file in "$sys/device/model" "$sys/size" "$sys/device/wwid" "$sys/wwid" "$sys/diskseq" \
    "$sys/device/../../../../serial" /proc/sys/kernel/random/boot_id; do
    read_value "$file"
    SEEN="$SEEN|$VALUE"
  done
}

is_drive() {
  [ -b "/dev/$1" ] && read_fingerprint "$1" && [ "$SEEN" = "$2" ]
}

# open_exclusively "NAME..." COMMAND...
# The shell can't open with O_EXCL. While the descriptors are open, nothing can mount or assemble the drive, no second
# step can claim it, and no other drive can take its name. udev claims a drive for a moment, hence the tries.
# shellcheck disable=SC2016 # not shell
open_exclusively() {
  if command -v perl >/dev/null; then
    exec perl -e '$^F = 255;
      for $name (split " ", shift) {
        my $device;
        for ($try = 0; !sysopen($device, "/dev/$name", 128); $try++) {
          if ($! != 16 || $try == 10) { print "\n\@end ", $! == 16 ? "busy" : "moved", "\n"; exit 1 }
          select undef, undef, undef, 0.1;
        }
        push @held, $device;
      }
      $ENV{CLAIM} = fileno $held[0];
      exec @ARGV' "$@"
  fi
  exec python3 -c 'import os, sys, time
def claim(name):
    for left in range(10, -1, -1):
        try:
            return os.open("/dev/" + name, os.O_EXCL)
        except OSError as error:
            if error.errno != 16 or not left:
                print("\n@end", "busy" if error.errno == 16 else "moved")
                sys.exit(1)
            time.sleep(0.1)
held = [claim(name) for name in sys.argv[1].split()]
for device in held:
    os.set_inheritable(device, True)
os.environ["CLAIM"] = str(held[0])
os.execvp(sys.argv[2], sys.argv[2:])' "$@"
}

can_claim() {
  [ "$(open_exclusively "$1" true)" != "
@end busy" ]
}

claim_and_run() {
  open_exclusively "$NAME $OTHER_NAMES" "$@"
}

use_claim() {
  DRIVE=/proc/$$/fd/$CLAIM
  # shellcheck disable=SC3013 # every sh has -ef
  [ "$DRIVE" -ef "/dev/$NAME" ] || end_step moved
  say alias "$DRIVE" "/dev/$NAME"
}

# Prints "@use DEVICE KIND DETAIL" for the users that an exclusive open doesn't show, or that it doesn't name.
list_uses() {
  list_pool_members &
  listing_pools=$!
  for member in /sys/fs/btrfs/*/devices/*; do
    [ ! -e "$member" ] || echo "@use ${member##*/} btrfs"
  done
  for file in /sys/block/loop*/loop/backing_file; do
    read_value "$file"
    case $VALUE in /dev/*) echo "@use ${VALUE##*/} loop ${file%/loop/*}" ;; esac
  done
  list_programs && wait "$listing_pools"
}

list_pool_members() {
  command -v zpool >/dev/null || return 0
  if [ -d /sys/module/zfs ]; then
    pools=$(zpool status -LP 2>&1) || { echo "$pools"; return 1; }
  else
    # Without the module only zfs-fuse can have pools, and while it has, it shows as a program too.
    pools=$(zpool status 2>&1)
  fi
  while read -r first second _; do
    [ "$first" != pool: ] || pool=$second
    case $second in
      ONLINE | DEGRADED | AVAIL | INUSE) kind=pool ;;
      OFFLINE | FAULTED | UNAVAIL | REMOVED) kind=absent_from_pool ;;
      *) continue ;;
    esac
    for path in "$first" "/dev/$first" /dev/disk/by-*/"$first"; do
      [ -b "$path" ] || continue
      [ ! -L "$path" ] || path=$(readlink -f "$path")
      echo "@use ${path##*/} $kind $pool"
    done
  done <<END
$pools
END
}

# find fails whenever a process ends under it, so the proof that it worked is our own mark, on descriptor 8.
list_programs() {
  open=$(find /proc/[0-9]*/fd -maxdepth 1 \( -lname '/dev/[shvx]*d[a-z]*' -o -lname '/dev/nvme*' -o -lname '/dev/mmcblk*' \
    -o -lname '*/drive-burnin' \) -printf '%h %f %l\n' 2>/dev/null)
  case $open in */drive-burnin*) ;; *) echo "find could not list open files"; return 1 ;; esac
  while read -r folder descriptor device; do
    # One of ours that is just ending has lost its mark, but the drive too.
    # shellcheck disable=SC3013 # every sh has -ef
    if [ ! -b "$device" ] || [ "$folder/8" -ef "$RUN_DIR" ] || [ ! -L "$folder/$descriptor" ]; then continue; fi
    folder=${folder%/fd}
    read_value "$folder/comm"
    case $VALUE in
      '' | smartctl | smartd | *udev* | ata_id | scsi_id | blkid) ;;
      *) echo "@use ${device##*/} program ${folder##*/} $VALUE" ;;
    esac
  done <<END
$open
END
}

# first_use NAME...: prints "KIND DETAIL" if a drive, or a partition of it, has a user.
first_use() {
  uses=$(list_uses) || { echo "$uses"; return 1; }
  while read -r _ device use; do
    case $use in '' | absent_from_pool*) continue ;; esac
    for name; do
      if [ "$device" = "$name" ] || [ -d "/sys/block/$name/$device" ]; then echo "$use"; return; fi
    done
  done <<END
$uses
END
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
  sum=$(dd if="$2" bs=1M count=1 iflag=direct status=none | cksum) || return
  echo "$1:0x0:contents:${sum%% *}"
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

# It reads nothing from the drives themselves, so those that sleep stay asleep.
inventory() {
  for sys in /sys/block/*; do
    [ -e "$sys/device" ] || continue
    name=${sys##*/}
    # smartctl 7.4 can read an NVMe self-test log only through the controller.
    smart_name=$name
    for controller in /sys/class/nvme/*; do
      # shellcheck disable=SC3013 # every sh has -ef
      if [ "$controller" -ef "$sys/device" ] || [ -e "$sys/device/${controller##*/}" ]; then smart_name=${controller##*/}; fi
    done
    read_fingerprint "$name"
    printf '@drive\t%s\t%s\t%s\t%s\n' "$name" "$smart_name" "$KERNEL_SERIAL" "$SEEN"
  done
  lsblk --all --bytes --pairs --output \
    NAME,KNAME,PKNAME,TYPE,SERIAL,MODEL,VENDOR,SIZE,WWN,RO,TRAN,LOG-SEC,FSTYPE,LABEL,PTTYPE,MOUNTPOINT || return
  list_uses
}
