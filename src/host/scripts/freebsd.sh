# shellcheck shell=sh
# What differs on FreeBSD and TrueNAS CORE. GEOM counts every open of a disk, and those counts decide whether it is in
# use. The other tools only give the user a name.

# daemon returns at once. The shell under it keeps the pipe open until the command ends, so cat waits for that.
detach() {
  daemon sh -c '"$@"; exit' sh "$@" 2>&1 | cat
}

# Whole seconds since this process began. Unlike the date, that never goes back.
read_clock() {
  CLOCK_MS=$(($(ps -o etimes= -p $$) * 1000))
}

# Tells machines apart, even clones. An older kernel has no boot id, but has the microsecond at which it started.
boot_id() {
  sysctl -xn kern.boot_id 2>/dev/null || sysctl -n kern.hostuuid kern.boottime
}

# Sets PROCESS_GROUP and PROCESS_START, which tells a reused process id apart. Fails if the process is gone.
# A start time moves when the clock is set, so the command line stands in for it: it names the job and the step.
read_process() {
  process=$(ps -ww -o pgid= -o state= -o args= -p "$1") || return
  read -r PROCESS_GROUP state arguments <<END
$process
END
  PROCESS_START=$(printf %s "$arguments" | cksum)
  PROCESS_START=${PROCESS_START%% *}
  case $state in Z*) return 1 ;; esac
}

# Disks have no cache in the kernel here, so every read is direct, and there is nothing to count.
count_reads() {
  READ_SECTORS=0
}

# read_sectors DEVICE SECTOR_BYTES FIRST COUNT. Whoever reads from it checks that every byte came.
read_sectors() {
  copy_bytes "$1" $(($2 * $3)) $(($2 * $4))
}

# Prints "NAME<tab>BYTES<tab>SECTOR_BYTES<tab>MODE<tab>FINGERPRINT" for each disk, from `geom disk list`.
tabulate_disks() {
  awk 'function finish() {
      if (name != "") print name "\t" bytes "\t" sector "\t" mode "\t" ident "|" descr "|" bytes "|" sector "|" lunid
    }
    { value = $0; sub(/^[^:]*: */, "", value); sub(/ +$/, "", value) }
    /^Geom name:/ { finish(); name = value; bytes = sector = 0; mode = ident = descr = lunid = "" }
    $1 == "Mediasize:" { bytes = $2 }
    $1 == "Sectorsize:" { sector = $2 }
    $1 == "Mode:" { mode = $2 }
    $1 == "descr:" { descr = value }
    $1 == "ident:" { ident = value }
    $1 == "lunid:" { lunid = value }
    END { finish() }'
}

# Sets DISK_BYTES, DISK_SECTOR and SEEN, which is what the kernel knows of the drive under this name.
read_fingerprint() {
  read -r disk DISK_BYTES DISK_SECTOR _ SEEN <<END
$(geom disk list "$1" 2>/dev/null | tabulate_disks)
END
  [ "$disk" = "$1" ]
}

# An open descriptor doesn't keep a pulled drive's name from going to the next one. So a step also checks that its
# descriptor is alive and is the device of that name. The name is looked up first, which is when devfs drops the dead.
is_drive() {
  read_fingerprint "$1" && [ "$SEEN" = "$2" ] && node=$(stat -f %d:%i "/dev/$1") || return
  [ -z "$CLAIMED" ] || [ "$node" = "$(stat -f %d:%i <&9)" ]
}

# Bit 16 lets anything open a whole disk, whoever holds it.
claims_hold() {
  flags=$(sysctl -n kern.geom.debugflags) && [ $((flags & 16)) = 0 ] && return
  echo "kern.geom.debugflags has bit 16 set, so no drive can be claimed. Run: sysctl kern.geom.debugflags=0"
  return 1
}

# A program is left to the inventory, which gives it 30 s. Ends the probe if it can't tell.
can_claim() {
  claims_hold || exit
  use=$(first_use "$1") || { echo "$use"; exit 1; }
  case $use in '' | program\ [1-9]*) ;; *) return 1 ;; esac
}

# GEOM lets any number of writers open a disk, so steps keep each other out with a lock for each name.
# No exec: the step is known by its command line.
claim_and_run() {
  find_helper
  # shellcheck disable=SC2086 # a command
  set -- $HELPER serve "$SCRATCH" '' "$@"
  for name in $ALL_NAMES; do
    set -- lockf -k -s -t 0 "$RUN_DIR/$name.lock" "$@"
  done
  "$@"
  [ $? != 75 ] || end_step busy
}

