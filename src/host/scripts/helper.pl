# What a shell can't do: exclusive opens, aligned direct I/O, and telling a drive's error from any other.
# helper.sh has its requests. helper.py is the same program, for hosts without Perl: change the two together.
# Modules are loaded late, as the drive stands idle while this starts.

my ($BLOCK, $ALIGNMENT, $REQUEST) = (4096, 65536, 1048576);
my ($READ, $WRITE, $EXCLUSIVE, $EBUSY) = (0, 1, 128, 16);

# Returns only if the last error is the drive's own.
sub drive_failed {
  my ($what, $errno, $text) = ($_[0], $! + 0, "$!");
  require Errno;
  return 'failed' if grep { Errno->can($_) && Errno->can($_)->() == $errno } qw(EIO ENODATA EILSEQ EREMOTEIO EINTEGRITY);
  die "$what: $text\n";
}

# Only a block device has a cache in the kernel. There O_DIRECT either holds or fails.
sub open_device {
  my ($path, $mode) = @_;
  die "this step may only read\n" if $mode != $READ && $ENV{READ_ONLY};
  sysopen(my $device, $path, $mode | (-b $path && require Fcntl ? Fcntl::O_DIRECT() : 0)) or die "open: $!\n";
  return $device;
}

# make_room BUFFER LENGTH: returns the aligned place in it.
sub make_room {
  $_[0] = "\0" x ($_[1] + $ALIGNMENT);
  # Perl shares a string until its first change, which moves it.
  vec($_[0], 0, 8) = 1;
  return ($ALIGNMENT - unpack('L!', pack('p', $_[0])) % $ALIGNMENT) % $ALIGNMENT;
}

# Reads LENGTH bytes, or writes DATA. Returns the bytes that were moved, or undef for an error of the drive.
sub move {
  my ($device, $offset, $length, $data) = @_;
  my $start = make_room(my $buffer, $length);
  substr($buffer, $start, $length, $data) if defined $data;
  sysseek($device, $offset, 0) or die "seek: $!\n";
  my $moved = defined $data ? syswrite($device, $buffer, $length, $start) : sysread($device, $buffer, $length, $start);
  return substr($buffer, $start, $moved) if defined $moved;
  drive_failed(defined $data ? 'write' : 'read');
  return undef;
}

sub move_all {
  my $bytes = move(@_);
  die "the device ends before byte $_[1] + $_[2]\n" if defined $bytes && length $bytes != $_[2];
  return $bytes;
}

sub each_block {
  my ($mode, $path, $offset, $length, @words) = @_;
  my ($device, $content) = (open_device($path, $mode), "@words");
  for (my $at = $offset; $at < $offset + $length; $at += $BLOCK) {
    my $size = $offset + $length - $at < $BLOCK ? $offset + $length - $at : $BLOCK;
    my $want = $content =~ /^\d+$/ ? chr($content) x $size : pack("A$size", $content);
    my $got = move_all($device, $at, $size, $mode == $WRITE ? $want : undef);
    return "failed $at" if !defined $got;
    return "wrong $at" if $got ne $want;
  }
  return 'ok';
}

