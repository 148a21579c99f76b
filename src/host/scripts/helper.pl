# What a shell can't do: exclusive opens, aligned direct I/O, and telling a drive's error from any other.
# helper.sh has its requests. helper.py is the same program, for hosts without Perl: change the two together.
# Modules are loaded late, as the drive stands idle while this starts.

my ($BLOCK, $ALIGNMENT) = (4096, 65536);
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
  sysopen(my $device, $path, $mode | (-b $path && require Fcntl ? Fcntl::O_DIRECT() : 0)) or die "open: $!\n";
  return $device;
}

# Reads LENGTH bytes, or writes DATA. Returns the bytes that were moved, or undef for an error of the drive.
sub move {
  my ($device, $offset, $length, $data) = @_;
  my $buffer = "\0" x ($length + $ALIGNMENT);
  # Perl shares a string until its first change, which moves it.
  vec($buffer, 0, 8) = 1;
  my $start = ($ALIGNMENT - unpack('L!', pack('p', $buffer)) % $ALIGNMENT) % $ALIGNMENT;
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
    return $device if sysopen($device, "/dev/$_[0]", $READ | $EXCLUSIVE);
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
  flush => \&flush,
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
  for (;;) {
    if (select(my $ready = $waiting, undef, undef, 1) < 1) {
      abridge($scratch);
      # Now rather than at the flush, while the drive waits.
      eval { require IO::Handle };
    } elsif (sysread $requests, my $line, 4096) {
      syswrite $reply, answer(split ' ', $line) . "\n";
    } else {
      last;
    }
  }
  wait;
  abridge($scratch);
}

my ($verb, @words) = @ARGV;
if ($verb eq 'serve') { serve(@words) }
elsif ($verb eq 'copy') { eval { copy(@words) } or warn "perl: $@" and exit 1 }
else { print answer($verb, @words), "\n" }
