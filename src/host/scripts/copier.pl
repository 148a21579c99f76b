# The rescue's part of the helper. It is sent with helper.pl, whose functions it uses, and has a twin in copier.py.

sub sum_of { unpack '%32L*', $_[0] }

sub sum {
  my $bytes = move_all(open_device($_[0], 0), $_[1], $_[2]) // return "failed $_[1]";
  return 'ok ' . sum_of($bytes);
}

sub create {
  my ($path, $size) = @_;
  require Fcntl;
  require IO::Handle;
  sysopen(my $file, $path, Fcntl::O_WRONLY() | Fcntl::O_CREAT() | Fcntl::O_EXCL(), 0600) or die "$!\n";
  # A folder's ACL can open a new file to others.
  chmod 0600, $file;
  my $problem = (stat $file)[2] & 077 ? "its file system lets others read it" : truncate($file, $size) ? '' : "$!";
  unlink $path and die "$problem\n" if $problem;
  sysopen(my $folder, $path =~ s{[^/]*$}{}r, 0) or die "$!\n";
  IO::Handle::sync($_) for $file, $folder;
  return 'ok';
}

sub tell_app { syswrite STDOUT, "\n\@@_\n" }

# Returns the function that gives the descriptor for a write. Whatever is written past the cache needs no long flush.
sub open_target {
  my $target = open_device($_[0], 1);
  return sub { $target } if !$ENV{INODE};
  -f $target && (stat _)[1] == $ENV{INODE} or die "the image was replaced\n";
  require Fcntl;
  sysopen(my $direct, $_[0], 1 | Fcntl::O_DIRECT()) or return sub { $target };
  (stat $direct)[1] == $ENV{INODE} or die "the image was replaced\n";
  return sub { ($_[0] | $_[1]) % 65536 ? $target : $direct };
}

sub filler {
  my ($from, $to) = @_;
  return "\0" x ($to - $from) if $ENV{FILL} eq 'zeros';
  my $size = $ENV{SECTOR};
  return join '', map { pack("A$size", "DRIVE-BURNIN UNREAD SECTOR $_") } $from / $size .. $to / $size - 1;
}

# Two of these take turns, so that one reads while the other writes. Whoever has the walk's state reads, and tells.
sub take_turns {
  my ($source_path, $target_path, $ranges, $began, $in, $out) = @_;
  my ($source, $target) = (open_device($source_path, 0), open_target($target_path));
  my ($request, $back, @skips) = (@ENV{qw(REQUEST BACKWARD)}, split ' ', $ENV{SKIPS});
  my ($start, @probes) = (make_room(my $buffer, $request), split ' ', $ENV{PROBES});
  my $answers = sub {
    for my $try (1 .. @probes) {
      return 1 if eval { defined move_all($source, $probes[0], $ENV{SECTOR}) };
      push @probes, shift @probes;
    }
  };

  while (sysread $in, my $state, 4096) {
    my ($index, $at, $strikes, $lines, $through, $shown, $run, $run_from, $run_to) = split ' ', $state;
    my ($first, $last) = @{ $ranges->[$index] };
    my $edge = $back ? $at - 1 - ($at - 1) % $request : $at - $at % $request + $request;
    my ($from, $to) = $back ? ($edge > $first ? $edge : $first, $at) : ($at, $edge < $last ? $edge : $last);
    my ($length, $before, $result) = ($to - $from, now(), 'copied');
    if ($ENV{FILL}) {
      substr($buffer, $start, $length, filler($from, $to));
    } elsif ((sysseek($source, $from, 0) && sysread($source, $buffer, $length, $start) || 0) != $length) {
      my $errno = $! + 0;
      $result = $answers->() ? do { $! = $errno; drive_failed('read') } : 'dropped';
    }
    my $clock = now();

    $at = $back ? $from : $to;
    if ($result eq 'copied' && $clock - $before <= 1000 * $ENV{SLOW_MS}) { $strikes = 0 }
    elsif (@skips) { $at += ($back ? -1 : 1) * ($skips[$strikes++] // $skips[-1]) }
    elsif ($result ne 'copied' && $ENV{LEAVE}) { $at = $back ? $first : $last }
    while (my $range = $ranges->[$index]) {
      if ($back ? $at > $range->[0] : $at < $range->[1]) {
        $at = $range->[$back ? 1 : 0] if $at < $range->[0] || $at > $range->[1];
        last;
      }
      $index++;
    }

    if ($run ne $result || ($back ? $run_from != $to : $run_to != $from)) {
      tell_app($run, $run_from, $run_to) if $lines++;
      ($run, $run_from, $run_to) = ($result, $from, $to);
    }
    ($back ? $run_from : $run_to) = $back ? $from : $to;
    if ($result eq 'copied' && !$ENV{FILL}) {
      my $spot = $length < 65536 ? $length : 65536;
      tell_app('spot', $from, $spot, sum_of(substr $buffer, $start, $spot)) if $from % $ENV{STRIDE} == 0;
      $through += $length;
    }
    syswrite(STDOUT, "\rthrough $through of $ENV{TOTAL};"), $shown = $clock if $clock - $shown > 1e6;
    if ($index == @$ranges || $result eq 'dropped' || $lines > 2000 || $clock - $began > 1e6 * $ENV{SECONDS_LEFT}) {
      tell_app($run, $run_from, $run_to);
      tell_app('reached', $at < 0 ? 0 : $at, $strikes);
      close $out;
    } else {
      syswrite $out, "$index $at $strikes $lines $through $shown $run $run_from $run_to";
    }

    next if $result ne 'copied';
    my $device = $target->($from, $length);
    for (my $done = 0; $done < $length;) {
      my $moved = sysseek($device, $from + $done, 0) && syswrite($device, $buffer, $length - $done, $start + $done);
      tell_app('unwritten', $from, $! + 0, "$!"), return 0 if !$moved;
      $done += $moved;
    }
  }
  return 1;
}

# Walks the ranges on standard input, as rescue.sh describes. Fails unless every write was made.
sub rescue {
  my $ranges = [map { [split /:/] } split ' ', <STDIN>];
  pipe(my $to_first, my $from_second) && pipe(my $to_second, my $from_first) or die "pipe: $!\n";
  syswrite $from_second, "0 $ranges->[0][$ENV{BACKWARD} ? 1 : 0] $ENV{STRIKES} 0 0 0 none 0 0";
  $SIG{PIPE} = 'IGNORE';
  my ($began, $child) = (now(), fork // die "fork: $!\n");
  close $_ for $child ? ($to_second, $from_second) : ($to_first, $from_first);
  my @ends = $child ? ($to_first, $from_first) : ($to_second, $from_second);
  my $wrote = eval { take_turns(@_, $ranges, $began, @ends) };
  print "perl: $@" if !defined $wrote;
  close $_ for @ends;
  exit !($wrote && (!$child || waitpid($child, 0) && $? == 0));
}