sub is_near { (($_[0] ^ $_[1]) =~ tr/\0//c) <= 4 }

sub look {
  my ($path, $offset, $length, $owner, $fill) = @_;
  my $got = move_all(open_device($path, $READ), $offset, $length) // return "failed $offset";
  is_near($got, chr($_) x $length) and return "ok $_" for 0, 85, 170, 255;
  my $name = "drive-burnin $owner ";
  return "ok stamp$1" if $got =~ /^\Q$name\E(0|85|170|255) \d+ $offset +\z/;
  return 'ok stray' if is_near(substr($got, 0, length $name), $name);
  return 'ok other' if !$fill;
  # fio's header takes the place of a few words. It has the block's address at byte 16.
  my $word = pack 'H*', substr $fill, 2;
  return 'ok other' if (() = $got =~ /\Q$word\E/g) < $length / 8 - 12;
  return substr($got, 16, 8) eq pack('V2', $offset % 2**32, $offset / 2**32) ? 'ok fill' : 'ok stray';
}

sub label {
  my ($path, $offset, $length, $tag) = @_;
  my ($device, $began) = (open_device($path, $WRITE), now());
  for (my $at = $offset; $at < $offset + $length; $at += $REQUEST) {
    my $size = $offset + $length - $at < $REQUEST ? $offset + $length - $at : $REQUEST;
    my $data = join '', map { pack('A512', "capacity probe $tag " . ($at + $_ * $BLOCK)) x 8 } 0 .. $size / $BLOCK - 1;
    move_all($device, $at, $size, $data) // return "failed $at";
  }
  return 'ok ' . (now() - $began);
}

sub address {
  my ($path, $offset, $length, $tag, $count, $stride) = @_;
  my ($device, $at) = open_device($path, $READ);
  for my $index (0 .. $count - 1) {
    my $got = move_all($device, $at = $offset + $index * $stride, $length) // return "failed $at";
    return "ok $at $1" if $got =~ /^capacity probe \Q$tag\E (\d+) {100}/;
  }
  return "ok $at none";
}

# In microseconds. A minimal Perl has only the clock that counts in hundredths of a second.
my $fine_clock;
sub now {
  $fine_clock //= eval { require Time::HiRes; Time::HiRes::CLOCK_MONOTONIC(); 1 } || 0;
  return int 1e6 * Time::HiRes::clock_gettime(Time::HiRes::CLOCK_MONOTONIC()) if $fine_clock;
  require POSIX;
  return int 1e6 * (POSIX::times())[0] / POSIX::sysconf(POSIX::_SC_CLK_TCK());
}

# NEXT is given the bytes read so far, and returns the offset and length of the next read, if there is one.
sub timed_reads {
  my ($path, $request, $microseconds, $next) = @_;
  my ($device, $start) = (open_device($path, $READ), make_room(my $buffer, $request));
  my ($result, $reads, $bytes, $slowest, $slowest_at, $last_at) = ('ok', 0, 0, 0, 0, 0);
  my $began = my $clock = now();
  while ($clock - $began < $microseconds && $clock - $began < 1e6) {
    my ($at, $length) = $next->($bytes) or last;
    sysseek($device, $last_at = $at, 0) or die "seek: $!\n";
    my $moved = sysread($device, $buffer, $length, $start);
    $result = drive_failed('read') if !defined $moved;
    (my $before, $clock) = ($clock, now());
    last if !defined $moved;
    die "the device ends before byte $at + $length\n" if $moved != $length;
    ($reads, $bytes) = ($reads + 1, $bytes + $length);
    ($slowest, $slowest_at) = ($clock - $before, $at) if $clock - $before > $slowest;
  }
  return join ' ', $result, $reads, $bytes, $clock - $began, $slowest, $slowest_at, $last_at;
}

sub stream {
  my ($path, $from, $to, $request) = @_;
  return timed_reads($path, $request, 1e6, sub {
    my $left = $to - $from - $_[0];
    return $left > 0 ? ($from + $_[0], $left < $request ? $left : $request) : ();
  });
}

sub seek_about {
  my ($path, $size, $microseconds) = @_;
  return timed_reads($path, $BLOCK, $microseconds, sub { ($BLOCK * int rand int $size / $BLOCK, $BLOCK) });
}

sub dump_bytes {
  my ($path, $offset, $length) = @_;
  my ($device, $start) = (open_device($path, $READ), make_room(my $buffer, $length));
  sysseek($device, $offset, 0) or die "seek: $!\n";
  my $began = now();
  my $moved = sysread($device, $buffer, $length, $start);
  my ($errno, $took) = ($! + 0, now() - $began);
  $! = $errno;
  return drive_failed('read') . " $took" if !defined $moved;
  die "the device ends before byte $offset + $length\n" if $moved != $length;
  return "ok $took " . unpack 'H*', substr $buffer, $start, $length;
}

sub flush {
  my $device = open_device($_[0], $WRITE);
  # On FreeBSD fsync doesn't reach a disk's own cache; DIOCGFLUSH does. Error 45 is from a disk that has none.
  return ioctl($device, 0x20006487, 0) || $! == 45 ? 'ok' : drive_failed('flush') if -c $device;
  require IO::Handle;
  return IO::Handle::sync($device) ? 'ok' : drive_failed('flush');
}

sub read_through_cache {
  my ($path, $offset, $length) = @_;
  sysopen(my $device, $path, $READ) or die "open: $!\n";
  my $bytes = move($device, $offset, $length);
  return defined $bytes && length $bytes == $length ? 'ok' : 'failed';
}

sub mark_of { readlink("/proc/$_[0]/fd/8") // '' }

sub holders {
  my $ours = mark_of($$);
  $ours && opendir(my $processes, '/proc') or die "/proc does not show open files\n";
  my @found;
  for my $pid (grep { /^\d+$/ } readdir $processes) {
    opendir(my $descriptors, "/proc/$pid/fd") or next;
    for my $link (map { "/proc/$pid/fd/$_" } grep { /^\d/ } readdir $descriptors) {
      # Only what is under /dev is looked at, as a file on a dead network mount would hang.
      my ($name) = (readlink($link) // '') =~ m{^/dev/(\w+)$} or next;
      # One of ours that is just ending has lost its mark, but the drive too.
      push @found, "$pid:$name" if -b "/dev/$name" && mark_of($pid) ne $ours && -l $link;
    }
  }
  return "ok @found";
}

# udev claims a drive for a moment, hence the tries.
sub claim {
  for my $try (0 .. 10) {
    my $device;
    return $device if sysopen($device, "/dev/$_[0]", $ENV{READ_ONLY} ? $READ : $READ | $EXCLUSIVE);
    return 'moved' if $! != $EBUSY;
    select undef, undef, undef, 0.1;
  }
  return 'busy';
}

my %REQUESTS = (
  read => sub { defined move_all(open_device($_[0], $READ), $_[1], $_[2]) ? 'ok' : "failed $_[1]" },
  check => sub { each_block($READ, @_) },
  write => sub { each_block($WRITE, @_) },
  look => \&look,
  label => \&label,
  address => \&address,
  stream => \&stream,
  seek => \&seek_about,
  dump => \&dump_bytes,
  flush => \&flush,
  sum => \&sum,
  create => \&create,
  cache => \&read_through_cache,
  holders => \&holders,
  claimable => sub { claim($_[0]) eq 'busy' ? 'failed' : 'ok' },
);

sub answer {
  my ($verb, @words) = @_;
  return eval { $REQUESTS{$verb}->(@words) } // "broken perl: $@" =~ s/\s+/ /gr;
}

sub copy {
  my $bytes = move(open_device($_[0], $READ), $_[1], $_[2]) // exit 3;
  binmode STDOUT;
  print $bytes and close STDOUT or die "output: $!\n";
}

sub abridge {
  open(my $log, '<', "$_[0].log") && open(my $brief, '>', "$_[0].new") or return;
  while (<$log>) {
    chomp;
    substr($_, 100, -300, "\r") if length > 400 && !/^@/;
    print $brief "$_\n" if /\S/;
  }
  close $brief and rename "$_[0].new", "$_[0].brief";
}

sub serve {
  my ($scratch, $names, @command) = @_;
  $^F = 255;
  pipe(my $requests, my $ask) && pipe(my $answers, my $reply) or die "pipe: $!\n";
  my @held = map { claim($_) } split ' ', $names;
  my ($refusal) = grep { !ref } @held;
  print "\n\@end $refusal\n" and return if $refusal;
  @ENV{qw(ASK ANSWER CLAIM)} = map { $_ ? fileno $_ : '' } $ask, $answers, $held[0];
  if (!(fork // die "fork: $!\n")) {
    close $_ for $requests, $reply;
    exec @command or die "$command[0]: $!\n";
  }
  close $_ for $ask, $answers;
  eval { require Fcntl };
  vec(my $waiting = '', fileno $requests, 1) = 1;
  for (my $abridged = time;;) {
    if (select(my $ready = $waiting, undef, undef, 1) < 1) {
      abridge($scratch);
      # Now rather than at the flush, while the drive waits.
      eval { require IO::Handle };
    } elsif (sysread $requests, my $line, 4096) {
      syswrite $reply, answer(split ' ', $line) . "\n";
      # A step that asks without a pause would never show its progress.
      abridge($scratch), $abridged = time if abs(time - $abridged) > 1;
    } else {
      last;
    }
  }
  wait;
  abridge($scratch);
}

my ($verb, @words) = @ARGV;
if ($verb eq 'serve') { serve(@words) }
elsif ($verb eq 'rescue') { rescue(@words) }
elsif ($verb eq 'copy') { eval { copy(@words) } or warn "perl: $@" and exit 1 }
else { print answer($verb, @words), "\n" }