# The claim is an open for writing. GEOM refuses it while anything holds the disk exclusively, and refuses exclusive
# opens while it lasts. It also takes the disk's partitions and labels away, so their users are looked for first.
use_claim() {
  problem=$(claims_hold) || end_step unchecked "$problem"
  # shellcheck disable=SC2086 # a list of names
  use=$(first_use $ALL_NAMES) || end_step unchecked "what uses the drive could not be listed: $use"
  [ -z "$use" ] || end_step used "$use"

  # shellcheck disable=SC2086 # a list of names
  set -- $NAME $OTHER_NAMES
  for descriptor in 9 7 6 5 4 3; do
    [ $# != 0 ] || break
    case $descriptor in "$ASK" | "$ANSWER") continue ;; esac
    [ -e "/dev/$1" ] || end_step moved
    eval "command exec $descriptor<>\"/dev/\$1\"" || end_step busy
    shift
  done
  [ $# = 0 ] || end_step unchecked "the drive has more than four paths"
  # /dev/fd needs a file system that isn't mounted by default, and shares one offset. So the tools get the name,
  # which is checked against the claim each time.
  CLAIMED=yes DRIVE=/dev/$NAME
}

# For a step that only reads.
use_hold() {
  DRIVE=/dev/$NAME
}

check_claim() {
  [ -z "$CLAIMED" ] || is_drive "$NAME" "$FINGERPRINT" || end_step moved
}

write_unannounced() {
  check_claim
}

# Sets DISKS, and TREE: each disk with what GEOM has built on it, such as partitions, labels, geli and mirrors.
read_geom() {
  DISKS=$(geom disk list 2>&1) || { echo "$DISKS"; return 1; }
  TREE=$(sysctl -n kern.geom.conftxt 2>&1) || { echo "$TREE"; return 1; }
}

# Prints what the other tools say, each under a heading. zpool would load the ZFS module, so it runs only if that is in.
ask_users() {
  echo '@@ pools'
  if kldstat -q -m zfs; then zpool status -P || return; fi
  echo '@@ mounts'
  mount -p || return
  echo '@@ swap'
  swapinfo || return
  echo '@@ programs'
  # shellcheck disable=SC2046 # a list of names
  fstat "$RUN_DIR" $(printf '%s\n' "$TREE" | awk '/^[0-9]+ [A-Z]/ { print "/dev/" $3 }')
}

# list_uses OWN: prints "@use DISK KIND DETAIL", after read_geom. OWN is how often the caller has each disk open.
# With "any", a disk that any process of this app has open is excused its plain opens.
list_uses() {
  users=$(ask_users 2>&1) || { printf '%s\n' "$users" | tail -n 1; return 1; }
  {
    printf '@@ tree\n%s\n%s\n@@ disks\n' "$TREE" "$users"
    printf '%s\n' "$DISKS" | tabulate_disks
  } | awk -v own="$1" -v mark="$RUN_DIR" '
    function provider(path) {
      sub(/^\/dev\//, "", path)
      if (!(path in disks_of)) sub(/^nvd/, "nda", path)
      return path
    }
    function report(name, use,    disks, count, i) {
      count = split(name in disks_of ? disks_of[name] : "", disks, " ")
      for (i = 1; i <= count; i++) {
        print "@use " disks[i] " " use
        if (use !~ /^absent/) named[disks[i]] = 1
      }
    }
    $1 == "@@" { part = $2; next }
    part == "tree" && /^[0-9]+ [A-Z]/ {
      if ($1 == 0) disk = $3
      disks_of[$3] = disks_of[$3] " " disk
      if (/ ty freebsd-zfs /) marked_zfs[$3] = 1
      if ($2 !~ /^(DISK|MD|PART|LABEL)$/) layers[++layer_count] = $3 " " tolower($2)
    }
    part == "pools" && $1 == "pool:" { pool = $2 }
    part == "pools" && $2 ~ /^(ONLINE|DEGRADED|AVAIL|INUSE)$/ && $1 ~ /^\// {
      report(provider($1), "pool " pool)
      members[pool] = members[pool] " " provider($1)
    }
    # A pool remembers a lost member by name, and its replacement often gets that name. A label is on the disk itself.
    part == "pools" && $2 ~ /^(OFFLINE|FAULTED|UNAVAIL|REMOVED)$/ {
      name = provider($(NF - 1) == "was" ? $NF : $1)
      sub(/\.eli$/, "", name)
      if (name ~ /^(gptid|gpt|label)\// || name in marked_zfs) report(name, "absent_from_pool " pool)
    }
    part == "mounts" && $3 == "zfs" && $2 == "/" {
      sub(/\/.*/, "", $1)
      for (i = split(members[$1], names, " "); i > 0; i--) report(names[i], "boot")
    }
    part == "mounts" && $1 ~ /^\/dev\// { report(provider($1), $2 == "/" ? "boot" : "mount " $2) }
    part == "swap" && $1 ~ /^\/dev\// { report(provider($1), "swap") }
    part == "programs" {
      command = $2
      for (i = 3; i < NF && $i !~ /^[0-9]+$/; i++) command = command " " $i
      if ($NF == mark && $(i + 1) == 8) ours[$i] = 1
      else if ($NF ~ /^\/dev\//) { open_by[++opens] = $i; opened[opens] = provider($NF); commands[$i] = command }
    }
    part == "disks" { modes[$1] = $4 }
    END {
      for (i = 1; i <= layer_count; i++) {
        split(layers[i], layer, " ")
        report(layer[1], "held the GEOM " layer[2] " device " layer[1])
      }
      for (i = 1; i <= opens; i++) {
        pid = open_by[i]
        if (pid in ours) excused[opened[i]] = 1
        else if (commands[pid] !~ /^smart(ctl|d)$/) report(opened[i], "program " pid " " commands[pid])
      }
      for (disk in modes) {
        if (disk in named) continue
        if (modes[disk] !~ /^r[0-9]+w[0-9]+e[0-9]+$/) { print "geom gave no access counts for " disk; exit 1 }
        split(modes[disk], counts, /[rwe]/)
        if (counts[4] > 0) print "@use " disk " held GEOM (its access counts are " modes[disk] ")"
        else if (own == "any" && disk in excused) continue
        else if (counts[2] > own + 0 || counts[3] > own + 0) print "@use " disk " program 0 the kernel"
      }
    }'
}

# first_use NAME...: prints "KIND DETAIL" if a drive, or anything on it, has a user.
# GEOM looks at a disk for a moment after each writer has closed it, hence the tries.
first_use() {
  if [ -z "$CLAIMED" ]; then own=0; else own=1; fi
  for left in 4 3 2 1 0; do
    read_geom || return
    uses=$(list_uses "$own") || { echo "$uses"; return 1; }
    use=$(printf '%s\n' "$uses" | awk -v names=" $* " \
      'NF > 2 && index(names, " " $2 " ") && $3 != "absent_from_pool" { sub(/^[^ ]* [^ ]* /, ""); print; exit }') || return
    case $use in program\ 0\ *) [ "$left" = 0 ] || sleep 0.2 ;; *) break ;; esac
  done
  printf %s "$use"
}

# dump_bytes OFFSET LENGTH FORMAT: sets DUMP to the words that od makes of those bytes of $device.
dump_bytes() {
  DUMP=$(read_sectors "$device" "$DISK_SECTOR" $(($1 / DISK_SECTOR)) \
    $((($1 % DISK_SECTOR + $2 + DISK_SECTOR - 1) / DISK_SECTOR)) | od -An -v -j $(($1 % DISK_SECTOR)) -N "$2" -t "$3")
  words=$(($2 / ${3#?}))
  # shellcheck disable=SC2086 # split into words
  set -- $DUMP
  DUMP=$*
  [ $# = "$words" ]
}

# known_marks BYTES: "OFFSET TYPE MAGIC" for an area of that size. The first to match at an offset names it.
# A ZFS label is known by the mark that ends its configuration, which spares and cache devices have too.
known_marks() {
  zfs_end=$(($1 / 262144 * 262144)) last=$(($1 - DISK_SECTOR))
  for label in 0 262144 $((zfs_end - 524288)) $((zfs_end - 262144)); do
    echo "$((label + 131032)) zfs_member 11 7a 0c b1 7a da 10 02"
    echo "$((label + 131032)) zfs_member 02 10 da 7a b1 0c 7a 11"
  done
  cat <<END
0 xfs 58 46 53 42
0 crypto_LUKS 4c 55 4b 53 ba be
0 linux_raid_member fc 4e 2b a9
0 ceph_bluestore 62 6c 75 65 73 74 6f 72 65
3 ntfs 4e 54 46 53 20 20 20 20
3 exfat 45 58 46 41 54 20 20 20
3 ReFS 52 65 46 53 00
3 BitLocker 2d 46 56 45 2d 46 53 2d
32 apfs 4e 58 53 42
54 vfat 46 41 54 31
82 vfat 46 41 54 33 32
510 dos 55 aa
512 gpt 45 46 49 20 50 41 52 54
512 LVM2_member 4c 41 42 45 4c 4f 4e 45
512 bsd 57 45 56 82
512 mac 50 4d 00 00
1024 hfsplus 48 2b 00 04
1024 hfsplus 48 58 00 05
1024 f2fs 10 20 f5 f2
1080 ext 53 ef
4086 swap 53 57 41 50 53 50 41 43 45 32
4096 gpt 45 46 49 20 50 41 52 54
4096 linux_raid_member fc 4e 2b a9
4120 bcache c6 85 73 f6 4e 1a 45 ca
9564 ufs 54 19 01 00
16384 crypto_LUKS 53 4b 55 4c ba be
32769 iso9660 43 44 30 30 31
32769 udf 42 45 41 30 31
65600 btrfs 5f 42 48 52 66 53 5f 4d
66908 ufs 19 01 54 19
263516 ufs 19 01 54 19
1048576 VMFS_volume_member 0d d0 01 c0
$(($1 / 65536 * 65536 - 65536)) linux_raid_member fc 4e 2b a9
$(($1 / 4096 * 4096 - 8192)) linux_raid_member fc 4e 2b a9
$((last - DISK_SECTOR)) isw_raid_member 49 6e 74 65 6c 20 52 61 69 64
$last gpt 45 46 49 20 50 41 52 54
$last ddf_raid_member de 11 de 11
$last geli 47 45 4f 4d 3a 3a 45 4c 49
$last gmirror 47 45 4f 4d 3a 3a 4d 49 52 52
$last gmultipath 47 45 4f 4d 3a 3a 4d 55 4c 54
$last geom 47 45 4f 4d 3a 3a
END
}

# checksum OFFSET LENGTH: sets SUM. Fails unless every byte was read.
checksum() {
  SUM=$(read_sectors "$device" "$DISK_SECTOR" $(($1 / DISK_SECTOR)) $(($2 / DISK_SECTOR)) | cksum)
  [ "${SUM#* }" = "$2" ] && SUM=${SUM%% *}
}

# signatures_in PARTITION START BYTES. The checksum of a mark's sector serves as its UUID. A file system keeps that
# when files are added to it, but not its first megabyte. So that is a signature too.
signatures_in() {
  read_at='' found_at=''
  marks=$(known_marks "$3") && [ -n "$marks" ] || return
  while read -r offset type magic; do
    if [ "$offset" -lt 0 ] || [ $((offset + 10)) -gt "$3" ] || [ "$offset" = "$found_at" ]; then continue; fi
    [ "$offset" = "$read_at" ] || dump_bytes $(($2 + offset)) 10 x1 || return
    read_at=$offset
    case $DUMP in "$magic"*) found_at=$offset ;; *) continue ;; esac
    checksum $(($2 + offset)) "$DISK_SECTOR" || return
    printf '%s:0x%x:%s:%s\n' "$1" $(($2 + offset)) "$type" "$SUM"
  done <<END
$marks
END
  [ -n "$found_at" ] || [ "$1" != 0 ] || return 0
  checksum "$2" $(($3 < 1048576 ? $3 : 1048576)) && printf '%s:0x%x:contents:%s\n' "$1" "$2" "$SUM"
}

# Prints "NUMBER FIRST_SECTOR SECTORS" from the drive's own table, as GEOM shows none while the drive is claimed.
list_partitions() {
  sectors=$((DISK_BYTES / DISK_SECTOR))
  for header in 1 $((sectors - 1)); do
    dump_bytes $((header * DISK_SECTOR)) 88 u4 || return
    # shellcheck disable=SC2086 # split into words
    set -- $DUMP
    # "EFI PART", then where the entries are, how many, and their size.
    [ "$1 $2 ${22}" = '541673029 1414676816 128' ] || continue
    [ $((${20} < 256 && ${21} > 0 && ${21} <= 1024)) = 1 ] || continue
    entries=$(((${19} + (${20} << 32)) * DISK_SECTOR))
    [ $((entries + ${21} * 128)) -le "$DISK_BYTES" ] || continue
    dump_bytes "$entries" $((${21} * 128)) u4 || return
    printf '%s\n' "$DUMP" | tr ' ' '\n' | awk '{ word[(NR - 1) % 32] = $1 }
      NR % 32 == 0 && word[0] + word[1] + word[2] + word[3] > 0 {
        first = word[8] + word[9] * 4294967296
        count = word[10] + word[11] * 4294967296 - first + 1
        if (first < 2 ^ 48 && count > 0 && count < 2 ^ 48) printf "%d %.0f %.0f\n", NR / 32, first, count
      }'
    return
  done
  dump_bytes 510 2 x1 || return
  [ "$DUMP" = '55 aa' ] || return 0
  dump_bytes 446 64 u4 || return
  # shellcheck disable=SC2086 # split into words
  set -- $DUMP
  printf '%s %s %s\n' 1 "$3" "$4" 2 "$7" "$8" 3 "${11}" "${12}" 4 "${15}" "${16}"
}

# list_signatures NAME DEVICE: prints "PARTITION:OFFSET:TYPE:UUID" for each. Partition 0, the whole drive, comes last.
# There is no wipefs here. Offsets count from the start of the drive.
list_signatures() {
  device=$2
  read_fingerprint "$1" && partitions=$(list_partitions) || return
  while read -r number first count; do
    room=$((DISK_BYTES / DISK_SECTOR - ${first:-0}))
    [ $((${count:-0} > 0 && room > 0)) = 1 ] || continue
    signatures_in "$number" $((first * DISK_SECTOR)) $(((count < room ? count : room) * DISK_SECTOR)) || return
  done <<END
$partitions
END
  signatures_in 0 0 "$DISK_BYTES"
}

# Sets SIGNATURE_AT to where a signature lies, from the start of its drive.
locate_signature() {
  offset=${1#*:}
  SIGNATURE_AT=$((${offset%%:*}))
}

# list_extents NAME DEVICE: prints "OFFSET:BYTES" for each partition of the drive's own table.
list_extents() {
  device=$2
  read_fingerprint "$1" && partitions=$(list_partitions) || return
  while read -r _ first count; do
    [ "${count:-0}" = 0 ] || echo "$((first * DISK_SECTOR)):$((count * DISK_SECTOR))"
  done <<END
$partitions
END
}

# A new file can get the inode of one that was deleted, but not its time of birth.
identify_file() {
  stat -f %i:%B:%z "$1"
}

# wipe_signatures NAME DEVICE: zeroes the sector of each mark, inside the partitions first.
wipe_signatures() {
  listed=$(list_signatures "$1" "$2") || return
  for signature in $listed; do
    case $signature in *:contents:*) continue ;; esac
    offset=${signature#*:}
    on_drive write $((${offset%%:*} / SECTOR * SECTOR)) "$SECTOR" 0 || return
  done
}

# The rehearsal's file has no entry in GEOM, so only the search for marks is tried on it.
rehearse_clearing() {
  device=$DRIVE DISK_SECTOR=$SECTOR
  dump_bytes 510 2 x1 && checksum 0 "$SECTOR"
}

report_native_size() {
  camcontrol identify "$1"
}

# It asks only the kernel, so drives that sleep stay asleep.
inventory() {
  read_geom || return
  printf '%s\n' "$DISKS" | tabulate_disks | while read -r name _ _ _ fingerprint; do
    # smartctl reaches an NVMe drive through its controller, whose number can differ.
    case $name in nvd* | nda*) place=$(nvmecontrol nsid "$name" 2>/dev/null) ;; *) place= ;; esac
    controller=${place%%[!a-z0-9]*}
    printf '@drive\t%s\t%s\t%s\t%s\n' "$name" "${controller:-$name}" "$fingerprint" "${place##*[!0-9]}"
  done
  sysctl -i kern.cam.da kern.cam.ada | awk '/zone_mode/'
  printf '%s\n' "$DISKS" "$TREE"
  camcontrol devlist -v || return
  list_uses any
}

# locate_drive on|off NAME FINGERPRINT
locate_drive() {
  is_drive "$2" "$3" || { echo @moved; return; }
  has_way sesutil && try_way sesutil sesutil locate "$2" "$1"
  return 0
}
